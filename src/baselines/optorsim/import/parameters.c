#include "baselines/optorsim/import/parameters.h"

#include "base/note.h"
#include "base/text.h"
#include "base/unicode.h"
#include "formats/io/json_use.h"

#include <math.h>
#include <string.h>

enum { SLIP = 2 }; /* letters by which a misspelt key may differ */

static void set(pf_optor_parameters *self, const char *key, const char *text, const char *place)
{
    g_autofree char *where = g_strdup_printf("%s: %s", place, key);
    const pf_setting setting = {g_string_chunk_insert(self->texts, text),
                                g_string_chunk_insert(self->texts, where)};
    g_hash_table_insert(self->settings, g_string_chunk_insert(self->texts, key),
                        g_memdup2(&setting, sizeof setting));
    pf_names_add(self->given, key);
}

int pf_optor_parameters_read(pf_optor_parameters *out, pf_draft *draft, const char *path,
                             const cJSON *changes, pf_error *err)
{
    *out = (pf_optor_parameters){path,
                                 g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free),
                                 pf_names_new(),
                                 pf_names_new(),
                                 g_string_chunk_new(1024),
                                 err};
    g_autoptr(GPtrArray) rows = pf_text_rows_read(draft, path, "", err);
    for (guint i = 0; rows && i < rows->len; i++) {
        const pf_text_row *row = rows->pdata[i];
        char *key = row->fields[0];
        size_t length = strcspn(key, "=: \t");
        const char *value = key + length + strspn(key + length, "=: \t");
        key[length] = '\0';
        if (*key != '!')
            set(out, key, value, row->where);
    }
    for (const cJSON *change = changes ? changes->child : NULL; change; change = change->next)
        set(out, change->string ? change->string : "",
            cJSON_IsString(change) ? change->valuestring
                                   : pf_number_label(change->valuedouble).text,
            path);
    return rows ? 0 : -1;
}

void pf_optor_note_unused(const pf_optor_parameters *parameters)
{
    pf_names *unused = pf_names_new();
    for (pf_id id = 1; id <= pf_names_count(parameters->given); id++) {
        pf_suggestion suggestion = {.wanted = pf_names_text(parameters->given, id)};
        for (pf_id asked = 1; asked <= pf_names_count(parameters->asked); asked++)
            pf_suggestion_offer(&suggestion, pf_names_text(parameters->asked, asked));
        if (pf_names_find(parameters->asked, suggestion.wanted))
            continue;
        const pf_setting *setting = g_hash_table_lookup(parameters->settings, suggestion.wanted);
        if (setting && suggestion.distance <= SLIP)
            pf_note(parameters->err, PF_NOTE_UNUSED_FIELD,
                    "%s: this key is unknown, and is left out; %s", setting->where,
                    pf_suggestion_advice(&suggestion));
        else
            pf_names_add(unused, suggestion.wanted);
    }
    pf_note_unused_fields(unused, parameters->path, parameters->err);
    pf_names_free(unused);
}

void pf_optor_parameters_clear(pf_optor_parameters *parameters)
{
    g_clear_pointer(&parameters->settings, g_hash_table_unref);
    g_clear_pointer(&parameters->given, pf_names_free);
    g_clear_pointer(&parameters->asked, pf_names_free);
    g_clear_pointer(&parameters->texts, g_string_chunk_free);
}

pf_setting pf_optor_text(const pf_optor_parameters *parameters, const char *key,
                         const char *fallback)
{
    const pf_setting *found = g_hash_table_lookup(parameters->settings, key);
    pf_names_add(parameters->asked, key);
    if (found && *found->text)
        return *found;
    if (!fallback)
        pf_fail(parameters->err, "%s: %s has no value; add a line \"%s = ...\"", parameters->path,
                key, key);
    return (pf_setting){fallback ? fallback : "", parameters->path};
}

double pf_optor_number(const pf_optor_parameters *parameters, const char *key, const char *fallback,
                       double least, double most)
{
    pf_setting setting = pf_optor_text(parameters, key, fallback);
    double value = 0;
    if (pf_java_number(&value, setting.text) && value >= least && value <= most)
        return value;
    if (*setting.text)
        pf_fail(parameters->err, "%s: \"%.40s\" is not usable; give a number from %g to %g",
                setting.where, setting.text, least, most);
    return least;
}

int pf_optor_choice(const pf_optor_parameters *parameters, const char *key, const char *fallback,
                    int count)
{
    double value = pf_optor_number(parameters, key, fallback, 1, count);
    if (value != floor(value))
        pf_fail(parameters->err, "%s: this numbers a choice; give a whole number",
                pf_optor_text(parameters, key, fallback).where);
    return (int)value;
}

bool pf_optor_flag(const pf_optor_parameters *parameters, const char *key)
{
    pf_setting setting = pf_optor_text(parameters, key, "no");
    bool is_on = g_ascii_strcasecmp(setting.text, "yes") == 0;
    if (!is_on && g_ascii_strcasecmp(setting.text, "no") != 0)
        pf_fail(parameters->err, "%s: \"%.40s\" is not usable; give yes or no", setting.where,
                setting.text);
    return is_on;
}

/* OptorSim's paths start where it was started: by custom, in the folder above this file's. */
const char *pf_optor_path(const pf_optor_parameters *parameters, const char *key)
{
    pf_setting setting = pf_optor_text(parameters, key, NULL);
    if (!*setting.text)
        return NULL;
    g_autofree char *folder = g_path_get_dirname(parameters->path);
    g_autofree char *name = g_path_get_basename(setting.text);
    g_autofree char *beside = g_build_filename(folder, setting.text, NULL);
    g_autofree char *above = g_build_filename(folder, "..", setting.text, NULL);
    g_autofree char *by_name = g_build_filename(folder, name, NULL);
    const char *const tries[] = {g_path_is_absolute(setting.text) ? setting.text : beside, above,
                                 setting.text, by_name};
    for (size_t i = 0; i < G_N_ELEMENTS(tries); i++) {
        g_autofree char *stored = pf_path_as_stored(tries[i]);
        if (g_file_test(stored, G_FILE_TEST_EXISTS))
            return g_string_chunk_insert(parameters->texts, stored);
    }
    pf_fail(
        parameters->err,
        "%s: there is no \"%s\" beside this file, in the folder above or in the working folder; "
        "correct the path",
        setting.where, setting.text);
    return NULL;
}
