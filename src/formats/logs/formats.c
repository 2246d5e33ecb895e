#include "formats/logs/format.h"

#include <string.h>

const char *const pf_trace_columns[] = {"type",        "file",       "dataset",    "source",
                                        "destination", "size",       "protocol",   "uuid",
                                        "t_submit",    "t_start",    "t_transfer", "t_validation",
                                        "t_end",       "max_rate",   "files",      "concurrency",
                                        "streams",     "pipelining", NULL};
const char *const pf_trace_types[] = {"", "download", "upload", "transfer", NULL};

const pf_log_format *const pf_log_formats[] = {
    &pf_fts_format,     &pf_rucio_traces_format, &pf_rucio_events_format, &pf_dcache_format,
    &pf_gridftp_format, &pf_globus_format,       &pf_plain_format,        NULL};

void pf_log_offer_formats(pf_suggestion *suggestion)
{
    for (size_t i = 0; pf_log_formats[i]; i++)
        pf_suggestion_offer(suggestion, pf_log_formats[i]->name);
}

const pf_log_format *pf_log_format_named(const char *name)
{
    const pf_log_format *const *format = pf_log_formats;
    while (*format && g_ascii_strcasecmp((*format)->name, name) != 0)
        format++;
    return *format;
}

bool pf_log_is_format(const char *name)
{
    return pf_log_format_named(name) != NULL;
}

const char *pf_field_name(pf_field field)
{
    return field == PF_FIELD_DURATION     ? "duration"
           : field == PF_FIELD_TOTAL_SIZE ? "total_size"
           : field == PF_FIELD_STATUS     ? "status"
                                          : pf_trace_columns[field];
}

const char *pf_extra_name(pf_extras extras)
{
    return extras ? pf_trace_columns[PF_FIELD_MAX_RATE + g_bit_nth_lsf(extras, -1)] : NULL;
}

pf_unit pf_field_unit(pf_field field)
{
    if (pf_field_is_time(field) || field == PF_FIELD_DURATION)
        return PF_UNIT_SECONDS;
    return field == PF_FIELD_SIZE || field == PF_FIELD_TOTAL_SIZE ? PF_UNIT_BYTES
           : field == PF_FIELD_MAX_RATE                           ? PF_UNIT_RATE
                                                                  : PF_UNIT_NONE;
}

bool pf_feeds_have(const pf_feed *feeds, int column)
{
    for (int field = 0; field < PF_FIELDS; field++)
        if (feeds[field].column == column)
            return true;
    return false;
}

bool pf_is_blank_cell(const char *text)
{
    static const char *const blanks[] = {"",    "-",   "null", "NULL", "None", "NaN",
                                         "NaT", "N/A", "n/a",  "#N/A", "nan",  NULL};
    return strchr("-nN#", *text) && g_strv_contains(blanks, text);
}

static int find(const pf_entry *entry, const char *names, bool must_be_filled)
{
    char name[64];
    while (*names) {
        size_t length = strcspn(names, " ");
        g_strlcpy(name, names, MIN(length + 1, sizeof name));
        int column = pf_records_column(entry->records, name);
        if (column >= 0 &&
            !(must_be_filled && pf_is_blank_cell(pf_records_peek(entry->records, column))))
            return column;
        names += length + (names[length] == ' ');
    }
    return -1;
}

int pf_entry_find(const pf_entry *entry, const char *names)
{
    return find(entry, names, true);
}

bool pf_entry_knows(const pf_entry *entry, const char *names)
{
    return find(entry, names, false) >= 0;
}

const char *pf_entry_peek(const pf_entry *entry, const char *names)
{
    return pf_records_text(entry->records, pf_entry_find(entry, names));
}

bool pf_entry_take(pf_entry *entry, pf_field field, const char *names)
{
    entry->feeds[field].column = pf_entry_find(entry, names);
    return entry->feeds[field].column >= 0;
}

void pf_entry_put(pf_entry *entry, pf_field field, const char *text, gssize length)
{
    entry->feeds[field].column = -1;
    entry->feeds[field].text = g_string_chunk_insert_len(entry->texts, text, length);
}

void pf_entry_put_did(pf_entry *entry, pf_field field, const char *scopes, const char *names)
{
    const char *scope = pf_entry_peek(entry, scopes), *name = pf_entry_peek(entry, names);
    g_autofree char *did =
        *scope && *name && !strchr(name, ':') ? g_strconcat(scope, ":", name, NULL) : NULL;
    pf_entry_put(entry, field, did ? did : name, -1);
}

const char *pf_url_host(const char *url, size_t *length)
{
    const char *colon = url + strcspn(url, ":");
    const char *host = g_str_has_prefix(colon, "://") ? colon + 3 : url;
    const char *user = memchr(host, '@', strcspn(host, "/?"));
    host = user ? user + 1 : host;
    bool has_brackets = *host == '[';
    *length = strcspn(host + has_brackets, has_brackets ? "]" : ":/?");
    return host + has_brackets;
}

const char *pf_entry_text(const pf_entry *entry, pf_field field)
{
    const pf_feed *feed = &entry->feeds[field];
    if (feed->column < 0)
        return feed->text ? feed->text : "";
    const char *text = pf_records_text(entry->records, feed->column);
    if (!*text || (pf_field_unit(field) == PF_UNIT_NONE && !pf_field_is_count(field)) ||
        !pf_is_blank_cell(text))
        return text;
    pf_records_explain(entry->records, feed->column, "is read as an empty cell");
    return "";
}
