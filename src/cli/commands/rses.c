#include "base/unicode.h"
#include "catalog/expression.h"
#include "cli/command.h"
#include "cli/print.h"
#include "simulation/simulation.h"

static void run(const pf_arguments *arguments, pf_error *err)
{
    g_autoptr(GPtrArray) assignments = pf_argument_assignments(arguments);
    pf_document *document = NULL;
    g_autoptr(pf_simulation) simulation = NULL;
    if (pf_scenario_read(&document, arguments->registry, arguments->operands[0],
                         (const char *const *)assignments->pdata, err) < 0 ||
        pf_simulation_open(&simulation, document, NULL, err) < 0)
        return;
    pf_catalog *catalog = simulation->services->grid->catalog;
    g_autofree char *composed = pf_composed(arguments->operands[1]);
    const pf_rse_set *set = pf_expression_require(
        catalog,
        &(pf_setting){composed ? composed : arguments->operands[1], arguments->operands[0]}, err);
    if (!set)
        return;
    g_autoptr(GPtrArray) names = pf_rse_set_names(catalog, set);
    if (pf_argument(arguments, &pf_flag_json)) {
        cJSON *tree = cJSON_CreateObject();
        cJSON_AddItemToObject(
            tree, "rses",
            cJSON_CreateStringArray((const char *const *)names->pdata, (int)names->len));
        pf_add_notes(tree, err);
        pf_print_json(tree);
        return;
    }
    for (size_t i = 0; i < names->len; i++)
        puts(names->pdata[i]);
}

static const pf_flag *const flags[] = {&pf_flag_set, &pf_flag_json, NULL};

const pf_command pf_command_rses = {
    .name = "rses",
    .operands = "SCENARIO EXPRESSION",
    .summary = "List the storage elements that match an RSE expression",
    .details = "The expression is Rucio's, such as 'tier=1&country=DE'. One that matches nothing "
               "is an error.",
    .flags = flags,
    .least_operands = 2,
    .most_operands = 2,
    .run = run};
