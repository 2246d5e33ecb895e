#include "formats/mount_log.h"

#include "base/text.h"
#include "formats/csv.h"

enum { TIME, CARTRIDGE, DURATION, COLUMNS };

static int by_time(const void *a, const void *b)
{
    pf_timestamp first = ((const pf_logged_mount *)a)->time;
    pf_timestamp second = ((const pf_logged_mount *)b)->time;
    return (first > second) - (first < second);
}

int pf_mount_log_read(GArray *mounts, pf_names *cartridges, const char *path, pf_error *err)
{
    static const char *const names[] = {"time", "cartridge", "duration_s", NULL};
    g_autoptr(pf_csv) csv = NULL;
    int columns[COLUMNS];
    size_t before = err->count;
    if (pf_csv_open(&csv, path, names, err) < 0 ||
        pf_csv_find_columns(csv, names, COLUMNS, columns, err) < 0)
        return -1;
    for (pf_csv_row row; pf_csv_next(csv, &row, err) > 0;) {
        const char *label = row.cells[columns[CARTRIDGE]];
        const char *duration = row.cells[columns[DURATION]];
        pf_logged_mount mount = {.cartridge = pf_names_add(cartridges, label)};
        const char *fault = pf_timestamp_parse(&mount.time, row.cells[columns[TIME]]);
        if (fault)
            pf_fail(err, "%s:%u: the time \"%s\" %s", path, row.line, row.cells[columns[TIME]],
                    fault);
        else if (!*label || pf_has_control_character(label))
            pf_fail(err, "%s:%u: cartridge is empty or holds a control character; give its label",
                    path, row.line);
        else if (!pf_quantity_parse(&mount.duration_s, duration, PF_UNIT_SECONDS) ||
                 mount.duration_s < 0 || mount.duration_s > PF_MAX_SECONDS)
            pf_fail(err, "%s:%u: duration_s \"%s\" is no time; give seconds, 0 or more", path,
                    row.line, duration);
        else
            g_array_append_val(mounts, mount);
    }
    if (pf_error_since(err, before) == 0 && !mounts->len)
        return pf_fail(err, "%s: lists no mount; add a row for each", path);
    g_array_sort(mounts, by_time);
    return pf_error_since(err, before);
}
