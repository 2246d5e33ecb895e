#include "study/run_notes.h"

#include "base/note.h"
#include "results/notes.h"

#include <string.h>

enum { MOST_GROUPS_NAMED = 4 };

/* Digits that are part of a name, such as DISK1 or workloads.0, are no number. */
#define QUANTITY                                                                                   \
    "\\d[\\d,]*(\\.\\d+)?(e[-+]?\\d+)?(%| ?([kMGTPE]i?)?(B|B/s|bps)\\b| ([mun]?s|min|h|d|y)\\b)?"
/* A quantity or several, and the word after it without its plural. */
#define NUMBERS "(?<![\\w.\\-\\[\"])" QUANTITY "( " QUANTITY ")*(?!\\w)((?<noun> [a-z]+?)s?\\b)?"

typedef struct shared_note {
    pf_note_code code;
    char *text; /* as the first run had it */
    bool varies;
    guint runs, groups;
    guint last_run, last_group; /* from 1 */
    GString *names;             /* of its first groups */
} shared_note;

struct pf_run_notes {
    GRegex *numbers;
    GPtrArray *notes;
    GHashTable *notes_by_form;
    guint runs, groups;
    char *group;
};

static void free_note(void *item)
{
    shared_note *note = item;
    g_free(note->text);
    g_string_free(note->names, TRUE);
    g_free(note);
}

pf_run_notes *pf_run_notes_new(void)
{
    return g_memdup2(&(pf_run_notes){.numbers = g_regex_new(NUMBERS, G_REGEX_RAW, 0, NULL),
                                     .notes = g_ptr_array_new_with_free_func(free_note),
                                     .notes_by_form = g_hash_table_new_full(g_str_hash, g_str_equal,
                                                                            g_free, NULL)},
                     sizeof(pf_run_notes));
}

void pf_run_notes_free(pf_run_notes *self)
{
    g_regex_unref(self->numbers);
    g_ptr_array_unref(self->notes);
    g_hash_table_unref(self->notes_by_form);
    g_free(self->group);
    g_free(self);
}

static shared_note *note_for(pf_run_notes *self, pf_note_code code, const char *text)
{
    g_autofree char *masked = g_regex_replace(self->numbers, text, -1, 0, "#\\g<noun>", 0, NULL);
    g_autoptr(GString) form = g_string_new(pf_note_kinds[code].name);
    g_string_append(form, masked ? masked : text);
    /* Two notes of one run stay two. */
    shared_note *note = NULL;
    while ((note = g_hash_table_lookup(self->notes_by_form, form->str)) &&
           note->last_run == self->runs)
        g_string_append_c(form, '\n');
    if (!note) {
        note = g_memdup2(
            &(shared_note){.code = code, .text = g_strdup(text), .names = g_string_new("")},
            sizeof *note);
        g_hash_table_insert(self->notes_by_form, g_strdup(form->str), note);
        g_ptr_array_add(self->notes, note);
    }
    return note;
}

static void count_note(pf_run_notes *self, pf_note_code code, const char *text)
{
    shared_note *note = note_for(self, code, text);
    note->varies = note->varies || !g_str_equal(note->text, text);
    note->runs++;
    note->last_run = self->runs;
    if (note->last_group != self->groups && note->groups++ < MOST_GROUPS_NAMED)
        g_string_append_printf(note->names, "%s%s", note->names->len ? "; " : "", self->group);
    note->last_group = self->groups;
}

static const char *text_in(const cJSON *note, const char *key)
{
    return cJSON_GetObjectItem(note, key)->valuestring;
}

static int by_text(const void *a, const void *b)
{
    return strcmp(text_in(*(const cJSON *const *)a, "text"),
                  text_in(*(const cJSON *const *)b, "text"));
}

void pf_run_notes_add(pf_run_notes *self, const cJSON *notes, const char *group)
{
    self->runs++;
    self->groups += g_strcmp0(self->group, group) != 0;
    g_free(self->group);
    self->group = g_strdup(group);
    /* In one order, whether the run is fresh or was stored. */
    g_autoptr(GPtrArray) sorted = g_ptr_array_new();
    for (cJSON *note = notes ? notes->child : NULL; note; note = note->next)
        g_ptr_array_add(sorted, note);
    g_ptr_array_sort(sorted, by_text);
    for (pf_note_code code = 0; code < PF_NOTE_CODES; code++)
        for (guint i = 0; i < sorted->len; i++)
            if (g_str_equal(text_in(sorted->pdata[i], "code"), pf_note_kinds[code].name))
                count_note(self, code, text_in(sorted->pdata[i], "text"));
}

int pf_run_notes_add_seeds(pf_run_notes *self, pf_store *store, const pf_stored_run *run,
                           const pf_seeds *seeds, pf_error *err)
{
    guint used = seeds->metrics->len, all = seeds->seeds->len;
    g_autofree char *name = g_strdup_printf("run %" G_GINT64_FORMAT, run->id);
    if (!g_str_equal(run->status, "done"))
        pf_note(err, PF_NOTE_RUNS_LEFT_OUT, "%s is %s, so its metrics may be partial or missing",
                name, run->status);
    if (used < all)
        pf_note(err, PF_NOTE_RUNS_LEFT_OUT,
                "%u of the %u seeds of %s did not finish, and are left out of its figures",
                all - used, all, name);
    g_autofree char *group = g_strconcat(used > 1 ? "seeds of " : "", name, NULL);
    for (guint i = 0; i < used; i++) {
        g_autoptr(cJSON) notes =
            pf_store_notes(store, g_array_index(seeds->seeds, pf_seed, i).run, err);
        if (!notes)
            return -1;
        pf_run_notes_add(self, notes, group);
    }
    return 0;
}

/* " (in 2 of 6 runs: a=1)", or nothing for a single run. */
static char *extent_of(const pf_run_notes *self, const shared_note *note)
{
    if (self->runs == 1)
        return g_strdup("");
    GString *text = g_string_new("");
    if (note->runs == self->runs)
        g_string_printf(text, " (in all %u runs", self->runs);
    else
        g_string_printf(text, " (in %u of %u runs", note->runs, self->runs);
    if (note->groups < self->groups)
        g_string_append_printf(text, ": %s", note->names->str);
    if (note->groups < self->groups && note->groups > MOST_GROUPS_NAMED)
        g_string_append_printf(text, "; and %u more", note->groups - MOST_GROUPS_NAMED);
    return g_string_free(
        g_string_append(text, note->varies ? "; the numbers are those of the first)" : ")"), FALSE);
}

void pf_run_notes_tell(const pf_run_notes *self, pf_error *err)
{
    for (guint i = 0; i < self->notes->len; i++) {
        const shared_note *note = self->notes->pdata[i];
        g_autofree char *extent = extent_of(self, note);
        /* A run's count of the notes that it did not keep must stay a count. */
        if (!pf_note_add_tally(err, note->code, note->text))
            pf_note(err, note->code, "%s%s", note->text, extent);
    }
}
