#include "formats/io/json.h"

#include "base/unicode.h"
#include "formats/io/input.h"

#include <math.h>
#include <string.h>

enum { DEEPEST = 64, MOST_VALUES = 5 * 1000 * 1000 };

/* Just past the string that opens at `quote`, or the end of the text. */
static char *skip_string(char *quote)
{
    char *at = quote + 1;
    while (*at && *at != '"')
        at += at[0] == '\\' && at[1] ? 2 : 1;
    return *at ? at + 1 : at;
}

/* Just past the comment that opens at `at`; NULL if none does, or if it never closes. */
static char *skip_comment(char *at)
{
    if (g_str_has_prefix(at, "//"))
        return at + strcspn(at, "\r\n");
    char *close = g_str_has_prefix(at, "/*") ? strstr(at + 2, "*/") : NULL;
    return close ? close + 2 : NULL;
}

typedef struct source {
    const char *path;
    const char *text;
    unsigned first_line;
} source;

static int refuse_at(const source *from_file, const char *at, const char *cause, pf_error *err)
{
    const char *text = from_file->text;
    unsigned line = from_file->first_line;
    const char *line_start = text;
    for (const char *c = text; c < at; c++) {
        if (*c == '\n') {
            line++;
            line_start = c + 1;
        }
    }
    const char *from = MAX(line_start + strspn(line_start, " \t"), at - MIN(at - text, 30));
    return pf_fail(err, "%s:%u:%td: near '%.*s': %s", from_file->path, line, at - line_start + 1,
                   (int)MIN(strcspn(from, "\r\n"), 60), from, cause);
}

static char *blank(char *at, const char *end)
{
    for (; at < end; at++)
        *at = *at == '\n' ? '\n' : ' ';
    return at;
}

/* Blanks comments and trailing commas in place, so that lines and columns stay true. */
static int make_strict(char *text, const source *file, pf_error *err)
{
    char *comma = NULL;
    int depth = 0, values = 0;
    for (char *at = text; *at;) {
        char *end = at[0] == '/' ? skip_comment(at) : NULL;
        if (end) {
            at = blank(at, end);
            continue;
        }
        if (at[0] == '/' && at[1] == '*')
            return refuse_at(file, at, "this comment never ends; close it with */", err);
        if (strchr("]}", *at) && comma)
            *comma = ' ';
        depth += (strchr("[{", *at) != NULL) - (strchr("]}", *at) != NULL);
        if (depth > DEEPEST)
            return refuse_at(file, at, "nested too deeply; check the brackets", err);
        if ((*at == ',' || *at == '[' || *at == '{') && ++values > MOST_VALUES)
            return refuse_at(
                file, at, "the file has over 5 million values, which is the limit; split it", err);
        if (!g_ascii_isspace(*at))
            comma = *at == ',' ? at : NULL;
        end = *at == '"' ? skip_string(at) : at + 1;
        if (memchr(at, '\\', (size_t)(end - at)) && g_strstr_len(at, end - at, "\\u0000"))
            return refuse_at(file, at, "text cannot hold \\u0000; remove it", err);
        at = end;
    }
    return 0;
}

typedef struct scanner {
    char *at;
    unsigned line;
} scanner;

/* Steps over one token of valid JSON, and returns its line. */
static unsigned next_token(scanner *scan)
{
    for (; *scan->at && (strchr(",:]}", *scan->at) || (unsigned char)*scan->at <= ' '); scan->at++)
        scan->line += *scan->at == '\n';
    if (*scan->at == '"')
        scan->at = skip_string(scan->at);
    else if (*scan->at == '[' || *scan->at == '{')
        scan->at++;
    else
        scan->at += strcspn(scan->at, ",]} \t\r\n");
    return scan->line;
}

/* cJSON keeps no positions, but its tree lists values in the order of the text. */
static void place_values(pf_document *document, const cJSON *node, scanner *scan, pf_error *err)
{
    unsigned line = next_token(scan);
    if (node->string)
        next_token(scan);
    pf_document_set_origin(document, node, g_strdup_printf("%s:%u", document->name, line));

    g_autoptr(GHashTable) keys =
        cJSON_IsObject(node) ? g_hash_table_new(g_str_hash, g_str_equal) : NULL;
    for (const cJSON *child = node->child; child; child = child->next) {
        place_values(document, child, scan, err);
        if (keys && !g_hash_table_add(keys, child->string))
            pf_fail(err, "%s: the key \"%s\" is given twice; keep one",
                    pf_document_origin(document, child), child->string);
    }
}

static void compose_text(char **text)
{
    g_autofree char *composed = *text ? pf_composed(*text) : NULL;
    if (composed) {
        cJSON_free(*text);
        *text = memcpy(cJSON_malloc(strlen(composed) + 1), composed, strlen(composed) + 1);
    }
}

static void compose(cJSON *node)
{
    for (; node; node = node->next) {
        compose_text(&node->string);
        compose_text(&node->valuestring);
        compose(node->child);
    }
}

cJSON *pf_json_parse(char *text, const char *path, unsigned first_line, pf_error *err)
{
    const source file = {path, text, first_line};
    const char *end = NULL;
    if (make_strict(text, &file, err) < 0)
        return NULL;
    cJSON *root = cJSON_ParseWithOpts(text, &end, true);
    if (!root)
        refuse_at(&file, end,
                  !end[strspn(end, " \t\r\n")]
                      ? "the JSON ends too early; close its quotes and brackets"
                      : "this is not valid JSON; look for a missing comma, double quote or bracket",
                  err);
    compose(root);
    return root;
}

int pf_json_read(pf_document **out, const char *path, pf_error *err)
{
    *out = NULL;
    g_autoptr(GString) text = pf_input_read_all(path, err);
    cJSON *root = text ? pf_json_parse(text->str, path, 1, err) : NULL;
    if (!root)
        return -1;
    g_autofree char *directory = g_path_get_dirname(path);
    g_autoptr(pf_document) document = pf_document_new(root, path, directory);
    size_t before = err->count;
    place_values(document, root, &(scanner){text->str, 1}, err);
    if (pf_error_since(err, before) < 0)
        return -1;
    *out = g_steal_pointer(&document);
    return 0;
}

static void compare(GPtrArray *differences, const char *path, const cJSON *expected,
                    const cJSON *obtained)
{
    if (!cJSON_IsObject(expected) || !cJSON_IsObject(obtained)) {
        if (cJSON_Compare(expected, obtained, true))
            return;
        g_autofree char *wanted = expected ? pf_json_text(expected, false) : NULL;
        g_autofree char *found = obtained ? pf_json_text(obtained, false) : NULL;
        g_ptr_array_add(differences,
                        g_strdup_printf("%s is %s, not %s", *path ? path + 1 : "it",
                                        found ? found : "absent", wanted ? wanted : "absent"));
        return;
    }
    for (int side = 0; side < 2; side++) {
        for (const cJSON *item = (side ? obtained : expected)->child; item; item = item->next) {
            const cJSON *wanted = cJSON_GetObjectItemCaseSensitive(expected, item->string);
            g_autofree char *inner = g_strconcat(path, ".", item->string, NULL);
            if (!side || !wanted)
                compare(differences, inner, wanted,
                        cJSON_GetObjectItemCaseSensitive(obtained, item->string));
        }
    }
}

GPtrArray *pf_json_differences(const cJSON *expected, const cJSON *obtained)
{
    GPtrArray *differences = g_ptr_array_new_with_free_func(g_free);
    compare(differences, "", expected, obtained);
    return differences;
}
