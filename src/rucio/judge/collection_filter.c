#include "rucio/judge/collection_filter.h"

#include "base/note.h"
#include "catalog/family.h"

#include <math.h>
#include <string.h>

enum { ANY_TYPE, DATASETS, CONTAINERS };

typedef struct filter_config {
    pf_settings pattern;
    pf_settings excluded_pattern;
    pf_settings scope;
    pf_settings account;
    int did_type;
    double min_avg_file_size;
    double max_avg_file_size;
    pf_attributes metadata;
} filter_config;

struct pf_filter {
    const filter_config *config;
    GHashTable *regexes; /* by their text */
    const char *path;
    bool has_met_open, has_met_closed; /* when it was to judge a size */
};

static const char *const types[] = {"any", "DATASET", "CONTAINER", NULL};

static const pf_option filter_options[] = {
    {PF_KEY(filter_config, pattern, PF_OPT_TEXTS),
     .help = "Regular expressions, one of which must match the start of the name after its scope."},
    {PF_KEY(filter_config, excluded_pattern, PF_OPT_TEXTS),
     .help = "Regular expressions, none of which may match the start of the name."},
    {PF_KEY(filter_config, scope, PF_OPT_TEXTS),
     .help = "Regular expressions, one of which must match the start of the name's scope."},
    {PF_KEY(filter_config, account, PF_OPT_TEXTS), .names = PF_NAMES_ACCOUNT,
     .help = "Accounts, one of which must own it."},
    {PF_KEY(filter_config, did_type, PF_OPT_CHOICE), .choices = types, .fallback = "any",
     .help = "Its type."},
    {PF_KEY(filter_config, min_avg_file_size, PF_OPT_QUANTITY), .unit = PF_UNIT_BYTES,
     .help = "The least mean size of its files. An open or empty collection passes."},
    {PF_KEY(filter_config, max_avg_file_size, PF_OPT_QUANTITY), .unit = PF_UNIT_BYTES,
     .help = "The largest mean size of its files. An open or empty collection passes."},
    {PF_KEY(filter_config, metadata, PF_OPT_ATTRIBUTES),
     .help = "For each key, a regular expression that must match the start of its value."},
    {0}};

/* Compiles every pattern into `regexes`. A fault goes to `err`. */
static void compile(GHashTable *regexes, const pf_section *section, pf_error *err)
{
    const filter_config *config = section->values;
    g_autoptr(GArray) patterns = g_array_new(FALSE, FALSE, sizeof(pf_setting));
    const pf_settings *const lists[] = {&config->pattern, &config->excluded_pattern,
                                        &config->scope};
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        g_array_append_vals(patterns, lists[i]->items, (guint)lists[i]->count);
    for (size_t i = 0; i < config->metadata.count; i++)
        g_array_append_vals(patterns,
                            &(pf_setting){config->metadata.items[i].value, section->where}, 1);
    for (guint i = 0; i < patterns->len; i++) {
        const pf_setting *pattern = &g_array_index(patterns, pf_setting, i);
        g_autoptr(GError) fault = NULL;
        GRegex *regex = g_regex_new(pattern->text, G_REGEX_ANCHORED, 0, &fault);
        if (regex)
            g_hash_table_insert(regexes, (char *)pattern->text, regex);
        else
            pf_fail(err, "%s: \"%s\" is not a regular expression: %s; for any text, write .*",
                    pattern->where, pattern->text, fault->message);
    }
}

static GHashTable *regexes_new(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_regex_unref);
}

static void check_filter(const pf_section *section, pf_error *err)
{
    g_autoptr(GHashTable) regexes = regexes_new();
    compile(regexes, section, err);
}

const pf_table pf_filter_table = {.options = filter_options,
                                  .size = sizeof(filter_config),
                                  .shorthand = "pattern",
                                  .check = check_filter};

pf_filter *pf_filter_new(const pf_section *config)
{
    pf_filter *filter = g_new(pf_filter, 1);
    *filter = (pf_filter){.config = config->values, .regexes = regexes_new(), .path = config->path};
    compile(filter->regexes, config, &(pf_error){0});
    return filter;
}

void pf_filter_free(pf_filter *filter)
{
    if (!filter)
        return;
    g_hash_table_unref(filter->regexes);
    g_free(filter);
}

/* Of a name, which is not cut at `length`. */
typedef struct piece {
    const char *text;
    size_t length;
} piece;

static bool matches(const pf_filter *filter, const char *pattern, piece name)
{
    return g_regex_match_full(g_hash_table_lookup(filter->regexes, pattern), name.text,
                              (gssize)name.length, 0, 0, NULL, NULL);
}

static bool matches_any(const pf_filter *filter, const pf_settings *patterns, piece name,
                        bool if_none)
{
    for (size_t i = 0; i < patterns->count; i++)
        if (matches(filter, patterns->items[i].text, name))
            return true;
    return !patterns->count && if_none;
}

static bool has_owner(const pf_settings *accounts, const char *owner)
{
    for (size_t i = 0; i < accounts->count; i++)
        if (strcmp(accounts->items[i].text, owner) == 0)
            return true;
    return !accounts->count;
}

static bool has_size(pf_filter *filter, const pf_catalog *catalog, pf_did did)
{
    const filter_config *config = filter->config;
    if (isnan(config->min_avg_file_size) && isnan(config->max_avg_file_size))
        return true;
    if (pf_collection_at(catalog, did)->is_open) {
        filter->has_met_open = true;
        return true;
    }
    filter->has_met_closed = true;
    g_auto(pf_file_runs) runs = pf_file_runs_new();
    pf_file_runs_add(&runs, catalog, did, 0);
    double bytes = 0;
    for (guint i = 0; i < runs.files->len; i++)
        bytes += (double)pf_file_at(catalog, PF_ID_AT(runs.files, i))->bytes;
    double mean = bytes / runs.files->len;
    return !(mean < config->min_avg_file_size) && !(mean > config->max_avg_file_size);
}

bool pf_filter_accepts(pf_filter *filter, const pf_catalog *catalog, pf_did collection)
{
    const filter_config *config = filter->config;
    const pf_collection *record = pf_collection_at(catalog, collection);
    const char *colon = strchr(record->name, ':');
    const char *rest = colon ? colon + 1 : record->name;
    const piece name = {rest, strlen(rest)};
    const piece scope = {record->name, colon ? (size_t)(colon - record->name) : 0};
    for (size_t i = 0; i < config->metadata.count; i++) {
        const pf_attribute *wanted = &config->metadata.items[i];
        const char *value =
            record->metadata ? pf_attributes_find(record->metadata, wanted->key) : NULL;
        if (!value || !matches(filter, wanted->value, (piece){value, strlen(value)}))
            return false;
    }
    return config->did_type != (record->is_container ? DATASETS : CONTAINERS) &&
           matches_any(filter, &config->pattern, name, true) &&
           !matches_any(filter, &config->excluded_pattern, name, false) &&
           matches_any(filter, &config->scope, scope, true) &&
           has_owner(&config->account, pf_account_at(catalog, record->account)->name) &&
           has_size(filter, catalog, collection);
}

void pf_filter_note_doubts(const pf_filter *filter, pf_error *err)
{
    if (filter->has_met_open && !filter->has_met_closed)
        pf_note(err, PF_NOTE_UNUSED_KEY,
                "%s: min_avg_file_size and max_avg_file_size had no effect, since every collection "
                "was still open when the filter saw it",
                filter->path);
}

/* How many letters start every text that the pattern matches. */
static size_t plain_length(const char *pattern)
{
    size_t length = strspn(pattern, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_-");
    if (strchr(pattern, '|'))
        return 0;
    /* What follows may make the last letter optional. */
    return length && pattern[length] && strchr("?*{\\(", pattern[length]) ? length - 1 : length;
}

static char *common_prefix(const pf_settings *patterns)
{
    const char *first = patterns->count ? patterns->items[0].text : "";
    size_t length = plain_length(first);
    for (size_t i = 1; i < patterns->count; i++) {
        length = MIN(length, plain_length(patterns->items[i].text));
        while (strncmp(first, patterns->items[i].text, length) != 0)
            length--;
    }
    return g_strndup(first, length);
}

void pf_filter_listen(const pf_filter *filter, pf_catalog *catalog, pf_listener listener,
                      void *context)
{
    g_autofree char *scope = common_prefix(&filter->config->scope);
    g_autofree char *name = common_prefix(&filter->config->pattern);
    bool by_scope = strlen(scope) > strlen(name);
    pf_catalog_listen_for_names(catalog, by_scope ? PF_SCOPE : PF_OWN_NAME, by_scope ? scope : name,
                                listener, context);
}
