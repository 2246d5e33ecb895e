#include "network/wiring.h"

#include "base/note.h"
#include "network/network_model.h"

#include <string.h>

/* On a larger platform each host is paired with this many others, so that the cost is linear. */
enum { MOST_PARTNERS = 200 };

/* Where a neighbour, which is a host or a wire, meets a wire. Contacts whose ends are known
 * relative to each other form a tree, whose root lies at end 0. */
typedef struct contact {
    struct contact *parent;
    bool is_opposite; /* to its parent */
} contact;

typedef struct strand {
    pf_wire wire;
    unsigned index;
    GHashTable *contacts;          /* by neighbour */
    const pf_resource *entered[2]; /* the link of the last path that came in by that end */
} strand;

struct pf_wiring {
    GPtrArray *strands;
    GHashTable *by_name;
    unsigned junctions;
    bool has_noted_duplex;
};

static void free_strand(void *memory)
{
    g_hash_table_unref(((strand *)memory)->contacts);
    g_free(memory);
}

static strand *find_strand(const pf_wiring *wiring, const pf_resource *link)
{
    strand *found = g_hash_table_lookup(wiring->by_name, link->name);
    const char *suffix = strrchr(link->name, '_');
    bool is_up = g_strcmp0(suffix, "_UP") == 0;
    if (found || (!is_up && g_strcmp0(suffix, "_DOWN") != 0))
        return found;
    g_autofree char *twin =
        g_strdup_printf("%.*s%s", (int)(suffix - link->name), link->name, is_up ? "_DOWN" : "_UP");
    return g_hash_table_lookup(wiring->by_name, twin);
}

static strand *strand_of(pf_wiring *wiring, const pf_resource *link)
{
    strand *found = find_strand(wiring, link);
    if (!found) {
        found = g_new(strand, 1);
        *found = (strand){{.link = link},
                          wiring->strands->len,
                          g_hash_table_new_full(NULL, NULL, NULL, g_free),
                          {NULL}};
        g_ptr_array_add(wiring->strands, found);
    }
    g_hash_table_insert(wiring->by_name, link->name, found);
    return found;
}

static contact *root_of(strand *own, const void *neighbour, bool *is_opposite)
{
    contact *at = g_hash_table_lookup(own->contacts, neighbour);
    if (!at) {
        at = g_new0(contact, 1);
        g_hash_table_insert(own->contacts, (void *)neighbour, at);
    }
    for (*is_opposite = false; at->parent; at = at->parent)
        *is_opposite ^= at->is_opposite;
    return at;
}

static unsigned end_at(strand *own, const void *neighbour)
{
    bool is_opposite = false;
    root_of(own, neighbour, &is_opposite);
    return is_opposite && !own->wire.is_hub;
}

static void cross(strand *own, const void *before, const void *after)
{
    bool flips[2];
    contact *first = root_of(own, before, &flips[0]);
    contact *second = root_of(own, after, &flips[1]);
    if (first != second)
        *second = (contact){first, flips[0] == flips[1]};
    else if (flips[0] == flips[1])
        own->wire.is_hub = true;
}

static void learn_route(pf_wiring *wiring, pf_platform *platform, const pf_host *source,
                        const pf_host *destination)
{
    g_autoptr(GPtrArray) links = g_ptr_array_new();
    double unused_s = 0;
    if (source == destination ||
        !pf_platform_route(platform, source, destination, links, &unused_s))
        return;
    const void *before = source;
    for (guint i = 0; i < links->len; i++) {
        strand *own = strand_of(wiring, links->pdata[i]);
        const void *after = destination;
        if (i + 1 < links->len)
            after = strand_of(wiring, links->pdata[i + 1]);
        cross(own, before, after);
        before = own;
    }
}

static unsigned leader(unsigned *leaders, unsigned end)
{
    while (leaders[end] != end)
        end = leaders[end] = leaders[leaders[end]];
    return end;
}

/* Hosts join nothing: two links of one host meet only if some route passes through it. */
static void number_junctions(pf_wiring *wiring)
{
    unsigned ends = 2 * wiring->strands->len;
    g_autofree unsigned *leaders = g_new0(unsigned, ends + 2);
    g_autofree unsigned *numbers = g_new0(unsigned, ends + 1);
    g_autoptr(GHashTable) strands = g_hash_table_new(NULL, NULL);
    for (unsigned end = 0; end < ends; end++) {
        leaders[end] = end;
        g_hash_table_add(strands, wiring->strands->pdata[end / 2]);
    }
    for (guint i = 0; i < wiring->strands->len; i++) {
        strand *own = wiring->strands->pdata[i];
        g_autoptr(GList) neighbours = g_hash_table_get_keys(own->contacts);
        for (const GList *at = neighbours; at; at = at->next) {
            strand *other = g_hash_table_lookup(strands, at->data);
            if (other)
                leaders[leader(leaders, 2 * i + end_at(own, other))] =
                    leader(leaders, 2 * other->index + end_at(other, own));
        }
    }
    for (unsigned end = 0; end < ends; end++) {
        unsigned *number = &numbers[leader(leaders, end)];
        if (!*number)
            *number = ++wiring->junctions;
        ((strand *)wiring->strands->pdata[end / 2])->wire.junctions[end % 2] = *number - 1;
    }
}

pf_wiring *pf_wiring_new(pf_platform *platform)
{
    pf_wiring *wiring = g_new(pf_wiring, 1);
    *wiring = (pf_wiring){g_ptr_array_new_with_free_func(free_strand),
                          g_hash_table_new(g_str_hash, g_str_equal), 0, false};
    const GPtrArray *hosts = pf_platform_hosts(platform);
    guint stride = hosts->len / MOST_PARTNERS + 1;
    for (guint i = 0; i < hosts->len; i += stride) {
        for (guint j = 0; j < hosts->len; j++) {
            learn_route(wiring, platform, hosts->pdata[i], hosts->pdata[j]);
            if (j % stride)
                learn_route(wiring, platform, hosts->pdata[j], hosts->pdata[i]);
        }
    }
    number_junctions(wiring);
    return wiring;
}

void pf_wiring_free(pf_wiring *wiring)
{
    g_ptr_array_unref(wiring->strands);
    g_hash_table_unref(wiring->by_name);
    g_free(wiring);
}

const GPtrArray *pf_wiring_wires(const pf_wiring *wiring)
{
    return wiring->strands;
}

unsigned pf_wiring_junctions(const pf_wiring *wiring)
{
    return wiring->junctions;
}

GArray *pf_wiring_hops(pf_wiring *wiring, const pf_path *path)
{
    GArray *hops = g_array_new(FALSE, FALSE, sizeof(pf_hop));
    const void *before = path->source;
    for (guint i = 0; i < path->resources->len; i++) {
        pf_resource *link = path->resources->pdata[i];
        if (link->kind != PF_RESOURCE_LINK)
            continue;
        strand *own = find_strand(wiring, link);
        const pf_hop hop = {link, own ? &own->wire : NULL, own ? end_at(own, before) : 0};
        g_array_append_val(hops, hop);
        before = own;
    }
    return hops;
}

void pf_wiring_note_duplex(pf_wiring *wiring, const pf_path *path)
{
    g_autoptr(GArray) hops = pf_wiring_hops(wiring, path);
    for (guint i = 0; i < hops->len && !wiring->has_noted_duplex; i++) {
        const pf_hop *hop = &g_array_index(hops, pf_hop, i);
        strand *own = find_strand(wiring, hop->link);
        if (!own || !hop->link->shared)
            continue;
        own->entered[hop->entry] = hop->link;
        wiring->has_noted_duplex = own->entered[0] == own->entered[1];
        if (wiring->has_noted_duplex)
            pf_note(pf_network_findings(path->network), PF_NOTE_PLATFORM_LIMIT,
                    "this network model gives each direction of a shared link, such as \"%s\", the "
                    "whole bandwidth; to have them share it, choose the model flow",
                    hop->link->name);
    }
}
