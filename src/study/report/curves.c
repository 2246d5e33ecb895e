/* A sweep's answer, curves and table. */
#include "study/report/sections.h"
#include "study/sweep/points.h"
#include "study/sweep/sweep_table.h"

#include <math.h>

enum { HEADLINES = 4, MOST_CURVES = 10, MOST_POINTS = 2000, MOST_EXPLAINED = 200 };
/* An axis whose ends are further apart than this factor is logarithmic. */
#define WIDE 30

static const char *const unit_names[] = {[PF_UNIT_NONE] = "",
                                         [PF_UNIT_BYTES] = "bytes",
                                         [PF_UNIT_RATE] = "rate",
                                         [PF_UNIT_SECONDS] = "seconds"};

static pf_axis axis_for(const char *figure)
{
    return (pf_axis){pf_figure_words(figure),
                     pf_figure_is_dollars(figure) ? "usd"
                     : pf_figure_is_share(figure) ? "share"
                                                  : unit_names[pf_figure_unit(figure)],
                     false};
}

static const char *value_of(const pf_point *point, guint key)
{
    return key < g_strv_length(point->settings) ? strchr(point->settings[key], '=') + 1 : "";
}

/* The key along the x axis. */
typedef struct abscissa {
    guint key;
    GPtrArray *values; /* each once; ends with NULL */
    double *numbers;   /* of each */
    bool are_numbers;
    pf_unit unit;
} abscissa;

static void clear_abscissa(abscissa *self)
{
    g_clear_pointer(&self->values, g_ptr_array_unref);
    g_free(self->numbers);
}

static abscissa abscissa_of(const pf_sweep *sweep, guint key)
{
    abscissa self = {.key = key, .values = g_ptr_array_new_null_terminated(1, NULL, TRUE)};
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint i = 0; i < sweep->points->len && self.values->len < MOST_POINTS; i++)
        if (g_hash_table_add(seen, (char *)value_of(pf_point_at(sweep, i), key)))
            g_ptr_array_add(self.values, (char *)value_of(pf_point_at(sweep, i), key));
    self.numbers = g_new0(double, self.values->len + 1);
    self.unit =
        pf_unit_of_values((const char *const *)self.values->pdata, self.numbers, &self.are_numbers);
    return self;
}

/* A quantity rather than a choice, and then the one with most values. */
static abscissa choose_abscissa(const pf_sweep *sweep)
{
    abscissa best = abscissa_of(sweep, 0);
    for (guint key = 1; key < g_strv_length(pf_point_at(sweep, 0)->settings); key++) {
        abscissa other = abscissa_of(sweep, key);
        bool is_better =
            other.are_numbers != best.are_numbers && MIN(other.values->len, best.values->len) > 1
                ? other.are_numbers
                : other.values->len > best.values->len;
        clear_abscissa(is_better ? &best : &other);
        best = is_better ? other : best;
    }
    return best;
}

/* Its settings, but for one. */
static char *name_without(const pf_point *point, guint key)
{
    GString *name = g_string_new("");
    for (guint i = 0; point->settings[i]; i++)
        if (i != key)
            g_string_append_printf(name, "%s%s", name->len ? ", " : "", point->settings[i]);
    return g_string_free(name, FALSE);
}

static bool is_wide(const abscissa *x)
{
    double least = INFINITY, greatest = 0;
    for (guint i = 0; i < x->values->len; i++) {
        least = fmin(least, x->numbers[i]);
        greatest = fmax(greatest, x->numbers[i]);
    }
    return x->are_numbers && least > 0 && greatest > WIDE * least;
}

static void write_curves(FILE *out, const pf_sweep *sweep, const abscissa *x, const char *figure)
{
    const char *setting = pf_point_at(sweep, 0)->settings[x->key];
    g_autofree char *key = g_strndup(setting, strcspn(setting, "="));
    bool is_in_bits = x->unit == PF_UNIT_RATE && !strchr(x->values->pdata[0], 'B') &&
                      strchr(x->values->pdata[0], 'b');
    const char *note = sweep->points->len > MOST_CURVES * x->values->len
                           ? "Only the first curves. The table has all points."
                       : pf_point_at(sweep, 0)->trials->len > 1
                           ? "Means of the seeds, with their 95% intervals."
                           : NULL;
    g_autoptr(cJSON) chart =
        pf_chart_new(&(pf_chart_terms){"curves",
                                       pf_figure_words(figure),
                                       note,
                                       {key, is_in_bits ? "bits" : unit_names[x->unit], is_wide(x)},
                                       axis_for(figure)});
    for (guint i = 0; !x->are_numbers && i < x->values->len; i++)
        pf_chart_add_category(chart, "x", x->values->pdata[i]);
    g_autoptr(GHashTable) names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0, at = 0; i < sweep->points->len; i++) {
        const pf_point *point = pf_point_at(sweep, i);
        const pf_interval y = pf_figure_interval(figure, point->metrics);
        g_autofree char *name = name_without(point, x->key);
        if (g_hash_table_size(names) < MOST_CURVES)
            g_hash_table_add(names, g_strdup(name));
        if (y.count && g_hash_table_contains(names, name) &&
            g_ptr_array_find_with_equal_func(x->values, value_of(point, x->key), g_str_equal, &at))
            PF_CHART_POINT(pf_chart_series(chart, *name ? name : figure),
                           x->are_numbers ? x->numbers[at] : at, y.mean, y.mean - y.reach,
                           y.mean + y.reach);
    }
    pf_page_chart(out, chart);
}

static void write_trade_off(FILE *out, const pf_sweep *sweep, const char *const *figures)
{
    g_autoptr(cJSON) chart = pf_chart_new(&(pf_chart_terms){
        "dots", "One against the other", NULL, axis_for(figures[0]), axis_for(figures[1])});
    for (guint i = 0; i < MIN(sweep->points->len, MOST_POINTS); i++) {
        const pf_point *point = pf_point_at(sweep, i);
        const pf_interval x = pf_figure_interval(figures[0], point->metrics),
                          y = pf_figure_interval(figures[1], point->metrics);
        g_autofree char *name = name_without(point, G_MAXUINT);
        if (x.count && y.count)
            PF_CHART_POINT(
                pf_chart_series(chart, sweep->points->len <= MOST_CURVES ? name : "Points"), x.mean,
                y.mean, y.mean - y.reach, y.mean + y.reach);
    }
    pf_page_chart(out, chart);
}

/* That of its first run that finished. */
static char *bottleneck_of(const pf_report *report, const pf_point *point)
{
    for (guint i = 0; i < point->trials->len; i++)
        if (point->metrics->pdata[i])
            return pf_bottleneck_text(report, ((const pf_trial *)point->trials->pdata[i])->run);
    return g_strdup("-");
}

static void write_extremes(const pf_report *report, const pf_sweep *sweep, const char *figure)
{
    const pf_point *ends[2] = {NULL};
    pf_interval intervals[2] = {{0}};
    for (guint i = 0; i < sweep->points->len; i++) {
        const pf_interval own = pf_figure_interval(figure, pf_point_at(sweep, i)->metrics);
        for (int end = 0; end < 2 && own.count; end++) {
            if (!ends[end] || (end ? own.mean > intervals[1].mean : own.mean < intervals[0].mean)) {
                ends[end] = pf_point_at(sweep, i);
                intervals[end] = own;
            }
        }
    }
    fputs("<dl class=answer>\n", report->out);
    for (int end = 0; end < 2 && ends[end] && (!end || ends[0] != ends[1]); end++) {
        g_autofree char *text = pf_figure_cell(figure, ends[end]->metrics, sweep->terms.seeds);
        g_autofree char *name = name_without(ends[end], G_MAXUINT);
        g_autofree char *cause = bottleneck_of(report, ends[end]);
        fputs("<div>", report->out);
        pf_page_text(report->out, "dt", "%s%s", pf_figure_words(figure),
                     ends[0] == ends[1] ? ""
                     : end              ? ", at most"
                                        : ", at least");
        pf_page_text(report->out, "dd", "%s", text);
        pf_page_text(report->out, "dd class=note", "%s", name);
        pf_page_text(report->out, "dd class=note", "Bottleneck: %s", cause);
        fputs("</div>", report->out);
    }
    fputs("</dl>\n", report->out);
}

static void write_table(const pf_report *report, const pf_sweep *sweep, const char *const *figures)
{
    guint columns = 0;
    g_autoptr(GPtrArray) cells = pf_sweep_cells(sweep, NULL, figures, &columns);
    bool explains = sweep->points->len <= MOST_EXPLAINED;
    for (guint row = sweep->points->len + 1; explains && row-- > 0;)
        g_ptr_array_insert(cells, (int)((row + 1) * columns),
                           row ? bottleneck_of(report, pf_point_at(sweep, row - 1))
                               : g_strdup("its bottleneck"));
    pf_page_table(report->out, cells, columns + explains);
    g_autofree char *footer = pf_sweep_footer(sweep);
    if (footer)
        pf_page_text(report->out, "p class=note", "%s", footer);
}

void pf_report_sweep(const pf_report *report, const pf_sweep *sweep)
{
    g_autoptr(GPtrArray) groups = pf_sweep_groups(sweep);
    g_autoptr(GPtrArray) list = pf_report_figures(report, groups, HEADLINES);
    const char *const *figures = (const char *const *)list->pdata;
    g_auto(pf_error) failures = {0};
    pf_sweep_name_failures(sweep, &failures);
    for (guint i = 0; failures.problems && i < failures.problems->len; i++)
        pf_page_text(report->out, "p class=warning", "%s",
                     (const char *)failures.problems->pdata[i]);
    if (*figures)
        write_extremes(report, sweep, *figures);
    if (*pf_point_at(sweep, 0)->settings) {
        abscissa x = choose_abscissa(sweep);
        fputs("<section class=charts>\n", report->out);
        for (const char *const *figure = figures; *figure; figure++)
            write_curves(report->out, sweep, &x, *figure);
        if (report->figures[0] && report->figures[1])
            write_trade_off(report->out, sweep, report->figures);
        fputs("</section>\n", report->out);
        clear_abscissa(&x);
    }
    write_table(report, sweep, figures);
}
