/* A network in GraphML, with the Topology Zoo's keys or plain ones. */
#include "base/values/spelling.h"
#include "formats/importer.h"
#include "formats/io/input.h"
#include "formats/io/json_use.h"
#include "formats/io/xml.h"

#include <math.h>
#include <string.h>

typedef struct graph {
    pf_inventory *inventory;
    const char *path;
    GHashTable *keys;  /* an id to its <key> */
    GHashTable *sites; /* a node's id to its site */
    GHashTable *used;  /* the <data> that were read */
    pf_error *err;
} graph;

static const char *name_of(const xmlNode *key)
{
    return pf_xml_get(key, *pf_xml_get(key, "attr.name") ? "attr.name" : "id");
}

static bool key_is(const xmlNode *key, const char *names)
{
    g_autofree char *name = key ? g_ascii_strdown(name_of(key), -1) : NULL;
    return name && pf_xml_lists(names, name);
}

/* What a <key> of one of those names gives an element that has no datum of its own. */
static xmlNode *fallback(const xmlNode *element, const char *names)
{
    PF_EACH_ELEMENT (key, xmlDocGetRootElement(element->doc)) {
        if (pf_xml_is(key, "graph"))
            break;
        const char *domain = pf_xml_get(key, "for");
        if (pf_xml_is(key, "key") && key_is(key, names) &&
            (!*domain || g_str_equal(domain, "all") || pf_xml_is(element, domain)))
            PF_EACH_ELEMENT (child, key)
                if (pf_xml_is(child, "default"))
                    return child;
    }
    return NULL;
}

/* The text of the element's first datum of one of those names, or "". The caller frees it. */
static char *datum(const graph *self, xmlNode *element, const char *names)
{
    xmlNode *found = xmlFirstElementChild(element);
    while (found && !(pf_xml_is(found, "data") &&
                      key_is(g_hash_table_lookup(self->keys, pf_xml_get(found, "key")), names)))
        found = xmlNextElementSibling(found);
    found = found ? found : fallback(element, names);
    xmlChar *content = found ? xmlNodeGetContent(found) : NULL;
    char *text = g_strstrip(g_strdup(content ? (const char *)content : ""));
    xmlFree(content);
    g_hash_table_add(self->used, found);
    return text;
}

static void note_unused(const graph *self, xmlNode *root)
{
    pf_names *unused = pf_names_new();
    for (xmlNode *node = root; node; node = pf_xml_next(node)) {
        if (pf_xml_is(node, "hyperedge"))
            pf_names_add(unused, "hyperedge");
        if (!pf_xml_is(node, "data default") || !node->children ||
            g_hash_table_contains(self->used, node))
            continue;
        const char *id = pf_xml_get(node, "key");
        const xmlNode *key =
            pf_xml_is(node, "data") ? g_hash_table_lookup(self->keys, id) : node->parent;
        g_autofree char *name =
            g_strconcat((const char *)node->parent->name, ".", key ? name_of(key) : id, NULL);
        pf_names_add(unused, name);
    }
    pf_note_unused_fields(unused, self->path, self->err);
    pf_names_free(unused);
}

/* NAN if there is none. A bare number is in `scale`; with NAN, it is refused. */
static double quantity(const graph *self, xmlNode *element, const char *names, pf_unit unit,
                       double scale)
{
    g_autofree char *text = datum(self, element, names);
    pf_spelling number;
    double value = NAN;
    if (*text && (!pf_spelling_read(&number, text, PF_DECIMAL_POINT) ||
                  !pf_spelling_quantity(&value, &number, unit, scale) ||
                  (unit != PF_UNIT_NONE && value < 0) ||
                  fabs(value) > (unit == PF_UNIT_SECONDS ? 1e3 : 1e18)))
        pf_fail(self->err, "%s:%u: %.*s: \"%.40s\" is not usable; give %s", self->path,
                pf_xml_line(element), (int)strcspn(names, " "), names, text, pf_unit_example(unit));
    return value;
}

static void add_node(const graph *self, xmlNode *node)
{
    const char *id = pf_xml_get(node, "id");
    g_autofree char *where = g_strdup_printf("%s:%u", self->path, pf_xml_line(node));
    g_autofree char *label = datum(self, node, "label name");
    pf_id twin = pf_names_find(self->inventory->site_names, label);
    bool is_taken = twin && pf_inventory_site(self->inventory, twin)->is_in_graph;
    g_autofree char *name =
        is_taken ? g_strconcat(label, "_", id, NULL) : g_strdup(*label ? label : id);
    if (!*id || g_hash_table_contains(self->sites, id)) {
        pf_fail(self->err, "%s: this node's id \"%.40s\" is empty or taken; give it its own", where,
                id);
        return;
    }
    pf_id site = pf_inventory_add_site(self->inventory, name, where, self->err);
    if (!site)
        return;
    g_hash_table_insert(self->sites, (char *)id, GUINT_TO_POINTER(site));
    pf_listed_site *own = pf_inventory_site(self->inventory, site);
    own->is_in_graph = true;
    own->latitude = quantity(self, node, "latitude lat", PF_UNIT_NONE, 1);
    own->longitude = quantity(self, node, "longitude lon", PF_UNIT_NONE, 1);
}

static void add_edge(const graph *self, xmlNode *edge, pf_log_account *account)
{
    pf_listed_link link = {
        .bandwidth = quantity(self, edge, "linkspeedraw bandwidth capacity", PF_UNIT_RATE, 0.125),
        .latency_s = quantity(self, edge, "latency delay", PF_UNIT_SECONDS, 1e-3)};
    link.bandwidth = link.bandwidth > 0 ? link.bandwidth : NAN;
    if (!isnan(link.bandwidth) || !isnan(link.latency_s))
        pf_draft_assume(
            self->inventory->draft,
            "In a graph, bare speeds are bits a second, and bare latencies milliseconds.", NULL);
    for (int end = 0; end < 2; end++) {
        const char *id = pf_xml_get(edge, end ? "target" : "source");
        link.ends[end] = GPOINTER_TO_UINT(g_hash_table_lookup(self->sites, id));
        if (!link.ends[end])
            pf_fail(self->err,
                    "%s:%u: this edge names the node \"%.40s\", and there is none; add it",
                    self->path, pf_xml_line(edge), id);
    }
    if (link.ends[0] == link.ends[1])
        pf_account_omit(account, "from a node to itself", 1);
    else
        g_array_append_val(self->inventory->links, link);
}

static int survey(pf_inventory *inventory, const char *path, pf_log_account *account, pf_error *err)
{
    size_t before = err->count;
    g_autoptr(GString) text = pf_input_read_all(path, err);
    g_autoptr(xmlDoc) document = text ? pf_xml_parse(text->str, path, err) : NULL;
    if (!document)
        return -1;
    g_autoptr(GHashTable) keys = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) sites = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) used = g_hash_table_new(NULL, NULL);
    const graph self = {inventory, path, keys, sites, used, err};
    xmlNode *root = xmlDocGetRootElement(document);
    for (xmlNode *node = root; node; node = pf_xml_next(node)) {
        if (pf_xml_is(node, "key"))
            g_hash_table_insert(keys, (char *)pf_xml_get(node, "id"), node);
        if (g_str_equal(pf_xml_get(node, "edgedefault"), "directed"))
            pf_draft_assume(inventory->draft, "A directed edge carries traffic both ways.", NULL);
        account->read += pf_xml_is(node, "node edge");
    }
    for (xmlNode *node = root; node && err->count == before; node = pf_xml_next(node))
        if (pf_xml_is(node, "node"))
            add_node(&self, node);
    for (xmlNode *node = root; node && err->count == before; node = pf_xml_next(node))
        if (pf_xml_is(node, "edge"))
            add_edge(&self, node, account);
    if (err->count == before)
        note_unused(&self, root);
    account->kept = account->read - account->omissions[0].rows;
    return pf_error_since(err, before);
}

static bool recognises(const char *path, const char *head)
{
    (void)path;
    return head && strstr(head, "<graphml");
}

const pf_importer pf_graphml_importer = {
    .table.name = "graphml", .recognises = recognises, .survey = survey};
