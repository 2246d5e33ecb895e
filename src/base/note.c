#include "base/note.h"

#include "base/text.h"
#include "base/values/c_locale.h"

#include <stdarg.h>

#define TALLY_START "further notes of the kind "

const pf_note_kind pf_note_kinds[PF_NOTE_CODES] = {
    [PF_NOTE_UNUSED_KEY] = {"unused_key", "A key that was given had no effect on the result."},
    [PF_NOTE_UNUSED_FIELD] = {"unused_field",
                              "A column, field or attribute of an input file was not used."},
    [PF_NOTE_ROWS_LEFT_OUT] = {"rows_left_out", "Some rows of an input file were not used."},
    [PF_NOTE_PARTIAL_INPUT] = {"partial_input",
                               "An input file says that it holds only a part of the data."},
    [PF_NOTE_INPUT_READING] = {"input_reading",
                               "How an input was understood, where it could be read otherwise."},
    [PF_NOTE_PLATFORM_LIMIT] = {"platform_limit",
                                "The run did not keep to a limit that the platform states."},
    [PF_NOTE_ASSUMED_VALUE] = {"assumed_value",
                               "A value that the result rests on was not given, and is assumed."},
    [PF_NOTE_ASSUMED_PACE] = {"assumed_pace",
                              "A default that was not given held work back for much of the run."},
    [PF_NOTE_FITTED_VALUE] = {"fitted_value", "A value was fitted to data, and not measured."},
    [PF_NOTE_MODEL_LIMIT] = {"model_limit", "A model was used where it is known to be inexact."},
    [PF_NOTE_BEYOND_LOG] = {"beyond_log",
                            "A calibrated run leaned on a limit that its log never reached."},
    [PF_NOTE_TRANSFERS_FAILED] = {"transfers_failed", "Transfers or reads failed."},
    [PF_NOTE_JOBS_FAILED] = {"jobs_failed", "Jobs or the tasks of a workflow failed."},
    [PF_NOTE_WORK_REFUSED] = {"work_refused", "A rule, step, request or new file was refused."},
    [PF_NOTE_WORK_SKIPPED] = {"work_skipped",
                              "Work that the scenario asks for was never attempted."},
    [PF_NOTE_WORK_UNFINISHED] = {"work_unfinished", "Work was still open when the run ended."},
    [PF_NOTE_RULES_EXPIRED] = {"rules_expired", "Rules ended before their files had arrived."},
    [PF_NOTE_LAST_COPIES_DELETED] = {"last_copies_deleted",
                                     "The only copies of some files were deleted."},
    [PF_NOTE_FILES_LOST] = {"files_lost", "Faults destroyed every copy of some files."},
    [PF_NOTE_FILES_NEVER_READ] = {"files_never_read",
                                  "Inputs were drawn at random, so some files were never read."},
    [PF_NOTE_SPACE_NOT_FREED] = {"space_not_freed",
                                 "A storage element filled up, and nothing made room on it."},
    [PF_NOTE_RUNS_LEFT_OUT] = {"runs_left_out",
                               "Some runs did not finish, so a figure rests on fewer."},
    [PF_NOTE_INPUTS_DIFFER] = {"inputs_differ",
                               "Runs that are compared were made from different files or builds."},
    [PF_NOTE_UNCERTAIN_ANSWER] = {"uncertain_answer",
                                  "More seeds, values or measurements could change the answer."},
    [PF_NOTE_HINT] = {"hint", "Advice on using petaflow, which casts no doubt on a result."}};

static void free_entry(void *entry)
{
    g_free(((pf_note_entry *)entry)->text);
    g_free(entry);
}

static pf_note_entry *add_entry(pf_error *err, pf_note_code code)
{
    if (!err->notes)
        err->notes = g_ptr_array_new_with_free_func(free_entry);
    pf_note_entry *entry = g_new0(pf_note_entry, 1);
    entry->code = code;
    g_ptr_array_add(err->notes, entry);
    return entry;
}

static void count_more(pf_error *err, pf_note_code code, size_t more)
{
    pf_note_entry *tally = NULL;
    for (guint i = 0; i < pf_note_count(err); i++)
        if (pf_note_at(err, i)->code == code && pf_note_at(err, i)->stands_for)
            tally = pf_note_at(err, i);
    if (!tally)
        tally = add_entry(err, code);
    tally->stands_for += more;
    tally->is_shown = false;
    g_free(tally->text);
    tally->text = g_strdup_printf(TALLY_START "%s, which are not shown: %zu",
                                  pf_note_kinds[code].name, tally->stands_for);
}

void pf_note(pf_error *err, pf_note_code code, const char *format, ...)
{
    PF_IN_C_LOCALE;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *text = pf_text_printable(line);

    guint alike = 0;
    for (guint i = 0; i < pf_note_count(err); i++) {
        const pf_note_entry *entry = pf_note_at(err, i);
        if (entry->code == code && g_str_equal(entry->text, text))
            return;
        alike += entry->code == code;
    }
    if (alike >= PF_NOTE_MAX_KEPT)
        count_more(err, code, 1);
    else
        add_entry(err, code)->text = g_steal_pointer(&text);
}

void pf_notes_copy(pf_error *to, const pf_error *from)
{
    for (guint i = 0; i < pf_note_count(from); i++) {
        const pf_note_entry *entry = pf_note_at(from, i);
        if (entry->stands_for)
            count_more(to, entry->code, entry->stands_for);
        else
            pf_note(to, entry->code, "%s", entry->text);
    }
}

bool pf_note_add_tally(pf_error *err, pf_note_code code, const char *text)
{
    if (!g_str_has_prefix(text, TALLY_START))
        return false;
    count_more(err, code, g_ascii_strtoull(strrchr(text, ' '), NULL, 10));
    return true;
}
