/* The autonomic broker (Sánchez and others, 2012): it monitors storage elements, forecasts how each
 * will behave, and rates them. It knows nothing but its own samples. */
#ifndef PF_BROKER_BROKER_H
#define PF_BROKER_BROKER_H

#include "broker/weights.h"
#include "engine/component.h"
#include "estimate/forecast.h"
#include "transfer/sources/chooser.h"

typedef enum pf_outlook { PF_BY_WEIGHT, PF_BY_CURRENT, PF_BY_FORECAST } pf_outlook;
typedef enum pf_aggregate { PF_MEAN_NODE, PF_WORST_NODE, PF_BEST_NODE } pf_aggregate;

typedef struct pf_element_config {
    pf_settings nodes;
    int aggregate;
} pf_element_config;

typedef struct pf_broker_config {
    pf_setting host;
    pf_sections elements;
    double sampling_s, least_sampling_s, most_sampling_s, period_s;
    pf_settings policy;
    int rule_placement;
} pf_broker_config;

/* One storage element, or a cluster of them. */
typedef struct pf_element {
    const char *name; /* of its first node */
    GPtrArray *nodes; /* pf_storage * */
    pf_aggregate aggregate;
    double current[PF_PARAMETERS];
    bool is_up;
    GArray *samples[PF_PARAMETERS]; /* of this period */
    pf_forecast forecasts[PF_PARAMETERS];
    double sampling_s, next_sample_s;
    double error_sum, observed_sum, drastic_changes; /* of its read rate */
} pf_element;

typedef struct pf_rating {
    double scores[PF_PARAMETERS]; /* from 0 to 1, higher being better */
    double goodness;              /* -1 if it is down */
} pf_rating;

typedef struct pf_broker {
    const pf_grid *grid;
    const pf_broker_config *config;
    pf_storage *probe; /* at its host, or NULL */
    GPtrArray *elements;
    pf_element **by_rse; /* of the listed ones; NULL where it does not watch */
    double period_end_s;
    double *rule_weights; /* by element of the catalogue */
    bool has_news;        /* since those were set */
    bool has_guessed;     /* rules were to go by a forecast, and none ever had one */
    int64_t decisions;
} pf_broker;

/* The component's hooks. Without its section there is no broker. */
void *pf_broker_open(const pf_assembly *assembly, const void *section, pf_error *err);
void pf_broker_report(void *state, pf_ending *ending, pf_error *err);
void pf_broker_free(void *state);

/* The forecast, or until there is one the last sample. */
double pf_element_value(const pf_element *element, pf_parameter parameter, pf_outlook outlook);

/* `broker` may be NULL. */
bool pf_broker_watches(const pf_broker *broker, pf_id rse);

/* rating.c. One for each element, which the caller frees. */
pf_rating *pf_broker_rate(const pf_broker *broker, pf_outlook outlook);
/* `bytes`, by element, is what each got; or NULL. */
void pf_broker_record(pf_broker *broker, const char *purpose, const pf_rating *ratings,
                      const double *bytes);
double pf_broker_rule_weight(void *broker, pf_id rse);

#endif
