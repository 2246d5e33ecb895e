#include "formats/importer.h"
#include "simulation/parts/parts.h"

void pf_register_importers(pf_registry *registry)
{
    PF_ROW(pf_importer_table, pf_importer, pf_model_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_workflow_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_scenario_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_calibration_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_prices_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_graphml_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_simgrid_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_dump_importer);
    PF_ROW(pf_importer_table, pf_importer, pf_listing_importer);
}
