/* A model as JSON. Long lists are little-endian 32-bit floats in base 64. */
#include "estimate/timing/model.h"

#include "estimate/residuals.h"
#include "formats/io/input.h"
#include "formats/io/json.h"
#include "formats/platforms/derive.h"

#include <math.h>
#include <string.h>

#define VERSION_KEY "petaflow_model"

G_STATIC_ASSERT(G_BYTE_ORDER == G_LITTLE_ENDIAN);

static const struct {
    const char *key;
    size_t offset;
} group_figures[] = {{"rows", offsetof(pf_group, rows)},
                     {"least_bytes", offsetof(pf_group, least_bytes)},
                     {"most_bytes", offsetof(pf_group, most_bytes)},
                     {"most_load", offsetof(pf_group, most_load)}};

static double *figure_of(const pf_group *group, size_t index)
{
    return (double *)(void *)((char *)group + group_figures[index].offset);
}

static void add_floats(cJSON *object, const char *key, const GArray *floats)
{
    g_autofree char *text =
        g_base64_encode((const guchar *)floats->data, floats->len * sizeof(float));
    cJSON_AddStringToObject(object, key, text);
}

static cJSON *add_item(cJSON *list)
{
    cJSON *item = cJSON_CreateObject();
    cJSON_AddItemToArray(list, item);
    return item;
}

static void write_group(cJSON *object, const pf_group *group)
{
    cJSON_AddStringToObject(object, "name", group->name);
    if (group->parent)
        cJSON_AddStringToObject(object, "parent", group->parent->name);
    for (size_t i = 0; i < G_N_ELEMENTS(group_figures); i++)
        cJSON_AddNumberToObject(object, group_figures[i].key, *figure_of(group, i));
    if (!isnan(group->validation_error))
        cJSON_AddNumberToObject(object, "validation_error", group->validation_error);
    add_floats(object, "residuals", group->residuals);
    if (group->timing.fit.estimator) {
        cJSON_AddStringToObject(object, "method", group->timing.fit.estimator->name);
        add_floats(object, "numbers", group->timing.fit.numbers);
        g_autofree char *law =
            g_base64_encode((const guchar *)&group->timing.law, sizeof group->timing.law);
        cJSON_AddStringToObject(object, "load_law", law);
    }
}

static void write_groups(cJSON *object, const pf_phase_model *part)
{
    cJSON *groups = cJSON_AddArrayToObject(object, "groups");
    for (guint i = 0; i < part->groups->len; i++)
        write_group(add_item(groups), part->groups->pdata[i]);
}

static void write_component(cJSON *object, const pf_phase_model *part)
{
    cJSON_AddNumberToObject(object, "types", part->types);
    cJSON *categories = cJSON_AddArrayToObject(object, "categories");
    for (pf_id id = 1; id <= pf_names_count(part->categories); id++)
        cJSON_AddItemToArray(categories, cJSON_CreateString(pf_names_text(part->categories, id)));
    add_floats(object, "effects", part->effects);
    write_groups(object, part);
    if (part->with_demand) {
        cJSON *with_demand = cJSON_AddObjectToObject(object, "with_demand");
        cJSON_AddBoolToObject(with_demand, "submitted", part->is_submitted);
        write_groups(with_demand, part->with_demand);
    }
}

/* Of all that follows it in the file, which is how a changed digit is noticed. */
static char *checksum_of(const cJSON *content)
{
    g_autofree char *text = pf_json_text(content, false);
    return g_compute_checksum_for_string(G_CHECKSUM_SHA256, text, -1);
}

void pf_model_write(FILE *stream, const pf_model *model)
{
    cJSON *content = cJSON_CreateObject();
    cJSON_AddBoolToObject(content, "globem", model->is_globem);
    cJSON_AddBoolToObject(content, "correction", model->is_correction);
    cJSON_AddBoolToObject(content, "only_noise", model->is_only_noise);
    cJSON *endpoints = cJSON_AddArrayToObject(content, "endpoints");
    for (guint i = 0; i < model->endpoints->len; i++) {
        const pf_endpoint_rates *own = &g_array_index(model->endpoints, pf_endpoint_rates, i);
        cJSON *object = add_item(endpoints);
        cJSON_AddStringToObject(object, "name", own->name);
        cJSON_AddNumberToObject(object, "outbound", own->outbound);
        cJSON_AddNumberToObject(object, "inbound", own->inbound);
    }
    for (int phase = 0; phase < PF_PHASES; phase++)
        if (model->phases[phase])
            write_component(cJSON_AddObjectToObject(content, pf_phase_names[phase]),
                            model->phases[phase]);
    g_autoptr(cJSON) root = cJSON_CreateObject();
    g_autofree char *checksum = checksum_of(content);
    cJSON_AddNumberToObject(root, VERSION_KEY, model->version);
    cJSON_AddStringToObject(root, "sha256", checksum);
    cJSON_AddItemToObject(root, "fitted", content);
    g_autofree char *text = pf_json_text(root, true);
    fprintf(stream, "%s\n", text);
}

static const char *text_at(const cJSON *object, const char *key)
{
    return cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(object, key));
}

/* NAN unless it is there, finite and not negative. */
static double number_at(const cJSON *object, const char *key)
{
    double value = cJSON_GetNumberValue(cJSON_GetObjectItemCaseSensitive(object, key));
    return isfinite(value) && value >= 0 ? value : NAN;
}

static const cJSON *first_in(const cJSON *object, const char *key)
{
    return cJSON_GetArrayItem(cJSON_GetObjectItemCaseSensitive(object, key), 0);
}

static bool read_floats(GArray *floats, const cJSON *object, const char *key)
{
    gsize length = 0;
    g_autofree guchar *bytes =
        text_at(object, key) ? g_base64_decode(text_at(object, key), &length) : NULL;
    g_array_append_vals(floats, bytes, (guint)(length / sizeof(float)));
    for (guint i = 0; i < floats->len; i++)
        if (!isfinite(g_array_index(floats, float, i)))
            return false;
    return bytes && length % sizeof(float) == 0;
}

/* Format 1 has none. */
static bool read_law(pf_load_law *law, const cJSON *object)
{
    if (!text_at(object, "load_law"))
        return true;
    g_autoptr(GArray) floats = g_array_new(FALSE, FALSE, sizeof(float));
    if (!read_floats(floats, object, "load_law") || floats->len * sizeof(float) != sizeof *law)
        return false;
    memcpy(law, floats->data, sizeof *law);
    return pf_load_law_is_sound(law);
}

static bool read_group(pf_phase_model *part, const cJSON *object)
{
    const char *name = text_at(object, "name");
    const char *above = text_at(object, "parent");
    pf_group *parent = above ? g_hash_table_lookup(part->groups_by_name, above) : NULL;
    if (!name || (parent != NULL) != (part->groups->len > 0))
        return false;
    pf_group *group = pf_model_add_group(part, name, parent);
    for (size_t i = 0; i < G_N_ELEMENTS(group_figures); i++) {
        *figure_of(group, i) = number_at(object, group_figures[i].key);
        if (isnan(*figure_of(group, i)))
            return false;
    }
    group->validation_error = number_at(object, "validation_error");
    if (!read_floats(group->residuals, object, "residuals") ||
        group->residuals->len % PF_BAND_NUMBERS || (!parent && !group->residuals->len))
        return false;
    if (parent && !text_at(object, "method"))
        return true;
    group->timing.fit = (pf_fit){pf_estimator_find(text_at(object, "method")),
                                 g_array_new(FALSE, FALSE, sizeof(float))};
    return group->timing.fit.estimator &&
           read_floats(group->timing.fit.numbers, object, "numbers") &&
           pf_fit_is_sound(&group->timing.fit, PF_FEATURE_SHAPE) &&
           read_law(&group->timing.law, object);
}

static bool read_groups(pf_phase_model *part, const cJSON *object)
{
    for (const cJSON *group = first_in(object, "groups"); group; group = group->next)
        if (!read_group(part, group))
            return false;
    return part->groups->len > 0;
}

static bool read_component(pf_phase_model *part, const cJSON *object)
{
    double types = number_at(object, "types");
    part->types = types <= UINT8_MAX ? (unsigned)types : 0;
    for (const cJSON *name = first_in(object, "categories"); name; name = name->next)
        pf_names_add(part->categories, cJSON_IsString(name) ? name->valuestring : "");
    const cJSON *with_demand = cJSON_GetObjectItem(object, "with_demand");
    part->with_demand = with_demand ? pf_phase_model_new() : NULL;
    part->is_submitted = cJSON_IsTrue(cJSON_GetObjectItem(with_demand, "submitted"));
    if (with_demand && !read_groups(part->with_demand, with_demand))
        return false;
    return part->types && read_groups(part, object) &&
           read_floats(part->effects, object, "effects") &&
           part->effects->len == pf_names_count(part->categories) + 1;
}

static bool read_content(pf_model *model, const cJSON *content)
{
    model->is_globem = cJSON_IsTrue(cJSON_GetObjectItem(content, "globem"));
    model->is_correction = cJSON_IsTrue(cJSON_GetObjectItem(content, "correction"));
    model->is_only_noise = cJSON_IsTrue(cJSON_GetObjectItem(content, "only_noise"));
    for (const cJSON *item = first_in(content, "endpoints"); item; item = item->next) {
        if (!text_at(item, "name") ||
            isnan(number_at(item, "outbound") + number_at(item, "inbound")))
            return false;
        const pf_endpoint_rates own = {g_string_chunk_insert(model->texts, text_at(item, "name")),
                                       number_at(item, "outbound"), number_at(item, "inbound")};
        g_array_append_val(model->endpoints, own);
    }
    for (pf_phase phase = 0; phase < PF_PHASES; phase++) {
        const cJSON *object = cJSON_GetObjectItem(content, pf_phase_names[phase]);
        model->phases[phase] = object ? pf_phase_model_new() : NULL;
        if (object && !read_component(model->phases[phase], object))
            return false;
    }
    return model->phases[PF_STORAGE] != NULL;
}

int pf_model_read(pf_model **out, const char *path, pf_error *err)
{
    *out = NULL;
    g_autoptr(GString) text = pf_input_read_all(path, err);
    if (!text)
        return -1;
    if (!strstr(text->str, "\"" VERSION_KEY "\""))
        return pf_fail(err, "%s: this is not a model; name a file that `petaflow train` wrote",
                       path);
    g_autoptr(cJSON) root = cJSON_ParseWithOpts(text->str, NULL, true);
    double version = number_at(root, VERSION_KEY);
    if (version > PF_MODEL_VERSION)
        return pf_fail(err,
                       "%s: this model has format %g, and this petaflow reads up to %d; upgrade it",
                       path, version, PF_MODEL_VERSION);
    const cJSON *content = cJSON_GetObjectItem(root, "fitted");
    g_autofree char *checksum = content ? checksum_of(content) : NULL;
    g_autoptr(pf_model) model = pf_model_new();
    model->version = version >= 1 ? (int)version : 1;
    if (version != model->version || !checksum ||
        g_strcmp0(checksum, text_at(root, "sha256")) != 0 || !read_content(model, content))
        return pf_fail(err, "%s: this model is %s; copy it again, or train a new one", path,
                       root ? "damaged" : "cut short or damaged");
    *out = g_steal_pointer(&model);
    return 0;
}
