/* The words for how a row ended. Only a known word for success is one. */
#include "base/note.h"
#include "formats/records/syntax.h"

#include <string.h>

/* Folded. A single letter or "active" means different things in different tables. */
static const char *const vocabulary[] = {
    [PF_ROW_SUCCEEDED] = "done ok okay success successful succeeded finished complete completed "
                         "transferred transferdone copied available passed true yes 0 200 201 204 "
                         "206 226 200ok completedsuccessfully finishedsuccessfully",
    [PF_ROW_FAILED] = "timeout timedout unsuccessful false no nok notok ko lost bad killed expired "
                      "rejected refused denied finisheddirty transferfailed submissionfailed "
                      "nosources unavailable temporaryunavailable deleted beingdeleted disabled",
    [PF_ROW_UNFINISHED] = "active running started inprogress pending queued waiting preparing "
                          "ready submitted submitting staging archiving copying transferring "
                          "retrying incomplete notused"};

typedef struct tally {
    const char *word; /* NULL for all that come after the first MOST_WORDS */
    int column;
    pf_row_state state;
    size_t rows;
} tally;

enum { MOST_WORDS = 30 };

static bool is_listed(const char *word, const char *list)
{
    size_t length = strlen(word);
    for (const char *at = list; at && length && (at = strstr(at, word)); at++)
        if ((at == list || at[-1] == ' ') && (!at[length] || at[length] == ' '))
            return true;
    return false;
}

pf_row_state pf_state_of(const char *text, const pf_state_words *own)
{
    static const char *const failures[] = {"fail", "err", "cancel", "abort"};
    char word[PF_LONGEST_NAME];
    /* Python prints a member of an enumeration so. */
    const char *member = strstr(text, "State.");
    pf_fold_name(word, member && member[strlen("State.")] ? member + strlen("State.") : text);
    if (g_str_has_suffix(word, ".") || g_str_has_suffix(word, "!"))
        word[strlen(word) - 1] = '\0';
    if (!*word)
        return PF_ROW_UNSTATED;
    if (own && is_listed(word, own->successes))
        return PF_ROW_SUCCEEDED;
    if (own && is_listed(word, own->failures))
        return PF_ROW_FAILED;
    for (pf_row_state state = PF_ROW_SUCCEEDED; state < PF_ROW_UNKNOWN; state++)
        if (is_listed(word, vocabulary[state]))
            return state;
    for (size_t i = 0; i < G_N_ELEMENTS(failures); i++)
        if (g_str_has_prefix(word, failures[i]))
            return PF_ROW_FAILED;
    bool is_code = strlen(word) == 3 && strspn(word, "0123456789") == 3;
    return is_code && strchr("45", *word) ? PF_ROW_FAILED : PF_ROW_UNKNOWN;
}

static void count(pf_records *records, int column, const char *text, pf_row_state state)
{
    if (!records->states)
        records->states = g_array_new(FALSE, FALSE, sizeof(tally));
    for (guint i = 0; i < records->states->len; i++) {
        tally *own = &g_array_index(records->states, tally, i);
        if (!own->word || (own->column == column && g_ascii_strcasecmp(own->word, text) == 0)) {
            own->rows++;
            return;
        }
    }
    const tally first = {
        records->states->len < MOST_WORDS ? g_string_chunk_insert(records->names, text) : NULL,
        column, state, 1};
    g_array_append_val(records->states, first);
}

pf_row_state pf_records_state(pf_records *records, int column, const pf_state_words *own)
{
    const char *text = pf_records_text(records, column);
    /* Under "success", 0 is false and no exit status. */
    bool is_flag = *text && strchr("01", *text) && !text[1] &&
                   g_ascii_strncasecmp(pf_records_name(records, column), "succe", 5) == 0;
    pf_row_state state = pf_state_of(!is_flag ? text : *text == '1' ? "true" : "false", own);
    if (state > PF_ROW_SUCCEEDED)
        count(records, column, text, state);
    else if (g_str_equal(text, "0"))
        pf_records_explain(records, column, "is read as a success, as an exit status would be");
    else if (state == PF_ROW_UNSTATED && column >= 0)
        pf_records_explain(records, column, "states nothing, so its row and any like it are kept");
    return state;
}

bool pf_records_hold_states(const pf_records *records, int column)
{
    g_auto(pf_error) ignored = {0};
    g_auto(pf_error) faults = {0};
    g_autoptr(pf_records) again = pf_records_reopen(records);
    bool has_known = false, has_unknown = false, are_pairs = true;
    while (again && (!has_known || (are_pairs && again->rows < 1000)) &&
           pf_records_next(again, &faults, &ignored) > 0) {
        const char *text =
            pf_records_peek(again, pf_records_column(again, pf_records_name(records, column)));
        if (!*text)
            continue;
        bool is_known = !text[1] || pf_state_of(text, NULL) != PF_ROW_UNKNOWN;
        has_known = has_known || is_known;
        has_unknown = has_unknown || !is_known;
        /* Among other pairs of letters, OK is Oklahoma. */
        are_pairs = are_pairs && strlen(text) == 2;
    }
    return !has_unknown || (has_known && !are_pairs);
}

void pf_records_note_states(const pf_records *records, pf_error *err)
{
    if (!records->states)
        return;
    g_autoptr(GString) words = g_string_new("");
    bool has_unknown = false;
    int column = g_array_index(records->states, tally, 0).column;
    for (guint i = 0; i < records->states->len; i++) {
        const tally *own = &g_array_index(records->states, tally, i);
        g_string_append_printf(words, "%s%zu ", i ? ", " : "", own->rows);
        if (own->word)
            g_string_append_printf(words, "\"%.40s\"%s", own->word,
                                   own->state == PF_ROW_UNKNOWN ? " (an unknown word)" : "");
        else
            g_string_append(words, "others");
        if (own->word && own->column != column)
            g_string_append_printf(words, " under \"%s\"", pf_records_name(records, own->column));
        has_unknown = has_unknown || own->state == PF_ROW_UNKNOWN;
    }
    pf_note(err, PF_NOTE_ROWS_LEFT_OUT, "%s: rows are left out for their \"%s\": %s%s",
            pf_records_path(records), pf_records_name(records, column), words->str,
            !has_unknown ? ""
            : records->terms.has_settings
                ? "; if a word means success, select it with `log.where`, or "
                  "keep all rows with `log.values: status=ok`"
                : "; if a word means success, write ok in its place");
}
