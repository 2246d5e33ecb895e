#include "engine/component.h"
#include "simulation/disturbances/background.h"
#include "simulation/disturbances/faults.h"

extern const pf_component pf_transfer_component, pf_rucio_component, pf_workload_component;

typedef struct settings {
    pf_section faults;
    pf_sections background;
} settings;

typedef struct disturbances {
    pf_faults *faults;
    pf_background *background;
} disturbances;

static const pf_option keys[] = {
    {PF_KEY(settings, faults, PF_OPT_SECTION), .table = &pf_faults_table, .fallback = "{}",
     .help = "What goes wrong."},
    {PF_KEY(settings, background, PF_OPT_LIST), .table = &pf_background_table, .shapes_flows = true,
     .help = "Other people's traffic on links."},
    {0}};

static void *open_both(const pf_assembly *assembly, const void *config, pf_error *err)
{
    const settings *given = config;
    const pf_grid *grid = pf_opened(assembly, &pf_transfer_component);
    const pf_daemons *rucio = pf_opened(assembly, &pf_rucio_component);
    disturbances *self = g_new0(disturbances, 1);
    pf_faults_open(&self->faults, grid, given->faults.values, rucio->judge, err);
    self->background = pf_background_start(grid, &given->background, err);
    return self;
}

static void review(void *state, pf_ending *ending, pf_error *err)
{
    const disturbances *self = state;
    pf_faults_report(self->faults, err);
    pf_background_report(self->background, pf_opened(ending->assembly, &pf_workload_component),
                         err);
}

static void close_both(void *state)
{
    disturbances *self = state;
    pf_background_free(self->background);
    pf_faults_free(self->faults);
    g_free(self);
}

const pf_component pf_disturbance_component = {PF_KEYS(settings, keys), .opens_after_faults = true,
                                               .open = open_both, .review = review,
                                               .close = close_both};
