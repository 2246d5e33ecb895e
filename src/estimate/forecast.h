/* The long-run mean of a series, from a Markov chain over its states (Sánchez and others, 2012). */
#ifndef PF_ESTIMATE_FORECAST_H
#define PF_ESTIMATE_FORECAST_H

#include <stdbool.h>
#include <stddef.h>

#define PF_MOST_STATES 8

/* Start from {0}. */
typedef struct pf_forecast {
    size_t states; /* 0 before the first period */
    double centroids[PF_MOST_STATES];
    double history[PF_MOST_STATES][PF_MOST_STATES];
    double stationary[PF_MOST_STATES];
    double scatter; /* of the samples round their centroids, when those were set */
    double value;
    bool is_drastic; /* the last period broke with the history */
} pf_forecast;

/* Takes in one period's finite samples, of which there is one at least. */
void pf_forecast_update(pf_forecast *forecast, const double *samples, size_t count);

#endif
