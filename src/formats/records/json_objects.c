/* JSON objects, one at a time: on lines, in an array, or in a list inside a wrapper, as
 * Elasticsearch answers, or in the lines of a syslog. An outermost object counts as a row until a
 * list of rows opens in it. A nested value becomes the cell "outer.inner". */
#include "base/note.h"
#include "base/text.h"
#include "formats/io/json_stream.h"
#include "formats/io/json_use.h"
#include "formats/records/search.h"
#include "formats/records/syntax.h"

#include <string.h>

enum { NO_LIST = -1 };

typedef struct objects {
    pf_json_stream json; /* marked at the start of the row, while one is open */
    int list_depth; /* an object that opens at this depth is a row; NO_LIST in a wrapper's rest */
    const cJSON *fresh_list; /* holds rows, if it begins with an object */
    pf_error flaw;           /* the first in the row, which counts only if that proves to be one */
    bool is_one_line;        /* the row has not passed a line break yet */
    bool skips_line, is_syslog, has_told_of_voids;
    unsigned taken_line; /* the last that had a part of an object */
    pf_search search;
    pf_names *unused; /* the keys of objects that proved to be wrappers */
} objects;

/* The first three are as pf_records_next returns them. */
typedef enum finding { FAILURE = -1, END, ROW, NOTHING, BRACKET } finding;

static const char *const list_keys[] = {"hits",   "responses", "docs",  "data",      "records",
                                        "rows",   "results",   "items", "events",    "messages",
                                        "traces", "transfers", "rses",  "distances", "replicas",
                                        "DATA",   NULL};

static bool is_named(const cJSON *node, const char *key)
{
    return node && g_strcmp0(node->string, key) == 0;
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
        const char *digits = value->valuestring;
        pf_heading *cell = pf_records_put(
            records, name->str, digits ? digits : pf_number_label(value->valuedouble).text, -1);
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

static finding take_row(pf_records *records, const cJSON *row, pf_error *faults)
{
    objects *self = records->state;
    if (self->json.has_voids && !self->has_told_of_voids)
        pf_note(&records->notes, PF_NOTE_INPUT_READING,
                "%s:%u: NaN and Infinity are read as missing values, here and in any later row",
                pf_records_path(records), records->line);
    self->has_told_of_voids = self->has_told_of_voids || self->json.has_voids;
    pf_error_copy(faults, &self->flaw, "");
    if (self->flaw.count || !pf_search_admit(&self->search, row))
        return NOTHING;
    flatten(records, g_string_truncate(records->record, 0), row);
    return ROW;
}

static void on_opened(pf_records *records)
{
    objects *self = records->state;
    pf_json_stream *json = &self->json;
    int depth = json->depth - 1;
    const cJSON *node = json->open[depth], *parent = depth ? json->open[depth - 1] : NULL;
    bool is_in_list = !json->is_marked && depth == self->list_depth;
    if (cJSON_IsArray(node)) {
        /* What holds hits is no row, even if there are none. */
        bool holds_hits = is_named(node, "hits") && is_named(parent, "hits");
        self->search.has_hits = self->search.has_hits || holds_hits;
        json->is_marked = json->is_marked && !holds_hits;
        self->list_depth = holds_hits || is_in_list ? depth + 1 : self->list_depth;
        self->fresh_list = node->string && g_strv_contains(list_keys, node->string) &&
                                   (self->list_depth <= 0 || is_named(node, "hits"))
                               ? node
                               : NULL;
    } else if (is_in_list || (parent && parent == self->fresh_list && parent->child == node)) {
        self->fresh_list = NULL;
        self->list_depth = depth;
        json->mark = pf_json_stream_place(json);
        json->mark.offset--;
        json->mark.column--;
        json->is_marked = self->is_one_line = true;
        json->has_voids = false;
        records->line = json->mark.line;
        pf_error_clear(&self->flaw);
    }
}

static void account_for_wrapper(objects *self, const cJSON *wrapper)
{
    for (const cJSON *field = wrapper->child; field; field = field->next)
        if (field->string && !g_strv_contains(list_keys, field->string) &&
            !pf_search_uses(&self->search, field->string) &&
            pf_names_count(self->unused) < PF_MOST_COLUMNS)
            pf_names_add(self->unused, field->string);
}

/* A search's answer is outermost, or stands in a list of them. */
static void look_for_answer(objects *self, int depth)
{
    cJSON *const *open = self->json.open;
    if (!depth || (depth == 1 && cJSON_IsArray(open[0])) || is_named(open[depth - 1], "responses"))
        pf_search_see(&self->search, open[depth]);
}

static finding on_closed(pf_records *records, pf_error *faults)
{
    objects *self = records->state;
    pf_json_stream *json = &self->json;
    int depth = json->depth;
    cJSON *node = json->open[depth];
    self->fresh_list = NULL;
    look_for_answer(self, depth);
    if (json->is_marked && depth > self->list_depth)
        return NOTHING;
    if (json->is_marked) {
        json->is_marked = false;
        records->object = node;
        return take_row(records, node, faults);
    }
    if (depth < self->list_depth || !depth)
        self->list_depth = node->string ? NO_LIST : depth;
    if (!depth)
        account_for_wrapper(self, node);
    /* So that a wrapper of any length fits in memory. */
    if (!depth || cJSON_IsArray(json->open[depth - 1])) {
        pf_json_stream_drop(json, depth);
        json->is_after_value = depth && depth != self->list_depth;
    }
    return NOTHING;
}

/* Reading goes on with the next line, in the list of rows. */
static finding report_broken(pf_records *records, pf_error *faults)
{
    objects *self = records->state;
    pf_json_stream *json = &self->json;
    const pf_json_place start = json->is_marked ? json->mark : pf_json_stream_place(json);
    const char *text = json->text->str + start.offset;
    pf_fail(faults,
            "%s:%u: near '%.*s': this is no whole JSON object; complete it, or remove it if the "
            "file was cut there",
            pf_records_path(records), start.line, (int)MIN(strcspn(text, "\r\n"), 40), text);
    self->list_depth = MAX(self->list_depth, 0);
    if (json->is_marked || json->depth > self->list_depth)
        pf_json_stream_drop(json, self->list_depth);
    json->is_marked = false;
    self->fresh_list = NULL;
    self->skips_line = true;
    return NOTHING;
}

/* Whether the row's line was cut short, so that what was read after it belongs to the next. */
static bool has_run_on(objects *self)
{
    pf_json_stream *json = &self->json;
    if (!json->is_marked || !self->is_one_line ||
        pf_json_stream_place(json).line == json->mark.line)
        return false;
    self->is_one_line = false;
    const char *row = json->text->str + json->mark.offset;
    const char *last = row + strcspn(row, "\r\n");
    char next = last[strncmp(last, "\r\n", 2) == 0 ? 2 : 1];
    while (g_ascii_isspace(*last))
        last--;
    return self->is_syslog || (next == '{' && self->list_depth == 0 && *last != '[');
}

static finding finish(pf_records *records, pf_error *faults)
{
    objects *self = records->state;
    pf_json_stream *json = &self->json;
    json->at = json->text->len;
    if (json->is_marked)
        report_broken(records, faults);
    else if (json->depth)
        pf_fail(faults,
                "%s:%u: the JSON ends too early, so rows may be missing; copy the file again, or "
                "close its brackets",
                pf_records_path(records), pf_json_stream_place(json).line);
    for (int depth = 0; depth < json->depth; depth++)
        look_for_answer(self, depth);
    pf_json_stream_drop(json, self->list_depth = 0);
    pf_search_note(&self->search, pf_records_path(records), &records->notes);
    pf_note_unused_fields(self->unused, pf_records_path(records), &records->notes);
    return END;
}

static finding read_to_bracket(pf_records *records, pf_error *faults, pf_error *err)
{
    objects *self = records->state;
    pf_json_stream *json = &self->json;
    pf_json_event event = pf_json_stream_next(json, err);
    if (event == PF_JSON_INVALID && json->is_marked && !self->flaw.count)
        pf_json_stream_refuse(json, event, &self->flaw);
    if (event == PF_JSON_INVALID)
        event = pf_json_stream_recover(json, err);
    if (event == PF_JSON_FAILED)
        return FAILURE;
    if (has_run_on(self)) {
        json->at = json->mark.offset;
        self->taken_line = pf_json_stream_place(json).line;
        return report_broken(records, faults);
    }
    self->taken_line = self->is_syslog ? pf_json_stream_place(json).line : 0;
    if (event == PF_JSON_OPENED)
        on_opened(records);
    return event == PF_JSON_CLOSED  ? on_closed(records, faults)
           : event == PF_JSON_CUT   ? report_broken(records, faults)
           : event == PF_JSON_ENDED ? finish(records, faults)
                                    : NOTHING;
}

/* A line without an object is a row without fields, so that it is counted. */
static finding skip_syslog_words(pf_records *records, size_t length)
{
    objects *self = records->state;
    pf_json_stream *json = &self->json;
    const char *words = json->text->str + json->at;
    records->line = pf_json_stream_place(json).line;
    json->at += length + (words[length] != '{');
    if (words[length] == '{')
        return BRACKET;
    return strspn(words, " \t\v\f") < length && records->line != self->taken_line ? ROW : NOTHING;
}

/* What stands between two rows need not be JSON: FTS's spool opens each message with its kind (CO,
 * ST, SS or OP) and ends it with a control character, and people add remarks. */
static finding skip_to_bracket(pf_records *records, pf_error *faults, pf_error *err)
{
    objects *self = records->state;
    pf_json_stream *json = &self->json;
    const char *rest = json->text->str + json->at;
    if (self->skips_line) {
        json->at += strcspn(rest, "\r\n");
        self->skips_line = json->at == json->text->len;
        if (!self->skips_line)
            return NOTHING;
    } else if (self->is_syslog && !json->depth) {
        size_t length = strcspn(rest, "{\r\n");
        if (rest[length])
            return skip_syslog_words(records, length);
    } else {
        for (; *rest && ((unsigned char)*rest <= ' ' || strchr(",COSTP", *rest)); rest++)
            json->at++;
        if (*rest && strchr(json->depth ? "{[]}" : "{[", *rest))
            return BRACKET;
        self->skips_line = *rest != '\0';
        if (*rest)
            return strchr("/#`", *rest) ? NOTHING : report_broken(records, faults);
    }
    int status = pf_json_stream_refill(json, err);
    return status < 0 ? FAILURE : status ? NOTHING : finish(records, faults);
}

static int next_row(pf_records *records, pf_error *faults, pf_error *err)
{
    objects *self = records->state;
    finding found = NOTHING;
    while (found == NOTHING && !pf_records_gave_up(err)) {
        if (g_steal_pointer(&records->object))
            pf_json_stream_drop(&self->json, self->list_depth);
        found =
            self->json.depth == self->list_depth ? skip_to_bracket(records, faults, err) : BRACKET;
        if (found == BRACKET)
            found = read_to_bracket(records, faults, err);
    }
    return found == NOTHING ? FAILURE : found;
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
    self->json = (pf_json_stream){
        .path = pf_records_path(records), .text = g_string_new(""), .log = records->lines.input};
    self->unused = pf_names_new();
    return 0;
}

static void close_objects(pf_records *records)
{
    objects *self = records->state;
    pf_search_clear(&self->search);
    pf_json_stream_clear(&self->json);
    pf_error_clear(&self->flaw);
    pf_names_free(self->unused);
}

const pf_syntax pf_json_syntax = {recognises, open_objects, next_row, close_objects};
