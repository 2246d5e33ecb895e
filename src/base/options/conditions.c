#include "base/options/conditions.h"

#include "base/note.h"

#include <stdarg.h>
#include <string.h>

enum { MOST_KEYS_NAMED = 4 };

static const char *const reasons[PF_OCCASIONS] = {
    [PF_ON_QUEUEING] = "no transfer went through the transfer manager's queues",
    [PF_ON_TAPE_READS] = "nothing was read from tape",
    [PF_ON_TAPE_WRITES] = "no transfer wrote to tape",
    [PF_ON_TAPE_USE] = "no transfer or request used tape",
    [PF_ON_FILES] = "no workload put files in the catalogue",
    [PF_ON_RELAYS] = "no disk is available_for_multihop",
    [PF_ON_RULES] = "there was no rule",
    [PF_ON_REQUESTS] = "Rucio was asked for no transfer",
    [PF_ON_SOURCE_CHOICE] = "it decided the source of no transfer",
    [PF_ON_JOBS] = "no job was submitted",
    [PF_ON_JOB_READS] = "no job read an input",
    [PF_ON_BILLS] = "nothing is in a cloud region",
    [PF_ON_OUTAGES] = "no transfer met an outage",
    [PF_ON_STAGING] = "no transfer had to bring a file online",
    [PF_ON_TAPE_CONTENTION] = "the library did not both read and write",
    [PF_ON_SEEKS] = "only the model positional goes by a tape's wraps",
    [PF_ON_READS] = "no transfer came from there",
    [PF_ON_WRITES] = "no transfer went there",
    [PF_ON_ACCESSES] = "no transfer used the element",
    [PF_ON_DROPS] = "nothing was deleted from the bucket",
    [PF_ON_OVERWRITES] = "no file was overwritten, as none is after its last read",
    [PF_ON_LEARNED_TIMES] = "no model timed the element",
    [PF_ON_FAILURES] = "no transfer failed",
    [PF_ON_FAILED_REQUESTS] = "no request of Rucio's failed",
    [PF_ON_STUCK_RULES] = "no rule was ever stuck",
    [PF_ON_DAEMON_WORK] = "that daemon never had any work",
    [PF_ON_REAPING] = "the reaper never had anything to delete",
    [PF_ON_FORECASTS] = "the run ended within the broker's first period",
    [PF_ON_RATINGS] = "the broker placed nothing",
    [PF_ON_SITE_CHOICE] = "no job had more than one site to choose from",
    [PF_ON_OUTPUTS] = "no job there wrote an output",
    [PF_ON_LEAVING_WINDOW] = "no file left the window, as one does only if the disk has a capacity",
    [PF_ON_MAKING_ROOM] = "no copy needed room on the site's disk",
    [PF_ON_STORE] = "the workflow has no striped storage",
    [PF_ON_NODE_TRAFFIC] = "the workflow has neither striped storage nor inputs_from",
    [PF_ON_PIPELINES] = "no batch had pipelining",
    [PF_ON_REFUSALS] = "the library's queue refused no list"};

static bool is_on(const cJSON *node)
{
    if (!node || cJSON_IsFalse(node) || (cJSON_IsArray(node) && !node->child))
        return false;
    const char *text = cJSON_GetStringValue(node);
    return text
               ? strcmp(text, "0s") != 0 && strcmp(text, "0") != 0 && strcmp(text, "unlimited") != 0
               : !cJSON_IsNumber(node) || node->valuedouble != 0;
}

bool pf_needs_hold(const pf_document *document, const cJSON *object, const char *needs)
{
    if (*needs == '!')
        return !pf_needs_hold(document, object, needs + 1);
    const char *other = strchr(needs, '|');
    if (other) {
        g_autofree char *first = g_strndup(needs, (size_t)(other - needs));
        return pf_needs_hold(document, object, first) || pf_needs_hold(document, object, other + 1);
    }
    if (*needs == '/')
        return pf_needs_hold(document, document->root, needs + 1);
    g_auto(GStrv) parts = g_strsplit(needs, "=", 2);
    const cJSON *node = cJSON_GetObjectItemCaseSensitive(object, parts[0]);
    if (parts[1] && cJSON_IsObject(node))
        node = cJSON_GetObjectItemCaseSensitive(
            node, cJSON_HasObjectItem(node, "policy") ? "policy" : "model");
    return parts[1] ? g_strcmp0(cJSON_GetStringValue(node), parts[1]) == 0 : is_on(node);
}

pf_misses pf_misses_new(void)
{
    pf_misses misses = {.by_path = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free)};
    for (size_t i = 0; i < PF_OCCASIONS; i++)
        misses.has_come[i] = true;
    return misses;
}

void pf_misses_clear(pf_misses *misses)
{
    g_hash_table_unref(misses->by_path);
}

void pf_misses_add(pf_misses *misses, const char *path, pf_occasions missed)
{
    const pf_occasions *known = g_hash_table_lookup(misses->by_path, path);
    missed |= known ? *known : 0;
    g_hash_table_insert(misses->by_path, (char *)path, g_memdup2(&missed, sizeof missed));
}

/* The nearest section decides, since the name of an element may start with another's and a dot. */
static bool is_missed_at(const pf_misses *misses, const pf_conditional_key *key)
{
    g_autofree char *path = g_strdup(key->path);
    for (char *end = path + strlen(path); end; end = strrchr(path, '.')) {
        *end = 0;
        const pf_occasions *missed = g_hash_table_lookup(misses->by_path, path);
        if (missed)
            return *missed & PF_OCCASION(key->option->occasion);
    }
    return false;
}

/* NULL if the key can act. `misses` is NULL before a run. */
static char *why_unused(const pf_conditional_key *key, const pf_misses *misses)
{
    pf_occasion occasion = key->option->occasion;
    if (misses && (!occasion || key->has_unmet_needs))
        return NULL;
    if (misses && !misses->has_come[occasion])
        return g_strconcat(", since ", reasons[occasion], NULL);
    if (misses)
        return is_missed_at(misses, key)
                   ? g_strconcat(", since ", reasons[occasion],
                                 occasion < PF_ON_STAGING ? " there" : "", NULL)
                   : NULL;
    if (!key->has_unmet_needs)
        return NULL;
    const char *needs = key->option->needs;
    needs += strspn(needs, "!/");
    return g_strdup_printf(" %s \"%.*s\"", *key->option->needs == '!' ? "beside" : "without",
                           (int)strcspn(needs, "|"), needs);
}

typedef struct group {
    char *reason;
    GString *paths;
    guint count;
} group;

static void add_to_group(pf_unused *unused, const char *reason, const char *path)
{
    if (!unused->groups)
        unused->groups = g_array_new(FALSE, FALSE, sizeof(group));
    GArray *groups = unused->groups;
    guint index = 0;
    while (index < groups->len && strcmp(g_array_index(groups, group, index).reason, reason) != 0)
        index++;
    if (index == groups->len)
        g_array_append_vals(groups, &(group){g_strdup(reason), g_string_new(""), 0}, 1);
    group *own = &g_array_index(groups, group, index);
    if (own->count++ < MOST_KEYS_NAMED)
        g_string_append_printf(own->paths, "%s%s", own->count > 1 ? ", " : "", path);
}

static void note_groups(pf_unused *unused, bool is_past, pf_error *err)
{
    g_autoptr(GArray) groups = g_steal_pointer(&unused->groups);
    for (guint i = 0; groups && i < groups->len; i++) {
        const group *own = &g_array_index(groups, group, i);
        if (own->count > MOST_KEYS_NAMED)
            g_string_append_printf(own->paths, " and %u more", own->count - MOST_KEYS_NAMED);
        const char *verb = is_past ? "had" : own->count > 1 ? "have" : "has";
        pf_note(err, PF_NOTE_UNUSED_KEY, "%s %s no effect%s", own->paths->str, verb, own->reason);
        g_string_free(own->paths, TRUE);
        g_free(own->reason);
    }
}

void pf_unused_add(pf_unused *unused, const char *reason, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *key = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autofree char *clause = g_strconcat(", since ", reason, NULL);
    add_to_group(unused, clause, key);
}

void pf_unused_note(pf_unused *unused, pf_error *err)
{
    note_groups(unused, true, err);
}

/* A section comes before its keys, which it then stands for. */
static void note_unused(const pf_document *document, const pf_misses *misses, pf_error *err)
{
    pf_unused unused = {0};
    const char *covered = NULL;
    for (guint i = 0; i < document->conditional_keys->len; i++) {
        const pf_conditional_key *key =
            &g_array_index(document->conditional_keys, pf_conditional_key, i);
        if (covered && g_str_has_prefix(key->path, covered) && key->path[strlen(covered)] == '.')
            continue;
        g_autofree char *reason = key->is_changed ? why_unused(key, misses) : NULL;
        if (reason)
            add_to_group(&unused, reason, key->path);
        if (reason || (key->is_changed && key->has_unmet_needs))
            covered = key->path;
    }
    note_groups(&unused, misses != NULL, err);
}

void pf_note_unmet_needs(const pf_document *document, pf_error *err)
{
    note_unused(document, NULL, err);
}

void pf_note_missed_occasions(const pf_document *document, const pf_misses *misses, pf_error *err)
{
    note_unused(document, misses, err);
}

void pf_note_pace(const pf_section *section, const char *keys, double held_s, double span_s,
                  pf_error *err)
{
    if (!(span_s > 0 && held_s > span_s / 2))
        return;
    g_auto(GStrv) names = g_strsplit(keys, "|", -1);
    g_autoptr(GString) paths = g_string_new("");
    g_autoptr(GString) values = g_string_new("");
    guint count = 0;
    for (char **key = names; *key; key++) {
        const char *value = pf_attributes_find(&section->defaults, *key);
        if (!value)
            continue;
        const char *joint = count++ ? " and " : "";
        g_string_append_printf(paths, "%s%s.%s", joint, section->path, *key);
        g_string_append_printf(values, "%s%s", joint, value);
    }
    if (count)
        pf_note(err, PF_NOTE_ASSUMED_PACE,
                "%s %s of %s set the pace for %.0f%% of the time; give the %s of your system",
                paths->str,
                count > 1 ? "were not given, and their defaults" : "was not given, and its default",
                values->str, 100 * MIN(held_s / span_s, 1), count > 1 ? "values" : "value");
}
