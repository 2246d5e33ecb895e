#include "base/conditions.h"

#include "base/note.h"

#include <string.h>

enum { MOST_KEYS_NAMED = 4 };

static const char *const missed[PF_OCCASIONS] = {
    [PF_ON_QUEUEING] = "no transfer went through the transfer manager's queues",
    [PF_ON_TAPE_READS] = "nothing was read from tape",
    [PF_ON_TAPE_WRITES] = "no transfer wrote to tape",
    [PF_ON_TAPE_USE] = "no transfer or request used tape",
    [PF_ON_FILES] = "no workload put files in the catalogue",
    [PF_ON_COLLECTIONS] = "there was no dataset",
    [PF_ON_RELAYS] = "no disk is available_for_multihop",
    [PF_ON_RULES] = "there was no rule",
    [PF_ON_REQUESTS] = "Rucio was asked for no transfer",
    [PF_ON_SOURCE_CHOICE] = "no source was chosen for any transfer",
    [PF_ON_JOBS] = "no job was submitted",
    [PF_ON_JOB_READS] = "no job read an input",
    [PF_ON_BILLS] = "nothing is in a cloud region",
    [PF_ON_OUTAGES] = "no transfer met an outage"};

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
        node = cJSON_GetObjectItemCaseSensitive(node, "policy");
    return parts[1] ? g_strcmp0(cJSON_GetStringValue(node), parts[1]) == 0 : is_on(node);
}

/* NULL if the key can act. `has_come` is NULL before a run. */
static char *why_unused(const pf_conditional_key *key, const bool *has_come)
{
    if (has_come)
        return key->option->occasion && !key->has_unmet_needs && !has_come[key->option->occasion]
                   ? g_strconcat(", since ", missed[key->option->occasion], NULL)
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

static void add_to_group(GArray *groups, char *reason, const char *path)
{
    guint index = 0;
    while (index < groups->len && strcmp(g_array_index(groups, group, index).reason, reason) != 0)
        index++;
    if (index == groups->len)
        g_array_append_vals(groups, &(group){g_strdup(reason), g_string_new(""), 0}, 1);
    group *own = &g_array_index(groups, group, index);
    if (own->count++ < MOST_KEYS_NAMED)
        g_string_append_printf(own->paths, "%s%s", own->count > 1 ? ", " : "", path);
}

/* A section comes before its keys, which it then stands for. */
static void note_unused(const pf_document *document, const bool *has_come, pf_error *err)
{
    g_autoptr(GArray) groups = g_array_new(FALSE, FALSE, sizeof(group));
    const char *covered = NULL;
    for (guint i = 0; i < document->conditional_keys->len; i++) {
        const pf_conditional_key *key =
            &g_array_index(document->conditional_keys, pf_conditional_key, i);
        if (covered && g_str_has_prefix(key->path, covered) && key->path[strlen(covered)] == '.')
            continue;
        g_autofree char *reason = key->is_changed ? why_unused(key, has_come) : NULL;
        if (reason)
            add_to_group(groups, reason, key->path);
        if (reason || (key->is_changed && key->has_unmet_needs))
            covered = key->path;
    }
    for (guint i = 0; i < groups->len; i++) {
        const group *own = &g_array_index(groups, group, i);
        if (own->count > MOST_KEYS_NAMED)
            g_string_append_printf(own->paths, " and %u more", own->count - MOST_KEYS_NAMED);
        const char *verb = has_come ? "had" : own->count > 1 ? "have" : "has";
        pf_note(err, PF_NOTE_UNUSED_KEY, "%s %s no effect%s", own->paths->str, verb, own->reason);
        g_string_free(own->paths, TRUE);
        g_free(own->reason);
    }
}

void pf_note_unmet_needs(const pf_document *document, pf_error *err)
{
    note_unused(document, NULL, err);
}

void pf_note_missed_occasions(const pf_document *document, const bool *has_come, pf_error *err)
{
    note_unused(document, has_come, err);
}

void pf_note_pace(const pf_section *section, const char *key, double held_s, double span_s,
                  pf_error *err)
{
    const char *value = pf_attributes_find(&section->defaults, key);
    if (value && span_s > 0 && held_s > span_s / 2)
        pf_note(err, PF_NOTE_ASSUMED_PACE,
                "%s.%s was not given, and its default of %s set the pace for %.0f%% of the time; "
                "give the value of your system",
                section->path, key, value, 100 * MIN(held_s / span_s, 1));
}
