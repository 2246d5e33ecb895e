/* Service times from measurements on three machines, as Costa and others (2016) take them: empty
 * files give the manager's time, and what real files take beyond that and the network is storage's.
 */
#include "study/calibrate/workflow_fit.h"

#include "base/note.h"
#include "estimate/interval.h"
#include "formats/draft.h"
#include "formats/records/records.h"

#include <math.h>

enum { NETWORK, LOOPBACK, READ, WRITE, EMPTY_READ, EMPTY_WRITE, KINDS };
static const char *const kinds[] = {"network", "loopback",   "read",
                                    "write",   "empty read", "empty write"};
static const char *const column_names[] = {"operation", "size", "time", NULL};

typedef struct tally {
    double count, bytes, time_s;
    double sum, squares; /* of each row's time, for a byte if it has any */
} tally;

static void read_row(tally *tallies, pf_records *row, const int *columns, const char *path,
                     pf_error *err)
{
    int kind = 0;
    while (kind < EMPTY_READ &&
           g_ascii_strcasecmp(kinds[kind], pf_records_text(row, columns[0])) != 0)
        kind++;
    double bytes = 0, time_s = 0;
    int column = columns[1];
    const char *fault = pf_records_quantity(row, column, PF_UNIT_BYTES, NAN, &bytes);
    if (!fault) {
        column = columns[2];
        fault = pf_records_quantity(row, column, PF_UNIT_SECONDS, NAN, &time_s);
    }
    if (fault) {
        pf_fail(err, "%s:%u: this is no measurement: %s: \"%.40s\" %s", path, pf_records_line(row),
                pf_records_name(row, column), pf_records_text(row, column), fault);
        return;
    }
    if (kind == EMPTY_READ || time_s <= 0 || bytes < (kind < READ)) {
        pf_fail(err,
                "%s:%u: this is no measurement; give network, loopback, read or write, a size, "
                "and a time above 0",
                path, pf_records_line(row));
        return;
    }
    double each_s = time_s / fmax(bytes, 1);
    pf_tally_add(&tallies[bytes > 0 ? kind : kind + EMPTY_READ - READ],
                 &(tally){1, bytes, time_s, each_s, each_s * each_s}, sizeof(tally), sizeof(tally));
}

static void judge(const tally *own, const char *kind, const char *path, pf_error *err)
{
    if (own->count == 0) {
        pf_fail(err, "%s: has no %s; measure one at least", path, kind);
        return;
    }
    double mean = own->sum / own->count;
    double variance = fmax(own->squares / own->count - mean * mean, 0) / fmax(own->count - 1, 1);
    if (own->count < 2 || pf_interval_reach(sqrt(variance * own->count), own->count) > 0.05 * mean)
        pf_note(err, PF_NOTE_UNCERTAIN_ANSWER,
                "%s: the 95%% interval of \"%s\" is wider than 5%%; measure it more often", path,
                kind);
}

static void set(cJSON *calibration, const char *key, double value, pf_unit unit)
{
    cJSON_DeleteItemFromObject(calibration, key);
    cJSON_AddItemToObject(calibration, key, pf_draft_quantity(value, unit, 6));
}

int pf_calibration_seed(cJSON *calibration, const char *path, pf_error *err)
{
    size_t before = err->count;
    g_autoptr(pf_records) row = NULL;
    int columns[3];
    tally all[KINDS] = {0};
    if (pf_records_open_columns(&row, path, column_names, 3, columns, err) < 0)
        return -1;
    while (pf_records_next(row, err, err) > 0)
        read_row(all, row, columns, path, err);
    /* A bad row would be reported again, as a missing kind. */
    if (pf_error_since(err, before) < 0)
        return -1;
    for (int kind = 0; kind < KINDS; kind++)
        judge(&all[kind], kinds[kind], path, err);
    if (pf_error_since(err, before) < 0)
        return -1;
    double bandwidth = all[NETWORK].bytes / all[NETWORK].time_s;
    /* A read asks the manager once, and a write twice. */
    double manager_s = (all[EMPTY_READ].time_s + all[EMPTY_WRITE].time_s) /
                       (all[EMPTY_READ].count + 2 * all[EMPTY_WRITE].count);
    set(calibration, "node_bandwidth", bandwidth, PF_UNIT_RATE);
    set(calibration, "loopback_bandwidth", all[LOOPBACK].bytes / all[LOOPBACK].time_s,
        PF_UNIT_RATE);
    set(calibration, "manager_time", manager_s, PF_UNIT_SECONDS);
    /* The subtraction takes the parts to follow each other, and leaves these inside the others. */
    set(calibration, "requests_in_flight", 1, PF_UNIT_NONE);
    set(calibration, "node_latency", 0, PF_UNIT_SECONDS);
    set(calibration, "request_time", 0, PF_UNIT_SECONDS);
    for (int kind = READ; kind <= WRITE; kind++) {
        const tally *own = &all[kind];
        double storage_s =
            own->time_s - own->bytes / bandwidth - (kind == READ ? 1 : 2) * own->count * manager_s;
        if (storage_s > 0)
            set(calibration, kind == READ ? "read_rate" : "write_rate", own->bytes / storage_s,
                PF_UNIT_RATE);
        else
            pf_fail(err,
                    "%s: a %s takes less time than the network and the manager alone; measure it "
                    "from another machine than the storage's",
                    path, kinds[kind]);
    }
    return pf_error_since(err, before);
}
