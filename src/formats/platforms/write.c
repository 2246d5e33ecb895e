/* Writes a sound platform as SimGrid wants it: UTF-8, a DOCTYPE, its order, one tag a line. */
#include "formats/platforms/tree.h"

#include <string.h>

static void end_line(pf_platform_file *platform, const xmlNode *node)
{
    unsigned line = pf_xml_line(node);
    g_string_append_c(platform->xml, '\n');
    g_array_append_val(platform->source_lines, line);
}

static void write_attribute(GString *xml, const char *name, const char *value)
{
    g_string_append_printf(xml, " %s=\"", name);
    for (; *value; value++) {
        if (strchr("&<>\"\t\r\n", *value))
            g_string_append_printf(xml, "&#%d;", *value);
        else
            g_string_append_c(xml, *value);
    }
    g_string_append_c(xml, '"');
}

static void write_attributes(GString *xml, const xmlNode *node)
{
    for (const xmlAttr *at = node->properties; at; at = at->next) {
        const char *name = (const char *)at->name;
        if (*pf_xml_get(node, name) && !g_str_has_suffix(name, "_file"))
            write_attribute(xml, name, pf_xml_get(node, name));
    }
    /* SimGrid requires these, although they can only mean nothing. */
    if (pf_xml_is(node, "link") && !*pf_xml_get(node, "latency"))
        write_attribute(xml, "latency", "0s");
    if (pf_xml_is(node, "prop") && !*pf_xml_get(node, "value"))
        write_attribute(xml, "value", "");
    if (pf_xml_is(node, "cluster cabinet") && !*pf_xml_get(node, "prefix"))
        write_attribute(xml, "prefix", "");
    if (pf_xml_is(node, "cluster cabinet") && !*pf_xml_get(node, "suffix"))
        write_attribute(xml, "suffix", "");
}

/* SimGrid takes a zone that opens with a link for one of hosts, so an inner zone goes first. */
static xmlNode *first_inner_zone(xmlNode *node)
{
    PF_EACH_ELEMENT (child, node)
        if (pf_xml_is(child, "zone AS cluster peer"))
            return child;
    return NULL;
}

static void write_element(pf_platform_file *platform, xmlNode *node)
{
    const char *name = (const char *)node->name;
    bool is_empty = !xmlFirstElementChild(node);
    g_string_append_printf(platform->xml, "<%s", name);
    write_attributes(platform->xml, node);
    g_string_append(platform->xml, is_empty ? "/>" : ">");
    end_line(platform, node);
    if (is_empty)
        return;
    xmlNode *leader = first_inner_zone(node);
    for (int rank = 0; rank < PF_PLATFORM_RANKS; rank++) {
        if (leader && pf_platform_rank(leader) == rank)
            write_element(platform, leader);
        PF_EACH_ELEMENT (child, node)
            if (child != leader && pf_platform_rank(child) == rank)
                write_element(platform, child);
    }
    g_string_append_printf(platform->xml, "</%s>", name);
    end_line(platform, node);
}

void pf_platform_write(const pf_platform_tree *tree)
{
    g_string_append(tree->platform->xml, "<?xml version='1.0'?>");
    end_line(tree->platform, tree->root);
    g_string_append(tree->platform->xml,
                    "<!DOCTYPE platform SYSTEM \"https://simgrid.org/simgrid.dtd\">");
    end_line(tree->platform, tree->root);
    write_element(tree->platform, tree->root);
}
