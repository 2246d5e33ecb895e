/* JSON objects, one at a time: on lines, in an array, or in a list inside a wrapper, as
 * Elasticsearch answers, or in the lines of a syslog. cJSON has no streaming, so this finds where
 * each ends, and cJSON reads it. A nested value becomes the cell "outer.inner". */
#include "base/note.h"
#include "base/text.h"
#include "formats/io/json.h"
#include "formats/io/json_use.h"
#include "formats/records/search.h"
#include "formats/records/syntax.h"

#include <string.h>

enum { DEEPEST = 64, NO_LIST = -1 };

typedef struct scanner {
    int depth;
    int list_depth; /* an object that opens at this depth is a row; NO_LIST in a wrapper's rest */
    bool in_row;
    bool in_text, is_escaped;
    bool skips_line;
    char previous;   /* the last character outside of texts, blanks aside */
    pf_key_text key; /* the start of the last text */
    size_t key_length;
    bool may_be_list;                 /* a key that wrappers use has just opened a list */
    bool is_one_line;                 /* the row has not passed a line break, or only just */
    bool line_has_row, line_has_text; /* of a syslog */
    pf_key_text name;                 /* of the value that is being read */
    pf_key_text parents[DEEPEST + 2]; /* the name of each open bracket */
} scanner;

typedef struct objects {
    scanner scan; /* starts afresh after a fault */
    bool is_syslog, has_voids;
    pf_search search;
    GString *outer_keys; /* of the outermost object so far, each with a NUL */
    pf_names *unused;    /* those of objects that proved to be wrappers */
} objects;

typedef enum finding { NOTHING, ROW, BROKEN, TOO_DEEP } finding;

static const char *const list_keys[] = {
    "hits",   "responses", "docs",   "data",      "records", "rows",      "results",  "items",
    "events", "messages",  "traces", "transfers", "rses",    "distances", "replicas", NULL};

static void scan_text(scanner *scan, char byte)
{
    scan->in_text = scan->is_escaped || byte != '"';
    scan->is_escaped = !scan->is_escaped && byte == '\\';
    if (scan->in_text && scan->key_length + 1 < sizeof scan->key)
        scan->key[scan->key_length++] = byte;
    scan->key[scan->key_length] = '\0';
}

static void open_object(pf_records *records, scanner *scan)
{
    if (scan->may_be_list)
        scan->list_depth = scan->depth;
    if (scan->depth++ == scan->list_depth) {
        g_string_assign(records->record, "{");
        records->line = records->lines.count + 1;
        scan->in_row = scan->is_one_line = true;
    }
}

static finding close_bracket(scanner *scan)
{
    if (--scan->depth < 0)
        return BROKEN;
    if (scan->in_row && scan->depth == scan->list_depth) {
        scan->in_row = false;
        return ROW;
    }
    if (scan->depth < scan->list_depth || !scan->depth)
        scan->list_depth = scan->depth ? NO_LIST : 0;
    return NOTHING;
}

/* Follows names and plain values, for what a search says of itself. */
static void follow_names(objects *self, char byte)
{
    enum { DEEPEST_OF_SEARCH = 6 };
    scanner *scan = &self->scan;
    if (byte == ':' && scan->depth == 1 && self->outer_keys->len < PF_LONGEST_RECORD)
        g_string_append_len(self->outer_keys, scan->key, (gssize)strlen(scan->key) + 1);
    if (byte == ':' || byte == '{' || byte == '[') {
        if (byte != ':')
            memcpy(scan->parents[scan->depth], scan->name, sizeof scan->name);
        g_strlcpy(scan->name, byte == ':' ? scan->key : "", sizeof scan->name);
    } else if (byte == ',' || byte == '}') {
        if (*scan->name && scan->depth <= DEEPEST_OF_SEARCH)
            pf_search_see(&self->search, scan->parents, scan->depth, scan->name, scan->key);
        *scan->name = '\0';
    } else if (*scan->name && byte != '"') {
        scan->key_length = scan->previous == ':' ? 0 : MIN(scan->key_length, sizeof scan->key - 2);
        scan->key[scan->key_length++] = byte;
        scan->key[scan->key_length] = '\0';
    }
}

/* Called as an outermost object closes. What a search says of itself is used. */
static void account_for_outer_keys(objects *self, bool is_wrapper)
{
    static const char *const of_search[] = {
        "took", "timed_out", "terminated_early", "_shards", "_clusters", "_scroll_id", NULL};
    const GString *keys = self->outer_keys;
    for (const char *key = keys->str; is_wrapper && key < keys->str + keys->len;
         key += strlen(key) + 1)
        if (!g_strv_contains(list_keys, key) && !pf_search_wraps(key) &&
            pf_names_count(self->unused) < PF_MOST_COLUMNS &&
            !(self->search.has_hits && g_strv_contains(of_search, key)))
            pf_names_add(self->unused, key);
    g_string_truncate(self->outer_keys, 0);
}

static finding scan_structure(pf_records *records, scanner *scan, char byte)
{
    bool is_between_rows = !scan->in_row && scan->depth == scan->list_depth;
    bool opens_list = byte == '[' && scan->previous == ':' &&
                      g_strv_contains(list_keys, scan->key) &&
                      (scan->list_depth <= 0 || g_str_equal(scan->key, "hits"));
    objects *self = records->state;
    finding found = NOTHING;
    follow_names(self, byte);
    if (opens_list && g_str_equal(scan->key, "hits") && scan->depth &&
        g_str_equal(scan->parents[scan->depth - 1], "hits")) {
        /* What holds it is no row, even if it is empty. */
        self->search.has_hits = true;
        scan->in_row = false;
        scan->list_depth = ++scan->depth;
    } else if (byte == '{') {
        open_object(records, scan);
    } else if (byte == '[') {
        scan->list_depth += is_between_rows;
        scan->depth++;
    } else if (byte == '}' || byte == ']') {
        found = close_bracket(scan);
        if (!scan->depth)
            account_for_outer_keys(self, found != ROW);
    } else if (is_between_rows) {
        /* FTS's spool opens each message with its kind: CO, ST, SS or OP. */
        scan->skips_line = strchr("/#`", byte) != NULL;
        found = strchr(",COSTP/#`", byte) ? NOTHING : BROKEN;
    } else if (byte == '"') {
        scan->in_text = true;
        scan->key_length = 0;
    }
    scan->may_be_list = opens_list;
    scan->previous = byte;
    return scan->depth > DEEPEST ? TOO_DEEP : found;
}

/* Outside the objects. A line without one is a row without fields, so that it is counted. */
static finding scan_syslog(pf_records *records, scanner *scan, char byte)
{
    bool is_bare = byte == '\n' && scan->line_has_text && !scan->line_has_row;
    scan->line_has_text = byte != '\n' && (scan->line_has_text || !g_ascii_isspace(byte));
    scan->line_has_row = byte != '\n' && scan->line_has_row;
    if (!is_bare)
        return NOTHING;
    g_string_assign(records->record, "{}");
    records->line = records->lines.count + 1;
    return ROW;
}

static finding scan_byte(pf_records *records, scanner *scan, char byte)
{
    if (scan->skips_line) {
        scan->skips_line = byte != '\n';
        return NOTHING;
    }
    if (!scan->depth && byte != '{' && ((objects *)records->state)->is_syslog)
        return scan_syslog(records, scan, byte);
    scan->line_has_row = true;
    if (scan->in_row)
        g_string_append_c(records->record, byte);
    if (scan->in_text) {
        scan_text(scan, byte);
        return byte == '\n' ? BROKEN : NOTHING;
    }
    return (unsigned char)byte <= ' ' ? NOTHING : scan_structure(records, scan, byte);
}

/* Whether a line of JSON lines was cut short, and this byte opens the next. */
static bool starts_over(const pf_records *records, scanner *scan, char byte)
{
    const GString *row = records->record;
    if (!scan->in_row || !scan->is_one_line || row->str[row->len - 1] != '\n')
        return false;
    scan->is_one_line = false;
    return ((objects *)records->state)->is_syslog ||
           (byte == '{' && scan->list_depth == 0 && scan->previous != '[');
}

/* A list fits in no cell, but a note can name it. */
static void leave_out(pf_records *records, const char *name)
{
    pf_records_put(records, name, "", -1);
    int column = pf_records_exact_column(records, name);
    if (column >= 0)
        pf_heading_at(records, column)->was_filled = true;
}

static void flatten(pf_records *records, GString *name, const cJSON *value)
{
    static const char *const packed[] = {"payload", "file_metadata", "job_metadata", NULL};
    size_t length = name->len;
    if (cJSON_IsObject(value)) {
        for (const cJSON *inner = value->child; inner; inner = inner->next) {
            g_string_append(length ? g_string_append_c(name, '.') : name, inner->string);
            if (name->len < PF_LONGEST_NAME)
                flatten(records, name, inner);
            g_string_truncate(name, length);
        }
    } else if (cJSON_IsArray(value)) {
        /* Elasticsearch's "fields" wraps every value so. */
        if (value->child && !value->child->next)
            flatten(records, name, value->child);
        else if (value->child)
            leave_out(records, name->str);
    } else if (cJSON_IsNumber(value)) {
        pf_heading *cell =
            pf_records_put(records, name->str, pf_number_label(value->valuedouble).text, -1);
        if (cell)
            cell->is_number = true;
    } else if (!cJSON_IsString(value)) {
        pf_records_put(records, name->str,
                       cJSON_IsNull(value)   ? ""
                       : cJSON_IsTrue(value) ? "true"
                                             : "false",
                       -1);
    } else if (*value->valuestring == '{' && value->string &&
               g_strv_contains(packed, value->string)) {
        g_autoptr(cJSON) inner = cJSON_Parse(value->valuestring);
        if (inner)
            flatten(records, name, inner);
    } else {
        pf_records_put(records, name->str, value->valuestring, -1);
    }
}

/* Python writes NaN and Infinity, which JSON lacks. */
static void void_non_numbers(pf_records *records)
{
    static GRegex *words;
    GString *row = records->record;
    objects *self = records->state;
    if (!strstr(row->str, "NaN") && !strstr(row->str, "Infinity"))
        return;
    if (!words)
        words = g_regex_new("\"(?:[^\"\\\\]++|\\\\.)*+\"(*SKIP)(*F)|-?Infinity|NaN", G_REGEX_RAW, 0,
                            NULL);
    g_autofree char *strict = g_regex_replace_literal(words, row->str, -1, 0, "null", 0, NULL);
    if (!strict || g_str_equal(strict, row->str))
        return;
    g_string_assign(row, strict);
    if (!self->has_voids)
        pf_note(&records->notes, PF_NOTE_INPUT_READING,
                "%s:%u: NaN and Infinity are read as missing values, here and in any later row",
                pf_records_path(records), records->line);
    self->has_voids = true;
}

static bool take_row(pf_records *records, pf_error *faults)
{
    void_non_numbers(records);
    g_autoptr(cJSON) row =
        pf_json_parse(records->record->str, pf_records_path(records), records->line, faults);
    g_autoptr(GString) name = g_string_sized_new(PF_LONGEST_NAME);
    if (!row || !pf_search_admit(&((objects *)records->state)->search, row))
        return false;
    flatten(records, name, row);
    return true;
}

static void report_broken(pf_records *records, scanner *scan, bool at_line_start, pf_error *faults)
{
    const char *start = scan->in_row ? records->record->str : records->lines.unread;
    size_t length = MIN(scan->in_row ? records->record->len : records->lines.unread_length, 40);
    pf_fail(faults,
            "%s:%u: near '%.*s': this is no whole JSON object; complete it, or remove it if the "
            "file was cut there",
            pf_records_path(records), scan->in_row ? records->line : records->lines.count + 1,
            (int)length, start);
    int depth = MAX(scan->list_depth, 0);
    *scan = (scanner){.depth = depth, .list_depth = depth, .skips_line = !at_line_start};
}

static int finish(pf_records *records, scanner *scan, pf_error *faults)
{
    if (scan->in_row)
        report_broken(records, scan, true, faults);
    else if (scan->depth)
        pf_fail(faults,
                "%s:%u: the JSON ends too early, so rows may be missing; copy the file again, or "
                "close its brackets",
                pf_records_path(records), records->lines.count + 1);
    *scan = (scanner){0};
    const objects *self = records->state;
    pf_search_note(&self->search, pf_records_path(records), &records->notes);
    pf_note_unused_fields(self->unused, pf_records_path(records), &records->notes);
    return 0;
}

static int next_row(pf_records *records, pf_error *faults, pf_error *err)
{
    scanner *scan = &((objects *)records->state)->scan;
    pf_lines *in = &records->lines;
    while (!pf_records_gave_up(err)) {
        ssize_t length = in->unread_length ? (ssize_t)in->unread_length
                                           : pf_input_next(in->input, &in->unread, err);
        if (length <= 0)
            return length < 0 ? -1 : finish(records, scan, faults);
        in->unread_length = (size_t)length;
        char byte = (char)(*in->unread == '\r' ? '\n' : *in->unread);
        if (starts_over(records, scan, byte))
            report_broken(records, scan, true, faults);
        bool is_second_half = in->after_return && *in->unread == '\n';
        finding found = is_second_half ? NOTHING : scan_byte(records, scan, byte);
        if (found == TOO_DEEP || records->record->len > PF_LONGEST_RECORD)
            return pf_fail(err,
                           "%s:%u: this object is nested over %d deep or is longer than 1 MB, "
                           "which are the limits; give one object a row",
                           pf_records_path(records), MAX(records->line, 1), DEEPEST);
        if (found == BROKEN)
            report_broken(records, scan, byte == '\n', faults);
        in->count += byte == '\n' && !is_second_half;
        in->after_return = *in->unread++ == '\r';
        in->unread_length--;
        if (found == ROW && take_row(records, faults))
            return 1;
    }
    return -1;
}

static bool opens_with_json(const char *head)
{
    return pf_text_matches("\\A(\\s*+(//|#|```).*+)*+\\s*+((CO|ST|SS|OP) ?)?(\\{|\\[\\s*[][{/])",
                           head);
}

/* As Rucio's Hermes writes it, or any line of a time, some words and an object. */
static bool is_syslog(const char *head)
{
    return !opens_with_json(head) &&
           pf_text_matches(
               "(?m)^([^\"{\\n]*Sending message: |(<\\d+>\\d? ?|\\[)?([A-Z][a-z]{2} +\\d+|"
               "\\d{4}-\\d\\d-\\d\\d)[T ]\\d\\d:\\d\\d[^\\s,;|]*+(,\\d{3}]?)?"
               " ([^\"{,;\\n]*:|[^\"{,;|\\t\\n]*) ?)\\{\"",
               head);
}

static bool recognises(const char *head)
{
    return opens_with_json(head) || is_syslog(head);
}

static int open_objects(pf_records *records, const char *head, pf_error *err)
{
    (void)err;
    objects *self = records->state = g_new0(objects, 1);
    self->is_syslog = is_syslog(head);
    self->outer_keys = g_string_new("");
    self->unused = pf_names_new();
    return 0;
}

static void close_objects(pf_records *records)
{
    objects *self = records->state;
    pf_search_clear(&self->search);
    g_string_free(self->outer_keys, TRUE);
    pf_names_free(self->unused);
}

const pf_syntax pf_json_syntax = {recognises, open_objects, next_row, close_objects};
