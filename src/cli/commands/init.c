#include "base/note.h"
#include "cli/command.h"
#include "cli/json_schema.h"
#include "cli/print.h"
#include "study/shipped.h"

static const pf_flag output_flag = {.name = "--output",
                                    .alias = "-o",
                                    .value = "FOLDER",
                                    .help = "Where to put the files. If left out, here."};

static cJSON *texts_under(const char *key, const GPtrArray *texts, const pf_error *err)
{
    cJSON *tree = cJSON_CreateObject();
    cJSON *list = cJSON_AddArrayToObject(tree, key);
    for (guint i = 0; i < texts->len; i++)
        cJSON_AddItemToArray(list, cJSON_CreateString(texts->pdata[i]));
    pf_add_notes(tree, err);
    return tree;
}

static void list_scenarios(bool as_json, const pf_error *err)
{
    g_autoptr(GPtrArray) names = pf_shipped_scenarios();
    if (as_json) {
        pf_print_json(texts_under("scenarios", names, err));
        return;
    }
    pf_text_table *table = pf_text_table_new(2);
    for (guint i = 0; i < names->len; i++) {
        g_autofree char *title = pf_shipped_title(names->pdata[i]);
        pf_text_table_add(table, names->pdata[i]);
        pf_text_table_add(table, title);
    }
    pf_text_table_print(table);
}

static void run(const pf_arguments *arguments, pf_error *err)
{
    bool as_json = pf_argument(arguments, &pf_flag_json) != NULL;
    const char *folder = pf_argument(arguments, &output_flag);
    if (!arguments->operands[0]) {
        list_scenarios(as_json, err);
        return;
    }
    g_autofree char *schema = pf_json_schema_text();
    g_autoptr(GPtrArray) paths =
        pf_shipped_copy(arguments->operands[0], folder ? folder : ".", schema, err);
    if (paths && as_json)
        pf_print_json(texts_under("files", paths, err));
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
