/* A grid file: a row for each site. Before version 2.1 a row lacked the workers' power. */
#include "baselines/optorsim/import/setup.h"

#include "base/note.h"
#include "formats/importer.h"

#include <math.h>

enum { MOST_SITES = 500, MOST_STORES = 1000 };
#define BLANKS " \t"

/* Fields before the sizes: the last of them counts the stores. */
enum { OLD_LEAD = 2, NEW_LEAD = 3 };

/* How many fields the row should have, or 0 if it does not say. */
static guint expected_fields(const pf_text_row *row, guint lead, guint sites)
{
    double stores = 0;
    if (row->count < lead || !pf_java_number(&stores, row->fields[lead - 1]) || stores < 0 ||
        stores > MOST_STORES || stores != floor(stores))
        return 0;
    return lead + (guint)stores + sites;
}

static guint rows_that_fit(const GPtrArray *rows, guint lead)
{
    guint count = 0;
    for (guint i = 0; i < rows->len; i++) {
        const pf_text_row *row = rows->pdata[i];
        count += expected_fields(row, lead, rows->len) == row->count;
    }
    return count;
}

/* Loosely, so that a file with a faulty row is still told what is wrong with it. */
static bool recognises(const char *path, const char *text)
{
    (void)path;
    g_autoptr(GPtrArray) rows = pf_text_rows_split(text ? text : "", "", BLANKS);
    guint numeric = 0;
    for (guint i = 0; i < rows->len; i++) {
        const pf_text_row *row = rows->pdata[i];
        numeric += row->count > OLD_LEAD && pf_java_number(&(double){0}, row->fields[0]) &&
                   pf_java_number(&(double){0}, row->fields[row->count - 1]);
    }
    return 2 * numeric > rows->len;
}

static void read_site(pf_optor_grid *grid, guint index, const pf_text_row *row, guint lead,
                      pf_error *err)
{
    guint count = expected_fields(row, lead, grid->count);
    const char *what = lead == NEW_LEAD
                           ? "workers, their power, the number of stores, each store's "
                             "size, and a bandwidth to every site"
                           : "workers, the number of stores, each store's size, and a "
                             "bandwidth to every site";
    if (!count) {
        pf_fail(err, "%s: field %u is no number of stores; give %s", row->where, lead, what);
        return;
    }
    if (pf_text_row_require(row, count, what, err) < 0)
        return;
    pf_optor_site *site = &grid->sites[index];
    site->workers = floor(pf_text_row_number(row, 0, 1e9, err));
    site->power = lead == NEW_LEAD ? pf_text_row_number(row, 1, 1e9, err) : 1;
    if (site->workers > 0 && site->power == 0)
        pf_fail(err, "%s: its workers have a power of 0; raise it", row->where);
    guint first_link = count - grid->count;
    for (guint i = lead; i < first_link; i++)
        g_array_append_vals(site->stores, &(double){pf_text_row_number(row, i, 1e12, err)}, 1);
    for (guint i = 0; i < grid->count; i++)
        grid->megabits[(size_t)index * grid->count + i] =
            pf_text_row_number(row, first_link + i, 1e12, err);
}

/* A link has one bandwidth: the later row's, if that gives any. */
static void join_directions(pf_optor_grid *grid, const GPtrArray *rows, pf_error *err)
{
    for (size_t later = 0; later < grid->count; later++) {
        grid->megabits[later * grid->count + later] = 0;
        for (size_t earlier = 0; earlier < later; earlier++) {
            double *own = &grid->megabits[later * grid->count + earlier];
            double *other = &grid->megabits[earlier * grid->count + later];
            if (*own != *other)
                pf_note(err, PF_NOTE_INPUT_READING,
                        "%s: sites %zu and %zu disagree on their link; it gets %g Mbit/s",
                        ((const pf_text_row *)rows->pdata[later])->where, earlier, later,
                        *own > 0 ? *own : *other);
            *own = *other = *own > 0 ? *own : *other;
        }
    }
}

pf_optor_grid *pf_optor_grid_read(pf_draft *draft, const char *path, pf_error *err)
{
    g_autoptr(GPtrArray) rows = pf_text_rows_read(draft, path, BLANKS, err);
    if (!rows)
        return NULL;
    if (!rows->len || rows->len > MOST_SITES) {
        pf_fail(err, "%s: has %u sites; give from 1 to %d rows", path, rows->len, MOST_SITES);
        return NULL;
    }
    g_autoptr(pf_optor_grid) grid = g_new(pf_optor_grid, 1);
    *grid = (pf_optor_grid){rows->len, g_new0(pf_optor_site, rows->len),
                            g_new0(double, (size_t)rows->len * rows->len), false};
    guint lead =
        rows_that_fit(rows, OLD_LEAD) > rows_that_fit(rows, NEW_LEAD) ? OLD_LEAD : NEW_LEAD;
    size_t before = err->count;
    for (guint i = 0; i < rows->len; i++) {
        grid->sites[i].stores = g_array_new(FALSE, FALSE, sizeof(double));
        read_site(grid, i, rows->pdata[i], lead, err);
    }
    if (pf_error_since(err, before) < 0)
        return NULL;
    join_directions(grid, rows, err);
    return g_steal_pointer(&grid);
}

void pf_optor_grid_free(pf_optor_grid *grid)
{
    for (guint i = 0; i < grid->count; i++)
        g_array_unref(grid->sites[i].stores);
    g_free(grid->sites);
    g_free(grid->megabits);
    g_free(grid);
}

int pf_optor_site_number(const pf_optor_grid *grid, const char *text, const char *where,
                         pf_error *err)
{
    guint64 number = 0;
    if (g_ascii_string_to_unsigned(text, 10, 0, grid->count - 1, &number, NULL))
        return (int)number;
    return pf_fail(err, "%s: the grid has no site \"%.40s\"; give a number from 0 to %u", where,
                   text, grid->count - 1);
}

pf_label pf_optor_site_name(guint site)
{
    pf_label label;
    g_snprintf(label.text, sizeof label.text, "site%u", site);
    return label;
}

pf_label pf_optor_store_name(guint site, guint store)
{
    pf_label label;
    g_snprintf(label.text, sizeof label.text, "site%u_SE%u", site, store + 1);
    return label;
}

pf_label pf_optor_link_name(guint one, guint other)
{
    pf_label label;
    g_snprintf(label.text, sizeof label.text, "link%u-%u", MIN(one, other), MAX(one, other));
    return label;
}

static int convert(pf_draft *draft, const char *path, pf_error *err)
{
    g_autoptr(pf_optor_grid) grid = pf_optor_grid_read(draft, path, err);
    if (!grid)
        return -1;
    draft->platform = pf_optor_platform(grid);
    pf_draft_count(draft, "nodes", grid->count);
    return 0;
}

const pf_importer pf_optorsim_grid_importer = {
    .table.name = "optorsim-grid", .is_vague = true, .recognises = recognises, .convert = convert};
