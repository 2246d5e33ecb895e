#include "study/sweep/search.h"

#include "base/values/spelling.h"
#include "formats/draft.h"
#include "study/sweep/points.h"

#include <math.h>
#include <string.h>

/* Not the number of cores, so that every machine tries the same values. */
enum { PROBES_A_ROUND = 3, MOST_ROUNDS = 20 };
/* A range whose ends are further apart than this factor is cut in equal ratios. */
#define WIDE 8.0

int pf_goal_parse(pf_goal *out, const char *text, pf_error *err)
{
    const char *bracket = strrchr(text, ']');
    const char *relation = strpbrk(bracket ? bracket : text, "<>");
    g_autofree char *where = g_strconcat("`goal` ", text, NULL);
    *out = (pf_goal){0};
    if (!relation)
        return pf_fail(
            err, "%s: has no < or >; write one such as 'jobs.done_share>=99%%', in quotes", where);
    *out = (pf_goal){g_strstrip(g_strndup(text, (size_t)(relation - text))), *relation == '>',
                     relation[1] != '=', 0};
    if (pf_figure_check(out->figure, where, err) < 0)
        return -1;
    g_autofree char *value = g_strstrip(g_strdup(relation + (out->is_strict ? 1 : 2)));
    pf_unit unit = pf_figure_unit(out->figure);
    bool is_percent = unit == PF_UNIT_NONE && g_str_has_suffix(value, "%");
    if (!pf_quantity_parse(&out->value,
                           is_percent ? g_strchomp(g_strdelimit(value, "%", ' ')) : value, unit))
        return pf_fail(err, "%s: \"%s\" is not %s", where, value, pf_unit_example(unit));
    out->value /= is_percent ? 100 : 1;
    return 0;
}

void pf_goal_clear(pf_goal *goal)
{
    g_clear_pointer(&goal->figure, g_free);
}

bool pf_point_meets(const pf_point *point, const pf_goal *goal)
{
    const pf_interval interval = pf_figure_interval(goal->figure, point->metrics);
    double margin = goal->is_floor ? interval.mean - goal->value : goal->value - interval.mean;
    return interval.count == point->metrics->len && (goal->is_strict ? margin > 0 : margin >= 0);
}

typedef struct searcher {
    pf_finding *finding;
    pf_sweep *sweep;
    const pf_goal *goal;
    char *key;
    GArray *values; /* double, by point */
    pf_unit unit;
    bool is_whole;
    const char *spelling; /* the unit that both ends of the range are written in, or NULL */
} searcher;

static double value_at(const searcher *self, int place)
{
    return g_array_index(self->values, double,
                         g_array_index(self->finding->order, guint, (guint)place));
}

static int try_values(searcher *self, const char *const *texts, const double *values, pf_error *err)
{
    g_autoptr(GPtrArray) settings = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
    GArray *order = self->finding->order;
    for (guint i = 0; texts[i]; i++) {
        char **point = g_new0(char *, 2);
        point[0] = g_strconcat(self->key, "=", texts[i], NULL);
        g_ptr_array_add(settings, point);
        guint place = 0, index = self->values->len;
        while (place < order->len && value_at(self, (int)place) <= values[i])
            place++;
        g_array_insert_val(order, place, index);
        g_array_append_val(self->values, values[i]);
    }
    if (pf_sweep_run(self->sweep, settings, err) < 0)
        return -1;
    self->finding->least = -1;
    for (guint place = order->len; place-- > 0;)
        if (pf_point_meets(pf_point_at(self->sweep, g_array_index(order, guint, place)),
                           self->goal))
            self->finding->least = (int)place;
    return 0;
}

/* As a person would write it, with no more digits than `precision` needs. */
static char *round_value(const searcher *self, double *value, double precision)
{
    int digits = (int)ceil(-log10(precision)) + 1;
    double factor = self->spelling ? pf_spelling_unit(self->spelling, self->unit) : 1;
    g_autoptr(cJSON) quantity =
        pf_draft_quantity(self->is_whole ? round(*value) : *value / factor,
                          self->spelling ? PF_UNIT_NONE : self->unit, digits);
    char *text = cJSON_IsString(quantity) ? g_strdup(quantity->valuestring)
                                          : g_strconcat(pf_number_label(quantity->valuedouble).text,
                                                        self->spelling, NULL);
    pf_quantity_parse(value, text, self->unit);
    return text;
}

static const char *shared_spelling(const char *low, const char *high)
{
    const char *unit = low + strspn(low, "0123456789.");
    bool is_shared = g_str_equal(unit, high + strspn(high, "0123456789."));
    return is_shared && g_ascii_isalpha(*unit) && *unit != 'e' ? unit : NULL;
}

static int narrow(searcher *self, double precision, pf_error *err)
{
    for (int rounds = 0; rounds < MOST_ROUNDS && self->finding->least > 0; rounds++) {
        double low = value_at(self, self->finding->least - 1),
               high = value_at(self, self->finding->least);
        g_autoptr(GPtrArray) texts = g_ptr_array_new_null_terminated(PROBES_A_ROUND, g_free, TRUE);
        double values[PROBES_A_ROUND] = {0};
        for (int i = 1; i <= PROBES_A_ROUND && high - low > precision * high; i++) {
            double share = i / (PROBES_A_ROUND + 1.0);
            double value = low > 0 && high > WIDE * low ? low * pow(high / low, share)
                                                        : low + (high - low) * share;
            g_autofree char *text = round_value(self, &value, precision);
            if (value > (texts->len ? values[texts->len - 1] : low) && value < high) {
                values[texts->len] = value;
                g_ptr_array_add(texts, g_steal_pointer(&text));
            }
        }
        if (!texts->len)
            break;
        if (try_values(self, (const char *const *)texts->pdata, values, err) < 0)
            return -1;
    }
    return 0;
}

int pf_search_least(pf_finding *out, pf_sweep *sweep, const char *axis, const pf_goal *goal,
                    double precision, pf_error *err)
{
    *out = (pf_finding){g_array_new(FALSE, FALSE, sizeof(guint)), -1};
    g_autoptr(GPtrArray) checked =
        pf_points_expand((const char *const[]){axis, NULL}, sweep->terms.seeds, err);
    if (!checked)
        return -1;
    g_autofree char *key = g_strndup(axis, strcspn(axis, "="));
    bool is_range = checked->len == 1 && strstr(axis + strlen(key), "..");
    g_auto(GStrv) texts =
        is_range ? g_strsplit(axis + strlen(key) + 1, "..", 2) : pf_axis_values(axis);
    g_autofree double *numbers = g_new0(double, g_strv_length(texts) + 1);
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(double));
    bool are_numbers = false;
    searcher self = {out,    sweep,
                     goal,   key,
                     values, pf_unit_of_values((const char *const *)texts, numbers, &are_numbers),
                     false,  NULL};
    if (!are_numbers || (is_range && !(numbers[0] < numbers[1])))
        return pf_fail(err,
                       "`vary` %.80s: a goal needs quantities of one kind; write KEY=LOW..HIGH or "
                       "KEY=V1,V2,...",
                       axis);
    self.is_whole = is_range && self.unit == PF_UNIT_NONE && !strchr(texts[0], '.') &&
                    !strchr(texts[1], '.') && numbers[0] == floor(numbers[0]) &&
                    numbers[1] == floor(numbers[1]);
    self.spelling =
        is_range && self.unit != PF_UNIT_NONE ? shared_spelling(texts[0], texts[1]) : NULL;
    if (try_values(&self, (const char *const *)texts, numbers, err) < 0)
        return -1;
    return is_range ? narrow(&self, precision, err) : 0;
}

void pf_finding_clear(pf_finding *finding)
{
    g_clear_pointer(&finding->order, g_array_unref);
}
