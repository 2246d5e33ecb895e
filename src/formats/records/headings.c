/* The names of columns: how they match, the units in them, and which nobody used. */
#include "base/note.h"
#include "formats/records/syntax.h"

#include <math.h>
#include <string.h>

void pf_fold_name(char folded[PF_LONGEST_NAME], const char *name)
{
    static const char *const wrappers[] = {"_source.", "fields.", "data.", "payload."};
    for (size_t i = 0; strchr(name, '.') && i < G_N_ELEMENTS(wrappers); i++)
        if (g_ascii_strncasecmp(name, wrappers[i], strlen(wrappers[i])) == 0)
            name += strlen(wrappers[i]);
    size_t length = 0;
    for (; *name && length + 1 < PF_LONGEST_NAME && (*name != '.' || strcmp(name, ".keyword") != 0);
         name++) {
        if (name[0] == '\xc2' && name[1] == '\xa0')
            name++;
        else if (*name != ' ' && *name != '-' && *name != '_' && *name != '#')
            folded[length++] = g_ascii_tolower(*name);
    }
    folded[length] = '\0';
}

static bool is_unit(const char *word)
{
    /* "end_hour" is a part of a time, and not a count of hours. */
    static const char *const parts[] = {"day", "hour", "hr", "minute"};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        if (g_ascii_strcasecmp(word, parts[i]) == 0)
            return false;
    for (pf_unit unit = PF_UNIT_NONE; unit <= PF_UNIT_SECONDS; unit++)
        if (!isnan(pf_spelling_unit(word, unit)))
            return true;
    return g_ascii_strcasecmp(word, "utc") == 0;
}

/* Where a unit starts that has no brackets, as in "size_gb" or "sizeGB"; or NULL. */
static const char *find_suffix(const char *name)
{
    for (const char *at = name + (*name != '\0'); *at; at++) {
        bool is_hump = g_ascii_islower(at[-1]) && g_ascii_isupper(*at) && at[1];
        if ((strchr("_ ,-/", at[-1]) || is_hump || *at == '%') && is_unit(at))
            return at;
    }
    return NULL;
}

size_t pf_split_name(const char *name, char unit[PF_LONGEST_NAME])
{
    const char *bracket = strpbrk(name, "([");
    const char *start = bracket ? bracket : find_suffix(name);
    *unit = '\0';
    if (!start || start == name)
        return strlen(name);
    const char *word = start + (bracket != NULL);
    word += g_str_has_prefix(word, "in ") ? strlen("in ") : 0;
    g_strlcpy(unit, word, MIN(strcspn(word, ")]") + 1, PF_LONGEST_NAME));
    g_strstrip(unit);
    while (start > name + 1 && strchr("_ ,-/", start[-1]))
        start--;
    bool has_in = start > name + 3 && strchr("_ ", start[-3]) && strncmp(start - 2, "in", 2) == 0;
    return (size_t)(start - name) - (has_in && !bracket ? 3 : 0);
}

static int look_up(GHashTable *keys, const char *folded)
{
    return GPOINTER_TO_INT(g_hash_table_lookup(keys, folded)) - 1;
}

static void add_key(pf_records *records, GHashTable *keys, const char *name)
{
    char folded[PF_LONGEST_NAME];
    pf_fold_name(folded, name);
    if (look_up(keys, folded) < 0)
        g_hash_table_insert(keys, g_string_chunk_insert(records->names, folded),
                            GUINT_TO_POINTER(records->columns->len));
}

int pf_records_add_column(pf_records *records, const char *name)
{
    char unit[PF_LONGEST_NAME];
    gssize length = (gssize)pf_split_name(name, unit);
    char folded[PF_LONGEST_NAME];
    pf_fold_name(folded, name);
    const pf_heading column = {.is_dated = strstr(folded, "date") || strstr(folded, "created") ||
                                           g_str_has_suffix(folded, "day"),
                               .name = g_string_chunk_insert(records->names, name),
                               .bare_name = g_string_chunk_insert_len(records->names, name, length),
                               .unit = *unit ? g_string_chunk_insert(records->names, unit) : NULL};
    g_array_append_val(records->columns, column);
    add_key(records, records->keys, name);
    if (column.unit)
        add_key(records, records->bare_keys, column.bare_name);
    return (int)records->columns->len - 1;
}

int pf_records_exact_column(const pf_records *records, const char *name)
{
    char folded[PF_LONGEST_NAME];
    pf_fold_name(folded, name);
    return look_up(records->keys, folded);
}

int pf_records_column(const pf_records *records, const char *name)
{
    char folded[PF_LONGEST_NAME];
    pf_fold_name(folded, name);
    int column = look_up(records->keys, folded);
    return column >= 0 ? column : look_up(records->bare_keys, folded);
}

const char *pf_records_bare_name(const pf_records *records, int column)
{
    return pf_heading_at(records, column)->bare_name;
}

const char *pf_records_unit(const pf_records *records, int column)
{
    return pf_heading_at(records, column)->unit;
}

/* Without brackets; "" for a dash. The caller frees it. */
static char *unit_in_cell(const pf_records *records, int column)
{
    const char *text = pf_records_peek(records, column);
    text += strspn(text, "([-");
    return g_strndup(text, strcspn(text, ")]"));
}

bool pf_records_take_units(pf_records *records)
{
    int width = pf_records_column_count(records);
    /* Elements are called B or T too. */
    bool are_units = true, has_sign = false;
    for (int i = 0; are_units && i < width; i++) {
        g_autofree char *unit = unit_in_cell(records, i);
        const char *text = pf_records_peek(records, i);
        are_units = !*unit || is_unit(unit);
        has_sign = has_sign || (i ? *text && (text[1] || !g_ascii_isupper(*text))
                                  : *text && strchr("([-", *text));
    }
    if (!are_units || !has_sign)
        return false;
    for (int i = 0; i < width; i++) {
        g_autofree char *unit = unit_in_cell(records, i);
        if (*unit)
            pf_heading_at(records, i)->unit = g_string_chunk_insert(records->names, unit);
    }
    pf_note(&records->notes, PF_NOTE_INPUT_READING,
            "%s:%u: this row is read as the units of the columns", pf_records_path(records),
            records->line);
    return true;
}

void pf_records_use(const pf_records *records, int column)
{
    if (column >= 0)
        pf_heading_at(records, column)->was_used = true;
}

void pf_records_dedicate(const pf_records *records, int column)
{
    if (column >= 0)
        pf_heading_at(records, column)->is_dedicated = true;
}

void pf_records_note_unused(const pf_records *records, pf_error *err)
{
    enum { MOST_NAMED = 200 };
    g_autoptr(GString) names = g_string_new("");
    int count = 0;
    for (int i = 0; i < pf_records_column_count(records); i++) {
        const pf_heading *column = pf_heading_at(records, i);
        bool is_there = column->was_filled || (records->header_cells && *column->name);
        if (column->was_used || !is_there || ++count > MOST_NAMED)
            continue;
        g_string_append(names, count > 1 ? ", " : "");
        if (*column->name)
            g_string_append_printf(names, "\"%.60s\"", column->name);
        else
            g_string_append_printf(names, "number %d, which has no name", i + 1);
    }
    if (count > MOST_NAMED)
        g_string_append_printf(names, " and %d more", count - MOST_NAMED);
    if (count)
        pf_note(err, PF_NOTE_UNUSED_FIELD, "%s: %s %s%s not used: %s", pf_records_path(records),
                count > 1 ? "these" : "this", pf_records_is_table(records) ? "column" : "field",
                count > 1 ? "s are" : " is", names->str);
}
