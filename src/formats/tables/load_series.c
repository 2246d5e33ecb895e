#include "formats/tables/load_series.h"

#include "base/values/units.h"
#include "formats/records/records.h"

#include <math.h>
#include <string.h>

static int by_time(const void *left, const void *right)
{
    double a = ((const pf_load_step *)left)->time_s, b = ((const pf_load_step *)right)->time_s;
    return (a > b) - (a < b);
}

static double read_cell(pf_records *row, int column, pf_unit unit, pf_error *err)
{
    bool is_time = unit == PF_UNIT_SECONDS;
    double value = 0;
    const char *fault = pf_records_quantity(row, column, unit, NAN, &value);
    /* A Unix time would put the whole series after the run, in silence. */
    if (fault || value > (is_time ? 1e9 : 1))
        pf_fail(err, "%s:%u: %s: \"%.40s\" %s; give %s", pf_records_path(row), pf_records_line(row),
                is_time ? "time" : "load", pf_records_text(row, column),
                fault ? fault : "is not usable",
                is_time ? "the time since the run's start, such as 90min"
                        : "a share from 0 to 1, or a percentage such as 55%");
    return value;
}

/* The days from the first row's date to this one's, where the times are times of day. */
static double days_passed(pf_records *row, int time_column, double *first_day, pf_error *err)
{
    int date = pf_records_column(row, "date");
    if (date < 0 || !strchr(pf_records_peek(row, time_column), ':'))
        return 0;
    pf_timestamp midnight = 0;
    pf_records_dedicate(row, time_column);
    const char *fault = pf_records_time(row, date, NAN, &midnight);
    double day = floor(pf_timestamp_seconds_between(0, midnight) / 86400);
    *first_day = isnan(*first_day) ? day : *first_day;
    if (fault || day < *first_day)
        pf_fail(err, "%s:%u: date: \"%.40s\" %s", pf_records_path(row), pf_records_line(row),
                pf_records_text(row, date),
                fault ? fault : "is before the first row's; sort the rows");
    pf_records_explain(row, date, "is read as the day at whose midnight the run starts");
    return day - *first_day;
}

GArray *pf_load_series_read(const char *path, pf_error *err)
{
    static const char *const names[] = {"time", "load", NULL};
    size_t before = err->count;
    g_autoptr(pf_records) row = NULL;
    int columns[2];
    if (pf_records_open_columns(&row, path, names, 2, columns, err) < 0)
        return NULL;
    pf_records_expect_hours(row, columns[0]);
    g_autoptr(GArray) steps = g_array_new(FALSE, FALSE, sizeof(pf_load_step));
    for (double first_day = NAN; pf_records_next(row, err, err) > 0;) {
        pf_load_step step = {.time_s = read_cell(row, columns[0], PF_UNIT_SECONDS, err)};
        step.time_s += 86400 * days_passed(row, columns[0], &first_day, err);
        step.load = read_cell(row, columns[1], PF_UNIT_NONE, err);
        g_array_append_val(steps, step);
    }
    if (pf_error_since(err, before) == 0 && !steps->len)
        pf_fail(err, "%s: has no rows; give one at least", path);
    g_array_sort(steps, by_time);
    return pf_error_since(err, before) < 0 ? NULL : g_steal_pointer(&steps);
}
