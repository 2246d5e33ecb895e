#include "study/rehearsal.h"

#include "base/note.h"

enum { LONG_RUN_S = 300 };

int pf_rehearse(pf_simulation *simulation, pf_error *err)
{
    const pf_grid *grid = simulation->services->grid;
    if (!pf_network_may_be_slow(grid->network))
        return 0;
    double cpu_s = pf_network_rehearse(grid->network, grid->duration_s);
    g_auto(pf_error) found = {0};
    /* If the rehearsal itself fails, the run will tell why. */
    if (pf_network_report(grid->network, &found) < 0)
        return pf_error_is_failure(&found) ? 0 : pf_fail(err, "%s", pf_error_first(&found));
    if (cpu_s > LONG_RUN_S) {
        bool is_hours = cpu_s > 2 * 3600;
        pf_note(err, PF_NOTE_HINT,
                "warning: %s follows every packet, and will take about %.0f %s of CPU for this; "
                "send fewer bytes, or choose the model flow",
                pf_scenario_section(simulation->scenario, "network")->variant->name,
                cpu_s / (is_hours ? 3600 : 60), is_hours ? "hours" : "minutes");
    }
    return 0;
}
