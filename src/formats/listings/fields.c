/* A listing's values, under the many names that they go by. */
#include "base/text.h"
#include "formats/listings/listing.h"
#include "formats/records/syntax.h"

#include <math.h>
#include <string.h>

static const cJSON *child_named(const cJSON *item, const char *name)
{
    char wanted[PF_LONGEST_NAME], own[PF_LONGEST_NAME];
    pf_fold_name(wanted, name);
    for (const cJSON *child = cJSON_IsObject(item) ? item->child : NULL; child;
         child = child->next) {
        pf_fold_name(own, child->string);
        if (!g_str_equal(own, wanted))
            continue;
        const char *text = cJSON_GetStringValue(child);
        if (!cJSON_IsNull(child) &&
            !(text && g_strv_contains((const char *const[]){"", "NULL", "None", "-", "n/a", "N/A",
                                                            "NaN", "unlimited", NULL},
                                      text)))
            return child;
        pf_json_mark(child, PF_JSON_WHOLE);
    }
    return NULL;
}

const cJSON *pf_field_peek(const cJSON *item, const char *names)
{
    g_auto(GStrv) list = g_strsplit(names, " ", -1);
    const cJSON *attributes = child_named(item, "attributes"), *found = NULL;
    for (char **name = list; *name && !found; name++) {
        found = child_named(item, *name);
        found = found ? found : child_named(attributes, *name);
    }
    return found;
}

const cJSON *pf_field(const cJSON *item, const char *names)
{
    return pf_json_mark(pf_field_peek(item, names), PF_JSON_FIELD);
}

const char *pf_field_text(const cJSON *item, const char *names)
{
    const cJSON *value = pf_field_peek(item, names);
    return value && cJSON_IsString(value) ? pf_json_mark(value, PF_JSON_FIELD)->valuestring : "";
}

int pf_field_flag(const cJSON *item, const char *names)
{
    const cJSON *value = pf_field_peek(item, names);
    const char *text = value && cJSON_IsString(value) ? value->valuestring : "";
    int flag = -1;
    if (cJSON_IsBool(value) || cJSON_IsNumber(value))
        flag = cJSON_IsTrue(value) || cJSON_GetNumberValue(value) > 0;
    else if (*text && pf_text_matches("(?i)^(true|yes|on|[ty1]|false|no|off|[fn0])$", text))
        flag = pf_text_matches("(?i)^([ty1]|on)", text);
    if (flag >= 0)
        pf_json_mark(value, PF_JSON_FIELD);
    return flag;
}

/* A value from a row is text, whose `valueint` is free to hold its column, from 1. */
static int column_of(const cJSON *value)
{
    return cJSON_IsString(value) || cJSON_IsBool(value) ? value->valueint - 1 : -1;
}

double pf_field_quantity(const pf_listing *self, const cJSON *value, pf_unit unit, double scale)
{
    if (!value)
        return NAN;
    double number = NAN;
    if (self->row && cJSON_IsString(value) && column_of(value) >= 0 &&
        (unit != PF_UNIT_NONE || g_str_has_suffix(value->string, "%"))) {
        const char *fault = pf_records_quantity(self->row, column_of(value), unit, scale, &number);
        if (fault)
            pf_fail(self->err, "%s: %s: \"%.40s\" %s", self->where, value->string,
                    value->valuestring, fault);
        return fault ? NAN : number;
    }
    scale = isnan(scale) ? 1 : scale;
    number = cJSON_GetNumberValue(value) * scale;
    pf_spelling spelling;
    bool is_read = cJSON_IsString(value) &&
                   pf_spelling_read(&spelling, value->valuestring, PF_DECIMAL_POINT) &&
                   pf_spelling_quantity(&number, &spelling, unit, scale);
    if ((is_read || cJSON_IsNumber(value)) && fabs(number) <= PF_MAX_BYTES)
        return number;
    pf_fail(self->err, "%s: %.60s is not usable; give %s", self->where, value->string,
            pf_unit_example(unit));
    return NAN;
}

static bool is_of_protocols(const char *name)
{
    return g_str_has_prefix(name + (*name == 'a'), "protocols");
}

/* Cells cannot hold the lists of a row of JSON. */
static void add_lists(cJSON *item, const pf_records *row)
{
    for (const cJSON *own = row->object ? row->object->child : NULL; own; own = own->next)
        if (is_of_protocols(own->string) || (cJSON_IsArray(own) && cJSON_GetArraySize(own) > 1))
            cJSON_AddItemToObject(item, own->string, cJSON_Duplicate(own, true));
}

cJSON *pf_row_item(const pf_listing *self)
{
    cJSON *item = cJSON_CreateObject();
    bool is_table = pf_records_is_table(self->row);
    for (int column = 0; column < pf_records_column_count(self->row); column++) {
        const char *name = pf_records_bare_name(self->row, column);
        const char *text = pf_records_peek(self->row, column);
        /* "Used (%)" is no size, and may stand beside "Used (TB)". */
        const char *unit = pf_records_unit(self->row, column);
        g_autofree char *share =
            g_str_has_suffix(text, "%") || (unit && pf_spelling_unit(unit, PF_UNIT_NONE) > 0)
                ? g_strconcat(name, "%", NULL)
                : NULL;
        name = share && pf_text_matches("(?i)^(used|free)$", name) ? share : name;
        bool is_attribute = g_str_has_prefix(name, "attributes.");
        cJSON *parent = is_attribute ? pf_draft_object(item, "attributes") : item;
        if (!is_table && is_of_protocols(name)) {
            pf_records_use(self->row, column);
        } else if (cJSON_IsObject(parent)) {
            cJSON *value =
                g_ascii_strcasecmp(text, "true") == 0 || g_ascii_strcasecmp(text, "false") == 0
                    ? cJSON_CreateBool(g_ascii_tolower(*text) == 't')
                    : cJSON_CreateString(text);
            value->valueint = column + 1;
            cJSON_AddItemToObject(parent, name + (is_attribute ? strlen("attributes.") : 0), value);
        }
    }
    if (!is_table)
        add_lists(item, self->row);
    return item;
}

static void pass_marks(const pf_listing *self, const cJSON *parent)
{
    for (const cJSON *value = parent->child; value; value = value->next) {
        if (column_of(value) < 0)
            continue;
        if (value->type & PF_JSON_FIELD)
            pf_records_use(self->row, column_of(value));
        pf_json_mark(value, PF_JSON_WHOLE);
    }
}

void pf_row_account(const pf_listing *self, cJSON *item)
{
    const cJSON *attributes = cJSON_GetObjectItemCaseSensitive(item, "attributes");
    pass_marks(self, item);
    if (attributes)
        pass_marks(self, pf_json_mark(attributes, PF_JSON_WHOLE));
    pf_json_list_unused(self->unused, item);
}
