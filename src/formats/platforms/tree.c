#include "formats/platforms/tree.h"

#include <stdarg.h>

void pf_xml_fail(const pf_platform_tree *tree, const xmlNode *node, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    const char *id = pf_xml_get(node, "id");
    pf_fail(tree->err, "%s:%u: <%s%s%.200s%s>: %s", tree->platform->name, pf_xml_line(node),
            (const char *)node->name, *id ? " id=\"" : "", id, *id ? "\"" : "", message);
}

const char *pf_platform_keep(const pf_platform_tree *tree, const char *text)
{
    return g_string_chunk_insert_const(tree->platform->texts, text);
}

GPtrArray *pf_platform_host_names(const xmlNode *node)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(unsigned));
    if (pf_xml_is(node, "host"))
        g_ptr_array_add(names, g_strdup(pf_xml_get(node, "id")));
    else
        pf_platform_radical(numbers, pf_xml_get(node, "radical"));
    for (guint i = 0; i < numbers->len; i++)
        g_ptr_array_add(names, g_strdup_printf("%s%u%s", pf_xml_get(node, "prefix"),
                                               g_array_index(numbers, unsigned, i),
                                               pf_xml_get(node, "suffix")));
    return names;
}
