/* The flags that say how to read a log, for every command that does. */
#ifndef PF_CLI_LOG_FLAGS_H
#define PF_CLI_LOG_FLAGS_H

#include "base/options/document.h"
#include "cli/command.h"
#include "formats/logs/log.h"

extern const pf_flag pf_flag_from, pf_flag_column, pf_flag_value, pf_flag_where, pf_flag_decimal,
    pf_flag_dates, pf_flag_timezone, pf_flag_year, pf_flag_skip_bad;

#define PF_LOG_FLAGS                                                                               \
    &pf_flag_from, &pf_flag_column, &pf_flag_value, &pf_flag_where, &pf_flag_decimal,              \
        &pf_flag_dates, &pf_flag_timezone, &pf_flag_year, &pf_flag_skip_bad

/* What they say, or NULL on failure. It lives as long as *owner, which the caller frees. */
const pf_log_config *pf_log_flags_read(pf_document **owner, const pf_arguments *arguments,
                                       pf_error *err);
/* The first that was given, --from aside; or NULL. */
const pf_flag *pf_log_flag_given(const pf_arguments *arguments);
/* A scenario that replays the first operand, on the grid of `scenario` unless that is NULL. */
int pf_log_flags_scenario(pf_document **out, const pf_arguments *arguments, const char *scenario,
                          const char *const *assignments, pf_error *err);

#endif
