#include "results/tables/columns.h"

static const pf_column forecast_columns[] = {
    COLUMN(pf_forecast_record, rse, "The element, or a cluster's first."),
    COLUMN(pf_forecast_record, parameter,
           "read_rate, write_rate, free_bytes, load, requests or latency."),
    COLUMN(pf_forecast_record, start_s, "The start of the period."),
    COLUMN(pf_forecast_record, end_s, "Its end."),
    COLUMN(pf_forecast_record, predicted, "At its start; empty for the first."),
    COLUMN(pf_forecast_record, observed, "The mean of its samples."),
    COLUMN(pf_forecast_record, samples, "Their number."),
    COLUMN(pf_forecast_record, states, "Of the chain, after it."),
    COLUMN(pf_forecast_record, drastic, "1 if it broke with the history."),
    {0}};

const pf_record_type pf_forecast_records = {
    .name = "forecasts",
    .help = "The broker's forecasts, against what then happened. What is unlimited has no row.",
    .columns = forecast_columns,
    .size = sizeof(pf_forecast_record),
    .key_columns = 3,
    .added_in = 2};

static const pf_column placement_columns[] = {
    COLUMN(pf_placement_record, id, "From 1."),
    COLUMN(pf_placement_record, rse, "The element, or a cluster's first."),
    COLUMN(pf_placement_record, time_s, "When it was taken."),
    COLUMN(pf_placement_record, purpose,
           "create, redistribute, or rules for weights that hold until the next sample."),
    COLUMN(pf_placement_record, bytes, "That the element got; empty for rules."),
    COLUMN(pf_placement_record, goodness,
           "The weighted sum of the scores below, or -1 if it is down."),
    COLUMN(pf_placement_record, read_score, "From 0 for the worst element to 1 for the best."),
    COLUMN(pf_placement_record, write_score, "Likewise."),
    COLUMN(pf_placement_record, capacity_score, "Likewise."),
    COLUMN(pf_placement_record, load_score, "Likewise."),
    COLUMN(pf_placement_record, requests_score, "Likewise."),
    COLUMN(pf_placement_record, latency_score, "Likewise."),
    {0}};

const pf_record_type pf_placement_records = {
    .name = "placements",
    .help = "Each of the broker's decisions, with a row for every element.",
    .columns = placement_columns,
    .size = sizeof(pf_placement_record),
    .key_columns = 2,
    .is_detail = true,
    .added_in = 2};
