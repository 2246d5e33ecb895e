#include "base/text.h"
#include "cli/command.h"
#include "cli/print.h"
#include "formats/importer.h"

static const pf_flag output_flag = {
    .name = "--output",
    .alias = "-o",
    .value = "OUTPUT",
    .help = "Where to write it. A scenario's platform goes beside it. Required."};
static const pf_flag from_flag = {
    .name = "--from", .value = "FORMAT", .help = "The input's format, if it is not recognised."};

static void run(const pf_arguments *arguments, pf_error *err)
{
    const char *path = pf_argument(arguments, &output_flag);
    if (!path) {
        pf_fail(err, "import needs a file to write; add -o OUTPUT");
        return;
    }
    g_autoptr(pf_draft) draft = pf_draft_new();
    if (pf_import(draft, arguments->operands[0], pf_argument(arguments, &from_flag), err) < 0 ||
        pf_draft_write(draft, path, err) < 0)
        return;
    g_autofree char *output = pf_text_printable(path);
    g_autofree char *platform = draft->scenario ? pf_draft_platform_path(output) : g_strdup(output);
    if (pf_argument(arguments, &pf_flag_json)) {
        cJSON *tree = cJSON_CreateObject();
        if (draft->scenario)
            cJSON_AddStringToObject(tree, "scenario", output);
        cJSON_AddStringToObject(tree, "platform", platform);
        pf_print_json(tree);
    } else if (draft->scenario) {
        printf("Wrote the scenario %s, with %d storage elements and %d workloads, and its platform "
               "%s.\n",
               output, cJSON_GetArraySize(cJSON_GetObjectItem(draft->scenario, "rses")),
               cJSON_GetArraySize(cJSON_GetObjectItem(draft->scenario, "workloads")), platform);
    } else {
        printf("Wrote the platform %s.\n", platform);
    }
}

static const pf_flag *const flags[] = {&output_flag, &from_flag, &pf_flag_json, NULL};

const pf_command pf_command_import = {
    .name = "import",
    .operands = "INPUT -o OUTPUT",
    .summary = "Turn another simulator's set-up into a scenario",
    .details = "The formats are gacs (a profile of GACS: its folder, or its profile.json), "
               "optorsim (its parameters file, with the files that it names) and optorsim-grid (a "
               "grid file alone, which gives a platform).",
    .flags = flags,
    .least_operands = 1,
    .most_operands = 1,
    .run = run};
