/* The progress bar, and Ctrl-C. */
#ifndef PF_CLI_PROGRESS_H
#define PF_CLI_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct pf_progress {
    bool is_terminal;
    bool is_shown;
    int64_t started_us;
    int64_t drawn_us;
} pf_progress;

/* From here on, a first SIGINT or SIGTERM asks the run to end, and a second SIGINT kills it. */
pf_progress pf_progress_begin(void);
/* For pf_run_options. Work that has no simulated time gives NAN for it. */
bool pf_progress_update(void *progress, double share, double now_s);
void pf_progress_end(pf_progress *progress);

#endif
