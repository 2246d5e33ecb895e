#include "simulation/fitted/fitted.h"

#include <math.h>

static const pf_option range_options[] = {
    {PF_KEY(pf_fitted_range, key, PF_OPT_TEXT), .required = true,
     .help = "The key of a fitted value, as a dotted path."},
    {PF_KEY(pf_fitted_range, low, PF_OPT_TEXT), .required = true,
     .help = "The value that it lies below with one chance in twenty."},
    {PF_KEY(pf_fitted_range, high, PF_OPT_TEXT), .required = true,
     .help = "The value that it lies above with one chance in twenty."},
    {0}};

static const pf_table range_table = {.options = range_options, .size = sizeof(pf_fitted_range)};

static const pf_option peak_options[] = {
    {PF_KEY(pf_fitted_peak, rse, PF_OPT_TEXT),
     .help = "A storage element whose ceiling the log never reached."},
    {PF_QUANTITY("read", pf_fitted_peak, rates[0], PF_UNIT_RATE),
     .help = "The highest rate at which the log shows that element being read."},
    {PF_QUANTITY("write", pf_fitted_peak, rates[1], PF_UNIT_RATE),
     .help = "The highest rate at which the log shows that element being written."},
    {PF_KEY(pf_fitted_peak, link, PF_OPT_TEXT), .help = "A link that the log never filled."},
    {PF_QUANTITY("rate", pf_fitted_peak, link_rate, PF_UNIT_RATE),
     .help = "The highest rate that the log shows on that link."},
    {0}};

static void check_peak(const pf_section *section, pf_error *err)
{
    const pf_fitted_peak *peak = section->values;
    bool is_of_element = !isnan(peak->rates[0]) || !isnan(peak->rates[1]);
    if (!peak->rse.text == !peak->link.text || is_of_element == !peak->rse.text ||
        isnan(peak->link_rate) == !peak->rse.text)
        pf_fail(err,
                "%s: a peak takes \"rse\" with \"read\" or \"write\", or \"link\" with \"rate\"; "
                "give one of the two",
                section->where);
}

static const pf_table peak_table = {
    .options = peak_options, .size = sizeof(pf_fitted_peak), .check = check_peak};

static const pf_option fitted_options[] = {
    {PF_KEY(pf_fitted, version, PF_OPT_COUNT), .positive = true, .required = true,
     .help = "The version of this section's format, which is 1."},
    {PF_KEY(pf_fitted, rows, PF_OPT_COUNT), .required = true,
     .help = "The rows of the log that the scenario was fitted to."},
    {PF_KEY(pf_fitted, blind_error, PF_OPT_QUANTITY),
     .help = "The median relative error of a duration in the last fifth of the log, when only the "
             "rest was fitted to."},
    {PF_KEY(pf_fitted, drift, PF_OPT_QUANTITY),
     .help = "How much the typical error changed from one day of the log to the next, or one "
             "twentieth of a short log: the standard deviation of its logarithm."},
    {PF_KEY(pf_fitted, ranges, PF_OPT_LIST), .table = &range_table,
     .help = "Each value that is fitted, with the range that holds it nine times in ten."},
    {PF_QUANTITY("interval", pf_fitted, interval_s, PF_UNIT_SECONDS), .positive = true,
     .fallback = "1min", .help = "The time over which a peak is a mean rate."},
    {PF_KEY(pf_fitted, peaks, PF_OPT_LIST), .table = &peak_table,
     .help = "How far the log went where it reached no limit. A run that goes well beyond one gets "
             "a note."},
    {0}};

static void check(const pf_section *section, pf_error *err)
{
    int64_t version = ((const pf_fitted *)section->values)->version;
    if (version > PF_FITTED_VERSION)
        pf_fail(err,
                "%s: this is of version %" G_GINT64_FORMAT
                ", and this petaflow reads up to %d; use a newer one",
                section->where, version, PF_FITTED_VERSION);
}

const pf_table pf_fitted_table = {
    .options = fitted_options, .size = sizeof(pf_fitted), .check = check};
