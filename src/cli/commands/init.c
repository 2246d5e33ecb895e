#include "base/note.h"
#include "cli/command.h"
#include "cli/print.h"
#include "cli/reference.h"
#include "study/shipped.h"

static const pf_flag output_flag = {.name = "--output",
                                    .setting = "output",
                                    .alias = "-o",
                                    .value = "FOLDER",
                                    .help = "Where to put the files. If left out, here."};

static void print_texts(const char *key, const GPtrArray *texts, const pf_error *err)
{
    cJSON *tree = cJSON_CreateObject();
    pf_json_add_texts(tree, key, texts);
    pf_print_json(tree, err);
}

static void list_scenarios(bool as_json, const pf_error *err)
{
    g_autoptr(GPtrArray) names = pf_shipped_scenarios();
    if (as_json) {
        print_texts("scenarios", names, err);
        return;
    }
    g_autoptr(GPtrArray) table = pf_cells_new();
    for (guint i = 0; i < names->len; i++) {
        g_autofree char *title = pf_shipped_title(names->pdata[i]);
        pf_cells_add(table, names->pdata[i], title, NULL);
    }
    pf_print_cells(table, 2);
}

static void run(const pf_arguments *arguments, pf_error *err)
{
    bool as_json = pf_argument(arguments, &pf_flag_json) != NULL;
    const char *folder = pf_argument(arguments, &output_flag);
    if (!arguments->operands[0]) {
        list_scenarios(as_json, err);
        return;
    }
    g_autofree char *schema = pf_json_schema_text(arguments->registry);
    g_autoptr(GPtrArray) paths =
        pf_shipped_copy(arguments->operands[0], folder ? folder : ".", schema, err);
    if (paths && as_json)
        print_texts("files", paths, err);
    for (guint i = 0; paths && !as_json && i < paths->len; i++)
        puts(paths->pdata[i]);
    if (paths)
        pf_note(err, PF_NOTE_HINT, "edit it, and then: petaflow run %s",
                (const char *)paths->pdata[0]);
}

static const pf_flag *const flags[] = {&output_flag, &pf_flag_json, NULL};

const pf_command pf_command_init = {
    .name = "init",
    .operands = "[NAME]",
    .summary = "Copy a shipped scenario with its platform, to edit",
    .details = "Without a name, it lists them. It also writes a JSON Schema, with which editors "
               "complete keys. It overwrites nothing.",
    .flags = flags,
    .most_operands = 1,
    .run = run};
