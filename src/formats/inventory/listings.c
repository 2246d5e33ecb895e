/* Storage elements and distances, as CRIC, Rucio and PanDA list them: as rows, or keyed by name. */
#include "base/text.h"
#include "formats/importer.h"
#include "formats/json.h"
#include "formats/records/syntax.h"

#include <math.h>
#include <string.h>

typedef struct listing {
    pf_inventory *inventory;
    pf_log_account *account;
    const char *where;
    pf_error *err;
} listing;

static const cJSON *child_named(const cJSON *item, const char *name)
{
    char wanted[PF_LONGEST_NAME], own[PF_LONGEST_NAME];
    pf_fold_name(wanted, name);
    for (const cJSON *child = cJSON_IsObject(item) ? item->child : NULL; child;
         child = child->next) {
        pf_fold_name(own, child->string);
        bool is_void = cJSON_IsNull(child) ||
                       (cJSON_IsString(child) &&
                        (!*child->valuestring || g_str_equal(child->valuestring, "NULL")));
        if (!is_void && g_str_equal(own, wanted))
            return child;
    }
    return NULL;
}

/* The first of the space-separated names that the item, or its attributes, give a value. */
static const cJSON *value_of(const cJSON *item, const char *names)
{
    g_auto(GStrv) list = g_strsplit(names, " ", -1);
    const cJSON *found = NULL;
    for (char **name = list; *name && !found; name++) {
        found = child_named(item, *name);
        found = found ? found : child_named(child_named(item, "attributes"), *name);
    }
    return found;
}

static const char *text_of(const cJSON *item, const char *names)
{
    const char *text = cJSON_GetStringValue(value_of(item, names));
    return text ? text : "";
}

/* NAN if there is none. */
static double quantity_of(const listing *self, const cJSON *value, pf_unit unit, double scale)
{
    double number = cJSON_GetNumberValue(value) * scale;
    pf_spelling spelling;
    bool is_read = cJSON_IsString(value) &&
                   pf_spelling_read(&spelling, value->valuestring, PF_DECIMAL_POINT) &&
                   pf_spelling_quantity(&number, &spelling, unit, scale);
    if (value && ((!is_read && !cJSON_IsNumber(value)) || fabs(number) > PF_MAX_BYTES)) {
        pf_fail(self->err, "%s: %.60s is not usable; give %s", self->where, value->string,
                pf_unit_example(unit));
        return NAN;
    }
    return number;
}

static void copy_attribute(pf_listed_rse *rse, const char *key, const cJSON *value)
{
    static const char *const built_in[] = {
        "rse", "rse_type", "availability_read", "availability_write", "availability_delete", NULL};
    if (value && (cJSON_IsString(value) || cJSON_IsNumber(value) || cJSON_IsBool(value)) &&
        !g_strv_contains(built_in, key) &&
        !cJSON_GetObjectItemCaseSensitive(rse->attributes, key) &&
        cJSON_GetArraySize(rse->attributes) < 100)
        cJSON_AddItemToObject(rse->attributes, key, cJSON_Duplicate(value, false));
}

static const char *add_rse(const listing *self, const char *name, const cJSON *item)
{
    const char *state = text_of(item, "state"), *type = text_of(item, "rse_type type"),
               *site = text_of(item, "site rcsite");
    if (g_ascii_strcasecmp(state, "DISABLED") == 0 || g_ascii_strcasecmp(state, "DELETED") == 0 ||
        cJSON_IsTrue(value_of(item, "deleted")))
        return "disabled or deleted";
    pf_id id = pf_inventory_add_rse(self->inventory, name, self->where, self->err);
    if (!id)
        return NULL;
    pf_listed_rse *rse = pf_inventory_rse(self->inventory, id);
    g_autofree char *kind = g_ascii_strup(type, -1);
    if (strstr(kind, "TAPE") || strstr(kind, "DISK") || cJSON_IsBool(value_of(item, "is_tape")))
        rse->kind = strstr(kind, "TAPE") || cJSON_IsTrue(value_of(item, "is_tape")) ? PF_KIND_TAPE
                                                                                    : PF_KIND_DISK;
    if (*site)
        rse->site = pf_inventory_add_site(self->inventory, site, self->where, self->err);
    /* Rucio lists an element's usage once for each source of the figure. */
    rse->capacity_bytes = fmax(
        rse->capacity_bytes, quantity_of(self, value_of(item, "capacity total"), PF_UNIT_BYTES, 1));
    rse->used_bytes =
        fmax(rse->used_bytes, quantity_of(self, value_of(item, "used"), PF_UNIT_BYTES, 1));
    const cJSON *attributes = child_named(item, "attributes");
    for (const cJSON *own = cJSON_IsObject(attributes) ? attributes->child : NULL; own;
         own = own->next)
        copy_attribute(rse, own->string, own);
    copy_attribute(rse, "tier", value_of(item, "tier tier_level"));
    copy_attribute(rse, "cloud", value_of(item, "cloud"));
    copy_attribute(rse, "country", value_of(item, "country_code"));
    return NULL;
}

/* A computing queue, with the size of each element that it uses. */
static void add_queue(const listing *self, const cJSON *sizes)
{
    pf_draft_assume(self->inventory->draft,
                    "The sizes that a queue gives its elements are terabytes.", NULL);
    for (const cJSON *size = sizes->child; size; size = size->next) {
        pf_id id = pf_inventory_add_rse(self->inventory, size->string, self->where, self->err);
        pf_listed_rse *rse = id ? pf_inventory_rse(self->inventory, id) : NULL;
        if (rse && !cJSON_IsNull(size))
            rse->capacity_bytes =
                fmax(rse->capacity_bytes, quantity_of(self, size, PF_UNIT_BYTES, 1e12));
    }
}

static const char *add_distance(const listing *self, const char *source, const char *destination,
                                const cJSON *item)
{
    const cJSON *closeness = value_of(item, "closeness");
    pf_listed_distance pair = {.joins_sites = closeness || value_of(item, "src src_site")};
    pair.source = (pair.joins_sites ? pf_inventory_add_site : pf_inventory_add_rse)(
        self->inventory, source, self->where, self->err);
    pair.destination = (pair.joins_sites ? pf_inventory_add_site : pf_inventory_add_rse)(
        self->inventory, destination, self->where, self->err);
    if (!pair.source || !pair.destination)
        return NULL;
    double seen = quantity_of(self, value_of(value_of(value_of(item, "mbps"), "dashb"), "1w 1d"),
                              PF_UNIT_RATE, 125000);
    if (pair.joins_sites && seen > 0 && pair.source != pair.destination) {
        pf_inventory_site(self->inventory, pair.source)->seen_out += seen;
        pf_inventory_site(self->inventory, pair.destination)->seen_in += seen;
    }
    const cJSON *value = cJSON_IsObject(closeness) ? value_of(closeness, "latest")
                         : cJSON_IsObject(item)    ? value_of(item, "distance ranking closeness")
                                                   : item;
    pair.distance = cJSON_IsNull(value) ? NAN : quantity_of(self, value, PF_UNIT_NONE, 1);
    if (!(pair.distance >= 0 && pair.distance < 1e6))
        return "without a distance";
    g_array_append_val(self->inventory->distances, pair);
    return NULL;
}

static void count(const listing *self, const char *reason)
{
    self->account->read++;
    self->account->kept += !reason;
    if (reason)
        pf_account_omit(self->account, reason, 1);
}

static void add_item(const listing *self, const char *key, const cJSON *item)
{
    const char *source = text_of(item, "src_rse src src_site source"),
               *destination = text_of(item, "dest_rse dst_rse dst dst_site destination");
    const char *name = text_of(item, "rse name");
    const char *reason = NULL;
    if (*source && *destination)
        reason = add_distance(self, source, destination, item);
    else if (cJSON_IsObject(value_of(item, "rse")))
        add_queue(self, value_of(item, "rse"));
    else if (cJSON_IsObject(item) && (*name || key))
        reason = add_rse(self, *name ? name : key, item);
    else
        reason = "neither an element nor a distance";
    count(self, reason);
}

static void add_keyed(listing *self, const pf_document *document, const cJSON *parent)
{
    for (const cJSON *item = parent->child; item; item = item->next) {
        self->where = pf_document_origin(document, item);
        bool is_part = parent == document->root && item->string;
        bool is_matrix = cJSON_IsObject(parent) && g_strcmp0(parent->string, "distances") == 0 &&
                         cJSON_IsObject(item) && !*text_of(item, "src_rse src");
        if (is_part &&
            (g_str_equal(item->string, "rses") || g_str_equal(item->string, "distances")))
            add_keyed(self, document, item);
        else if (!is_matrix)
            add_item(self, item->string, item);
        for (const cJSON *to = is_matrix ? item->child : NULL; to; to = to->next)
            count(self, add_distance(self, item->string, to->string, to));
    }
}

static cJSON *row_as_item(pf_records *row, const char *where, pf_error *err)
{
    cJSON *item = cJSON_CreateObject();
    for (int column = 0; column < pf_records_column_count(row); column++) {
        const char *name = pf_records_name(row, column), *text = pf_records_text(row, column);
        bool is_attribute = g_str_has_prefix(name, "attributes.");
        cJSON *parent = is_attribute ? pf_draft_object(item, "attributes") : item;
        double bytes = 0;
        bool is_size = *text && (column == pf_records_column(row, "capacity") ||
                                 column == pf_records_column(row, "total") ||
                                 column == pf_records_column(row, "used"));
        const char *fault =
            is_size ? pf_records_quantity(row, column, PF_UNIT_BYTES, NAN, &bytes) : NULL;
        name += is_attribute ? strlen("attributes.") : 0;
        if (fault)
            pf_fail(err, "%s: %s: \"%.40s\" %s", where, name, text, fault);
        else if (is_size)
            cJSON_AddNumberToObject(parent, name, bytes);
        else if (g_ascii_strcasecmp(text, "true") == 0 || g_ascii_strcasecmp(text, "false") == 0)
            cJSON_AddBoolToObject(parent, name, g_ascii_tolower(*text) == 't');
        else if (*text && cJSON_IsObject(parent))
            cJSON_AddStringToObject(parent, name, text);
    }
    return item;
}

static void add_rows(listing *self, const char *path)
{
    static const char *const known[] = {"rse",         "name",     "site",     "rse_type",
                                        "capacity",    "src_rse",  "dest_rse", "source",
                                        "destination", "distance", NULL};
    g_autoptr(pf_records) row = NULL;
    if (pf_records_open(&row, path, &(pf_record_terms){.known = known}, self->err) < 0)
        return;
    while (pf_records_next(row, self->err, self->err) > 0) {
        g_autofree char *where = g_strdup_printf("%s:%u", path, pf_records_line(row));
        g_autoptr(cJSON) item = row_as_item(row, where, self->err);
        self->where = where;
        add_item(self, NULL, item);
    }
}

/* What `rucio list-rses` prints. */
static bool is_names_only(const char *head)
{
    return pf_text_matches("\\A\\s*+[A-Z][A-Z0-9_-]*+[\\r\\n]", head) &&
           !pf_text_matches("[^A-Z0-9_\\r\\n-]", head);
}

static void add_names(listing *self, pf_input *input)
{
    pf_lines lines = {.input = input};
    g_autoptr(GString) name = g_string_new("");
    while (!self->err->count && pf_lines_next(&lines, name, self->err) > 0)
        count(self, add_rse(self, name->str, NULL));
}

static int survey(pf_inventory *inventory, const char *path, pf_log_account *account, pf_error *err)
{
    size_t before = err->count;
    listing self = {inventory, account, path, err};
    g_autoptr(pf_input) input = NULL;
    g_autoptr(pf_document) document = NULL;
    const char *head = pf_input_open(&input, path, err) < 0 ? NULL : pf_input_head(input, err);
    if (!head)
        return -1;
    if (is_names_only(head))
        add_names(&self, input);
    else if (!pf_text_matches(
                 "\\A(\\s*+//.*+)*+\\s*+\\{(\\s*+//"
                 ".*+)*+\\s*+\"(?!attributes)[^\"]*+\"\\s*:\\s*\\{|\"(rses|distances)\"\\s*:"
                 "\\s*[{[]",
                 head))
        add_rows(&self, path);
    else if (pf_json_read(&document, path, err) == 0)
        add_keyed(&self, document, document->root);
    return pf_error_since(err, before);
}

static bool recognises(const char *path, const char *head)
{
    (void)path;
    return head && !strstr(head, "\"petaflow\"") &&
           !pf_text_matches("(?i)event_?type|tr_timestamp", head) &&
           (is_names_only(head) ||
            pf_text_matches("(?i)\\b(closeness|aprotocols|rcsite|is_tape|rse_type|"
                            "rses?|distances?|ranking)\"?\\s*[:,;\\r\\n\\t]",
                            head));
}

const pf_importer pf_listing_importer = {
    .name = "listing", .recognises = recognises, .survey = survey};
