#include "cli/log_flags.h"

#include "formats/draft.h"
#include "simulation/scenario/scenario.h"

const pf_flag pf_flag_from = {.name = "--from",
                              .setting = "log.format",
                              .value = "FORMAT",
                              .help = "The input's format, if it is not recognised."};
const pf_flag pf_flag_column = {
    .name = "--column",
    .setting = "log.columns",
    .value = "NAME=THEIRS[:UNIT]",
    .repeats = true,
    .help = "Which column of yours is which of a trace, as in duration=elapsed:ms."};
const pf_flag pf_flag_value = {.name = "--value",
                               .setting = "log.values",
                               .value = "NAME=TEXT",
                               .repeats = true,
                               .help = "One name or count for all rows, as in destination=HPSS."};
const pf_flag pf_flag_where = {.name = "--where",
                               .setting = "log.where",
                               .value = "THEIRS=TEXT",
                               .repeats = true,
                               .help = "Keeps only such rows. Also with !=, < and >."};
const pf_flag pf_flag_decimal = {.name = "--decimal",
                                 .setting = "log.decimal",
                                 .value = "point|comma",
                                 .help = "The decimal mark, if 1,500 leaves it open."};
const pf_flag pf_flag_dates = {.name = "--dates",
                               .setting = "log.dates",
                               .value = "dmy|mdy",
                               .help = "The order, if 04/03/2024 leaves it open."};
const pf_flag pf_flag_timezone = {.name = "--timezone",
                                  .setting = "log.timezone",
                                  .value = "ZONE",
                                  .help =
                                      "Of times that name none, such as Europe/Berlin. Else UTC."};
const pf_flag pf_flag_year = {.name = "--year",
                              .setting = "log.year",
                              .value = "YEAR",
                              .help = "Of the first line of a dCache billing log."};
const pf_flag pf_flag_skip_bad = {
    .name = "--skip-bad",
    .setting = "log.skip_bad",
    .help = "Leave malformed rows out and count them, instead of stopping."};

static const pf_flag *const flags[] = {PF_LOG_FLAGS};

static const char *key_of(const pf_flag *flag)
{
    return flag->setting + strlen("log.");
}

static cJSON *value_of(const pf_arguments *arguments, const pf_flag *flag, pf_document *document)
{
    if (!flag->repeats)
        return pf_document_value(pf_table_option(&pf_log_table, key_of(flag)),
                                 flag->value ? pf_argument(arguments, flag) : "true");
    cJSON *list = cJSON_CreateArray();
    for (const char *const *text = pf_argument_list(arguments, flag); *text; text++) {
        cJSON *item = cJSON_CreateString(*text);
        pf_document_set_origin(document, item, g_strdup(flag->name));
        cJSON_AddItemToArray(list, item);
    }
    return list;
}

/* As the keys of pf_log_table, in the object "log" of `parent`, if any was given. */
static void write_keys(const pf_arguments *arguments, pf_document *document, cJSON *parent)
{
    for (size_t i = 0; i < G_N_ELEMENTS(flags); i++) {
        if (!pf_argument(arguments, flags[i]))
            continue;
        cJSON *value = value_of(arguments, flags[i], document);
        pf_document_set_origin(document, value, g_strdup(flags[i]->name));
        cJSON_DeleteItemFromObject(pf_draft_object(parent, "log"), key_of(flags[i]));
        cJSON_AddItemToObject(pf_draft_object(parent, "log"), key_of(flags[i]), value);
    }
}

const pf_log_config *pf_log_flags_read(pf_document **owner, const pf_arguments *arguments,
                                       pf_error *err)
{
    pf_document *document = *owner = pf_document_new(cJSON_CreateObject(), "the flags", ".");
    write_keys(arguments, document, document->root);
    pf_section section;
    return pf_document_parse_part(&section, document, pf_draft_object(document->root, "log"), "log",
                                  &pf_log_table, err) < 0
               ? NULL
               : section.values;
}

const pf_flag *pf_log_flag_given(const pf_arguments *arguments)
{
    for (size_t i = 1; i < G_N_ELEMENTS(flags); i++)
        if (pf_argument(arguments, flags[i]))
            return flags[i];
    return NULL;
}

int pf_log_flags_scenario(pf_document **out, const pf_arguments *arguments, const char *scenario,
                          const char *const *assignments, pf_error *err)
{
    const pf_replay_paths paths = {arguments->operands[0], scenario,
                                   pf_argument(arguments, &pf_flag_platform)};
    if (pf_scenario_for_trace(out, arguments->registry, &paths, assignments, err) < 0)
        return -1;
    cJSON *workload = cJSON_GetArrayItem(cJSON_GetObjectItem((*out)->root, "workloads"), 0);
    if (cJSON_IsObject(workload))
        write_keys(arguments, *out, workload);
    return 0;
}
