#include "formats/records/search.h"

#include "base/note.h"

/* So that a stream of any length fits in memory. Repeats lie close to each other. */
enum { MOST_REMEMBERED = 500000 };

bool pf_search_wraps(const char *key)
{
    return g_str_equal(key, "response") || g_str_equal(key, "rawResponse");
}

/* Whether an answer says by this that a part of the search was not done. */
static bool tells_of_gap(const char *part, const char *key, const char *value)
{
    if (g_str_equal(part, "_clusters"))
        return g_strv_contains((const char *const[]){"skipped", "failed", "partial", NULL}, key) &&
               !g_str_equal(value, "0");
    return g_str_equal(part, "error");
}

void pf_search_see(pf_search *search, pf_key_text *parents, int depth, const char *key,
                   const char *value)
{
    /* Several answers may stand in a list. Anything deeper is a hit's or an aggregation's. */
    int top = depth > 2 && g_str_equal(parents[1], "responses") ? 3 : 1;
    top += depth > 1 && (!*parents[1] || pf_search_wraps(parents[1]));
    const char *part = depth > top ? parents[top] : "";
    bool is_in_hits = g_str_equal(part, "hits");
    bool is_in_total = is_in_hits && depth == top + 2 && g_str_equal(parents[top + 1], "total");
    search->has_gap = search->has_gap || tells_of_gap(part, key, value);
    if (depth == top &&
        g_strv_contains((const char *const[]){"timed_out", "terminated_early", "is_partial", NULL},
                        key)) {
        search->timed_out = search->timed_out || g_str_equal(value, "true");
    } else if (depth == top + 1 && g_str_equal(part, "_shards") && g_str_equal(key, "failed")) {
        search->failed_shards = MAX(search->failed_shards, g_ascii_strtod(value, NULL));
    } else if (is_in_total && g_str_equal(key, "relation")) {
        search->is_lower_bound = search->is_lower_bound || g_str_equal(value, "gte");
    } else if (is_in_total ? g_str_equal(key, "value")
                           : is_in_hits && depth == top + 1 && g_str_equal(key, "total")) {
        /* Each page of one search repeats its total. */
        double matches = g_ascii_strtod(value, NULL);
        search->matches += matches == search->last_matches ? 0 : matches;
        search->last_matches = matches;
    }
}

bool pf_search_admit(pf_search *search, const cJSON *hit)
{
    const char *index = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(hit, "_index"));
    const char *id = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(hit, "_id"));
    /* A dump has one hit a line. */
    if (!search->has_hits && !(index && cJSON_GetObjectItemCaseSensitive(hit, "_source")))
        return true;
    if (!search->seen)
        search->seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    if (g_hash_table_size(search->seen) == MOST_REMEMBERED)
        g_hash_table_remove_all(search->seen);
    bool is_new = !id || g_hash_table_add(search->seen, g_strjoin("/", id, index, NULL));
    search->hits += is_new;
    search->repeats += !is_new;
    return is_new;
}

void pf_search_note(const pf_search *search, const char *path, pf_error *err)
{
    if (search->repeats)
        pf_note(err, PF_NOTE_ROWS_LEFT_OUT, "%s: hits that repeat an earlier _id are left out: %zu",
                path, search->repeats);
    bool is_short = (double)search->hits < search->matches + search->is_lower_bound;
    if (!search->has_hits ||
        !(is_short || search->timed_out || search->has_gap || search->failed_shards > 0))
        return;
    g_autoptr(GString) text = g_string_new("");
    g_string_printf(text, "it holds %zu hits", search->hits);
    if (search->matches > 0)
        g_string_append_printf(text, " of %s%.0f", search->is_lower_bound ? "at least " : "",
                               search->matches);
    if (search->timed_out)
        g_string_append(text, ", and the search timed out or was ended early");
    if (search->has_gap)
        g_string_append(text, ", and a cluster or one of several searches failed");
    if (search->failed_shards > 0)
        g_string_append_printf(text, ", and %.0f of its shards failed", search->failed_shards);
    pf_note(err, PF_NOTE_PARTIAL_INPUT,
            "%s: this is only a part of what the search matches: %s; export all of it, as with a "
            "scroll",
            path, text->str);
}

void pf_search_clear(pf_search *search)
{
    g_clear_pointer(&search->seen, g_hash_table_unref);
}
