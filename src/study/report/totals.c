/* Charts of sums: between sites, by month and by element. */
#include "broker/figures.h"
#include "storage/cloud/figures.h"
#include "study/report/sections.h"
#include "transfer/figures.h"

enum { MOST_SITES = 24, MOST_BARS = 20, MOST_MONTHS = 1200 };

/* Sums by name. */
typedef struct total {
    double sum;
    char name[];
} total;

static GHashTable *new_totals(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
}

static void add_to(GHashTable *totals, const char *name, double amount)
{
    total *entry = g_hash_table_lookup(totals, name);
    if (!entry) {
        entry = g_malloc0(sizeof *entry + strlen(name) + 1);
        g_strlcpy(entry->name, name, strlen(name) + 1);
        g_hash_table_insert(totals, entry->name, entry);
    }
    entry->sum += amount > 0 ? amount : 0;
}

static int largest_first(const void *a, const void *b)
{
    const total *first = a, *second = b;
    return first->sum == second->sum  ? strcmp(first->name, second->name)
           : first->sum < second->sum ? 1
                                      : -1;
}

/* The list does not own them. */
static GPtrArray *largest(GHashTable *totals, guint most)
{
    g_autoptr(GList) all = g_list_sort(g_hash_table_get_values(totals), largest_first);
    GPtrArray *list = g_ptr_array_new();
    for (const GList *item = all; item && list->len < most; item = item->next)
        g_ptr_array_add(list, item->data);
    return list;
}

static int by_name(const void *a, const void *b)
{
    return strcmp((*(const total *const *)a)->name, (*(const total *const *)b)->name);
}

typedef struct matrix {
    GHashTable *totals[2]; /* of sources, and of destinations */
    GPtrArray *shown[2];
    double bytes[MOST_SITES][MOST_SITES];
} matrix;

static const char *const host_columns[] = {"source_host", "destination_host"};

static void add_to_sites(void *context, const pf_cell *row)
{
    for (int end = 0; end < 2; end++)
        add_to(((matrix *)context)->totals[end], pf_text_in(row, host_columns[end]),
               pf_number_in(row, "bytes"));
}

static void add_to_cell(void *context, const pf_cell *row)
{
    matrix *self = context;
    guint at[2];
    for (int end = 0; end < 2; end++)
        if (!g_ptr_array_find(
                self->shown[end],
                g_hash_table_lookup(self->totals[end], pf_text_in(row, host_columns[end])),
                &at[end]))
            return;
    self->bytes[at[0]][at[1]] += pf_number_in(row, "bytes");
}

void pf_report_matrix(const pf_report *report, const pf_stored_run *run)
{
    g_autoptr(GHashTable) sources = new_totals();
    g_autoptr(GHashTable) destinations = new_totals();
    matrix self = {.totals = {sources, destinations}};
    pf_report_read(report, run->id, &pf_traffic_records, add_to_sites, &self);
    g_autoptr(GPtrArray) rows = self.shown[0] = largest(sources, MOST_SITES);
    g_autoptr(GPtrArray) columns = self.shown[1] = largest(destinations, MOST_SITES);
    if (rows->len * columns->len < 2)
        return;
    /* One order on both axes puts a site's own traffic on the diagonal. */
    g_ptr_array_sort(rows, by_name);
    g_ptr_array_sort(columns, by_name);
    pf_report_read(report, run->id, &pf_traffic_records, add_to_cell, &self);
    bool is_cut =
        rows->len < g_hash_table_size(sources) || columns->len < g_hash_table_size(destinations);
    g_autoptr(cJSON) chart =
        pf_chart_new(&(pf_chart_terms){"matrix",
                                       "Data moved, from site to site",
                                       is_cut ? "Only the busiest sites." : NULL,
                                       {.label = "To"},
                                       {.label = "From"}});
    for (guint i = 0; i < columns->len; i++)
        pf_chart_add_category(chart, "x", ((total *)columns->pdata[i])->name);
    for (guint i = 0; i < rows->len; i++) {
        pf_chart_add_category(chart, "y", ((total *)rows->pdata[i])->name);
        for (guint j = 0; j < columns->len; j++)
            if (self.bytes[i][j] > 0)
                PF_CHART_POINT(pf_chart_series(chart, "bytes"), j, i, self.bytes[i][j]);
    }
    pf_page_chart(report->out, chart);
}

static void add_to_month(void *months, const pf_cell *row)
{
    double month = pf_number_in(row, "month");
    if (!(month >= 1 && month <= MOST_MONTHS && pf_number_in(row, "usd") > 0))
        return;
    while (((GPtrArray *)months)->len < month)
        g_ptr_array_add(months, new_totals());
    add_to(((GPtrArray *)months)->pdata[(guint)month - 1], pf_text_in(row, "charge"),
           pf_number_in(row, "usd"));
}

void pf_report_bills(const pf_report *report, const pf_stored_run *run)
{
    if (g_str_equal(run->status, "failed"))
        return;
    g_autoptr(GPtrArray) months =
        g_ptr_array_new_with_free_func((GDestroyNotify)g_hash_table_unref);
    pf_report_read(report, run->id, &pf_bill_records, add_to_month, months);
    g_autoptr(cJSON) chart =
        pf_chart_new(&(pf_chart_terms){"bars",
                                       "The monthly bill",
                                       "A month has 30 days, and the last may be cut short.",
                                       {.label = "Month"},
                                       {"Charge", "usd", false}});
    for (guint month = 0; month < months->len; month++) {
        g_autoptr(GPtrArray) charges = largest(months->pdata[month], MOST_BARS);
        pf_chart_add_category(chart, "x", pf_number_label(month + 1).text);
        for (guint i = 0; i < charges->len; i++)
            PF_CHART_POINT(pf_chart_series(chart, ((total *)charges->pdata[i])->name), month,
                           ((total *)charges->pdata[i])->sum);
    }
    pf_page_chart(report->out, chart);
}

static void add_placement(void *totals, const pf_cell *row)
{
    add_to(totals, pf_text_in(row, "rse"), pf_number_in(row, "bytes"));
}

void pf_report_placements(const pf_report *report, const pf_stored_run *run)
{
    g_autoptr(GHashTable) totals = new_totals();
    pf_report_read(report, run->id, &pf_placement_records, add_placement, totals);
    g_autoptr(GPtrArray) elements = largest(totals, MOST_BARS);
    g_autoptr(cJSON) chart = pf_chart_new(&(pf_chart_terms){"bars",
                                                            "Placement by forecast",
                                                            NULL,
                                                            {.label = "Storage element"},
                                                            {"Placed", "bytes", false}});
    for (guint i = 0; i < elements->len && ((total *)elements->pdata[i])->sum > 0; i++) {
        pf_chart_add_category(chart, "x", ((total *)elements->pdata[i])->name);
        PF_CHART_POINT(pf_chart_series(chart, "Placed"), i, ((total *)elements->pdata[i])->sum);
    }
    pf_page_chart(report->out, chart);
}
