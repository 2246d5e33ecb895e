/* GACS's random values, as distributions. */
#include "base/note.h"
#include "baselines/gacs/import/gacs.h"

#include <math.h>
#include <string.h>

#define TINY 1e-9
#define HUGE_NUMBER 1e15

typedef enum meaning { PLAIN, SCALED, RECIPROCAL } meaning;

typedef struct parameter {
    const char *theirs;
    const char *ours;
    meaning meaning;
    double least, most;
    double fallback; /* NAN if it is required */
} parameter;

static const struct {
    const char *theirs;
    const char *ours;
    parameter parameters[3];
} laws[] = {
    {"normal",
     "normal",
     {{"mean", "mean", SCALED, 0, HUGE_NUMBER, NAN},
      {"stddev", "stddev", SCALED, 0, HUGE_NUMBER, NAN}}},
    {"exponential", "exponential", {{"lambda", "mean", RECIPROCAL, TINY, HUGE_NUMBER, NAN}}},
    {"poisson", "poisson", {{"mean", "mean", PLAIN, 0, 1e9, NAN}}},
    {"geometric", "geometric", {{"p", "p", PLAIN, TINY, 1, NAN}}},
    {"weibull",
     "weibull",
     {{"k", "shape", PLAIN, TINY, HUGE_NUMBER, NAN},
      {"lambda", "scale", SCALED, TINY, HUGE_NUMBER, 1}}},
    {"expoweibull",
     "exponentiated_weibull",
     {{"a", "exponent", PLAIN, TINY, HUGE_NUMBER, NAN},
      {"c", "shape", PLAIN, TINY, HUGE_NUMBER, NAN},
      {"l", "scale", SCALED, TINY, HUGE_NUMBER, NAN}}}};

typedef struct limiter {
    double limit; /* NAN if there is none */
    bool clips;
    bool inverts;
} limiter;

static limiter read_limiter(pf_json_cursor at, const char *clip, const char *other)
{
    if (!at.node)
        return (limiter){.limit = NAN};
    const char *type = pf_json_string(pf_json_need(at, "type"), clip);
    if (strcmp(type, clip) != 0 && strcmp(type, other) != 0)
        pf_json_fail(pf_json_key(at, "type"), "\"%s\" is unknown here; give %s or %s", type, clip,
                     other);
    double least = strcmp(type, "maxModulo") == 0 ? 1 : strcmp(type, "maxClip") == 0 ? TINY : 0;
    return (limiter){pf_json_number(pf_json_need(at, "limit"), least, HUGE_NUMBER, 1),
                     strcmp(type, clip) == 0, pf_json_flag(pf_json_key(at, "invert"), false)};
}

/* For a constant alone, GACS applies the minimum first. */
static double limited(double value, limiter min, limiter max)
{
    if (!isnan(min.limit))
        value = min.clips ? fmax(value, min.limit) : min.limit + fabs(value);
    if (value > max.limit)
        value = max.clips ? max.limit : fmod(floor(value), floor(max.limit));
    return max.inverts ? max.limit - value : value;
}

static void add_limits(cJSON *ours, limiter min, limiter max, pf_unit unit, double scale)
{
    bool is_plain =
        max.clips && !max.inverts && (isnan(min.limit) || (min.clips && min.limit <= max.limit));
    if (!isnan(max.limit))
        pf_draft_add(ours, is_plain ? "max" : "ceiling", max.limit * scale, unit);
    if (!isnan(max.limit) && !max.clips)
        pf_draft_add(ours, "wrap", scale, unit);
    if (max.inverts)
        cJSON_AddTrueToObject(ours, "invert");
    if (!isnan(min.limit))
        pf_draft_add(ours, min.clips ? "min" : "shift", min.limit * scale, unit);
}

static bool add_law(cJSON *ours, pf_json_cursor at, const char *type, pf_unit unit, double scale)
{
    size_t law = 0;
    while (law < G_N_ELEMENTS(laws) && strcmp(laws[law].theirs, type) != 0)
        law++;
    if (law == G_N_ELEMENTS(laws))
        return false;
    cJSON_AddStringToObject(ours, "distribution", laws[law].ours);
    for (size_t i = 0; i < G_N_ELEMENTS(laws[law].parameters) && laws[law].parameters[i].theirs;
         i++) {
        const parameter *own = &laws[law].parameters[i];
        double value = pf_json_number(isnan(own->fallback) ? pf_json_need(at, own->theirs)
                                                           : pf_json_key(at, own->theirs),
                                      own->least, own->most, 1);
        pf_draft_add(ours, own->ours,
                     own->meaning == PLAIN    ? value
                     : own->meaning == SCALED ? value * scale
                                              : scale / value,
                     own->meaning == PLAIN ? PF_UNIT_NONE : unit);
    }
    if (scale != 1 && (strcmp(type, "poisson") == 0 || strcmp(type, "geometric") == 0))
        pf_draft_add(ours, "each", scale, unit);
    return true;
}

void pf_gacs_add_value(cJSON *parent, const char *key, pf_json_cursor at, pf_unit unit,
                       double scale, bool is_whole)
{
    const char *type = pf_json_string(pf_json_need(at, "type"), NULL);
    if (!type)
        return;
    limiter min = read_limiter(pf_json_key(at, "minCfg"), "minClip", "minAdd");
    limiter max = read_limiter(pf_json_key(at, "maxCfg"), "maxClip", "maxModulo");
    if (strcmp(type, "fixed") == 0) {
        double value =
            limited(pf_json_number(pf_json_need(at, "value"), 0, HUGE_NUMBER, 0), min, max);
        pf_draft_add(parent, key, (is_whole ? floor(value) : value) * scale, unit);
        return;
    }
    cJSON *ours = cJSON_AddObjectToObject(parent, key);
    if (!add_law(ours, at, type, unit, scale))
        pf_json_fail(pf_json_key(at, "type"),
                     "\"%s\" is no distribution; give fixed, normal, exponential, poisson, "
                     "geometric, weibull or expoweibull",
                     type);
    if (strcmp(type, "expoweibull") == 0)
        pf_note(at.err, PF_NOTE_MODEL_LIMIT,
                "%s: %s: petaflow draws from this distribution correctly, and GACS does not; "
                "expect other figures",
                pf_document_origin(at.document, at.node), at.path);
    add_limits(ours, min, max, unit, scale);
    if (is_whole)
        pf_draft_add(ours, "step", scale, unit);
}
