#include "catalog/expression.h"

#include "base/text.h"
#include "catalog/rse.h"

#include <math.h>
#include <string.h>

enum { DEEPEST = 200 };

#define ALPHANUMERIC G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS

typedef struct parser {
    const pf_catalog *catalog;
    const char *text;
    const char *at;
    int depth;
    char *fault;
    GString *terms; /* what each term matched; may be NULL */
} parser;

static bool *parse_expression(parser *in);

static bool *refuse(parser *in, const char *expected)
{
    if (!*in->at)
        in->fault = g_strdup_printf("it ends at column %td, where %s must follow",
                                    in->at - in->text + 1, expected);
    else if (g_ascii_isspace(*in->at))
        in->fault = g_strdup_printf("column %td is a space; remove it", in->at - in->text + 1);
    else
        in->fault = g_strdup_printf("column %td has \"%.12s\", where %s must stand",
                                    in->at - in->text + 1, in->at, expected);
    return NULL;
}

static bool is_boolean(const char *text)
{
    return g_ascii_strcasecmp(text, "true") == 0 || g_ascii_strcasecmp(text, "false") == 0;
}

/* 1 or 0 for one of Rucio's built-in flags; -1 if the key is none. */
static int flag_property(const pf_rse *rse, const char *key)
{
    for (int right = 0; right < PF_RIGHTS; right++)
        if (strcmp(key, pf_right_names[right]) == 0)
            return pf_rse_may(rse, (pf_right)right);
    if (strcmp(key, "staging_area") == 0 || strcmp(key, "volatile") == 0)
        return pf_rse_is(rse, key);
    return strcmp(key, "deterministic") == 0 ? pf_rse_number(rse, key, 1) != 0 : -1;
}

static bool is_built_in(const char *key)
{
    return flag_property(&(pf_rse){.name = ""}, key) >= 0 || strcmp(key, "rse_type") == 0 ||
           strcmp(key, "rse") == 0;
}

static bool equals(const pf_rse *rse, const char *key, const char *value)
{
    int flag = flag_property(rse, key);
    if (flag >= 0)
        return strcmp(value, flag ? "1" : "0") == 0 ||
               g_ascii_strcasecmp(value, flag ? "true" : "false") == 0;
    if (strcmp(key, "rse_type") == 0)
        return strcmp(value, rse->is_tape ? "TAPE" : "DISK") == 0;
    const char *own = strcmp(key, "rse") == 0 ? rse->name : pf_rse_attribute(rse, key);
    return own && (is_boolean(value) ? g_ascii_strcasecmp(own, value) : strcmp(own, value)) == 0;
}

static bool matches(const pf_rse *rse, const char *key, char relation, const char *value)
{
    if (relation == '=')
        return equals(rse, key, value);
    double limit = 0;
    double own = pf_rse_number(rse, key, NAN);
    return relation == '*' ||
           (pf_python_number(&limit, value) && (relation == '<' ? own < limit : own > limit));
}

static size_t name_length(const char *text)
{
    size_t length = strspn(text, ALPHANUMERIC);
    while (length && (text[length] == '_' || text[length] == '-') &&
           g_ascii_isalnum(text[length + 1]))
        length += 1 + strspn(text + length + 1, ALPHANUMERIC);
    return length;
}

static bool *select_matching(const parser *in, const char *start, const char *key, char relation,
                             const char *value)
{
    bool *set = g_new0(bool, in->catalog->listed_rses + 1);
    unsigned count = 0;
    bool all_have = relation == '*' || is_built_in(key);
    const GArray *holders = pf_catalog_holders(in->catalog, key);
    guint candidates = all_have ? in->catalog->listed_rses : holders ? holders->len : 0;
    for (guint i = 0; i < candidates; i++) {
        pf_id id = all_have ? i + 1 : PF_ID_AT(holders, i);
        set[id] = matches(pf_rse_at(in->catalog, id), key, relation, value);
        count += set[id];
    }
    if (in->terms)
        g_string_append_printf(in->terms, "%s%.*s matches %u", in->terms->len ? ", " : "",
                               (int)(in->at - start), start, count);
    return set;
}

static bool *parse_primitive(parser *in)
{
    const char *start = in->at;
    if (*in->at == '*') {
        in->at++;
        return select_matching(in, start, "", '*', "");
    }
    size_t key_length = strspn(start, ALPHANUMERIC "._-");
    char relation = start[key_length];
    bool compares = key_length && relation && strchr("=<>", relation);
    g_autofree char *key = g_strndup(start, compares ? key_length : name_length(start));
    if (!*key)
        return refuse(in, "a name, key=value, * or (");
    in->at += strlen(key) + compares;
    if (!compares)
        return select_matching(in, start, key, '=', "true");
    g_autofree char *value = g_strndup(in->at, strspn(in->at, ALPHANUMERIC "_-"));
    if (!*value)
        return refuse(in, "a value of letters, digits, _ and -");
    in->at += strlen(value);
    return select_matching(in, start, key, relation, value);
}

static bool *parse_term(parser *in)
{
    if (*in->at != '(')
        return parse_primitive(in);
    if (++in->depth > DEEPEST)
        return refuse(in, "a term, not yet another bracket,");
    in->at++;
    g_autofree bool *set = parse_expression(in);
    if (set && *in->at != ')')
        return refuse(in, "|, &, \\ or )");
    in->at += set != NULL;
    in->depth--;
    return g_steal_pointer(&set);
}

/* The three operators have equal precedence, and associate to the left. */
static bool *parse_expression(parser *in)
{
    g_autofree bool *left = parse_term(in);
    while (left && *in->at && strchr("|&\\", *in->at)) {
        char operation = *in->at++;
        g_autofree bool *right = parse_term(in);
        if (!right)
            return NULL;
        for (pf_id id = 1; id <= in->catalog->listed_rses; id++)
            left[id] = operation == '|' ? left[id] || right[id]
                                        : left[id] && right[id] == (operation == '&');
    }
    return g_steal_pointer(&left);
}

static void evaluate(const pf_catalog *catalog, pf_rse_set *set, GString *terms)
{
    parser in = {
        .catalog = catalog, .text = set->expression, .at = set->expression, .terms = terms};
    g_autofree bool *found = parse_expression(&in);
    if (found && *in.at)
        refuse(&in, "|, &, \\ or the end");
    g_free(set->fault);
    set->fault = in.fault;
    set->version = catalog->rse_version;
    g_array_set_size(set->ids, 0);
    for (pf_id id = 1; id <= catalog->listed_rses; id++) {
        set->contains[id] = found && !in.fault && found[id];
        if (set->contains[id])
            pf_ids_add(set->ids, id);
    }
}

static pf_rse_set *resolve(pf_catalog *catalog, const char *expression)
{
    pf_rse_set *set = g_hash_table_lookup(catalog->rse_sets, expression);
    if (!set) {
        char *text = g_string_chunk_insert(catalog->texts, expression);
        set = g_new(pf_rse_set, 1);
        *set = (pf_rse_set){.expression = text,
                            .ids = pf_ids_new(),
                            .contains = g_new0(bool, catalog->listed_rses + 1),
                            .version = UINT64_MAX};
        g_hash_table_insert(catalog->rse_sets, text, set);
    }
    if (set->version != catalog->rse_version)
        evaluate(catalog, set, NULL);
    return set;
}

const pf_rse_set *pf_expression_resolve(pf_catalog *catalog, const char *expression)
{
    return expression ? resolve(catalog, expression) : NULL;
}

const pf_rse_set *pf_expression_require(pf_catalog *catalog, const pf_setting *expression,
                                        pf_error *err)
{
    pf_rse_set *set = resolve(catalog, expression->text);
    if (set->ids->len)
        return set;
    g_autoptr(GString) terms = g_string_new("");
    evaluate(catalog, set, terms);
    if (set->fault)
        pf_fail(err, "%s: the expression \"%.200s\" is invalid: %s", expression->where,
                expression->text, set->fault);
    else
        pf_fail(err,
                "%s: the expression \"%.200s\" gives an empty set: no storage element matches it "
                "(%s); check names and letter case",
                expression->where, expression->text, terms->str);
    return NULL;
}

GPtrArray *pf_rse_set_names(const pf_catalog *catalog, const pf_rse_set *set)
{
    GPtrArray *names = g_ptr_array_new();
    for (guint i = 0; i < set->ids->len; i++)
        g_ptr_array_add(names, (char *)pf_rse_at(catalog, PF_ID_AT(set->ids, i))->name);
    g_ptr_array_sort(names, pf_text_order);
    return names;
}
