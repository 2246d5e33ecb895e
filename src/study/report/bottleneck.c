/* What held work back the longest. */
#include "base/values/c_locale.h"
#include "simulation/figures.h"
#include "study/report/sections.h"
#include "transfer/figures.h"

#include <math.h>

enum { MOST_SHOWN = 5 };
/* Of those that held work back for nearly as long, the one listed first below is the cause, and the
 * others are its effect: a queue for slots forms behind a full link. */
#define NEARLY 0.9

typedef struct holdup_kind {
    const char *name;
    const char *before, *after; /* the element */
    const char *work;
    const char *remedy;
} holdup_kind;

static const holdup_kind kinds[] = {
    {"outage", "the outage of ", "", "transfers", "Another source or route would get round it."},
    {"link", "the link ", "", "transfers", "It was full. Try more bandwidth, or a second route."},
    {"disk_bandwidth", "the disk bandwidth of ", "", "transfers",
     "Try faster disks, or more of them."},
    {"drives", "the tape drives of ", "", "recalls",
     "Try more drives, or an order with fewer mounts."},
    {"tape_buffer", "the tape buffer of ", "", "requests",
     "It was full. Try a larger one, or shorter pins."},
    {"tape_scheduler", "the tape scheduler of ", "", "recalls",
     "It waited for more requests. Try lower thresholds."},
    {"job_slots", "the job slots of ", "", "jobs", "All were taken. Try more slots."},
    {"disk_space", "the disk space of ", "", "jobs",
     "It had no room for their inputs. Try a larger disk."},
    {"slots", "the transfer slots (", ")", "transfers", "All were taken. Try a higher limit."},
    {"link_cap", "the rate of the link ", "", "transfers",
     "It caps each transfer. Try a higher one."}};

typedef struct holdup {
    size_t kind;
    char *words;
    double held_s, waited_s;
} holdup;

static void keep_holdup(void *list, const pf_cell *row)
{
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (g_str_equal(kinds[i].name, pf_text_in(row, "kind")) && pf_number_in(row, "held_s") > 0)
            g_array_append_vals(list,
                                &(holdup){i,
                                          g_strconcat(kinds[i].before, pf_text_in(row, "element"),
                                                      kinds[i].after, NULL),
                                          pf_number_in(row, "held_s"),
                                          pf_number_in(row, "waited_s")},
                                1);
}

static void clear_holdup(void *item)
{
    g_free(((holdup *)item)->words);
}

static int longest_first(const void *a, const void *b)
{
    const holdup *first = a, *second = b;
    return (first->held_s < second->held_s) - (first->held_s > second->held_s);
}

static GArray *ranked_holdups(const pf_report *report, int64_t run)
{
    GArray *list = g_array_new(FALSE, FALSE, sizeof(holdup));
    g_array_set_clear_func(list, clear_holdup);
    pf_report_read(report, run, &pf_holdup_records, keep_holdup, list);
    g_array_sort(list, longest_first);
    holdup *all = (void *)list->data;
    guint cause = 0;
    for (guint i = 1; i < list->len && all[i].held_s >= NEARLY * all[0].held_s; i++)
        cause = all[i].kind < all[cause].kind ? i : cause;
    if (cause) {
        const holdup first = all[cause];
        memmove(all + 1, all, cause * sizeof *all);
        all[0] = first;
    }
    return list;
}

char *pf_bottleneck_text(const pf_report *report, int64_t run)
{
    g_autoptr(GArray) list = ranked_holdups(report, run);
    const holdup *first = (void *)list->data;
    return list->len ? g_strdup_printf("%s, for %s", first->words,
                                       pf_quantity_label(first->held_s, PF_UNIT_SECONDS).text)
                     : g_strdup("nothing");
}

static void write_table(FILE *out, const GArray *list, double run_s)
{
    PF_IN_C_LOCALE;
    static const char *const header[] = {"What held work back", "For", "Share of the run",
                                         "Held at a time, on average"};
    g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);
    for (size_t i = 0; i < G_N_ELEMENTS(header); i++)
        g_ptr_array_add(cells, g_strdup(header[i]));
    for (guint i = 0; i < MIN(list->len, MOST_SHOWN); i++) {
        const holdup *next = &g_array_index(list, holdup, i);
        double mean = next->waited_s / next->held_s;
        g_ptr_array_add(cells, g_strdup(next->words));
        g_ptr_array_add(cells, g_strdup(pf_quantity_label(next->held_s, PF_UNIT_SECONDS).text));
        g_ptr_array_add(cells, g_strdup_printf("%.1f%%", 100 * next->held_s / run_s));
        g_ptr_array_add(cells,
                        g_strdup_printf("%s %s",
                                        pf_quantity_label(round(mean * 10) / 10, PF_UNIT_NONE).text,
                                        kinds[next->kind].work));
    }
    pf_page_table(out, cells, G_N_ELEMENTS(header));
}

static void note_row(void *has_rows, const pf_cell *row)
{
    (void)row;
    *(bool *)has_rows = true;
}

void pf_report_bottleneck(const pf_report *report, const pf_stored_run *run)
{
    g_autoptr(GArray) list = ranked_holdups(report, run->id);
    double run_s = pf_metrics_get(run->metrics, pf_run_metrics.simulated_s.name);
    if (!list->len) {
        bool has_traffic = false;
        pf_report_read(report, run->id, &pf_traffic_records, note_row, &has_traffic);
        bool is_unknown =
            !(run_s >= 0) ||
            (!has_traffic && pf_metrics_get(run->metrics, pf_transfer_metrics.bytes.name) > 0);
        pf_page_text(report->out, "p class=bottleneck", "%s",
                     is_unknown
                         ? "The bottleneck is not on record. Run the scenario again to see it."
                         : "No bottleneck: no link, slot limit, drive or disk held work back. Any "
                           "transfer ran at its own top rate.");
        return;
    }
    const holdup *first = (void *)list->data;
    pf_page_text(report->out, "p class=bottleneck",
                 "Bottleneck: %s held %s back for %s, of the run's %s. %s", first->words,
                 kinds[first->kind].work, pf_quantity_label(first->held_s, PF_UNIT_SECONDS).text,
                 pf_quantity_label(run_s, PF_UNIT_SECONDS).text, kinds[first->kind].remedy);
    write_table(report->out, list, run_s);
}
