/* Each storage element gets a host of its own, since GACS's links join elements. */
#include "baselines/gacs/import/gacs.h"

#include <math.h>

const char *const pf_gacs_continents[PF_GACS_AREAS] = {"asia", "australia", "europe",
                                                       "north_america", "south_america"};

typedef struct wiring {
    GString *links;
    GString *routes;
} wiring;

int pf_gacs_area(pf_json_cursor site)
{
    return (int)pf_json_number(pf_json_need(site, "multiLocationIdx"), 0, PF_GACS_AREAS - 1, 0);
}

cJSON *pf_gacs_add_element(pf_gacs *gacs, pf_json_cursor element)
{
    const char *name = pf_json_string(pf_json_need(element, "name"), NULL);
    if (name && g_hash_table_contains(gacs->elements, name))
        pf_json_fail(pf_json_key(element, "name"), "\"%s\" is used twice; rename one", name);
    if (!name || g_hash_table_contains(gacs->elements, name))
        return NULL;
    cJSON *rse = pf_draft_item(gacs->draft->scenario, "rses");
    g_hash_table_insert(gacs->elements, (char *)name, rse);
    cJSON_AddStringToObject(rse, "name", name);
    cJSON_AddStringToObject(rse, "host", name);
    pf_draft_line(gacs->hosts, "<host id=\"%s\" speed=\"1Gf\"/>", name);
    double limit = pf_json_number(pf_json_key(element, "limit"), 0, PF_MAX_BYTES, 0);
    if (limit > 0)
        pf_draft_add(rse, "capacity", limit, PF_UNIT_BYTES);
    pf_gacs_add_value(rse, "access_latency", pf_json_key(element, "accessLatency"), PF_UNIT_SECONDS,
                      1, true);
    return rse;
}

void pf_gacs_add_sites(pf_gacs *gacs, pf_json_cursor file)
{
    PF_EACH_JSON (site, pf_json_need(pf_json_need(file, "rucio"), "sites"), true) {
        int area = pf_gacs_area(site);
        gacs->has_area[area] = true;
        PF_EACH_JSON (element, pf_json_need(site, "storageElements"), true) {
            cJSON *rse = pf_gacs_add_element(gacs, element);
            if (!rse)
                continue;
            cJSON *attributes = pf_draft_object(rse, "attributes");
            cJSON_AddStringToObject(attributes, "site",
                                    pf_json_string(pf_json_need(site, "name"), "?"));
            cJSON_AddStringToObject(attributes, "continent", pf_gacs_continents[area]);
        }
    }
}

const char *pf_gacs_element(const pf_gacs *gacs, pf_json_cursor at, const char *name)
{
    if (!name || g_hash_table_contains(gacs->elements, name))
        return name;
    pf_json_fail(at, "there is no storage element \"%s\"; name one of a site or a region", name);
    return NULL;
}

void pf_gacs_need_link(const pf_gacs *gacs, pf_json_cursor at, const char *source,
                       const char *destination)
{
    g_autofree char *key =
        source && destination ? g_strconcat(source, "\n", destination, NULL) : NULL;
    if (key && !g_hash_table_contains(gacs->links, key))
        pf_json_fail(at, "this needs a link from %s to %s; add one to the file of links", source,
                     destination);
}

static void add_link(pf_gacs *gacs, const wiring *xml, pf_json_cursor link, const char *source,
                     const char *destination)
{
    bool is_shared = pf_json_key(link, "bandwidth").node;
    double rate =
        pf_json_number(pf_json_need(link, is_shared ? "bandwidth" : "throughput"), 1, 1e15, 1);
    double slots = pf_json_number(pf_json_key(link, "maxActiveTransfers"), 0, 1e15, 0);
    if (!g_hash_table_add(gacs->links, g_strconcat(source, "\n", destination, NULL)))
        pf_json_fail(link, "the link from %s to %s is given twice; keep one", source, destination);
    pf_draft_line(xml->links, "<link id=\"%s_to_%s\" bandwidth=\"%sBps\" sharing_policy=\"%s\"/>",
                  source, destination, pf_number_label(rate).text,
                  is_shared ? "SHARED" : "FATPIPE");
    pf_draft_line(
        xml->routes,
        "<route src=\"%s\" dst=\"%s\" symmetrical=\"NO\"><link_ctn id=\"%s_to_%s\"/></route>",
        source, destination, source, destination);
    if (slots >= 1) {
        cJSON *pair = pf_draft_item(pf_draft_object(gacs->draft->scenario, "transfers"), "pairs");
        cJSON_AddStringToObject(pair, "source", source);
        cJSON_AddStringToObject(pair, "destination", destination);
        cJSON_AddNumberToObject(pair, "slots", floor(slots));
    }
}

void pf_gacs_add_links(pf_gacs *gacs, pf_json_cursor file)
{
    g_autoptr(GString) links = g_string_new(gacs->hosts->str);
    g_autoptr(GString) routes = g_string_new("");
    const wiring xml = {links, routes};
    cJSON_AddStringToObject(pf_draft_object(gacs->draft->scenario, "transfers"), "slots",
                            "unlimited");
    PF_EACH_JSON (from, file, false) {
        const char *source = pf_gacs_element(gacs, from, from.node->string);
        PF_EACH_JSON (link, from, false) {
            const char *destination = pf_gacs_element(gacs, link, link.node->string);
            pf_json_cursor back = pf_json_key(link, "receivingLink");
            if (source && destination)
                add_link(gacs, &xml, link, source, destination);
            if (source && destination && back.node && back.node->child)
                add_link(gacs, &xml, back, destination, source);
        }
    }
    gacs->draft->platform =
        pf_draft_xml("Imported from GACS. On a FATPIPE link, each transfer gets the whole rate.",
                     "Full", g_string_append(links, routes->str)->str);
}
