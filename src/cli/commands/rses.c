#include "base/unicode.h"
#include "catalog/expression.h"
#include "cli/execute.h"
#include "cli/print.h"

static void run(const pf_arguments *arguments, pf_error *err)
{
    g_autoptr(pf_simulation) simulation = pf_open_scenario(arguments, err);
    if (!simulation)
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
        pf_json_add_texts(tree, "rses", names);
        pf_print_json(tree, err);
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
