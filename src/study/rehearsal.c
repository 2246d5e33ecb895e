#include "study/rehearsal.h"

#include "base/note.h"
#include "study/processes.h"

enum { LONG_RUN_S = 300 };

static cJSON *rehearse(const void *argument, pf_error *err)
{
    const pf_grid *grid = argument;
    double cpu_s = pf_network_rehearse(grid->network, grid->duration_s);
    return pf_network_report(grid->network, err) < 0 ? NULL : cJSON_CreateNumber(cpu_s);
}

int pf_rehearse(const pf_simulation *simulation, pf_error *err)
{
    if (!pf_network_may_be_slow(simulation->grid.network))
        return 0;
    g_auto(pf_error) found = {0};
    g_autoptr(cJSON) cpu_s = pf_isolated_call(rehearse, &simulation->grid, &found);
    /* If the rehearsal itself fails, the run will tell why. */
    if (found.count && !pf_error_is_failure(&found))
        return pf_fail(err, "%s", pf_error_first(&found));
    if (cJSON_IsNumber(cpu_s) && cpu_s->valuedouble > LONG_RUN_S) {
        bool is_hours = cpu_s->valuedouble > 2 * 3600;
        pf_note(err, PF_NOTE_HINT,
                "warning: %s follows every packet, and will take about %.0f %s of CPU for this; "
                "send fewer bytes, or choose the model flow",
                simulation->scenario->network.variant->name,
                cpu_s->valuedouble / (is_hours ? 3600 : 60), is_hours ? "hours" : "minutes");
    }
    return 0;
}
