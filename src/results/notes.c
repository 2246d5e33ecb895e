#include "results/notes.h"

#include "base/note.h"

static void add_note(cJSON *list, const char *code, const char *text)
{
    cJSON *item = cJSON_CreateObject();
    cJSON_AddStringToObject(item, "code", code);
    cJSON_AddStringToObject(item, "text", text);
    cJSON_AddItemToArray(list, item);
}

cJSON *pf_notes_as_json(const pf_error *err)
{
    cJSON *list = cJSON_CreateArray();
    for (guint i = 0; i < pf_note_count(err); i++) {
        const pf_note_entry *note = pf_note_at(err, i);
        if (note->code != PF_NOTE_HINT)
            add_note(list, pf_note_kinds[note->code].name, note->text);
    }
    return list;
}

void pf_notes_record(pf_recorder *recorder, const pf_error *err)
{
    g_autoptr(cJSON) list = pf_notes_as_json(err);
    for (const cJSON *note = list->child; note; note = note->next)
        pf_recorder_add(recorder, &pf_note_records,
                        &(pf_note_record){cJSON_GetObjectItem(note, "code")->valuestring,
                                          cJSON_GetObjectItem(note, "text")->valuestring});
}

static void keep_note(void *list, const pf_cell *row)
{
    if (row[1].text && row[2].text)
        add_note(list, row[1].text, row[2].text);
}

cJSON *pf_store_notes(pf_store *store, int64_t run, pf_error *err)
{
    g_autoptr(cJSON) list = cJSON_CreateArray();
    const pf_row_visitor visitor = {.row = keep_note, .context = list};
    return pf_store_export(store, run, pf_note_records.name, &visitor, err) < 0
               ? NULL
               : g_steal_pointer(&list);
}
