#include "cli/progress.h"

#include "base/values/units.h"
#include "cli/processes/interrupt.h"

#include <glib.h>
#include <math.h>
#include <stdio.h>
#include <unistd.h>

enum { BAR_WIDTH = 24, REDRAW_US = 200000 };

pf_progress pf_progress_begin(void)
{
    pf_interrupt_catch(true);
    int64_t now_us = g_get_monotonic_time();
    return (pf_progress){
        .is_terminal = isatty(STDERR_FILENO), .started_us = now_us, .drawn_us = now_us};
}

static void draw(const pf_progress *progress, double share, double now_s)
{
    char bar[BAR_WIDTH + 1] = {0};
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < share * BAR_WIDTH ? '#' : '.';
    double elapsed_s = (double)(progress->drawn_us - progress->started_us) / 1e6;
    fprintf(stderr, "\r[%s] %3.0f%%", bar, floor(share * 100));
    if (!isnan(now_s))
        fprintf(stderr, "  %s simulated", pf_quantity_label(now_s, PF_UNIT_SECONDS).text);
    if (share > 0)
        fprintf(stderr, ", %s left",
                pf_quantity_label(ceil(elapsed_s * (1 - share) / share), PF_UNIT_SECONDS).text);
    fputs("\033[K", stderr);
}

bool pf_progress_update(void *progress, double share, double now_s)
{
    pf_progress *self = progress;
    if (self->is_terminal && g_get_monotonic_time() - self->drawn_us >= REDRAW_US) {
        self->drawn_us = g_get_monotonic_time();
        self->is_shown = true;
        draw(self, share, now_s);
    }
    return !pf_is_interrupted();
}

void pf_progress_end(pf_progress *progress)
{
    pf_interrupt_catch(true);
    if (progress->is_shown)
        fputs("\r\033[K", stderr);
    progress->is_shown = false;
}
