/* A report's markup. Every text that passes through here stays text. */
#ifndef PF_STUDY_REPORT_PAGE_H
#define PF_STUDY_REPORT_PAGE_H

#include "base/options/document.h"

#include <stdio.h>

void pf_page_begin(FILE *out, const char *title, const char *subtitle);
void pf_page_end(FILE *out);
/* An element such as "h2" or "p class=note" around a text. */
void pf_page_text(FILE *out, const char *tag, const char *format, ...) G_GNUC_PRINTF(3, 4);
/* Row after row; the first is the header. */
void pf_page_table(FILE *out, const GPtrArray *cells, guint columns);
/* The same, shut until its title is clicked. */
void pf_page_folded_table(FILE *out, const char *title, const GPtrArray *cells, guint columns);

/* charts.js says what each kind and unit means. */
typedef struct pf_axis {
    const char *label;
    const char *unit;
    bool is_logarithmic;
} pf_axis;

typedef struct pf_chart_terms {
    const char *kind;
    const char *title;
    const char *note; /* may be NULL */
    pf_axis x, y;
} pf_chart_terms;

cJSON *pf_chart_new(const pf_chart_terms *terms);
/* Names the next whole number along the axis "x" or "y", from 0. */
void pf_chart_add_category(cJSON *chart, const char *axis, const char *name);
/* The points of the series of that name, which is added if it is new. */
cJSON *pf_chart_series(cJSON *chart, const char *name);
void pf_chart_add_point(cJSON *points, const double *numbers, int count);
#define PF_CHART_POINT(points, ...)                                                                \
    pf_chart_add_point(points, (const double[]){__VA_ARGS__},                                      \
                       (int)(sizeof((const double[]){__VA_ARGS__}) / sizeof(double)))
/* Leaves out a chart with no series. */
void pf_page_chart(FILE *out, const cJSON *chart);

#endif
