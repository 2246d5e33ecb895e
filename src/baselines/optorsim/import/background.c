/* Background traffic: a matrix that names a file for each pair of sites, and in each file the share
 * of the bandwidth that is free in every half hour. */
#include "base/unicode.h"
#include "baselines/optorsim/import/setup.h"

#include <math.h>
#include <string.h>

enum { HALF_HOURS = 48 };

/* OptorSim takes a tenth of a Moyal draw, times the deviation, off the free share. A normal draw
 * of the same mean and deviation stands for that. */
#define JITTER_MEAN 0.127
#define JITTER_DEVIATION 0.222

static int add_cycle(cJSON *background, const GPtrArray *rows, double hour, pf_error *err)
{
    long first = lround(fmod(floor(2 * hour), HALF_HOURS)) + HALF_HOURS;
    for (long i = 0; i < HALF_HOURS; i++) {
        const pf_text_row *row = rows->pdata[(first + i) % HALF_HOURS];
        if (pf_text_row_require(row, 3, "the hour, a mean and a deviation", err) < 0)
            return -1;
        double free_share = pf_text_row_number(row, 1, 1e3, err);
        double deviation = pf_text_row_number(row, 2, 1e3, err);
        if (isnan(free_share + deviation))
            return -1;
        cJSON *load = pf_draft_object(pf_draft_item(background, "cycle"), "load");
        double mean = CLAMP(1 - free_share + JITTER_MEAN * deviation, 0, 0.9999);
        cJSON_AddStringToObject(load, "distribution", "normal");
        cJSON_AddItemToObject(load, "mean", pf_draft_quantity(mean, PF_UNIT_NONE, 6));
        /* OptorSim draws again where nothing would be free; here the spread is kept off that. */
        cJSON_AddItemToObject(
            load, "stddev",
            pf_draft_quantity(fmin(JITTER_DEVIATION * deviation, (1 - mean) / 3), PF_UNIT_NONE, 3));
    }
    return 0;
}

static int add_link(pf_draft *draft, const pf_optor_background *files, const pf_text_row *row,
                    guint site, guint other, pf_error *err)
{
    g_auto(GStrv) parts = g_strsplit(row->fields[other], ",", 2);
    double offset = 0;
    if (!parts[1] || !pf_java_number(&offset, parts[1]))
        return pf_fail(err, "%s: field %u is \"%.60s\"; give a file and hours, such as \"-,0\"",
                       row->where, other + 1, row->fields[other]);
    g_autofree char *named = g_build_filename(
        files->folder, strcmp(parts[0], "-") == 0 ? files->fallback : parts[0], NULL);
    g_autofree char *path = pf_path_as_stored(named);
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return pf_fail(err, "%s: there is no file %s; check data.directory and default.background",
                       row->where, path);
    g_autoptr(GPtrArray) rows = pf_text_rows_read(draft, path, ",", err);
    if (!rows)
        return -1;
    if (rows->len != HALF_HOURS)
        return pf_fail(err, "%s: has %u rows; give one for each of the %d half hours", path,
                       rows->len, HALF_HOURS);
    cJSON *background = pf_draft_item(draft->scenario, "background");
    cJSON_AddStringToObject(background, "link", pf_optor_link_name(site, other).text);
    cJSON_AddStringToObject(background, "interval", "30min");
    return add_cycle(background, rows, files->hour + offset, err);
}

int pf_optor_read_background(pf_draft *draft, const pf_optor_background *files,
                             const pf_optor_grid *grid, pf_error *err)
{
    g_autoptr(GPtrArray) rows = pf_text_rows_read(draft, files->matrix, " \t", err);
    if (!rows)
        return -1;
    if (rows->len != grid->count)
        return pf_fail(err, "%s: has %u rows; give one for each of the grid's %u sites",
                       files->matrix, rows->len, grid->count);
    for (guint site = 0; site < grid->count; site++) {
        const pf_text_row *row = rows->pdata[site];
        if (pf_text_row_require(row, grid->count, "\"file,hours\" for every site", err) < 0)
            return -1;
        for (guint other = 0; other < site; other++)
            if (grid->megabits[(size_t)site * grid->count + other] > 0 &&
                add_link(draft, files, row, site, other, err) < 0)
                return -1;
    }
    return 0;
}
