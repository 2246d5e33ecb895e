#include "study/calibrate/grid/steps.h"

#include <gsl/gsl_fit.h>

enum {
    LEAST_CHECKSUMS = 10,
    LEAST_WAITS = 20,
    /* A pair's failure rate is drawn towards the grid's as by this many attempts. */
    ATTEMPTS_OF_THE_GRID = 20
};

/* Of the rows that waited, so many began as the last of the same number; and hardly any had more
 * beside it. */
#define SHARE_AT_THE_LIMIT 0.7
#define SHARE_OVER_THE_LIMIT 0.02

static void put(cJSON *object, const char *path, pf_fitted_value fitted, pf_calibration *account)
{
    cJSON_AddItemToObject(object, fitted.key, pf_rounded_json(fitted.value, fitted.unit));
    g_autofree char *key = g_strconcat(path, ".", fitted.key, NULL);
    fitted.key = key;
    if (account)
        pf_account_value(account, &fitted);
}

typedef struct line {
    double seconds, seconds_reach;
    double per_byte, per_byte_reach;
} line;

/* Of least absolute relative error, by reweighted least squares. Neither part is negative. */
static line fit_line(const double *bytes, const double *times_s, size_t count)
{
    enum { ROUNDS = 20 };
    g_autofree double *weights = g_new(double, count);
    g_autofree double *sorted = g_memdup2(times_s, count * sizeof *times_s);
    double least_s = fmax(pf_quantile(sorted, count, 0.5) / 100, 1e-6);
    line found = {.seconds = pf_quantile(sorted, count, 0.5)};
    for (int round = 0; round < ROUNDS; round++) {
        for (size_t i = 0; i < count; i++) {
            double expected_s = found.seconds + found.per_byte * bytes[i];
            weights[i] =
                1 / (fmax(expected_s, least_s) * fmax(fabs(times_s[i] - expected_s), least_s));
        }
        double variances[2] = {0}, unused = 0, squares = 0;
        gsl_fit_wlinear(bytes, 1, weights, 1, times_s, 1, count, &found.seconds, &found.per_byte,
                        &variances[0], &unused, &variances[1], &squares);
        if (!(found.per_byte > 0 && isfinite(found.per_byte))) {
            found = (line){.seconds = pf_quantile(sorted, count, 0.5)};
            double share = fmin(PF_DEVIATIONS_OF_A_RANGE / 2 / sqrt((double)count), 0.5);
            found.seconds_reach = (pf_quantile(sorted, count, 0.5 + share) -
                                   pf_quantile(sorted, count, 0.5 - share)) /
                                  2;
            return found;
        }
        if (found.seconds < 0) {
            found.seconds = variances[0] = 0;
            gsl_fit_wmul(bytes, 1, weights, 1, times_s, 1, count, &found.per_byte, &variances[1],
                         &squares);
        }
        found.seconds_reach =
            PF_DEVIATIONS_OF_A_RANGE * sqrt(variances[0] * squares / (double)count);
        found.per_byte_reach =
            PF_DEVIATIONS_OF_A_RANGE * sqrt(variances[1] * squares / (double)count);
    }
    return found;
}

/* At one destination, or with PF_NONE at all. False with too few rows. */
static bool fit_checksums(line *out, const pf_evidence *evidence, size_t rows, pf_id destination)
{
    g_autofree double *bytes = g_new(double, rows);
    g_autofree double *times_s = g_new(double, rows);
    size_t count = 0;
    for (const pf_trace_row *row = evidence->trace->rows; row < evidence->trace->rows + rows;
         row++) {
        if ((destination && row->destination != destination) || row->files > 1 ||
            row->times[PF_T_VALIDATION] == PF_NO_TIMESTAMP ||
            row->times[PF_T_END] == PF_NO_TIMESTAMP)
            continue;
        bytes[count] = (double)row->bytes;
        times_s[count++] =
            pf_timestamp_seconds_between(row->times[PF_T_VALIDATION], row->times[PF_T_END]);
    }
    if (count >= LEAST_CHECKSUMS)
        *out = fit_line(bytes, times_s, count);
    return count >= LEAST_CHECKSUMS;
}

static void put_checksum(cJSON *element, const line *found, pf_calibration *account)
{
    g_autofree char *path =
        g_strconcat("rses.", cJSON_GetStringValue(cJSON_GetObjectItem(element, "name")), NULL);
    if (found->seconds > 0)
        put(element, path,
            (pf_fitted_value){"checksum_time", PF_UNIT_SECONDS, found->seconds,
                              fmax(found->seconds - found->seconds_reach, 0),
                              found->seconds + found->seconds_reach, NULL},
            account);
    if (found->per_byte > found->per_byte_reach)
        put(element, path,
            (pf_fitted_value){"checksum_rate", PF_UNIT_RATE, 1 / found->per_byte,
                              1 / (found->per_byte + found->per_byte_reach),
                              1 / (found->per_byte - found->per_byte_reach), NULL},
            account);
}

void pf_measure_checksums(cJSON *scenario, const pf_evidence *evidence, size_t rows,
                          pf_calibration *account)
{
    line usual;
    if (!fit_checksums(&usual, evidence, rows, PF_NONE)) {
        if (account)
            pf_draft_assume(account->draft,
                            "Checksums: the log does not say when they began (t_validation), so "
                            "their time is part of the other values.",
                            NULL);
        return;
    }
    g_autofree bool *is_written = g_new0(bool, pf_endpoint_count(evidence) + 1);
    for (guint way = 0; way < evidence->ways->len; way++)
        is_written[pf_way_at(evidence, way)->ends[PF_WRITE]] = true;
    cJSON *element = pf_draft_list(scenario, "rses")->child;
    for (pf_id id = 1; id <= pf_endpoint_count(evidence); id++, element = element->next) {
        line own = usual;
        if (!is_written[id] || cJSON_HasObjectItem(element, "checksum_time") ||
            cJSON_HasObjectItem(element, "checksum_rate"))
            continue;
        if (!fit_checksums(&own, evidence, rows, id) && account)
            pf_draft_assume(
                account->draft,
                "Checksums at elements with too few rows that time them: they are the grid's.",
                pf_names_text(evidence->trace->endpoints, id));
        put_checksum(element, &own, account);
    }
}

/* 0 unless nearly all rows that waited met one limit. */
static uint32_t find_slots(const pf_evidence *evidence, size_t rows, size_t *waits)
{
    uint32_t most = 0, slots = 0;
    for (size_t i = 0; i < rows; i++)
        most = MAX(most, evidence->in_flight[i]);
    g_autofree size_t *counts = g_new0(size_t, most + 1);
    for (size_t i = 0; i < rows; i++) {
        const pf_trace_row *row = &evidence->trace->rows[i];
        if (pf_timestamp_seconds_between(pf_trace_row_issued(row), pf_trace_row_started(row)) <
            evidence->usual_s / 10)
            continue;
        ++*waits;
        if (++counts[evidence->in_flight[i]] > counts[slots])
            slots = evidence->in_flight[i];
    }
    size_t over = 0;
    for (size_t i = 0; i < rows; i++)
        over += evidence->in_flight[i] > slots;
    return *waits >= LEAST_WAITS && !evidence->trace->batches &&
                   (double)counts[slots] >= SHARE_AT_THE_LIMIT * (double)*waits &&
                   (double)over <= SHARE_OVER_THE_LIMIT * (double)rows
               ? slots
               : 0;
}

bool pf_measure_slots(cJSON *scenario, const pf_evidence *evidence, size_t rows,
                      pf_calibration *account)
{
    const cJSON *transfers = cJSON_GetObjectItem(scenario, "transfers");
    size_t waits = 0;
    uint32_t slots = find_slots(evidence, rows, &waits);
    if (cJSON_HasObjectItem(scenario, "fts") || cJSON_HasObjectItem(transfers, "slots") ||
        cJSON_HasObjectItem(transfers, "pairs"))
        return waits > 0;
    if (slots)
        put(pf_draft_object(scenario, "transfers"), "transfers",
            (pf_fitted_value){"slots", PF_UNIT_NONE, slots, slots, slots, NULL}, account);
    else if (account)
        pf_draft_assume(account->draft,
                        "Slots: the log shows no one limit that its rows waited for. Set "
                        "transfers.slots or fts before you ask about queues.",
                        NULL);
    return slots > 0;
}

typedef struct attempts {
    double failed, all;
} attempts;

/* By way. Returns those of the grid. */
static attempts count_attempts(const pf_evidence *evidence, attempts *ways, pf_calibration *account)
{
    const pf_trace *trace = evidence->trace;
    attempts grid = {0, (double)trace->files};
    for (size_t i = 0; i < trace->count; i++)
        ways[evidence->row_ways[i]].all += trace->rows[i].files;
    for (guint i = 0; i < trace->failures->len; i++) {
        const pf_trace_failure *failure = &g_array_index(trace->failures, pf_trace_failure, i);
        pf_id ends[2] = {pf_names_find(trace->endpoints, failure->source),
                         pf_names_find(trace->endpoints, failure->destination)};
        guint way = 0;
        while (way < evidence->ways->len && (pf_way_at(evidence, way)->ends[0] != ends[0] ||
                                             pf_way_at(evidence, way)->ends[1] != ends[1]))
            way++;
        if (way == evidence->ways->len) {
            g_autofree char *name =
                g_strconcat(failure->source, " to ", failure->destination, NULL);
            pf_draft_assume(account->draft,
                            "Pairs whose every attempt failed: the scenario takes them to work.",
                            name);
            continue;
        }
        ways[way] = (attempts){ways[way].failed + (double)failure->count,
                               ways[way].all + (double)failure->count};
        grid = (attempts){grid.failed + (double)failure->count, grid.all + (double)failure->count};
    }
    return grid;
}

void pf_measure_failures(cJSON *scenario, const pf_evidence *evidence, pf_calibration *account)
{
    if (cJSON_HasObjectItem(cJSON_GetObjectItem(scenario, "faults"), "failures"))
        return;
    g_autofree attempts *ways = g_new0(attempts, evidence->ways->len);
    const attempts grid = count_attempts(evidence, ways, account);
    if (grid.failed == 0)
        pf_draft_assume(account->draft,
                        "Failure rates: the log has no failed attempts, so the scenario has none.",
                        NULL);
    for (guint way = 0; grid.failed > 0 && way < evidence->ways->len; way++) {
        double failed = ways[way].failed + ATTEMPTS_OF_THE_GRID * grid.failed / grid.all;
        double all = ways[way].all + ATTEMPTS_OF_THE_GRID;
        /* Wilson's interval. */
        double z = PF_DEVIATIONS_OF_A_RANGE, centre = (failed + z * z / 2) / (all + z * z);
        double reach = z / (all + z * z) * sqrt(failed * (all - failed) / all + z * z / 4);
        cJSON *entry = pf_draft_item(pf_draft_object(scenario, "faults"), "failures");
        g_autofree char *path = g_strdup_printf("faults.failures.%u", way);
        const char *source =
            pf_names_text(evidence->trace->endpoints, pf_way_at(evidence, way)->ends[PF_READ]);
        const char *destination =
            pf_names_text(evidence->trace->endpoints, pf_way_at(evidence, way)->ends[PF_WRITE]);
        g_autofree char *pair = g_strconcat(source, " to ", destination, NULL);
        cJSON_AddStringToObject(entry, "source", source);
        cJSON_AddStringToObject(entry, "destination", destination);
        put(entry, path,
            (pf_fitted_value){"probability", PF_UNIT_NONE, failed / all, fmax(centre - reach, 0),
                              centre + reach, pair},
            account);
    }
}
