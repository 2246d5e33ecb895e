#include "study/calibrate/grid/knobs.h"

#include "network/network_model.h"

#include <string.h>

/* Beyond this, a value is as good as 0 or unlimited, and might not be a valid one. */
#define FURTHEST_POSITION 32.0
/* Of an element from its site, and of a site from the grid. */
#define LOCAL_SPREAD 0.8

#define NUMBER(most_value) .unit = PF_UNIT_NONE, .most = (most_value)
#define SECONDS .unit = PF_UNIT_SECONDS, .most = 1e7, .spread = 2, .step = 0.25
#define RATE .unit = PF_UNIT_RATE, .most = 1e13, .spread = 2, .step = -0.15
#define WINDOW                                                                                     \
    .need = PF_NEEDS_LATENCY, .unit = PF_UNIT_BYTES, .most = 1e13, .spread = 2, .step = -0.15
#define SCALING NUMBER(1), .usual = 0.85, .spread = 1.5, .step = -0.4

const pf_knob_kind pf_knob_kinds[PF_KNOB_KINDS] = {
    [PF_SETUP_TIME] = {"setup_time", PF_OF_GRID, .need = PF_NEEDS_TCP, SECONDS},
    [PF_ROUND_TRIPS] = {"setup_round_trips", PF_OF_GRID, .need = PF_NEEDS_LATENCY, NUMBER(1000),
                        .spread = 1, .step = 0.2},
    [PF_INITIAL_WINDOW] = {"initial_window", PF_OF_GRID, .need = PF_NEEDS_LATENCY, NUMBER(1e9),
                           .spread = 1.5, .step = -0.7},
    [PF_RTT_EXPONENT] = {"rtt_exponent", PF_OF_GRID, .need = PF_NEEDS_LATENCY, NUMBER(2),
                         .spread = 1, .step = 0.5},
    [PF_QUEUE_DELAY] = {"queue_delay", PF_OF_GRID, .need = PF_NEEDS_LATENCY,
                        .unit = PF_UNIT_SECONDS, .most = 1, .spread = 1, .step = 0.3},
    [PF_PAYLOAD_SHARE] = {"payload_share", PF_OF_GRID, .need = PF_NEEDS_PLATFORM, NUMBER(1),
                          .usual = 0.95, .spread = 1, .step = -0.5},
    [PF_STREAM_EXPONENT] = {"stream_exponent", PF_OF_GRID, .need = PF_NEEDS_STREAMS, NUMBER(1),
                            .spread = 1.5, .step = -0.3},
    [PF_GRID_WINDOW] = {"window", PF_OF_GRID, PF_FITTED_IF_PROVED, WINDOW},
    [PF_READ_CEILING] = {"read_bandwidth", PF_OF_SOURCE, PF_FITTED_IF_PROVED, RATE},
    [PF_WRITE_CEILING] = {"write_bandwidth", PF_OF_DESTINATION, PF_FITTED_IF_PROVED, RATE},
    [PF_WINDOW] = {"window", PF_OF_DESTINATION, PF_FITTED_IF_PROVED, WINDOW},
    [PF_READ_RATE] = {"read_stream_rate", PF_OF_SOURCE, PF_FITTED_BY_METHOD, RATE},
    [PF_WRITE_RATE] = {"write_stream_rate", PF_OF_DESTINATION, PF_FITTED_BY_METHOD, RATE},
    [PF_READ_SCALING] = {"read_scaling", PF_OF_SOURCE, PF_FITTED_WITH_RATE, SCALING},
    [PF_WRITE_SCALING] = {"write_scaling", PF_OF_DESTINATION, PF_FITTED_WITH_RATE, SCALING},
    [PF_ACCESS_LATENCY] = {"access_latency", PF_OF_SOURCE, PF_FITTED_IF_PROVED, SECONDS},
    [PF_LINK_LOAD] = {"load", PF_OF_LINK, PF_FITTED_IF_PROVED, NUMBER(0.99), .spread = 1.5,
                      .step = 0.3}};

double pf_value_at(pf_knob_name kind, double position)
{
    return pf_knob_kinds[kind].most /
           (1 + exp(-CLAMP(position, -FURTHEST_POSITION, FURTHEST_POSITION)));
}

double pf_position_of(pf_knob_name kind, double value)
{
    double share = CLAMP(value / pf_knob_kinds[kind].most, exp(-FURTHEST_POSITION), 0.999);
    return log(share / (1 - share));
}

pf_knob *pf_knob_speaker(const pf_knobs *knobs, const pf_knob *knob)
{
    while (knob->is_tied)
        knob = pf_knob_at(knobs, knob->parent);
    return (pf_knob *)knob;
}

double pf_knob_value(const pf_knobs *knobs, const pf_knob *knob)
{
    return pf_value_at(knob->kind, pf_knob_speaker(knobs, knob)->position + knob->nudge);
}

bool pf_knob_acts(const pf_knob *knob)
{
    return knob->is_on && (knob->id || pf_knob_kinds[knob->kind].scope == PF_OF_GRID);
}

bool pf_knob_touches(const pf_knob *knob, const pf_way *way)
{
    pf_knob_scope scope = pf_knob_kinds[knob->kind].scope;
    if (scope != PF_OF_LINK)
        return scope == PF_OF_GRID || way->ends[scope] == knob->id;
    for (guint i = 0; i < way->links->len; i++)
        if (PF_ID_AT(way->links, i) == knob->id)
            return true;
    return false;
}

bool pf_knobs_need_proof(const pf_knobs *knobs, pf_knob_name kind)
{
    return pf_knob_kinds[kind].use == PF_FITTED_IF_PROVED ||
           (pf_knob_kinds[kind].use == PF_FITTED_BY_METHOD && !knobs->method.rates_everywhere);
}

void pf_knobs_match_scalings(pf_knobs *knobs)
{
    for (pf_direction direction = PF_READ; direction <= PF_WRITE; direction++) {
        pf_knob_name kind = PF_READ_SCALING + direction;
        for (uint32_t i = 0; i < knobs->first[kind + 1] - knobs->first[kind]; i++) {
            const pf_knob *rate = pf_knob_of(knobs, PF_READ_RATE + direction, i);
            pf_knob *scaling = pf_knob_of(knobs, kind, i);
            bool was_tied = scaling->is_tied;
            scaling->is_on = knobs->method.has_scaling && rate->is_on && !scaling->is_barred;
            scaling->is_tied = rate->is_tied;
            if (was_tied && !scaling->is_tied)
                scaling->position =
                    pf_knob_speaker(knobs, pf_knob_at(knobs, scaling->parent))->position;
        }
    }
}

static bool can_act(const pf_evidence *evidence, pf_knob_need need)
{
    const bool is_met[] = {[PF_NEEDS_TCP] = true,
                           [PF_NEEDS_PLATFORM] = evidence->request->platform != NULL,
                           [PF_NEEDS_LATENCY] = evidence->has_latency,
                           [PF_NEEDS_STREAMS] = evidence->has_streams};
    return need == PF_NEEDS_NOTHING || (evidence->uses_tcp && is_met[need]);
}

static bool is_link_loaded(const pf_evidence *evidence, const char *name)
{
    const cJSON *entry = NULL;
    cJSON_ArrayForEach(entry, cJSON_GetObjectItem(evidence->base, "background"))
    {
        const char *link = cJSON_GetStringValue(cJSON_GetObjectItem(entry, "link"));
        const char *rest = link && g_str_has_prefix(name, link) ? name + strlen(link) : "?";
        if (!*rest || strcmp(rest, "_UP") == 0 || strcmp(rest, "_DOWN") == 0)
            return true;
    }
    return false;
}

static bool is_element_given(const cJSON *element, pf_knob_name kind)
{
    const char *type = cJSON_GetStringValue(cJSON_GetObjectItem(element, "type"));
    bool is_rate = kind == PF_READ_RATE || kind == PF_WRITE_RATE;
    return cJSON_HasObjectItem(element, pf_knob_kinds[kind].key) ||
           cJSON_HasObjectItem(element, "model") || (type && strcmp(type, "disk") != 0) ||
           (is_rate && cJSON_HasObjectItem(element, "stream_rate"));
}

static double usual_value(pf_knob_name name)
{
    const pf_knob_kind *kind = &pf_knob_kinds[name];
    const pf_option *option = pf_table_option(&pf_model_tcp.table, kind->key);
    double value = kind->usual;
    if (value == 0 && option)
        pf_quantity_parse(&value, option->fallback, kind->unit);
    return value;
}

/* Numbers the sites that have several endpoints, from 1, and returns how many there are. */
static uint32_t find_sites(const pf_evidence *evidence, pf_id *sites)
{
    pf_names *names = pf_names_new();
    uint32_t ends = pf_endpoint_count(evidence), shared = 0;
    g_autofree uint32_t *members = g_new0(uint32_t, ends + 1);
    g_autofree pf_id *numbers = g_new0(pf_id, ends + 1);
    for (pf_id id = 1; id <= ends; id++) {
        g_autofree char *site = pf_site_of(pf_names_text(evidence->trace->endpoints, id));
        sites[id] = pf_names_add(names, site);
        if (sites[id] && ++members[sites[id]] == 2)
            numbers[sites[id]] = ++shared;
    }
    for (pf_id id = 1; id <= ends; id++)
        sites[id] = numbers[sites[id]];
    pf_names_free(names);
    return shared;
}

static void add_kind(pf_knobs *knobs, const pf_evidence *evidence, pf_knob_name name,
                     const pf_id *sites, uint32_t site_count)
{
    const pf_knob_kind *kind = &pf_knob_kinds[name];
    bool has_family = knobs->method.rates_everywhere && kind->use >= PF_FITTED_BY_METHOD;
    uint32_t grid = knobs->first[name] = knobs->all->len;
    uint32_t ids = kind->scope == PF_OF_GRID   ? 0
                   : kind->scope == PF_OF_LINK ? pf_names_count(evidence->links)
                                               : pf_endpoint_count(evidence);
    const cJSON *element = cJSON_GetObjectItem(evidence->base, "rses")->child;
    for (uint32_t i = 0; i <= ids + (has_family ? site_count : 0); i++) {
        pf_knob knob = {.kind = name, .id = i <= ids ? i : PF_NONE, .spread = kind->spread};
        knob.position = knob.centre = pf_position_of(name, usual_value(name));
        if (kind->scope == PF_OF_GRID)
            knob.is_barred =
                cJSON_HasObjectItem(cJSON_GetObjectItem(evidence->base, "network"), kind->key);
        else if (knob.id && kind->scope == PF_OF_LINK)
            knob.is_barred = is_link_loaded(evidence, pf_names_text(evidence->links, i));
        else if (knob.id)
            knob.is_barred = is_element_given(element, name), element = element->next;
        knob.is_barred |= !can_act(evidence, kind->need);
        knob.is_on = kind->use == PF_FITTED_ALWAYS && !knob.is_barred;
        if (has_family && i) {
            pf_id site = knob.id ? sites[i] : PF_NONE;
            knob.parent = site ? grid + ids + site : grid;
            knob.spread = LOCAL_SPREAD * (knob.id && !site ? G_SQRT2 : 1);
            knob.is_tied = true;
        }
        g_array_append_val(knobs->all, knob);
    }
}

pf_knobs pf_knobs_new(const pf_evidence *evidence, pf_grid_form method)
{
    pf_knobs knobs = {.method = method, .all = g_array_new(FALSE, TRUE, sizeof(pf_knob))};
    g_autofree pf_id *sites = g_new0(pf_id, pf_endpoint_count(evidence) + 1);
    uint32_t site_count = find_sites(evidence, sites);
    g_array_set_size(knobs.all, 1);
    for (pf_knob_name name = 0; name < PF_KNOB_KINDS; name++)
        add_kind(&knobs, evidence, name, sites, site_count);
    knobs.first[PF_KNOB_KINDS] = knobs.all->len;
    return knobs;
}

pf_knobs pf_knobs_copy(const pf_knobs *knobs)
{
    pf_knobs copy = *knobs;
    copy.all = g_array_copy(knobs->all);
    return copy;
}

void pf_knobs_clear(pf_knobs *knobs)
{
    g_clear_pointer(&knobs->all, g_array_unref);
}
