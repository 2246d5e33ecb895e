#include "formats/records/search.h"

#include "base/note.h"

/* So that a stream of any length fits in memory. Repeats lie close to each other. */
enum { MOST_REMEMBERED = 500000 };

/* An asynchronous search, and Kibana, put the answer under these. */
static const char *const wrappers[] = {"response", "rawResponse", NULL};
static const char *const early_ends[] = {"timed_out", "terminated_early", "is_partial", NULL};

/* Counts may be written as texts. 0 if there is none. */
static double count_of(const cJSON *value)
{
    return cJSON_IsString(value)   ? g_ascii_strtod(value->valuestring, NULL)
           : cJSON_IsNumber(value) ? value->valuedouble
                                   : 0;
}

static double count_in(const cJSON *object, const char *key)
{
    return count_of(cJSON_GetObjectItemCaseSensitive(object, key));
}

static void see_total(pf_search *search, const cJSON *total)
{
    const char *relation = cJSON_GetStringValue(cJSON_GetObjectItem(total, "relation"));
    search->is_lower_bound = search->is_lower_bound || g_strcmp0(relation, "gte") == 0;
    /* Each page of one search repeats its total. */
    double matches = cJSON_IsObject(total) ? count_in(total, "value") : count_of(total);
    search->matches += matches == search->last_matches ? 0 : matches;
    search->last_matches = matches;
}

static bool has_lost_clusters(const cJSON *clusters)
{
    return count_in(clusters, "skipped") + count_in(clusters, "failed") +
               count_in(clusters, "partial") >
           0;
}

void pf_search_see(pf_search *search, const cJSON *answer)
{
    for (const cJSON *part = answer->child; part; part = part->next) {
        const char *key = part->string ? part->string : "";
        if (cJSON_IsTrue(part) && g_strv_contains(early_ends, key))
            search->timed_out = true;
        else if (!part->child)
            continue;
        if (g_strv_contains(wrappers, key))
            pf_search_see(search, part);
        else if (g_str_equal(key, "_shards"))
            search->failed_shards = MAX(search->failed_shards, count_in(part, "failed"));
        else if (g_str_equal(key, "hits") && cJSON_HasObjectItem(part, "total"))
            see_total(search, cJSON_GetObjectItem(part, "total"));
        else if (g_str_equal(key, "error") ||
                 (g_str_equal(key, "_clusters") && has_lost_clusters(part)))
            search->has_gap = true;
    }
}

bool pf_search_uses(const pf_search *search, const char *key)
{
    static const char *const own[] = {
        "took", "timed_out", "terminated_early", "_shards", "_clusters", "_scroll_id", NULL};
    return g_strv_contains(wrappers, key) || (search->has_hits && g_strv_contains(own, key));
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
