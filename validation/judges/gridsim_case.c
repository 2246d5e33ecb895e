#include "judges/gridsim_case.h"

#include "formats/io/json.h"

#include <string.h>

static const char *text_or_nothing(const cJSON *node)
{
    return cJSON_IsString(node) ? node->valuestring : "";
}

static const char *text_of(const cJSON *object, const char *key)
{
    return text_or_nothing(cJSON_GetObjectItem(object, key));
}

static const char *end_of(const cJSON *link, int end)
{
    return text_or_nothing(cJSON_GetArrayItem(cJSON_GetObjectItem(link, "ends"), end));
}

static void add_node(GString *xml, cJSON *scenario, GHashTable *seen, const char *name)
{
    if (!g_hash_table_add(seen, (char *)name))
        return;
    pf_draft_line(xml, "<host id=\"%s\" speed=\"1Gf\"/>", name);
    cJSON *rse = pf_draft_item(scenario, "rses");
    cJSON_AddStringToObject(rse, "name", name);
    cJSON_AddStringToObject(rse, "host", name);
}

static char *platform_of(const cJSON *links, cJSON *scenario)
{
    g_autoptr(GString) xml = g_string_new(NULL);
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    const cJSON *link = NULL;
    cJSON_ArrayForEach(link, links)
    {
        add_node(xml, scenario, seen, end_of(link, 0));
        add_node(xml, scenario, seen, end_of(link, 1));
    }
    cJSON_ArrayForEach(link, links)
    {
        pf_draft_line(xml, "<link id=\"%s\" bandwidth=\"%sbps\" latency=\"%ss\">",
                      text_of(link, "name"),
                      pf_number_label(pf_json_number_of(link, "bandwidth_bps")).text,
                      pf_number_label(pf_json_number_of(link, "latency_s")).text);
        if (pf_json_number_of(link, "mtu_bytes") > 0)
            pf_draft_line(xml, "<prop id=\"mtu\" value=\"%.0f\"/>",
                          pf_json_number_of(link, "mtu_bytes"));
        pf_draft_line(xml, "</link>");
    }
    cJSON_ArrayForEach(link, links)
        pf_draft_line(xml, "<route src=\"%s\" dst=\"%s\"><link_ctn id=\"%s\"/></route>",
                      end_of(link, 0), end_of(link, 1), text_of(link, "name"));
    /* GridSim routes by fewest hops too. */
    return pf_draft_xml("A GridSim case.", "Floyd", xml->str);
}

static void add_network(cJSON *scenario, const cJSON *reference)
{
    cJSON *network = pf_draft_object(scenario, "network");
    g_autofree char *model = g_strconcat("gridsim-", text_of(reference, "mode"), NULL);
    cJSON_AddStringToObject(network, "model", model);
    if (strcmp(model, "gridsim-packet") != 0 || !*text_of(reference, "scheduler"))
        return;
    cJSON_AddStringToObject(network, "scheduler", text_of(reference, "scheduler"));
    const cJSON *weights = cJSON_GetObjectItem(reference, "class_weights");
    for (int i = 0; i < cJSON_GetArraySize(weights); i++)
        cJSON_AddNumberToObject(pf_draft_object(network, "classes"), pf_number_label(i).text,
                                cJSON_GetNumberValue(cJSON_GetArrayItem(weights, i)));
}

void pf_gridsim_case_draft(pf_draft *draft, const cJSON *reference)
{
    pf_draft_start_scenario(draft, "gridsim", "A GridSim case.");
    draft->platform = platform_of(cJSON_GetObjectItem(reference, "links"), draft->scenario);
    add_network(draft->scenario, reference);
    const cJSON *flow = NULL;
    int index = 0;
    cJSON_ArrayForEach(flow, cJSON_GetObjectItem(reference, "flows"))
    {
        cJSON *workload = pf_draft_item(draft->scenario, "workloads");
        double traffic_class = pf_json_number_of(flow, "class");
        cJSON_AddStringToObject(workload, "name", pf_number_label(index++).text);
        cJSON_AddStringToObject(workload, "type", "transfers");
        cJSON_AddStringToObject(workload, "source", text_of(flow, "src"));
        cJSON_AddStringToObject(workload, "destination", text_of(flow, "dst"));
        cJSON_AddStringToObject(workload, "activity",
                                pf_number_label(traffic_class > 0 ? traffic_class : 0).text);
        cJSON_AddNumberToObject(workload, "count", 1);
        cJSON_AddNumberToObject(workload, "size", pf_json_number_of(flow, "bytes"));
        cJSON_AddNumberToObject(workload, "start", pf_json_number_of(flow, "start_s"));
    }
}
