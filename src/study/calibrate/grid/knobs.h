/* The values that calibration may fit. Each has a position: the logit of its share of the greatest
 * value that it may take, which for most is as good as a logarithm. */
#ifndef PF_STUDY_CALIBRATE_GRID_KNOBS_H
#define PF_STUDY_CALIBRATE_GRID_KNOBS_H

#include "study/calibrate/grid/evidence.h"

typedef enum pf_knob_name {
    PF_SETUP_TIME,
    PF_ROUND_TRIPS,
    PF_INITIAL_WINDOW,
    PF_RTT_EXPONENT,
    PF_QUEUE_DELAY,
    PF_PAYLOAD_SHARE,
    PF_STREAM_EXPONENT,
    PF_GRID_WINDOW,
    PF_READ_CEILING,
    PF_WRITE_CEILING,
    PF_WINDOW,
    PF_READ_RATE,
    PF_WRITE_RATE,
    PF_READ_SCALING,
    PF_WRITE_SCALING,
    PF_ACCESS_LATENCY,
    PF_LINK_LOAD,
    PF_KNOB_KINDS
} pf_knob_name;

/* The first two are directions. */
typedef enum pf_knob_scope {
    PF_OF_SOURCE,
    PF_OF_DESTINATION,
    PF_OF_LINK,
    PF_OF_GRID
} pf_knob_scope;

typedef enum pf_knob_use {
    PF_FITTED_ALWAYS,
    PF_FITTED_IF_PROVED, /* it is left out of the scenario until the rows clearly ask for it */
    PF_FITTED_BY_METHOD, /* the same, unless the method gives every element a rate */
    PF_FITTED_WITH_RATE  /* if the method has diminishing returns, and its element a stream rate */
} pf_knob_use;

typedef enum pf_knob_need {
    PF_NEEDS_NOTHING,
    PF_NEEDS_TCP,
    PF_NEEDS_PLATFORM, /* and tcp, like those below */
    PF_NEEDS_LATENCY,
    PF_NEEDS_STREAMS
} pf_knob_need;

typedef struct pf_knob_kind {
    const char *key;
    pf_knob_scope scope;
    pf_knob_use use;
    pf_knob_need need;
    pf_unit unit;
    double most;
    double usual;  /* 0 for the default of tcp's key, or for a value that the rows suggest */
    double spread; /* of the position, before any row is seen */
    double step;   /* by which its effect is measured, towards slower transfers */
} pf_knob_kind;

extern const pf_knob_kind pf_knob_kinds[PF_KNOB_KINDS];

typedef struct pf_knob {
    pf_knob_name kind;
    pf_id id; /* of its element or link; PF_NONE for a site's or the grid's */
    bool is_on;
    bool is_barred; /* the user gave it, or nothing could act on it */
    bool is_tied;   /* it has too few rows of its own, and takes its parent's position */
    /* It is expected within `spread` of its parent, or without one of `centre`. */
    uint32_t parent;
    double centre, spread;
    double position;
    double nudge; /* added while its effect is measured */
    double deviation;
} pf_knob;

typedef struct pf_grid_form {
    bool rates_everywhere;
    bool has_scaling;
    bool pipelines_bind;
} pf_grid_form;

/* All zero holds none. */
typedef struct pf_knobs {
    pf_grid_form method;
    /* Index 0 stands for no knob. Each kind has the grid's first, then one for each id, and then
     * one for each site. */
    GArray *all;
    uint32_t first[PF_KNOB_KINDS + 1];
} pf_knobs;

/* Only those that are always fitted are on. */
pf_knobs pf_knobs_new(const pf_evidence *evidence, pf_grid_form method);
pf_knobs pf_knobs_copy(const pf_knobs *knobs);
void pf_knobs_clear(pf_knobs *knobs);

static inline pf_knob *pf_knob_at(const pf_knobs *knobs, uint32_t index)
{
    return &g_array_index(knobs->all, pf_knob, index);
}

static inline pf_knob *pf_knob_of(const pf_knobs *knobs, pf_knob_name kind, pf_id id)
{
    return pf_knob_at(knobs, knobs->first[kind] + id);
}

/* The knob itself, or the nearest above it that is not tied. */
pf_knob *pf_knob_speaker(const pf_knobs *knobs, const pf_knob *knob);
double pf_knob_value(const pf_knobs *knobs, const pf_knob *knob);
double pf_value_at(pf_knob_name kind, double position);
double pf_position_of(pf_knob_name kind, double value);
/* Whether it stands in the scenario for an element, a link or the network. */
bool pf_knob_acts(const pf_knob *knob);
bool pf_knob_touches(const pf_knob *knob, const pf_way *way);
/* Whether the rows decide one by one which knobs of this kind are on. */
bool pf_knobs_need_proof(const pf_knobs *knobs, pf_knob_name kind);
/* Turns each scaling on or off with its stream rate. */
void pf_knobs_match_scalings(pf_knobs *knobs);

/* knob_values.c: a copy of the evidence's base, with the knobs that are on. If `keys` is not NULL,
 * it gets the key of each for --set, by the knob's index. */
cJSON *pf_knobs_scenario(const pf_knobs *knobs, const pf_evidence *evidence, char **keys);
/* To three digits, with a unit that a person would choose. */
cJSON *pf_rounded_json(double value, pf_unit unit);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_knobs, pf_knobs_clear)

#endif
