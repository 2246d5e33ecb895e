#include "formats/io/json_stream.h"

#include "base/unicode.h"

#include <string.h>
#include <yajl/yajl_parse.h>

enum { MOST_VALUES = 5 * 1000 * 1000, LONGEST_KEPT = 1 << 20, EXACT_DIGITS = 15 };

#define BLANKS " \t\r\n\v\f"

pf_json_place pf_json_stream_place(pf_json_stream *self)
{
    pf_json_place place = self->at < self->counted.offset ? self->mark : self->counted;
    place.line = MAX(place.line, 1);
    for (const char *text = self->text->str; place.offset < self->at; place.offset++) {
        char byte = text[place.offset];
        bool is_break = byte == '\n' || byte == '\r';
        place.line += is_break && (byte == '\r' || !place.offset || text[place.offset - 1] != '\r');
        place.column = is_break ? 0 : place.column + 1;
    }
    return self->counted = place;
}

static int refuse(pf_json_stream *self, const char *cause, pf_error *err)
{
    const pf_json_place place = pf_json_stream_place(self);
    const char *from = self->text->str + self->at - MIN(MIN(place.column, self->at), 30);
    from += strspn(from, " \t");
    return pf_fail(err, "%s:%u:%zu: near '%.*s': %s", self->path, place.line, place.column + 1,
                   (int)MIN(strcspn(from, "\r\n"), 60), from, cause);
}

int pf_json_stream_refill(pf_json_stream *self, pf_error *err)
{
    if (!self->log || self->has_ended)
        return 0;
    pf_json_place first = pf_json_stream_place(self);
    first = self->is_marked ? self->mark : first;
    if (self->text->len - first.offset > LONGEST_KEPT)
        return pf_fail(err,
                       "%s:%u: this object is longer than 1 MB, which is the limit; give one "
                       "object a row",
                       self->path, first.line);
    /* One byte more stays, since it may be the CR of a CR LF. */
    size_t spent = first.offset - MIN(first.offset, 1);
    g_string_erase(self->text, 0, (gssize)spent);
    self->at -= spent;
    self->counted.offset -= spent;
    self->mark.offset = first.offset - spent;
    const char *data = NULL;
    ssize_t length = pf_input_next(self->log, &data, err);
    g_string_append_len(self->text, data, MAX(length, 0));
    self->has_ended = length == 0;
    return (int)MIN(length, 1);
}

/* The tree. */

static char *copy_text(const char *text, size_t length)
{
    char *copy = memcpy(cJSON_malloc(length + 1), text, length);
    copy[length] = '\0';
    g_autofree char *composed = pf_composed(copy);
    if (!composed)
        return copy;
    cJSON_free(copy);
    return memcpy(cJSON_malloc(strlen(composed) + 1), composed, strlen(composed) + 1);
}

static bool is_in_object(const pf_json_stream *self)
{
    return self->depth && cJSON_IsObject(self->open[self->depth - 1]);
}

static pf_json_event add_value(pf_json_stream *self, cJSON *node)
{
    if (self->lines) {
        unsigned line = self->key ? self->key_line : pf_json_stream_place(self).line;
        g_array_append_val(self->lines, line);
    }
    node->string = g_steal_pointer(&self->key);
    if (self->depth)
        cJSON_AddItemToArray(self->open[self->depth - 1], node);
    self->open[self->depth] = node;
    self->is_after_value = !cJSON_IsObject(node) && !cJSON_IsArray(node);
    self->depth += !self->is_after_value;
    if (++self->values > MOST_VALUES || self->depth > PF_JSON_DEEPEST)
        return PF_JSON_FAILED;
    return !self->is_after_value ? PF_JSON_OPENED : self->depth ? PF_JSON_MOVED : PF_JSON_CLOSED;
}

/* A key, if one is due. */
static pf_json_event add_text(pf_json_stream *self, const char *text, size_t length)
{
    if (!self->key && is_in_object(self)) {
        self->key = copy_text(text, length);
        self->key_line = self->lines ? pf_json_stream_place(self).line : 0;
        return PF_JSON_MOVED;
    }
    cJSON *node = cJSON_CreateNull();
    *node = (cJSON){.type = cJSON_String, .valuestring = copy_text(text, length)};
    return add_value(self, node);
}

/* It ends at `at`. */
static pf_json_event add_number(pf_json_stream *self, size_t length)
{
    const char *text = self->text->str + self->at - length;
    cJSON *node = cJSON_CreateNumber(g_ascii_strtod(text, NULL));
    if (length > EXACT_DIGITS && *text != '0' && strspn(text, "-" G_CSET_DIGITS) == length)
        node->valuestring = copy_text(text, length);
    return add_value(self, node);
}

static pf_json_event close_bracket(pf_json_stream *self)
{
    g_clear_pointer(&self->key, cJSON_free);
    self->is_after_value = true;
    self->depth--;
    return PF_JSON_CLOSED;
}

void pf_json_stream_drop(pf_json_stream *self, int depth)
{
    cJSON *node = g_steal_pointer(&self->open[depth]);
    cJSON_Delete(depth ? cJSON_DetachItemViaPointer(self->open[depth - 1], node) : node);
    g_clear_pointer(&self->key, cJSON_free);
    self->depth = depth;
    self->is_after_value = false;
    self->values = 0;
}

/* Strict JSON, by YAJL. Its parsers cannot go on after a pause or a fault, so each stretch between
 * two brackets gets a new one. */

typedef struct stretch {
    pf_json_stream *stream;
    yajl_handle parser;
    size_t start;
    pf_json_event event;
} stretch;

static size_t token_end(const stretch *self)
{
    return self->start + yajl_get_bytes_consumed(self->parser);
}

static pf_json_stream *take_token(stretch *self)
{
    self->stream->at = token_end(self);
    return self->stream;
}

static int goes_on(stretch *self, pf_json_event event)
{
    self->event = event;
    return event == PF_JSON_MOVED;
}

static int on_null(void *self)
{
    return goes_on(self, add_value(take_token(self), cJSON_CreateNull()));
}

static int on_boolean(void *self, int value)
{
    return goes_on(self, add_value(take_token(self), cJSON_CreateBool(value)));
}

/* YAJL would take the 0 of 01 for a whole token. */
static int on_number(void *context, const char *text, size_t length)
{
    (void)text;
    stretch *self = context;
    return !g_ascii_isdigit(self->stream->text->str[token_end(self)]) &&
           goes_on(self, add_number(take_token(self), length));
}

/* YAJL would turn half a surrogate pair into "?", and a NUL would end the text. */
static int on_text(void *context, const unsigned char *text, size_t length)
{
    stretch *self = context;
    const char *raw = self->stream->text->str + self->stream->at;
    const char *end = self->stream->text->str + token_end(self);
    for (; raw < end && (raw = memchr(raw, '\\', (size_t)(end - raw))); raw += 2)
        if (g_ascii_strncasecmp(raw, "\\ud", 3) == 0 || strncmp(raw, "\\u0000", 6) == 0)
            return false;
    return goes_on(self, add_text(take_token(self), (const char *)text, length));
}

static int on_object(void *self)
{
    return goes_on(self, add_value(take_token(self), cJSON_CreateObject()));
}

static int on_list(void *self)
{
    return goes_on(self, add_value(take_token(self), cJSON_CreateArray()));
}

static int on_end(void *self)
{
    return goes_on(self, close_bracket(take_token(self)));
}

/* What brings a new parser to where the last one stopped. */
static const char *lead_in(const pf_json_stream *self)
{
    if (is_in_object(self))
        return self->key ? "{\"\"" : self->is_after_value ? "{\"\":null" : "{";
    if (self->depth)
        return self->is_after_value ? "[null" : "[";
    return self->is_after_value ? "null" : "";
}

static pf_json_event read_strictly(pf_json_stream *self)
{
    yajl_callbacks callbacks = {0};
    stretch own = {self, NULL, self->at, PF_JSON_MOVED};
    own.parser = yajl_alloc(&callbacks, NULL, &own);
    yajl_config(own.parser, yajl_dont_validate_strings, 1); /* input.h has done that */
    yajl_parse(own.parser, (const unsigned char *)lead_in(self), strlen(lead_in(self)));
    callbacks = (yajl_callbacks){on_null,   on_boolean, NULL,   NULL,    on_number, on_text,
                                 on_object, on_text,    on_end, on_list, on_end};
    yajl_status status = yajl_parse(own.parser, (const unsigned char *)self->text->str + self->at,
                                    self->text->len - self->at);
    yajl_free(own.parser);
    return own.event ? own.event : status == yajl_status_ok ? PF_JSON_ENDED : PF_JSON_INVALID;
}

/* What YAJL refuses. */

/* Matches at `at`, with as much of the log as that takes. Returns 1, 0 or -1. */
static int match_here(pf_json_stream *self, const GRegex *pattern, GMatchInfo **match,
                      pf_error *err)
{
    for (;;) {
        bool may_grow = self->log && !self->has_ended;
        if (g_regex_match_full(pattern, self->text->str, (gssize)self->text->len, (int)self->at,
                               may_grow ? G_REGEX_MATCH_PARTIAL_HARD : 0, match, NULL))
            return 1;
        if (!g_match_info_is_partial_match(*match))
            return 0;
        g_clear_pointer(match, g_match_info_unref);
        if (pf_json_stream_refill(self, err) < 0)
            return -1;
    }
}

/* Where the group starts, or NULL if it is empty. */
static char *group_of(const pf_json_stream *self, const GMatchInfo *match, int group,
                      size_t *length)
{
    int start = 0, end = 0;
    g_match_info_fetch_pos(match, group, &start, &end);
    *length = (size_t)(end - start);
    return *length ? self->text->str + start : NULL;
}

/* The one that must come before the next token; NUL if none may. */
static char due_separator(const pf_json_stream *self)
{
    return (char)(self->key ? ':' : self->is_after_value && self->depth ? ',' : '\0');
}

static pf_json_event take_loose_value(pf_json_stream *self, const char *token, size_t length)
{
    bool is_void = g_ascii_isupper(token[*token == '-']);
    g_autoptr(cJSON) text = *token == '"' ? cJSON_ParseWithLength(token, length) : NULL;
    if (*token == '"' ? !text || g_strstr_len(token, (gssize)length, "\\u0000")
                      : (is_in_object(self) && !self->key) || (is_void && !self->log))
        return PF_JSON_INVALID;
    self->at = (size_t)(token - self->text->str) + length;
    self->has_voids = self->has_voids || is_void;
    return text      ? add_text(self, text->valuestring, strlen(text->valuestring))
           : is_void ? add_value(self, cJSON_CreateNull())
                     : add_number(self, length);
}

/* Comments and trailing commas are blanked in place, so that lines and columns stay true. */
static pf_json_event read_leniently(pf_json_stream *self, pf_error *err)
{
    enum { SEPARATOR = 1, FILLER, VALUE };
    if (!self->leniency) {
        g_autofree char *pattern =
            g_strdup_printf("\\G\\s*+([:,]?+)\\s*+(?:((?:[\\x01-\\x20]|//[^\r\n]*+|/\\*.*?\\*/)++)|"
                            "(\"(?:[^\"\\\\%s]++|\\\\u[[:xdigit:]]{4}|\\\\[^u])*+\"|NaN|-?Infinity|"
                            "(?:-?\\d++\\.?+\\d*+|-\\.\\d++)(?:[eE][-+]?\\d++)?)|[]}])",
                            self->log ? "\r\n" : "");
        self->leniency = g_regex_new(pattern, G_REGEX_RAW | G_REGEX_DOTALL, 0, NULL);
    }
    g_autoptr(GMatchInfo) match = NULL;
    int status = match_here(self, self->leniency, &match, err);
    if (status <= 0)
        return status < 0 ? PF_JSON_FAILED : PF_JSON_INVALID;
    size_t length = 0;
    char *separator = group_of(self, match, SEPARATOR, &length);
    const char *value = group_of(self, match, VALUE, &length);
    if (value)
        return (separator ? *separator : '\0') == due_separator(self) &&
                       (self->depth || !self->is_after_value)
                   ? take_loose_value(self, value, length)
                   : PF_JSON_INVALID;
    char *filler = group_of(self, match, FILLER, &length);
    for (size_t i = 0; i < length; i++)
        filler[i] = (char)(strchr(BLANKS, filler[i]) ? filler[i] : ' ');
    if (!filler && (!separator || *separator != ','))
        return PF_JSON_INVALID;
    if (!filler)
        *separator = ' ';
    return PF_JSON_MOVED;
}

/* Names the limit that add_value found to be passed. */
static pf_json_event explain_limits(pf_json_stream *self, pf_json_event event, pf_error *err)
{
    if (self->depth > PF_JSON_DEEPEST)
        refuse(self, "nested over 64 deep, which is the limit; check the brackets", err);
    else if (self->values > MOST_VALUES)
        refuse(self, "the file has over 5 million values, which is the limit; split it", err);
    return event;
}

pf_json_event pf_json_stream_next(pf_json_stream *self, pf_error *err)
{
    pf_json_event event = PF_JSON_MOVED;
    while (event == PF_JSON_MOVED) {
        event = read_strictly(self);
        int status = event == PF_JSON_ENDED ? pf_json_stream_refill(self, err) : 0;
        if (status) {
            event = status < 0 ? PF_JSON_FAILED : PF_JSON_MOVED;
        } else if (event == PF_JSON_INVALID || event == PF_JSON_ENDED) {
            pf_json_event lenient = read_leniently(self, err);
            event = lenient == PF_JSON_INVALID ? event : lenient;
        }
    }
    if (event == PF_JSON_INVALID || event == PF_JSON_ENDED) {
        self->at += strspn(self->text->str + self->at, BLANKS);
        self->at += due_separator(self) && self->text->str[self->at] == due_separator(self);
        self->at += strspn(self->text->str + self->at, BLANKS);
    }
    return explain_limits(self, event, err);
}

int pf_json_stream_refuse(pf_json_stream *self, pf_json_event event, pf_error *err)
{
    const char *rest = self->text->str + self->at;
    const char *nul = *rest == '"' ? strstr(rest, "\\u0000") : NULL;
    if (nul && nul < rest + 1 + strcspn(rest + 1, "\""))
        return refuse(self, "text cannot hold \\u0000; remove it", err);
    if (g_str_has_prefix(rest, "/*"))
        return refuse(self, "this comment never ends; close it with */", err);
    return refuse(self,
                  event == PF_JSON_ENDED && (self->depth || !self->is_after_value)
                      ? "the JSON ends too early; close its quotes and brackets"
                      : "this is not valid JSON; look for a missing comma, double quote or bracket",
                  err);
}

pf_json_event pf_json_stream_recover(pf_json_stream *self, pf_error *err)
{
    enum { TOKEN = 1, QUOTE, COLON };
    if (!self->piece)
        self->piece = g_regex_new(
            "\\G[^][{}\"]*+([][{}]|\"(?:[^\"\\\\\r\n]++|\\\\[^\r\n]?+)*+(\"?+))(?=(\\s*+:)?)",
            G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    int status = match_here(self, self->piece, &match, err);
    if (status <= 0)
        return status < 0 ? PF_JSON_FAILED : PF_JSON_ENDED;
    size_t length = 0, unused = 0;
    const char *token = group_of(self, match, TOKEN, &length);
    self->at = (size_t)(token - self->text->str) + length;
    if (*token == '{' || *token == '[')
        return explain_limits(
            self, add_value(self, *token == '{' ? cJSON_CreateObject() : cJSON_CreateArray()), err);
    if (*token != '"')
        return close_bracket(self);
    if (!group_of(self, match, QUOTE, &unused))
        return self->at < self->text->len ? PF_JSON_CUT : PF_JSON_ENDED;
    g_clear_pointer(&self->key, cJSON_free);
    self->is_after_value = true;
    return is_in_object(self) && group_of(self, match, COLON, &unused)
               ? add_text(self, token + 1, length - 2)
               : PF_JSON_MOVED;
}

void pf_json_stream_clear(pf_json_stream *self)
{
    pf_json_stream_drop(self, 0);
    if (self->text)
        g_string_free(self->text, TRUE);
    g_clear_pointer(&self->leniency, g_regex_unref);
    g_clear_pointer(&self->piece, g_regex_unref);
}
