#include "base/note.h"
#include "cli/command.h"
#include "cli/print.h"
#include "results/notes.h"
#include "study/pack.h"
#include "study/run_notes.h"

static const pf_flag pack_flag = {
    .name = "--pack",
    .value = "DIR",
    .help = "In place of a table: writes a new folder from which the run repeats on any machine."};

static void pack(pf_store *store, const pf_stored_run *run, const pf_arguments *arguments,
                 pf_error *err)
{
    const char *folder = pf_argument(arguments, &pack_flag);
    g_autofree char *command = pf_pack_write(store, run, folder, err);
    g_autofree char *name = g_filename_display_name(folder);
    if (command && pf_argument(arguments, &pf_flag_json)) {
        cJSON *tree = cJSON_CreateObject();
        cJSON_AddStringToObject(tree, "folder", name);
        cJSON_AddStringToObject(tree, "command", command);
        pf_print_json(tree, err);
    } else if (command) {
        printf("Run %" G_GINT64_FORMAT " is packed in %s. To repeat it, give this there:\n%s\n",
               run->id, name, command);
    }
}

static int tell_notes(pf_store *store, const pf_stored_run *run, pf_error *err)
{
    g_autoptr(cJSON) stored = pf_store_notes(store, run->id, err);
    g_autoptr(pf_run_notes) notes = pf_run_notes_new();
    pf_run_notes_add(notes, stored, "");
    pf_run_notes_tell(notes, err);
    return stored ? 0 : -1;
}

static void run(const pf_arguments *arguments, pf_error *err)
{
    const char *table = arguments->operands[1];
    if (!table == !pf_argument(arguments, &pack_flag)) {
        pf_fail(err, "export needs a table or --pack; write: petaflow export RUN TABLE, or "
                     "petaflow export RUN --pack DIR");
        return;
    }
    g_autoptr(pf_store) store = pf_argument_store(arguments, PF_STORE_READ, err);
    g_autoptr(pf_stored_run) stored =
        store ? pf_stored_run_read(store, arguments->operands[0], err) : NULL;
    if (stored && !table)
        pack(store, stored, arguments, err);
    bool as_json = pf_argument(arguments, &pf_flag_json) != NULL;
    if (!stored || !table || (as_json && tell_notes(store, stored, err) < 0))
        return;
    if (!g_str_equal(stored->status, "done"))
        pf_note(err, PF_NOTE_WORK_UNFINISHED,
                "run %" G_GINT64_FORMAT " is %s, so its rows may be partial or missing", stored->id,
                stored->status);
    pf_rows rows;
    pf_rows_begin(&rows, as_json ? "rows" : NULL);
    const pf_row_visitor visitor = pf_rows_visitor(&rows);
    pf_store_export(store, stored->id, table, &visitor, err);
    pf_store_close(g_steal_pointer(&store));
    pf_rows_end(&rows, err);
}

static const pf_flag *const flags[] = {&pack_flag, &pf_flag_db, &pf_flag_json, NULL};

const pf_command pf_command_export = {
    .name = "export",
    .operands = "RUN [TABLE]",
    .summary = "Print one run's rows of a table as CSV, or pack the run to repeat it",
    .details = "RUN is an id, or \"last\". `petaflow help tables` lists the tables. Text that a "
               "spreadsheet would run as a formula gets a leading apostrophe.",
    .flags = flags,
    .least_operands = 1,
    .most_operands = 2,
    .run = run};
