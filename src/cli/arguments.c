/* Flags are matched whole: an abbreviation that worked today would break with the next flag. */
#include "cli/command.h"

#include "base/text.h"
#include "base/unicode.h"
#include "simulation/components.h"

#include <string.h>

const pf_flag pf_flag_db = {
    .name = "--db",
    .setting = "database",
    .value = "TARGET",
    .help = "A SQLite file or a postgresql:// URL. Else $PETAFLOW_DB, else petaflow.db."};
const pf_flag pf_flag_json = {.name = "--json", .help = "Print one JSON object."};
const pf_flag pf_flag_seed = {
    .name = "--seed", .value = "N", .help = "Replaces the scenario's seed."};
const pf_flag pf_flag_set = {.name = "--set",
                             .setting = "set",
                             .value = "KEY=VALUE",
                             .help = "Changes a key of the scenario, such as workloads.0.count=10.",
                             .repeats = true};
const pf_flag pf_flag_platform = {
    .name = "--platform",
    .setting = "platform",
    .value = "XML",
    .help = "The platform for a trace. Else one is derived from the trace."};

const pf_flag pf_flag_plugin = {.name = "--plugin",
                                .value = "FILE",
                                .repeats = true,
                                .help = "Loads a shared library of policies."};

static const pf_flag *find_flag(const pf_command *command, const char *name, pf_error *err)
{
    pf_suggestion suggestion = {.wanted = name};
    for (const pf_flag *const *flag = command->flags; *flag; flag++) {
        if (strcmp((*flag)->name, name) == 0 || g_strcmp0((*flag)->alias, name) == 0)
            return *flag;
        pf_suggestion_offer(&suggestion, (*flag)->name);
    }
    /* Any command takes these, so that a script can pass them to all. */
    if (strcmp(name, pf_flag_plugin.name) == 0)
        return &pf_flag_plugin;
    if (strcmp(name, pf_flag_db.name) == 0)
        return &pf_flag_db;
    pf_fail(err, "%s has no option \"%s\"; %s", command->name, name,
            pf_suggestion_advice(&suggestion));
    return NULL;
}

/* A flag of one letter may have its value joined to it, as in -j4. But -output is a long flag that
 * lacks a dash, and names no file "utput". */
static size_t name_length(const pf_command *command, const char *word)
{
    size_t whole = strcspn(word, "="), length = whole;
    for (const pf_flag *const *flag = command->flags; *flag; flag++) {
        const char *alias = (*flag)->alias;
        if (strlen((*flag)->name + 1) == whole && strncmp((*flag)->name + 1, word, whole) == 0)
            return whole;
        if ((*flag)->value && alias && strlen(alias) == 2 && g_str_has_prefix(word, alias))
            length = 2;
    }
    return length;
}

/* Returns how many words it took, or -1. */
static int take_flag(pf_arguments *out, const pf_command *command, char *const *words,
                     pf_error *err)
{
    g_autofree char *name = g_strndup(words[0], name_length(command, words[0]));
    const pf_flag *flag = find_flag(command, name, err);
    if (!flag)
        return -1;
    char *rest = words[0] + strlen(name);
    char *joined = *rest ? rest : NULL;
    char *value = joined ? joined + (*joined == '=') : flag->value ? words[1] : rest;
    if (joined && !flag->value)
        return pf_fail(err, "%s takes no value; remove \"%s\"", name, joined);
    if (flag->value && (!value || !*value || g_str_has_prefix(value, "--")))
        return pf_fail(err, "%s needs a value; write %s %s", name, name, flag->value);

    GPtrArray *values = g_hash_table_lookup(out->values, flag);
    if (!values) {
        values = g_ptr_array_new_null_terminated(1, NULL, TRUE);
        g_hash_table_insert(out->values, (void *)flag, values);
    }
    if (!flag->repeats)
        g_ptr_array_set_size(values, 0);
    /* Names are composed, as in files. A path must stay as it is typed. */
    bool has_names = flag->value && pf_text_matches("=|^(NAME|METRIC|CONDITION)$", flag->value);
    g_autofree char *composed = has_names ? pf_composed(value) : NULL;
    g_ptr_array_add(values, composed ? (char *)g_intern_string(composed) : value);
    return flag->value && !joined ? 2 : 1;
}

int pf_arguments_parse(pf_arguments *out, const pf_command *command, char *const *words,
                       pf_error *err)
{
    GPtrArray *operands = g_ptr_array_new_null_terminated(1, NULL, TRUE);
    *out = (pf_arguments){
        .values = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_ptr_array_unref),
        .operand_list = operands};
    for (bool takes_flags = true; *words;) {
        int taken = 1;
        if (takes_flags && strcmp(*words, "--") == 0)
            takes_flags = false;
        else if (takes_flags && (*words)[0] == '-' && (*words)[1])
            taken = take_flag(out, command, words, err);
        else
            g_ptr_array_add(operands, *words);
        if (taken < 0)
            return -1;
        words += taken;
    }
    out->operands = (const char *const *)operands->pdata;
    if (operands->len < command->least_operands || operands->len > command->most_operands)
        return pf_fail(err, "%s got %u arguments; write: petaflow %s %s", command->name,
                       operands->len, command->name, command->operands);
    for (const pf_flag *const *flag = command->flags; *flag; flag++)
        if ((*flag)->is_required && !pf_argument(out, *flag))
            return pf_fail(err, "%s needs a file to write; add %s %s", command->name,
                           (*flag)->alias, (*flag)->value);
    return 0;
}

void pf_arguments_clear(pf_arguments *arguments)
{
    g_hash_table_unref(arguments->values);
    g_ptr_array_unref(arguments->operand_list);
}

const char *pf_argument(const pf_arguments *arguments, const pf_flag *flag)
{
    const GPtrArray *values = g_hash_table_lookup(arguments->values, flag);
    return values ? values->pdata[0] : NULL;
}

const char *const *pf_argument_list(const pf_arguments *arguments, const pf_flag *flag)
{
    static const char *const none[] = {NULL};
    const GPtrArray *values = g_hash_table_lookup(arguments->values, flag);
    return values ? (const char *const *)values->pdata : none;
}

char *pf_flag_usage(const pf_flag *flag)
{
    return g_strconcat(flag->alias ? flag->alias : "", flag->alias ? ", " : "", flag->name,
                       flag->value ? " " : NULL, flag->value, NULL);
}

const char *pf_argument_database(const pf_arguments *arguments)
{
    const char *given = pf_argument(arguments, &pf_flag_db);
    const char *inherited = g_getenv("PETAFLOW_DB");
    return given ? given : inherited && *inherited ? inherited : "petaflow.db";
}

pf_store *pf_argument_store(const pf_arguments *arguments, pf_store_mode mode, pf_error *err)
{
    pf_store *store = NULL;
    pf_store_open(&store, pf_whole_schema(), pf_argument_database(arguments), mode, err);
    return store;
}

GPtrArray *pf_argument_assignments(const pf_arguments *arguments)
{
    GPtrArray *assignments = g_ptr_array_new_null_terminated(1, g_free, TRUE);
    for (const char *const *text = pf_argument_list(arguments, &pf_flag_set); *text; text++)
        g_ptr_array_add(assignments, g_strdup(*text));
    if (pf_argument(arguments, &pf_flag_seed))
        g_ptr_array_add(assignments,
                        g_strconcat("seed=", pf_argument(arguments, &pf_flag_seed), NULL));
    return assignments;
}
