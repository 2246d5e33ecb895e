#include "broker/figures.h"

const struct pf_broker_metrics pf_broker_metrics = {
    PF_METRIC_GROUP(pf_broker_metrics, 40),
    .decisions = {"broker.decisions", "Placements of files, and ratings for rules.", NULL},
    .forecast_error =
        {"broker.forecast_error",
         "Of read rates: the sum of each period's absolute error, over that of the observed means.",
         "[RSE]"},
    .drastic_changes = {"broker.drastic_changes",
                        "Periods whose read rates broke with the history.", "[RSE]"}};

static const pf_column forecast_columns[] = {
    PF_COLUMN(pf_forecast_record, rse, "The element, or a cluster's first."),
    PF_COLUMN(pf_forecast_record, parameter,
              "read_rate, write_rate, free_bytes, load, requests or latency."),
    PF_COLUMN(pf_forecast_record, start_s, "The start of the period."),
    PF_COLUMN(pf_forecast_record, end_s, "Its end."),
    PF_COLUMN(pf_forecast_record, predicted, "At its start; empty for the first."),
    PF_COLUMN(pf_forecast_record, observed, "The mean of its samples."),
    PF_COLUMN(pf_forecast_record, samples, "Their number."),
    PF_COLUMN(pf_forecast_record, states, "Of the chain, after it."),
    PF_COLUMN(pf_forecast_record, drastic, "1 if it broke with the history."),
    {0}};

const pf_record_type pf_forecast_records = {
    .name = "forecasts",
    .help = "The broker's forecasts, against what then happened. What is unlimited has no row.",
    .columns = forecast_columns,
    .size = sizeof(pf_forecast_record),
    .key_columns = 3,
    .added_in = 2};

static const pf_column placement_columns[] = {
    PF_COLUMN(pf_placement_record, id, "From 1."),
    PF_COLUMN(pf_placement_record, rse, "The element, or a cluster's first."),
    PF_COLUMN(pf_placement_record, time_s, "When it was taken."),
    PF_COLUMN(pf_placement_record, purpose,
              "create, redistribute, or rules for weights that hold until the next sample."),
    PF_COLUMN(pf_placement_record, bytes, "That the element got; empty for rules."),
    PF_COLUMN(pf_placement_record, goodness,
              "The weighted sum of the scores below, or -1 if it is down."),
    PF_COLUMN(pf_placement_record, read_score,
              "For its read rate, from 0 for the worst element to 1 for the best."),
    PF_COLUMN(pf_placement_record, write_score,
              "For its write rate, from 0 for the worst element to 1 for the best."),
    PF_COLUMN(pf_placement_record, capacity_score,
              "For its free space, from 0 for the worst element to 1 for the best."),
    PF_COLUMN(pf_placement_record, load_score,
              "For its load, from 0 for the worst element to 1 for the best."),
    PF_COLUMN(pf_placement_record, requests_score,
              "For its requests, from 0 for the worst element to 1 for the best."),
    PF_COLUMN(pf_placement_record, latency_score,
              "For its latency, from 0 for the worst element to 1 for the best."),
    {0}};

const pf_record_type pf_placement_records = {
    .name = "placements",
    .help = "Each of the broker's decisions, with a row for every element.",
    .columns = placement_columns,
    .size = sizeof(pf_placement_record),
    .key_columns = 2,
    .is_detail = true,
    .added_in = 2};
