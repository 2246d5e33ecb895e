#include "baselines/parts/parts.h"
#include "formats/importer.h"

void pf_register_baseline_importers(pf_registry *registry)
{
    PF_ROW(pf_importer_table, pf_importer, pf_gacs_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_optorsim_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_optorsim_grid_importer);
}
