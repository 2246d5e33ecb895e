/* Where each knob stands in a scenario. A trial and the result get the same rounded values. */
#include "study/calibrate/grid/knobs.h"

cJSON *pf_rounded_json(double value, pf_unit unit)
{
    static const char *const names[][5] = {[PF_UNIT_BYTES] = {"B", "kB", "MB", "GB"},
                                           [PF_UNIT_RATE] = {"B/s", "kB/s", "MB/s", "GB/s"},
                                           [PF_UNIT_SECONDS] = {"ms", "s"}};
    const char *const *name = names[unit];
    double number = unit == PF_UNIT_SECONDS ? 1000 * value : value;
    for (; name[0] && name[1] && number >= 1000; name++)
        number /= 1000;
    cJSON *plain = pf_draft_quantity(number, PF_UNIT_NONE, 3);
    if (!*name)
        return plain;
    g_autofree char *text = g_strconcat(pf_number_label(plain->valuedouble).text, *name, NULL);
    cJSON_Delete(plain);
    return cJSON_CreateString(text);
}

static void put(cJSON *object, const pf_knobs *knobs, const pf_knob *knob)
{
    cJSON_AddItemToObject(
        object, pf_knob_kinds[knob->kind].key,
        pf_rounded_json(pf_knob_value(knobs, knob), pf_knob_kinds[knob->kind].unit));
}

/* The object that the knob goes into, and its path if that is wanted. */
static cJSON *place_of(cJSON *scenario, cJSON *const *elements, const pf_evidence *evidence,
                       const pf_knob *knob, char **path)
{
    pf_knob_scope scope = pf_knob_kinds[knob->kind].scope;
    if (scope == PF_OF_LINK) {
        cJSON *entry = pf_draft_item(scenario, "background");
        cJSON_AddStringToObject(entry, "link", pf_names_text(evidence->links, knob->id));
        *path = g_strdup_printf("background.%d",
                                cJSON_GetArraySize(pf_draft_list(scenario, "background")) - 1);
        return entry;
    }
    if (knob->id) {
        *path = g_strconcat("rses.", pf_names_text(evidence->trace->endpoints, knob->id), NULL);
        return elements[knob->id];
    }
    *path = g_strdup(scope == PF_OF_GRID ? "network" : "unlisted");
    return pf_draft_object(scenario, *path);
}

cJSON *pf_knobs_scenario(const pf_knobs *knobs, const pf_evidence *evidence, char **keys)
{
    cJSON *scenario = cJSON_Duplicate(evidence->base, true);
    g_autofree cJSON **elements = g_new(cJSON *, pf_endpoint_count(evidence) + 1);
    cJSON *element = pf_draft_list(scenario, "rses")->child;
    for (pf_id id = 1; id <= pf_endpoint_count(evidence); id++, element = element->next)
        elements[id] = element;
    /* Without latencies, setup_time stands for the round trips too. */
    cJSON *network = pf_draft_object(scenario, "network");
    if (evidence->uses_tcp && !evidence->has_latency &&
        !cJSON_HasObjectItem(network, pf_knob_kinds[PF_ROUND_TRIPS].key))
        cJSON_AddNumberToObject(network, pf_knob_kinds[PF_ROUND_TRIPS].key, 0);
    if (knobs->method.pipelines_bind)
        cJSON_AddTrueToObject(pf_draft_object(scenario, "transfers"), "pipelines_bind");
    /* The grid's values of an element are for those that the logs did not have. */
    bool sets_unlisted = keys && !cJSON_HasObjectItem(scenario, "unlisted");
    for (uint32_t i = 1; i < knobs->all->len; i++) {
        const pf_knob *knob = pf_knob_at(knobs, i);
        if (!pf_knob_acts(knob) && !(sets_unlisted && knob->is_on && i == knobs->first[knob->kind]))
            continue;
        g_autofree char *path = NULL;
        put(place_of(scenario, elements, evidence, knob, &path), knobs, knob);
        if (keys)
            keys[i] = g_strconcat(path, ".", pf_knob_kinds[knob->kind].key, NULL);
    }
    return scenario;
}
