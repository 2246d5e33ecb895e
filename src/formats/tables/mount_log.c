#include "formats/tables/mount_log.h"

#include "base/text.h"
#include "formats/records/records.h"
#include <math.h>

enum { TIME, CARTRIDGE, DURATION, COLUMNS };

static int by_time(const void *a, const void *b)
{
    pf_timestamp first = ((const pf_logged_mount *)a)->time;
    pf_timestamp second = ((const pf_logged_mount *)b)->time;
    return (first > second) - (first < second);
}

static int open_log(pf_records **out, int *columns, const char *path, pf_error *err)
{
    /* Three for each column, and the first of them is its own. */
    static const char *const names[] = {"time", "timestamp",  "date",     "cartridge", "vid",
                                        "tape", "duration_s", "duration", "elapsed",   NULL};
    size_t before = err->count;
    int found[3 * COLUMNS];
    if (pf_records_open_columns(out, path, names, 0, found, err) < 0)
        return -1;
    for (size_t i = 0; i < COLUMNS; i++) {
        const int *own = &found[3 * i];
        columns[i] = own[0] >= 0 ? own[0] : own[1] >= 0 ? own[1] : own[2];
        if (columns[i] < 0)
            pf_fail(err, "%s:%u: there is no column \"%s\"; add it, or rename yours", path,
                    pf_records_line(*out), names[3 * i]);
    }
    return pf_error_since(err, before);
}

int pf_mount_log_read(GArray *mounts, pf_names *cartridges, const char *path, pf_error *err)
{
    g_autoptr(pf_records) row = NULL;
    int columns[COLUMNS];
    size_t before = err->count;
    if (open_log(&row, columns, path, err) < 0)
        return -1;
    while (pf_records_next(row, err, err) > 0) {
        const char *label = pf_records_text(row, columns[CARTRIDGE]);
        const char *duration = pf_records_text(row, columns[DURATION]);
        pf_logged_mount mount = {.cartridge = pf_names_add(cartridges, label)};
        const char *fault = pf_records_time(row, columns[TIME], NAN, &mount.time);
        if (fault)
            pf_fail(err, "%s:%u: the time \"%s\" %s", path, pf_records_line(row),
                    pf_records_text(row, columns[TIME]), fault);
        else if (!*label || pf_has_control_character(label))
            pf_fail(err, "%s:%u: cartridge is empty or holds a control character; give its label",
                    path, pf_records_line(row));
        else if ((fault = pf_records_quantity(row, columns[DURATION], PF_UNIT_SECONDS, NAN,
                                              &mount.duration_s)))
            pf_fail(err, "%s:%u: duration_s \"%s\" %s", path, pf_records_line(row), duration,
                    fault);
        else
            g_array_append_val(mounts, mount);
    }
    if (pf_error_since(err, before) == 0 && !mounts->len)
        return pf_fail(err, "%s: lists no mount; add a row for each", path);
    g_array_sort(mounts, by_time);
    return pf_error_since(err, before);
}
