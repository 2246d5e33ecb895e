#include "simulation/scenario/generated_grid.h"

#include "compute/site.h"
#include "formats/draft.h"
#include "workload/workload.h"

#include <math.h>
#include <string.h>

/* SimGrid's tables of routes grow with the cube of either count. */
enum { MOST_SITES = 20000, MOST_REGIONS = 1500, MOST_IN_REGION = 500 };

typedef enum part { RSES, SITES, WORKLOADS, PARTS } part;

typedef struct tier_config {
    pf_setting name;
    double share;
    double bandwidth;
    double latency_s;
    pf_sections patterns[PARTS];
} tier_config;

typedef struct grid_config {
    int64_t sites;
    int64_t region_size;
    double bandwidth;
    double latency_s;
    pf_sections tiers;
} grid_config;

#define PATTERNS(name, index, of)                                                                  \
    .key = (name), .offset = offsetof(tier_config, patterns[index]), .type = PF_OPT_LIST,          \
    .table = &(of), .is_pattern = true

static const pf_option tier_options[] = {
    [RSES] = {PATTERNS("rses", RSES, pf_rse_table),
              .help = "Storage elements, as at the top level. Each site gets a copy, with its name "
                      "for {site} and its region's for {region}."},
    [SITES] = {PATTERNS("sites", SITES, pf_site_table), .help = "Where jobs run, likewise."},
    [WORKLOADS] = {PATTERNS("workloads", WORKLOADS, pf_workload_table),
                   .help = "What its users do, likewise."},
    {PF_KEY(tier_config, name, PF_OPT_TEXT), .required = true,
     .help = "Its sites and their hosts are NAME-0001, NAME-0002 and so on."},
    {PF_KEY(tier_config, share, PF_OPT_QUANTITY), .positive = true, .fallback = "1",
     .help = "Of the sites, against the other tiers. It gets one at least."},
    {PF_QUANTITY("bandwidth", tier_config, bandwidth, PF_UNIT_RATE), .positive = true,
     .required = true,
     .help = "Of each site's link to its region, both ways. It has the site's name."},
    {PF_QUANTITY("latency", tier_config, latency_s, PF_UNIT_SECONDS), .fallback = "2ms",
     .help = "Of that link."},
    {0}};

static void check_tier(const pf_section *section, pf_error *err)
{
    const pf_setting *name = &((const tier_config *)section->values)->name;
    if (name->text[strspn(name->text, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS)])
        pf_fail(err,
                "%s: \"%s\" cannot be part of a name in an RSE expression; use letters and digits",
                name->where, name->text);
}

static const pf_table tier_table = {
    .options = tier_options, .size = sizeof(tier_config), .check = check_tier};

static const pf_option grid_options[] = {
    {PF_KEY(grid_config, sites, PF_OPT_COUNT), .positive = true, .max = MOST_SITES,
     .required = true, .help = "How many there are."},
    {PF_KEY(grid_config, region_size, PF_OPT_COUNT), .positive = true, .max = MOST_IN_REGION,
     .fallback = "15",
     .help = "The most sites on one router. They are dealt out in turn to R0001, R0002 and so on."},
    {PF_QUANTITY("bandwidth", grid_config, bandwidth, PF_UNIT_RATE), .positive = true,
     .fallback = "400Gbps",
     .help = "Of each region's link to the core, both ways. It has the region's name."},
    {PF_QUANTITY("latency", grid_config, latency_s, PF_UNIT_SECONDS), .fallback = "10ms",
     .help = "Of that link."},
    {PF_KEY(grid_config, tiers, PF_OPT_LIST), .table = &tier_table, .required = true,
     .help = "The kinds of site."},
    {0}};

static int64_t region_count(const grid_config *grid)
{
    return (grid->sites + grid->region_size - 1) / grid->region_size;
}

static const tier_config *tier_at(const grid_config *grid, size_t index)
{
    return grid->tiers.items[index].values;
}

static void check_grid(const pf_section *section, pf_error *err)
{
    const grid_config *grid = section->values;
    g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
    if (!grid->tiers.count || (int64_t)grid->tiers.count > grid->sites)
        pf_fail(err, "%s: it has %zu tiers; give one at least, and no more than there are sites",
                section->where, grid->tiers.count);
    if (region_count(grid) > MOST_REGIONS)
        pf_fail(err, "%s: this makes over %d regions; raise region_size", section->where,
                MOST_REGIONS);
    for (size_t i = 0; i < grid->tiers.count; i++)
        if (!g_hash_table_add(names, (char *)tier_at(grid, i)->name.text))
            pf_fail(err, "%s: the name \"%s\" is used twice; rename one",
                    tier_at(grid, i)->name.where, tier_at(grid, i)->name.text);
}

const pf_table pf_generated_grid_table = {
    .options = grid_options, .size = sizeof(grid_config), .check = check_grid};

typedef struct site {
    size_t tier;
    const char *name;
    const char *region;
} site;

static const char *region_name(GStringChunk *texts, int64_t index)
{
    g_autofree char *name = g_strdup_printf("R%04" G_GINT64_FORMAT, index + 1);
    return g_string_chunk_insert_const(texts, name);
}

/* Tier by tier. The caller frees the list. */
static site *list_sites(const grid_config *grid, GStringChunk *texts)
{
    site *sites = g_new0(site, (size_t)grid->sites);
    double total = 0, so_far = 0;
    for (size_t i = 0; i < grid->tiers.count; i++)
        total += tier_at(grid, i)->share;
    int64_t next = 0;
    for (size_t i = 0; i < grid->tiers.count; i++) {
        so_far += tier_at(grid, i)->share;
        int64_t end = CLAMP(llround((double)grid->sites * (so_far / total)), next + 1,
                            grid->sites - (int64_t)(grid->tiers.count - 1 - i));
        for (int number = 1; next < end; next++, number++) {
            g_autofree char *name = g_strdup_printf("%s-%04d", tier_at(grid, i)->name.text, number);
            sites[next] = (site){i, g_string_chunk_insert(texts, name),
                                 region_name(texts, next % region_count(grid))};
        }
    }
    return sites;
}

static void fill_in(cJSON *node, const site *own)
{
    for (cJSON *child = node->child; child; child = child->next)
        fill_in(child, own);
    if (!cJSON_IsString(node) || !strchr(node->valuestring, '{'))
        return;
    g_autoptr(GString) text = g_string_new(node->valuestring);
    g_string_replace(text, "{site}", own->name, 0);
    g_string_replace(text, "{region}", own->region, 0);
    cJSON_SetValuestring(node, text->str);
}

static void add_copies(pf_document *document, GArray *sections, part which, const site *own,
                       pf_error *err)
{
    const pf_option *option = &tier_options[which];
    const cJSON *tier = cJSON_GetArrayItem(
        cJSON_GetObjectItem(cJSON_GetObjectItem(document->root, "grid"), "tiers"), (int)own->tier);
    const cJSON *pattern = NULL;
    int index = 0;
    cJSON_ArrayForEach(pattern, cJSON_GetObjectItem(tier, option->key))
    {
        cJSON *copy = pf_document_copy(document, pattern);
        fill_in(copy, own);
        g_autofree char *path = g_strdup_printf("grid.%s.%s.%d", own->name, option->key, index++);
        pf_section parsed;
        pf_document_parse_part(&parsed, document, copy, path, option->table, err);
        g_array_append_val(sections, parsed);
    }
}

void pf_generated_grid_expand(pf_document *document, pf_scenario *scenario, pf_error *err)
{
    const grid_config *grid = scenario->grid.values;
    g_autoptr(GStringChunk) texts = g_string_chunk_new(1 << 12);
    g_autofree site *sites = list_sites(grid, texts);
    for (part which = 0; which < PARTS; which++) {
        pf_sections *list = pf_scenario_list(scenario, tier_options[which].key);
        GArray *sections = g_array_new(FALSE, FALSE, sizeof(pf_section));
        g_array_append_vals(sections, list->items, (guint)list->count);
        for (int64_t i = 0; i < grid->sites; i++)
            add_copies(document, sections, which, &sites[i], err);
        list->count = sections->len;
        list->items = pf_document_own(document, g_array_free(sections, FALSE));
    }
}

static void add_link(GString *xml, const char *name, double bandwidth, double latency_s)
{
    pf_draft_line(xml,
                  "<link id=\"%s\" bandwidth=\"%sBps\" latency=\"%ss\" "
                  "sharing_policy=\"SPLITDUPLEX\"/>",
                  name, pf_number_label(bandwidth).text, pf_number_label(latency_s).text);
}

static void add_region(GString *xml, const grid_config *grid, const site *sites, int64_t first)
{
    const char *region = sites[first].region;
    pf_draft_line(xml, "<zone id=\"(%s)\" routing=\"Floyd\"><router id=\"%s\"/>", region, region);
    for (int64_t i = first; i < grid->sites; i += region_count(grid)) {
        const tier_config *tier = tier_at(grid, sites[i].tier);
        pf_draft_line(xml, "<host id=\"%s\" speed=\"1Gf\"/>", sites[i].name);
        add_link(xml, sites[i].name, tier->bandwidth, tier->latency_s);
        pf_draft_line(xml,
                      "<route src=\"%s\" dst=\"%s\"><link_ctn id=\"%s\" direction=\"UP\"/></route>",
                      sites[i].name, region, sites[i].name);
    }
    pf_draft_line(xml, "</zone>");
    add_link(xml, region, grid->bandwidth, grid->latency_s);
    pf_draft_line(xml,
                  "<zoneRoute src=\"(%s)\" dst=\"(core)\" gw_src=\"%s\" gw_dst=\"core\">"
                  "<link_ctn id=\"%s\" direction=\"UP\"/></zoneRoute>",
                  region, region, region);
}

char *pf_generated_grid_platform(const pf_section *grid)
{
    g_autoptr(GStringChunk) texts = g_string_chunk_new(1 << 12);
    g_autofree site *sites = list_sites(grid->values, texts);
    g_autoptr(GString) xml =
        g_string_new("<zone id=\"(core)\" routing=\"Full\"><router id=\"core\"/></zone>\n");
    for (int64_t region = 0; region < region_count(grid->values); region++)
        add_region(xml, grid->values, sites, region);
    return pf_draft_xml("Generated.", "Floyd", xml->str);
}
