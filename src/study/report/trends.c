/* Charts of the tables that end in _series. */
#include "compute/figures.h"
#include "simulation/figures.h"
#include "storage/tape/figures.h"
#include "study/report/sections.h"

#include <math.h>

/* However long the run and however large the grid, a chart stays this small. */
enum { BINS = 300, MOST_ELEMENTS = 7, MOST_COLUMNS = 3 };

typedef enum measure {
    AMOUNT,     /* in the row's interval; shown as a rate */
    LEVEL,      /* 0 where there is no row */
    LASTING,    /* as before where there is no row */
    UTILISATION /* an amount, over the row's bandwidth */
} measure;

/* A column with a name is summed over all elements. One without gives a curve an element. */
typedef struct trend {
    const char *title;
    const pf_record_type *table;
    measure measure;
    bool is_stacked;
    const char *label, *unit;
    struct {
        const char *column, *name;
    } curves[MOST_COLUMNS];
} trend;

static const trend trends[] = {
    {"Throughput, by destination",
     &pf_storage_samples,
     AMOUNT,
     true,
     "Written",
     "rate",
     {{"written_bytes", NULL}}},
    {"Backlog",
     &pf_storage_samples,
     LEVEL,
     false,
     "Files",
     "",
     {{"backlog", "Awaited by rules"}, {"queued", "Waiting for a slot"}, {"writing", "Moving"}}},
    {"Use of the busiest links",
     &pf_link_samples,
     UTILISATION,
     false,
     "Of its bandwidth",
     "share",
     {{"bytes", NULL}}},
    {"Occupancy", &pf_storage_samples, LASTING, false, "Used", "bytes", {{"used_bytes", NULL}}},
    {"Jobs",
     &pf_site_samples,
     LEVEL,
     false,
     "Jobs",
     "",
     {{"running", "Running"}, {"queued", "Waiting for a slot"}, {"waiting", "Waiting for inputs"}}},
    {"Tape throughput",
     &pf_tape_samples,
     AMOUNT,
     false,
     "Rate",
     "rate",
     {{"recalled_bytes", "Recalled"}, {"written_bytes", "Written"}}},
    {"Tape mounts", &pf_tape_samples, AMOUNT, true, "Mounts", "hourly", {{"mounts", NULL}}},
    {"Tape drives at work", &pf_tape_samples, LEVEL, true, "Drives", "", {{"busy_drives", NULL}}},
    {"Tape queue",
     &pf_tape_samples,
     LEVEL,
     false,
     "Requests",
     "",
     {{"queued", "In the library's queue"}, {"waiting", "Waiting to enter it"}}}};

typedef struct curve {
    char *name;
    double means[BINS];
    double last_s, last_value;
    double weight;
} curve;

typedef struct binning {
    const trend *trend;
    double bin_s;
    GArray *curves;
} binning;

static void spread(curve *into, double bin_s, double start_s, double end_s, double value)
{
    double from = fmax(start_s / bin_s, 0), to = fmin(end_s / bin_s, BINS);
    if (!(from < to) || !isfinite(value))
        return;
    for (int bin = (int)from; bin < to; bin++)
        into->means[bin] += value * (fmin(to, bin + 1) - fmax(from, bin));
}

/* Rows come element by element. */
static curve *curve_for(const binning *self, guint column, const char *element)
{
    GArray *curves = self->curves;
    const char *name = self->trend->curves[column].name;
    if (name ? column >= curves->len
             : !curves->len ||
                   !g_str_equal(g_array_index(curves, curve, curves->len - 1).name, element))
        g_array_append_vals(curves, &(curve){.name = g_strdup(name ? name : element)}, 1);
    return &g_array_index(curves, curve, name ? column : curves->len - 1);
}

static void add_row(void *context, const pf_cell *row)
{
    const binning *self = context;
    const trend *terms = self->trend;
    double start_s = pf_number_in(row, "start_s"), end_s = pf_number_in(row, "end_s");
    for (guint i = 0; i < MOST_COLUMNS && terms->curves[i].column; i++) {
        curve *into = curve_for(self, i, pf_text_in(row, terms->table->columns[0].name));
        double value = pf_number_in(row, terms->curves[i].column);
        if (terms->measure == AMOUNT || terms->measure == UTILISATION)
            value /= end_s - start_s;
        if (terms->measure == UTILISATION)
            value = pf_number_in(row, "bandwidth") > 0 ? value / pf_number_in(row, "bandwidth") : 0;
        spread(into, self->bin_s, into->last_s, start_s, into->last_value);
        spread(into, self->bin_s, start_s, end_s, value);
        into->last_s = end_s;
        into->last_value = terms->measure == LASTING ? value : 0;
    }
}

/* Occupancy weighs by its change: a full archive that stays as it is would flatten the rest. */
static void finish_curve(const binning *self, curve *item)
{
    spread(item, self->bin_s, item->last_s, self->bin_s * BINS, item->last_value);
    double least = INFINITY, greatest = 0, sum = 0;
    for (int bin = 0; bin < BINS; bin++) {
        least = fmin(least, item->means[bin]);
        greatest = fmax(greatest, item->means[bin]);
        sum += item->means[bin];
    }
    item->weight = self->trend->measure != LASTING      ? sum
                   : greatest - least > 1e-9 * greatest ? greatest - least
                                                        : 0;
}

/* A link that is not shared carries many times its bandwidth, and has no utilisation. Any other
 * seems to only in an interval in which its bandwidth fell. */
static void cap_utilisation(curve *item)
{
    int over = 0, used = 0;
    for (int bin = 0; bin < BINS; bin++) {
        over += item->means[bin] > 1.01;
        used += item->means[bin] > 0;
        item->means[bin] = fmin(item->means[bin], 1);
    }
    item->weight = over > used / 10 ? 0 : item->weight;
}

static int heaviest_first(const void *a, const void *b)
{
    const curve *first = a, *second = b;
    return (first->weight < second->weight) - (first->weight > second->weight);
}

static void clear_curve(void *item)
{
    g_free(((curve *)item)->name);
}

static void add_series(cJSON *chart, const char *name, const curve *curves, guint count,
                       double bin_s)
{
    cJSON *points = pf_chart_series(chart, name);
    for (int bin = 0; bin < BINS; bin++) {
        double sum = 0;
        for (guint i = 0; i < count; i++)
            sum += curves[i].means[bin];
        PF_CHART_POINT(points, (bin + 0.5) * bin_s, sum);
    }
}

static void write_trend(const pf_report *report, int64_t run, const trend *terms, double run_s)
{
    g_autoptr(GArray) curves = g_array_new(FALSE, FALSE, sizeof(curve));
    g_array_set_clear_func(curves, clear_curve);
    binning self = {terms, run_s / BINS, curves};
    pf_report_read(report, run, terms->table, add_row, &self);
    guint active = 0;
    for (guint i = 0; i < curves->len; i++) {
        finish_curve(&self, &g_array_index(curves, curve, i));
        if (terms->measure == UTILISATION)
            cap_utilisation(&g_array_index(curves, curve, i));
        active += g_array_index(curves, curve, i).weight > 0;
    }
    g_array_sort(curves, heaviest_first);
    const curve *all = (void *)curves->data;
    guint shown = MIN(active, MOST_ELEMENTS);
    g_autofree char *note =
        shown < active && !terms->is_stacked
            ? g_strdup_printf("Of %u, the %u that %s most.", curves->len, shown,
                              terms->measure == LASTING ? "changed" : "were used")
        : terms->measure == LASTING && shown < curves->len
            ? g_strdup("Elements that did not change are left out.")
            : NULL;
    g_autoptr(cJSON) chart = pf_chart_new(&(pf_chart_terms){terms->is_stacked ? "stack" : "lines",
                                                            terms->title,
                                                            note,
                                                            {"Simulated time", "seconds", false},
                                                            {terms->label, terms->unit, false}});
    for (guint i = 0; i < shown; i++)
        add_series(chart, all[i].name, all + i, 1, self.bin_s);
    g_autofree char *others = g_strdup_printf("%u more", active - shown);
    if (terms->is_stacked && shown < active)
        add_series(chart, others, all + shown, active - shown, self.bin_s);
    pf_page_chart(report->out, chart);
}

void pf_report_trends(const pf_report *report, const pf_stored_run *run)
{
    double run_s = pf_metrics_get(run->metrics, pf_run_metrics.simulated_s.name);
    for (size_t i = 0; run_s > 0 && i < G_N_ELEMENTS(trends); i++)
        write_trend(report, run->id, &trends[i], run_s);
}
