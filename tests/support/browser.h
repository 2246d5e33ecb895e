/* Reports, as headless Chromium shows them. */
#ifndef PF_TESTS_BROWSER_H
#define PF_TESTS_BROWSER_H

#include "support/support.h"

/* Writes report.html with these arguments and opens it. Requires the charts in `titles` (separated
 * by |), that every chart is drawn, no console message and no request. Returns {"text", "findings":
 * {TITLE: {"axes", "csv"}}}. */
const cJSON *open_report(const char *arguments, const char *titles);

#endif
