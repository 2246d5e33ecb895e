#include "formats/platforms/profile.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

/* A faster loop would take the run longer than any transfer that it could affect. */
#define SHORTEST_PERIOD_S 1e-3

typedef enum law { FIXED, NORMAL, UNIFORM, EXPONENTIAL } law;

typedef struct term {
    law law;
    double first;
    double second;
} term;

typedef struct point {
    term time; /* absolute within a period, or in a stochastic profile the gap since the last */
    term value;
} point;

struct pf_profile {
    GArray *points;
    bool stochastic;
    bool loops;
    double period_s;
    double pause_s;        /* between the last point and the next round */
    size_t positive_until; /* points from here on are all zero */
};

static const struct {
    const char *name;
    law law;
} law_names[] = {{"DET", FIXED},       {"NORM", NORMAL},     {"NORMAL", NORMAL},
                 {"GAUSS", NORMAL},    {"GAUSSIAN", NORMAL}, {"UNIF", UNIFORM},
                 {"UNIFORM", UNIFORM}, {"EXP", EXPONENTIAL}, {"EXPONENTIAL", EXPONENTIAL}};

static bool take_number(double *out, char ***words, pf_unit unit)
{
    return **words && pf_quantity_parse(out, *(*words)++, unit) && *out >= 0;
}

static bool take_term(term *out, char ***words, pf_unit unit)
{
    *out = (term){FIXED, 0, 0};
    for (size_t i = 0; i < G_N_ELEMENTS(law_names); i++) {
        if (g_strcmp0(**words, law_names[i].name) == 0) {
            out->law = law_names[i].law;
            (*words)++;
            break;
        }
    }
    if (out->law == EXPONENTIAL)
        return take_number(&out->first, words, PF_UNIT_NONE) && out->first > 0;
    return take_number(&out->first, words, unit) &&
           (out->law == FIXED || take_number(&out->second, words, unit));
}

static double last_time(const pf_profile *profile)
{
    GArray *points = profile->points;
    return points->len ? g_array_index(points, point, points->len - 1).time.first : 0;
}

/* Returns NULL, or the cause and its remedy. */
static const char *parse_words(pf_profile *profile, char **words, pf_unit unit)
{
    bool is_period = strcmp(words[0], "PERIODICITY") == 0;
    if (is_period || strcmp(words[0], "LOOPAFTER") == 0) {
        words++;
        profile->loops = true;
        double *seconds = is_period ? &profile->period_s : &profile->pause_s;
        return take_number(seconds, &words, PF_UNIT_SECONDS) && !*words
                   ? NULL
                   : "needs one time; give seconds";
    }
    if (strcmp(words[0], "STOCHASTIC") == 0) {
        profile->stochastic = true;
        profile->loops = profile->loops || g_strcmp0(words[1], "LOOP") == 0;
        return NULL;
    }
    point next;
    if (!take_term(&next.time, &words, PF_UNIT_SECONDS) || !take_term(&next.value, &words, unit) ||
        (*words && **words != '#'))
        return "is not a time and a value; write two numbers of 0 or more, such as 60 1e9";
    if (!profile->stochastic && next.time.law != FIXED)
        return "draws its time; start the profile with a line STOCHASTIC";
    if (!profile->stochastic && next.time.first < last_time(profile))
        return "is earlier than the line before; sort the lines by time";
    g_array_append_val(profile->points, next);
    if (next.value.first > 0 || next.value.second > 0)
        profile->positive_until = profile->points->len;
    return NULL;
}

static const char *parse_line(pf_profile *profile, const char *line, pf_unit unit)
{
    g_auto(GStrv) pieces = g_strsplit_set(line, " \t", -1);
    g_autoptr(GPtrArray) words = g_ptr_array_new();
    for (char **piece = pieces; *piece; piece++)
        if (**piece)
            g_ptr_array_add(words, *piece);
    g_ptr_array_add(words, NULL);
    return parse_words(profile, (char **)words->pdata, unit);
}

static double typical(const term *of)
{
    if (of->law == EXPONENTIAL)
        return 1 / of->first;
    return of->law == UNIFORM ? (of->first + of->second) / 2 : of->first;
}

static const char *settle_loop(pf_profile *profile)
{
    if (!profile->loops || !profile->points->len)
        return NULL;
    if (profile->period_s > 0 && (profile->stochastic || profile->pause_s > 0))
        return "has a periodicity beside STOCHASTIC or LOOPAFTER; keep one";
    if (profile->period_s > 0 && profile->period_s < last_time(profile))
        return "has a period shorter than its last time; lengthen the period";
    if (profile->stochastic) {
        profile->period_s = profile->pause_s;
        for (size_t i = 0; i < profile->points->len; i++)
            profile->period_s += typical(&g_array_index(profile->points, point, i).time);
    } else if (profile->period_s <= 0) {
        profile->period_s = last_time(profile) + profile->pause_s;
    }
    return profile->period_s < SHORTEST_PERIOD_S ? "repeats in under 1 ms; lengthen its period"
                                                 : NULL;
}

int pf_profile_parse(pf_profile **out, const pf_profile_source *source, pf_error *err)
{
    pf_profile *profile = g_new(pf_profile, 1);
    *profile = (pf_profile){.points = g_array_new(FALSE, FALSE, sizeof(point)),
                            .loops = source->period_s > 0,
                            .period_s = source->period_s};
    size_t before = err->count;
    unsigned number = source->first_line;
    for (const char *at = source->text; *at; number++) {
        size_t length = strcspn(at, "\r\n");
        g_autofree char *line = g_strstrip(g_strndup(at, length));
        const char *fault = strchr("#%", *line) ? NULL : parse_line(profile, line, source->unit);
        if (fault)
            pf_fail(err, "%s:%u: \"%.80s\" %s", source->file, number, line, fault);
        at += length;
        at += at[0] == '\r' && at[1] == '\n' ? 2 : *at != '\0';
    }
    const char *fault = pf_error_since(err, before) == 0 ? settle_loop(profile) : NULL;
    if (fault)
        pf_fail(err, "%s:%u: the profile %s", source->file, source->first_line, fault);
    if (pf_error_since(err, before) < 0)
        pf_profile_free(g_steal_pointer(&profile));
    *out = profile;
    return profile ? 0 : -1;
}

void pf_profile_free(pf_profile *profile)
{
    if (!profile)
        return;
    g_array_unref(profile->points);
    g_free(profile);
}

static double draw(const term *of, pf_random *random)
{
    gsl_rng rng = pf_random_as_gsl(random);
    switch (of->law) {
    case NORMAL:
        return fmax(0, of->first + gsl_ran_gaussian_ziggurat(&rng, of->second));
    case UNIFORM:
        return gsl_ran_flat(&rng, of->first, of->second);
    case EXPONENTIAL:
        return gsl_ran_exponential(&rng, 1 / of->first);
    default:
        return of->first;
    }
}

bool pf_profile_advance(pf_profile_cursor *cursor)
{
    const pf_profile *profile = cursor->profile;
    size_t count = profile->points->len;
    if (!count || (!profile->loops && cursor->steps >= count)) {
        cursor->time_s = INFINITY;
        return false;
    }
    size_t rounds = cursor->steps / count;
    size_t index = cursor->steps++ % count;
    const point *next = &g_array_index(profile->points, point, index);
    if (profile->stochastic)
        cursor->time_s +=
            draw(&next->time, &cursor->random) + (rounds && !index ? profile->pause_s : 0);
    else
        cursor->time_s = (rounds ? (double)rounds * profile->period_s : 0) + next->time.first;
    cursor->value = draw(&next->value, &cursor->random);
    return true;
}

bool pf_profile_will_be_positive(const pf_profile_cursor *cursor)
{
    const pf_profile *profile = cursor->profile;
    if (isinf(cursor->time_s) || !profile->positive_until)
        return false;
    return profile->loops || cursor->steps <= profile->positive_until;
}
