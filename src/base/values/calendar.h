/* Dates in the spellings of logs, dashboards and spreadsheets. */
#ifndef PF_BASE_VALUES_CALENDAR_H
#define PF_BASE_VALUES_CALENDAR_H

#include <glib.h>
#include <stdbool.h>

typedef enum pf_date_order { PF_DATES_AUTO, PF_DAY_FIRST, PF_MONTH_FIRST } pf_date_order;

typedef struct pf_date_habits {
    pf_date_order order; /* of 04/03/2024 */
    GTimeZone *zone;     /* of times that name none; NULL for UTC */
    GRegex *clock;       /* from pf_calendar_clock; if NULL, each date may have to make its own */
} pf_date_habits;

typedef struct pf_date_clues {
    pf_date_order shown; /* what this date proves about its writer, if anything */
    bool is_doubtful;    /* it reads both ways, and no order was given */
} pf_date_clues;

/* The pattern of a time of day, for a reader of many dates. The caller frees it. */
GRegex *pf_calendar_clock(void);
/* NULL if the text is no date, or is doubtful. The caller frees the result. */
GDateTime *pf_calendar_read(const char *text, const pf_date_habits *habits, pf_date_clues *clues);
/* "Europe/Berlin", "CET", "UTC+2" or "+02:00"; NULL if it is no zone. The caller frees it. */
GTimeZone *pf_calendar_zone(const char *name);

#endif
