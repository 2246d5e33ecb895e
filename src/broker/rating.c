/* Goodness: a weighted sum of each element's values, scaled to run from 0 to 1. */
#include "broker/broker.h"
#include "broker/figures.h"

#include <math.h>

/* A rule draws by goodness to this power: the best gets most, and yet not all. */
#define RULE_SHARPNESS 4

/* A write happens now, so its rate and the latency are never forecast. */
static double value_of(const pf_element *element, pf_parameter parameter, pf_outlook outlook)
{
    double value = pf_element_value(
        element, parameter, parameter == PF_TRW || parameter == PF_LAT ? PF_BY_CURRENT : outlook);
    return parameter < PF_WL ? value : -value;
}

/* Returns the sum of the scores. Where all elements are alike they are 0, and so draw no weight. */
static double standardise(const pf_broker *broker, pf_parameter parameter, pf_outlook outlook,
                          pf_rating *ratings)
{
    double least = INFINITY, most = -INFINITY, sum = 0;
    pf_element *const *elements = (pf_element *const *)broker->elements->pdata;
    for (guint i = 0; i < broker->elements->len; i++) {
        if (elements[i]->is_up) {
            least = fmin(least, value_of(elements[i], parameter, outlook));
            most = fmax(most, value_of(elements[i], parameter, outlook));
        }
    }
    for (guint i = 0; most - least > 1e-9 * fabs(most) && i < broker->elements->len; i++)
        if (elements[i]->is_up)
            sum += ratings[i].scores[parameter] =
                (value_of(elements[i], parameter, outlook) - least) / (most - least);
    return sum;
}

pf_rating *pf_broker_rate(const pf_broker *broker, pf_outlook outlook)
{
    pf_rating *ratings = g_new0(pf_rating, broker->elements->len);
    double gains[PF_PARAMETERS], weights[PF_PARAMETERS];
    for (pf_parameter p = PF_TRR; p < PF_PARAMETERS; p++)
        gains[p] = standardise(broker, p, outlook, ratings);
    pf_weights_solve(&broker->config->policy, gains, weights);
    for (guint i = 0; i < broker->elements->len; i++) {
        ratings[i].goodness = ((const pf_element *)broker->elements->pdata[i])->is_up ? 0 : -1;
        for (int p = 0; p < PF_PARAMETERS; p++)
            ratings[i].goodness += weights[p] * ratings[i].scores[p];
    }
    return ratings;
}

void pf_broker_record(pf_broker *broker, const char *purpose, const pf_rating *ratings,
                      const double *bytes)
{
    broker->decisions++;
    for (guint i = 0; i < broker->elements->len; i++) {
        const double *scores = ratings[i].scores;
        pf_recorder_add(broker->grid->recorder, &pf_placement_records,
                        &(pf_placement_record){
                            broker->decisions,
                            ((const pf_element *)broker->elements->pdata[i])->name,
                            pf_engine_now(broker->grid->engine), purpose, bytes ? bytes[i] : NAN,
                            ratings[i].goodness, scores[PF_TRR], scores[PF_TRW], scores[PF_CP],
                            scores[PF_WL], scores[PF_R], scores[PF_LAT]});
    }
}

static void weigh_for_rules(pf_broker *self)
{
    g_autofree pf_rating *ratings = pf_broker_rate(self, (pf_outlook)self->config->rule_placement);
    pf_broker_record(self, "rules", ratings, NULL);
    self->has_guessed = self->config->rule_placement == PF_BY_FORECAST &&
                        self->period_end_s <= self->config->period_s;
    double sum = 0;
    for (guint i = 0; i < self->elements->len; i++) {
        const GPtrArray *nodes = ((const pf_element *)self->elements->pdata[i])->nodes;
        /* The worst that is up still comes before one that is down. */
        double weight =
            ratings[i].goodness < 0 ? 0 : pow(ratings[i].goodness, RULE_SHARPNESS) + 1e-6;
        sum += weight;
        for (guint j = 0; j < nodes->len; j++)
            self->rule_weights[((const pf_storage *)nodes->pdata[j])->rse->id] = weight;
    }
    self->rule_weights[PF_NONE] = sum / self->elements->len;
    self->has_news = false;
}

/* One that it does not watch counts as average. */
double pf_broker_rule_weight(void *broker, pf_id rse)
{
    pf_broker *self = broker;
    if (self->has_news)
        weigh_for_rules(self);
    return self->rule_weights[self->by_rse[rse] ? rse : PF_NONE];
}
