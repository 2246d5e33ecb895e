#include "base/note.h"
#include "base/text.h"
#include "cli/log_flags.h"
#include "cli/print.h"
#include "formats/importer.h"
#include "formats/io/output.h"
#include "formats/logs/trace.h"

static const pf_flag output_flag = {
    .name = "--output",
    .alias = "-o",
    .is_required = true,
    .value = "OUTPUT",
    .help = "Where to write it. A scenario's platform goes beside it. Required."};

static void print_account(const char *path, const pf_log_account *account)
{
    g_autofree char *name = pf_text_printable(path);
    g_autofree char *rows = pf_log_account_text(account);
    printf("%s (%s): %s\n", name, account->format, rows);
    g_autofree char *columns = account->columns ? pf_text_printable(account->columns) : NULL;
    if (columns)
        printf("  columns: %s\n", columns);
    if (account->bytes > 0 || account->last)
        printf("  bytes: %s (%s)\n", pf_number_label(account->bytes).text,
               pf_quantity_label(account->bytes, PF_UNIT_BYTES).text);
    if (account->last)
        printf("  span: %s to %s UTC (%s)\n", pf_timestamp_date(account->first).text,
               pf_timestamp_date(account->last).text,
               pf_quantity_label(pf_timestamp_seconds_between(account->first, account->last),
                                 PF_UNIT_SECONDS)
                   .text);
}

static void add_account(cJSON *tree, const char *path, const pf_log_account *account)
{
    g_autofree char *name = pf_text_printable(path);
    cJSON *item = pf_draft_item(tree, "inputs");
    cJSON_AddStringToObject(item, "file", name);
    cJSON_AddStringToObject(item, "format", account->format);
    cJSON_AddNumberToObject(item, "rows_read", (double)account->read);
    cJSON_AddNumberToObject(item, "rows_kept", (double)account->kept);
    cJSON *left_out = cJSON_AddObjectToObject(item, "left_out");
    for (const pf_omission *omission = account->omissions; omission->reason; omission++)
        cJSON_AddNumberToObject(left_out, omission->reason, (double)omission->rows);
    cJSON_AddNumberToObject(item, "bytes", account->bytes);
    if (account->columns)
        cJSON_AddStringToObject(item, "columns", account->columns);
    if (account->last) {
        cJSON_AddNumberToObject(item, "first_s", pf_timestamp_seconds_between(0, account->first));
        cJSON_AddNumberToObject(item, "last_s", pf_timestamp_seconds_between(0, account->last));
    }
}

static int open_logs(GPtrArray *logs, const char *const *paths, const pf_log_config *config,
                     const char *output, pf_error *err)
{
    size_t before = err->count;
    for (const char *const *path = paths; *path; path++) {
        pf_log *log = NULL;
        if (pf_is_named_earlier(paths, path))
            return pf_fail(err, "%s: this log is named twice; name it once", *path);
        if (pf_same_file(*path, output))
            pf_fail(err, "%s: this would overwrite an input; name another output", output);
        else if (pf_log_open(&log, *path, config, err) == 0)
            g_ptr_array_add(logs, log);
    }
    return pf_error_since(err, before);
}

static void report_logs(const GPtrArray *logs, const pf_arguments *arguments, const char *output,
                        const pf_error *err)
{
    g_autofree char *name = pf_text_printable(output);
    cJSON *tree = pf_argument(arguments, &pf_flag_json) ? cJSON_CreateObject() : NULL;
    size_t rows = 0;
    for (guint i = 0; i < logs->len; i++) {
        rows += pf_log_account_of(logs->pdata[i])->kept;
        if (tree)
            add_account(tree, arguments->operands[i], pf_log_account_of(logs->pdata[i]));
        else
            print_account(arguments->operands[i], pf_log_account_of(logs->pdata[i]));
    }
    if (!tree) {
        printf("Wrote the trace %s, with %zu rows.\n", name, rows);
        return;
    }
    cJSON_AddStringToObject(tree, "trace", name);
    cJSON_AddNumberToObject(tree, "rows", (double)rows);
    pf_print_json(tree, err);
}

/* A log of records has no header, so a column may first appear after the trace's was written. */
static void check_extras(const pf_log *log, const char *path, pf_extras written, pf_error *err)
{
    pf_extras lost = pf_log_extras(log) & ~written;
    const char *name = pf_extra_name(lost & PF_EXTRA_FILES ? PF_EXTRA_FILES : lost);
    if (lost & PF_EXTRA_FILES)
        pf_fail(err,
                "%s: its first row has no \"%s\" but a later one has; add `log.columns: %s=%s`",
                path, name, name, name);
    else if (lost)
        pf_note(err, PF_NOTE_UNUSED_FIELD,
                "%s: %s is left out, since the first row has none; to keep it, name its field with "
                "`log.columns: %s=THEIRS`",
                path, name, name);
}

static void write_logs(FILE *stream, const GPtrArray *logs, const char *const *paths, pf_error *err)
{
    g_autofree pf_log_row *rows = g_new(pf_log_row, logs->len);
    g_autofree bool *has_row = g_new(bool, logs->len);
    pf_extras extras = 0;
    for (guint i = 0; i < logs->len; i++) {
        has_row[i] = pf_log_next(logs->pdata[i], &rows[i], err);
        extras |= pf_log_extras(logs->pdata[i]);
    }
    pf_trace_write_header(stream, extras);
    for (guint i = 0; i < logs->len; i++) {
        for (; has_row[i] && !ferror(stream);
             has_row[i] = pf_log_next(logs->pdata[i], &rows[i], err))
            pf_trace_write_row(stream, &rows[i], extras);
        check_extras(logs->pdata[i], paths[i], extras, err);
    }
}

static void import_logs(const pf_arguments *arguments, const char *path, pf_error *err)
{
    g_autoptr(pf_document) flags = NULL;
    const pf_log_config *config = pf_log_flags_read(&flags, arguments, err);
    g_autoptr(GPtrArray) logs = g_ptr_array_new_with_free_func((GDestroyNotify)pf_log_close);
    g_auto(pf_output) output = {0};
    if (!config || open_logs(logs, arguments->operands, config, path, err) < 0 ||
        pf_output_open(&output, path, err) < 0)
        return;
    write_logs(output.stream, logs, arguments->operands, err);
    if (!err->count && pf_output_commit(&output, err) == 0)
        report_logs(logs, arguments, path, err);
}

static void print_assumption(const cJSON *assumption)
{
    enum { NAMES_SHOWN = 3 };
    int count = cJSON_GetArraySize(assumption);
    printf("  %s", assumption->string);
    for (int i = 0; i < MIN(count, NAMES_SHOWN); i++)
        printf("%s%s", i ? ", " : " (", cJSON_GetArrayItem(assumption, i)->valuestring);
    if (count > NAMES_SHOWN)
        printf(" and %d more", count - NAMES_SHOWN);
    puts(count ? ")" : "");
}

static void print_draft(const pf_draft *draft, const char *output, const char *platform)
{
    for (guint i = 0; i < draft->accounts->len; i++)
        print_account(draft->read->pdata[i], &g_array_index(draft->accounts, pf_log_account, i));
    for (const cJSON *count = draft->counts->child; count; count = count->next) {
        g_autofree char *words = g_strdelimit(g_strdup(count->string), "_", ' ');
        printf("%s: %.0f\n", words, count->valuedouble);
    }
    if (draft->assumed->child)
        puts("Assumed (--json gives every name):");
    for (const cJSON *assumption = draft->assumed->child; assumption; assumption = assumption->next)
        print_assumption(assumption);
    if (draft->scenario)
        printf("Wrote the scenario %s, with %d storage elements and %d workloads, and its platform "
               "%s.\n",
               output, cJSON_GetArraySize(cJSON_GetObjectItem(draft->scenario, "rses")),
               cJSON_GetArraySize(cJSON_GetObjectItem(draft->scenario, "workloads")), platform);
    else
        printf("Wrote the platform %s.\n", platform);
}

static void import_set_up(const pf_arguments *arguments, const char *path, pf_error *err)
{
    g_autoptr(pf_draft) draft = pf_draft_new();
    if (pf_import(draft, arguments->registry, arguments->operands,
                  pf_argument(arguments, &pf_flag_from), path, err) < 0 ||
        pf_draft_write(draft, path, err) < 0)
        return;
    g_autofree char *output = pf_text_printable(path);
    g_autofree char *platform = draft->scenario ? pf_draft_platform_path(output) : g_strdup(output);
    if (!pf_argument(arguments, &pf_flag_json)) {
        print_draft(draft, output, platform);
        return;
    }
    cJSON *tree = cJSON_CreateObject();
    if (draft->scenario)
        cJSON_AddStringToObject(tree, "scenario", output);
    cJSON_AddStringToObject(tree, "platform", platform);
    for (guint i = 0; i < draft->accounts->len; i++)
        add_account(tree, draft->read->pdata[i],
                    &g_array_index(draft->accounts, pf_log_account, i));
    if (draft->counts->child) {
        cJSON_AddItemToObject(tree, "counts", cJSON_Duplicate(draft->counts, true));
        cJSON_AddItemToObject(tree, "assumed", cJSON_Duplicate(draft->assumed, true));
    }
    pf_print_json(tree, err);
}

static void run(const pf_arguments *arguments, pf_error *err)
{
    const char *path = pf_argument(arguments, &output_flag);
    const pf_importer *importer = NULL;
    if (pf_importer_for(&importer, arguments->registry, arguments->operands[0],
                        pf_argument(arguments, &pf_flag_from), err) == 0)
        (importer && !pf_log_flag_given(arguments) ? import_set_up : import_logs)(arguments, path,
                                                                                  err);
}

static const pf_flag *const flags[] = {&output_flag, PF_LOG_FLAGS, &pf_flag_json, NULL};

const pf_command pf_command_import = {
    .name = "import",
    .operands = "INPUT... -o OUTPUT",
    .summary = "Turn logs into a trace, and listings or another simulator's set-up into a scenario",
    .details =
        "Logs give one trace CSV: rucio-events, rucio-traces, fts, dcache, gridftp, globus, or any "
        "table. "
        "Listings give one scenario, or a platform if OUTPUT ends in .xml: listing (CRIC's and "
        "Rucio's, of storage "
        "elements and distances), graphml and rucio-replicas. The others are gacs (a profile's "
        "folder, or its "
        "profile.json), optorsim (its parameters file), optorsim-grid and simgrid.",
    .flags = flags,
    .least_operands = 1,
    .most_operands = G_MAXUINT,
    .run = run};
