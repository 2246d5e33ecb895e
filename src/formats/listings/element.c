/* What an item of a listing says of a storage element. */
#include "base/text.h"
#include "formats/listings/listing.h"

#include <math.h>
#include <string.h>

enum { MOST_ATTRIBUTES = 100 };

/* An attribute, and the fields that give it. RSE expressions can ask for Rucio's own columns too.
 */
static const char *const labels[][2] = {{"type", "type"},
                                        {"tier", "tier tier_level"},
                                        {"cloud", "cloud"},
                                        {"country", "country_code country"},
                                        {"spacetoken", "spacetoken token"},
                                        {"fts", "fts"},
                                        {"vo", "vo"},
                                        {"city", "city"},
                                        {"country_name", "country_name"},
                                        {"region_code", "region_code"},
                                        {"time_zone", "time_zone"},
                                        {"qos_class", "qos_class"},
                                        {"deterministic", "deterministic is_deterministic"},
                                        {"volatile", "volatile is_volatile"},
                                        {"staging_area", "staging_area"}};

/* In the order of the bits of Rucio's `availability`, from the lowest. */
static const char *const rights[] = {"availability_delete", "availability_write",
                                     "availability_read", NULL};

static void copy_attribute(pf_listed_rse *rse, const char *key, const cJSON *value)
{
    const cJSON *earlier = cJSON_GetObjectItemCaseSensitive(rse->attributes, key);
    if (!(cJSON_IsString(value) || cJSON_IsNumber(value) || cJSON_IsBool(value)) ||
        g_strv_contains(rights, key) || g_str_equal(key, "rse") || g_str_equal(key, "rse_type") ||
        (cJSON_IsString(value) && !*value->valuestring))
        return;
    if (!earlier && cJSON_GetArraySize(rse->attributes) < MOST_ATTRIBUTES)
        cJSON_AddItemToObject(rse->attributes, key, cJSON_Duplicate(value, false));
    else if (!cJSON_Compare(earlier, value, true))
        return;
    pf_json_mark(value, PF_JSON_FIELD);
}

static void read_attributes(pf_listed_rse *rse, const cJSON *item)
{
    const cJSON *attributes = pf_field_peek(item, "attributes");
    if (attributes && cJSON_IsObject(attributes))
        for (const cJSON *own = pf_json_mark(attributes, PF_JSON_FIELD)->child; own;
             own = own->next)
            copy_attribute(rse, own->string, own);
    for (size_t i = 0; i < G_N_ELEMENTS(labels); i++)
        copy_attribute(rse, labels[i][0], pf_field_peek(item, labels[i][1]));
}

static void read_rights(pf_listed_rse *rse, const cJSON *item)
{
    const cJSON *all = pf_field_peek(item, "availability");
    const char *digit = cJSON_GetStringValue(all);
    double bits = digit && *digit && !digit[1] ? *digit - '0' : cJSON_GetNumberValue(all);
    bool has_bits = bits >= 0 && bits <= 7 && bits == floor(bits);
    if (has_bits)
        pf_json_mark(all, PF_JSON_FIELD);
    for (unsigned i = 0; rights[i]; i++) {
        int is_on = pf_field_flag(item, rights[i]);
        if ((is_on == 0 || (is_on < 0 && has_bits && !((unsigned)bits >> i & 1))) &&
            !cJSON_HasObjectItem(rse->attributes, rights[i]))
            cJSON_AddFalseToObject(rse->attributes, rights[i]);
    }
}

static void read_kind(pf_listed_rse *rse, const cJSON *item)
{
    const cJSON *type = pf_field_peek(item, "rse_type type");
    g_autofree char *word =
        g_ascii_strup(type && cJSON_IsString(type) ? type->valuestring : "", -1);
    int is_tape = pf_field_flag(item, "is_tape");
    if (strstr(word, "TAPE") || strstr(word, "DISK"))
        pf_json_mark(type, PF_JSON_FIELD);
    else if (is_tape < 0)
        return;
    rse->kind = strstr(word, "TAPE") || is_tape > 0 ? PF_KIND_TAPE : PF_KIND_DISK;
}

void pf_listing_merge(const pf_listing *self, const char *name, double *size, double given)
{
    if (*size < given || *size > given)
        pf_draft_assume(self->inventory->draft,
                        "Where listings differ on a size or a speed, the largest holds.", name);
    *size = fmax(*size, given);
}

static double size_of(const pf_listing *self, const cJSON *item, const char *names)
{
    return pf_field_quantity(self, pf_field(item, names), PF_UNIT_BYTES, NAN);
}

/* A bare number might be bits or bytes, so it is left out. */
static double rate_of(const pf_listing *self, const cJSON *item, const char *names)
{
    const cJSON *value = pf_field_peek(item, names);
    const char *text = cJSON_GetStringValue(value);
    int column = self->row && text ? value->valueint - 1 : -1;
    bool has_unit = (text && pf_text_matches("\\d.*[A-Za-z]$", text)) ||
                    (column >= 0 && !g_str_equal(pf_records_name(self->row, column),
                                                 pf_records_bare_name(self->row, column)));
    return has_unit ? pf_field_quantity(self, pf_json_mark(value, PF_JSON_FIELD), PF_UNIT_RATE, NAN)
                    : NAN;
}

static double used_share(const pf_listing *self, const cJSON *item)
{
    double used = pf_field_quantity(self, pf_field(item, "used%"), PF_UNIT_NONE, NAN);
    return isnan(used) ? 1 - pf_field_quantity(self, pf_field(item, "free%"), PF_UNIT_NONE, NAN)
                       : used;
}

/* A sheet's capacity of 500 is hardly in bytes. */
static void doubt_bytes(const pf_listing *self, const cJSON *item)
{
    const cJSON *value = pf_field_peek(item, "capacity total");
    const char *text = cJSON_GetStringValue(value);
    if (self->row && text && value->valueint && g_ascii_isdigit(text[strlen(text) - 1]) &&
        pf_records_is_table(self->row) && !pf_records_unit(self->row, value->valueint - 1))
        pf_records_explain(self->row, value->valueint - 1,
                           "is read as bytes; if it is not, end the column's name with its unit, "
                           "such as (TB)");
}

/* Rucio lists an element's usage once for each source of the figures. Its total is what is used
 * plus what is free, and so says nothing where the second is not known. */
static void read_space(const pf_listing *self, const char *name, pf_listed_rse *rse,
                       const cJSON *item)
{
    double capacity = size_of(self, item, "capacity"), used = size_of(self, item, "used");
    double total = isnan(capacity) ? size_of(self, item, "total") : NAN;
    double unused = isnan(capacity) ? size_of(self, item, "free") : NAN;
    total = isnan(total) ? used + unused : total;
    if (isnan(used))
        used = isnan(capacity) ? total - unused : capacity - size_of(self, item, "free");
    double whole = isnan(capacity) ? total : capacity;
    if (isnan(used) && whole > 0)
        used = round(whole * used_share(self, item));
    if (whole > 0 && whole < 1e6)
        doubt_bytes(self, item);
    const char *source = isnan(used) ? "" : pf_field_text(item, "source");
    bool is_guess =
        !(total > used) && (*source ? !(unused == 0 && g_str_equal(source, "storage"))
                                    : cJSON_HasObjectItem(item, "free") && isnan(unused));
    if (*source) {
        pf_listed_usage usage = {.used_bytes = used, .total_bytes = total, .has_free = !is_guess};
        g_strlcpy(usage.source, source, sizeof usage.source);
        g_array_append_val(rse->usages, usage);
    } else {
        pf_listing_merge(self, name, &rse->used_bytes, used);
        capacity = isnan(capacity) && !is_guess ? total : capacity;
    }
    pf_listing_merge(self, name, &rse->capacity_bytes, capacity);
    pf_listing_merge(self, name, &rse->min_free_bytes,
                     size_of(self, item, "min_free MinFreeSpace"));
    pf_listing_merge(self, name, &rse->max_space_bytes,
                     size_of(self, item, "max_space MaxSpaceAvailable"));
}

static bool is_retired(const pf_listing *self, const cJSON *item)
{
    const char *state = pf_field_text(item, "state status");
    if (pf_field_flag(item, "deleted") > 0 ||
        (*state &&
         pf_text_matches("(?i)^(disabled|deleted|inactive|retired|decommissioned)$", state)))
        return true;
    if (*state && g_ascii_strcasecmp(state, "active") != 0) {
        g_autofree char *field =
            g_strconcat(pf_field_peek(item, "state") ? "state=" : "status=", state, NULL);
        pf_names_add(self->unused, field);
    }
    return false;
}

const char *pf_listing_add_rse(const pf_listing *self, const char *name, const cJSON *item)
{
    if (is_retired(self, item)) {
        pf_names_add(self->inventory->retired_names, name);
        return "disabled or deleted";
    }
    pf_id id = pf_inventory_add_rse(self->inventory, name, self->where, self->err);
    if (!id || !item)
        return NULL;
    pf_listed_rse *rse = pf_inventory_rse(self->inventory, id);
    const char *site = pf_field_text(item, "site rcsite");
    if (*site)
        rse->site = pf_inventory_add_site(self->inventory, site, self->where, self->err);
    read_kind(rse, item);
    read_space(self, name, rse, item);
    pf_listing_merge(self, name, &rse->site_bandwidth, rate_of(self, item, "bandwidth"));
    pf_listing_merge(self, name, &rse->read_bandwidth, rate_of(self, item, "read_bandwidth"));
    pf_listing_merge(self, name, &rse->write_bandwidth, rate_of(self, item, "write_bandwidth"));
    read_attributes(rse, item);
    read_rights(rse, item);
    if (!rse->endpoint)
        rse->endpoint = pf_listed_endpoint(item);
    return NULL;
}
