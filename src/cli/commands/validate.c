#include "cli/command.h"
#include "cli/print.h"
#include "cli/processes/workers.h"
#include "judges/validation.h"
#include "results/notes.h"

#include <limits.h>
#include <math.h>

static const pf_flag data_flag = {
    .name = "--data",
    .setting = "data",
    .value = "DIR",
    .help = "A folder of reference data, for the validations that use it."};

static void print_json(const pf_verdicts *verdicts, const pf_error *err)
{
    cJSON *tree = cJSON_CreateObject();
    cJSON *checks = cJSON_AddArrayToObject(tree, "checks");
    for (size_t i = 0; i < verdicts->checks->len; i++) {
        const pf_check *check = &g_array_index(verdicts->checks, pf_check, i);
        cJSON *item = cJSON_CreateObject();
        cJSON_AddStringToObject(item, "validation", check->validation);
        cJSON_AddStringToObject(item, "name", check->name);
        cJSON_AddNumberToObject(item, "expected", check->expected);
        cJSON_AddNumberToObject(item, "obtained", check->obtained);
        cJSON_AddBoolToObject(item, "ok", check->ok);
        cJSON_AddBoolToObject(item, "known_miss", check->is_known_miss);
        cJSON_AddItemToArray(checks, item);
    }
    pf_json_add_texts(tree, "skipped", verdicts->skipped);
    pf_json_add_texts(tree, "notes", verdicts->notes);
    /* Scripts read "notes" as a list of texts here. */
    cJSON_AddItemToObject(tree, "coded_notes", pf_notes_as_json(err));
    pf_print_json(tree, NULL);
}

static void add_figure(GPtrArray *table, double value)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    pf_cells_add(table, isnan(value) ? "none" : g_ascii_formatd(text, sizeof text, "%.10g", value),
                 NULL);
}

static const char *verdict_of(const pf_check *check)
{
    if (!check->ok)
        return check->is_known_miss ? "missed" : "MISS";
    return check->is_judged ? "ok" : "not judged";
}

static void print_table(const pf_verdicts *verdicts, unsigned misses)
{
    unsigned judged = 0, known = 0;
    g_autoptr(GPtrArray) table = pf_cells_new();
    pf_cells_add(table, "validation", "check", "expected", "obtained", "verdict", NULL);
    guint columns = table->len;
    for (size_t i = 0; i < verdicts->checks->len; i++) {
        const pf_check *check = &g_array_index(verdicts->checks, pf_check, i);
        pf_cells_add(table, check->validation, check->name, NULL);
        add_figure(table, check->expected);
        add_figure(table, check->obtained);
        pf_cells_add(table, verdict_of(check), NULL);
        known += check->is_known_miss;
        judged += check->is_judged || !check->ok;
    }
    pf_print_cells(table, columns);
    printf("\n%u of %u checks hold.\n", judged - misses - known, judged);
    if (known)
        printf("%u %s known to miss, and marked \"missed\".\n", known, known == 1 ? "is" : "are");
    for (size_t i = 0; i < verdicts->notes->len; i++)
        pf_print_wrapped(0, verdicts->notes->pdata[i]);
    for (size_t i = 0; i < verdicts->skipped->len; i++) {
        g_autofree char *need = pf_with_flags(verdicts->needs->pdata[i]);
        printf("%s was skipped where it needs %s.\n", (char *)verdicts->skipped->pdata[i], need);
    }
}

static void run(const pf_arguments *arguments, pf_error *err)
{
    g_autoptr(pf_verdicts) verdicts = pf_verdicts_new();
    if (pf_validate(verdicts, &pf_workers, arguments->operands, pf_argument(arguments, &data_flag),
                    err) < 0 &&
        !pf_error_is_failure(err))
        return;
    unsigned misses = 0;
    for (size_t i = 0; i < verdicts->checks->len; i++) {
        const pf_check *check = &g_array_index(verdicts->checks, pf_check, i);
        misses += !check->ok && !check->is_known_miss;
    }
    if (pf_argument(arguments, &pf_flag_json))
        print_json(verdicts, err);
    else
        print_table(verdicts, misses);
    if (misses)
        pf_fail_run(err, "%u checks do not hold", misses);
}

static const pf_flag *const flags[] = {&data_flag, &pf_flag_json, NULL};

const pf_command pf_command_validate = {
    .name = "validate",
    .operands = "[NAME...]",
    .summary = "Reproduce known results, and show expected beside obtained",
    .details = "Without a name, it runs every validation. Each is a folder under validation/, "
               "whose expected.json says where its figures come from.",
    .flags = flags,
    .most_operands = UINT_MAX,
    .run = run};
