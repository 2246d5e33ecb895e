/* Storage elements and distances, as CRIC, Rucio and PanDA list them: as rows, or keyed by name. */
#include "base/note.h"
#include "base/text.h"
#include "formats/importer.h"
#include "formats/io/input.h"
#include "formats/io/json.h"
#include "formats/listings/listing.h"
#include "formats/records/lines.h"

#include <math.h>
#include <string.h>

/* A computing queue, with the size of each element that it uses. */
static void add_queue(const pf_listing *self, const cJSON *sizes)
{
    pf_draft_assume(self->inventory->draft,
                    "The sizes that a queue gives its elements are terabytes.", NULL);
    for (const cJSON *size = sizes->child; size; size = size->next) {
        pf_id id = pf_inventory_add_rse(self->inventory, size->string, self->where, self->err);
        if (id && !cJSON_IsNull(size))
            pf_listing_merge(self, size->string,
                             &pf_inventory_rse(self->inventory, id)->capacity_bytes,
                             pf_field_quantity(self, size, PF_UNIT_BYTES, 1e12));
    }
    pf_json_mark(sizes, PF_JSON_WHOLE);
}

/* Rucio keeps the distances of elements that it has deleted. */
static bool is_gone(const pf_listing *self, const char *rse)
{
    return !pf_names_find(self->inventory->rse_names, rse) &&
           (self->is_export || pf_names_find(self->inventory->retired_names, rse));
}

static const char *add_distance(const pf_listing *self, const char *source, const char *destination,
                                const cJSON *item)
{
    const cJSON *closeness = pf_field(item, "closeness");
    pf_listed_distance pair = {.joins_sites = closeness || pf_field_peek(item, "src src_site")};
    if (!pair.joins_sites && (is_gone(self, source) || is_gone(self, destination)))
        return "of a deleted element";
    pair.source = (pair.joins_sites ? pf_inventory_add_site : pf_inventory_add_rse)(
        self->inventory, source, self->where, self->err);
    pair.destination = (pair.joins_sites ? pf_inventory_add_site : pf_inventory_add_rse)(
        self->inventory, destination, self->where, self->err);
    if (!pair.source || !pair.destination)
        return NULL;
    double seen = pf_field_quantity(
        self, pf_field(pf_field(pf_field(item, "mbps"), "dashb"), "1w 1d"), PF_UNIT_RATE, 125000);
    if (pair.joins_sites && seen > 0 && pair.source != pair.destination) {
        pf_inventory_site(self->inventory, pair.source)->seen_out += seen;
        pf_inventory_site(self->inventory, pair.destination)->seen_in += seen;
    }
    const cJSON *value = cJSON_IsObject(closeness) ? pf_field(closeness, "latest")
                         : cJSON_IsObject(item)    ? pf_field(item, "distance ranking closeness")
                                                   : item;
    pair.distance = cJSON_IsNull(value) ? NAN : pf_field_quantity(self, value, PF_UNIT_NONE, 1);
    bool is_of_rucio = !pair.joins_sites && (self->is_export || pf_field_peek(item, "src_rse"));
    self->inventory->has_rucio_distances |= is_of_rucio;
    /* As Rucio's conveyor reads it. */
    pair.distance = is_of_rucio && pair.distance < 0 ? 0 : pair.distance;
    if (!(pair.distance >= 0 && pair.distance < 1e6))
        return "without a distance";
    g_array_append_val(self->inventory->distances, pair);
    return NULL;
}

static void count(const pf_listing *self, const cJSON *item, const char *reason)
{
    self->account->read++;
    self->account->kept += !reason;
    if (reason)
        pf_account_omit(self->account, reason, 1);
    /* A lone value beside the items, such as a version, is a field to be named. */
    if (!reason || (item && item->child))
        pf_json_mark(item, reason ? PF_JSON_WHOLE : PF_JSON_ENTRY);
}

static const char *leave_nameless(const pf_listing *self, const cJSON *item)
{
    if (cJSON_IsObject(item))
        pf_note(self->err, PF_NOTE_ROWS_LEFT_OUT,
                "%s: names neither an element nor a distance, and is left out", self->where);
    return "neither an element nor a distance";
}

static void add_item(const pf_listing *self, const char *key, const cJSON *item)
{
    const char *destination = pf_field_text(item, "dest_rse dst_rse dst dst_site destination");
    const char *source = *destination ? pf_field_text(item, "src_rse src src_site source") : "";
    const char *name = *source ? "" : pf_field_text(item, "rse rse_name name storage_element");
    const char *reason = NULL;
    if (*source)
        reason = add_distance(self, source, destination, item);
    else if (cJSON_IsObject(pf_field_peek(item, "rse")))
        add_queue(self, pf_field_peek(item, "rse"));
    else if (cJSON_IsObject(item) && (*name || key))
        reason = pf_listing_add_rse(self, *name ? name : key, item);
    else
        reason = leave_nameless(self, item);
    count(self, item, reason);
}

static void add_keyed(pf_listing *self, const pf_document *document, const cJSON *parent)
{
    if (!parent)
        return;
    bool has_pairs = cJSON_IsObject(parent) && g_strcmp0(parent->string, "distances") == 0;
    for (const cJSON *item = parent->child; item; item = item->next) {
        self->where = pf_document_origin(document, item);
        if (item->type & PF_JSON_FIELD)
            continue;
        if (!has_pairs || !cJSON_IsObject(item) || pf_field_peek(item, "src_rse src")) {
            add_item(self, item->string, item);
            continue;
        }
        self->inventory->has_rucio_distances = true;
        for (const cJSON *to = pf_json_mark(item, PF_JSON_ENTRY)->child; to; to = to->next)
            count(self, pf_json_mark(to, PF_JSON_ENTRY),
                  add_distance(self, item->string, to->string, to));
    }
}

static void add_document(pf_listing *self, const pf_document *document)
{
    const cJSON *rses = cJSON_GetObjectItemCaseSensitive(document->root, "rses");
    const cJSON *distances = cJSON_GetObjectItemCaseSensitive(document->root, "distances");
    pf_json_mark(distances, PF_JSON_FIELD);
    add_keyed(self, document, pf_json_mark(rses, PF_JSON_FIELD));
    add_keyed(self, document, document->root);
    /* Only Rucio gives its elements ids. A listing written by hand may name more in its distances.
     */
    self->is_export = rses && distances && pf_field_peek(rses->child, "id");
    self->inventory->has_rucio_distances |= self->is_export;
    add_keyed(self, document, distances);
    pf_json_list_unused(self->unused, document->root);
}

static void add_rows(pf_listing *self, const char *path)
{
    static const char *const known[] = {
        "rse",      "rse_name", "name",        "site",     "rse_type",        "capacity", "src_rse",
        "dest_rse", "source",   "destination", "distance", "storage_element", NULL};
    g_autoptr(pf_records) row = NULL;
    if (pf_records_open(&row, path, &(pf_record_terms){.known = known}, self->err) < 0)
        return;
    self->row = row;
    while (pf_records_next(row, self->err, self->err) > 0) {
        g_autofree char *where = g_strdup_printf("%s:%u", path, pf_records_line(row));
        g_autoptr(cJSON) item = pf_row_item(self);
        self->where = where;
        add_item(self, NULL, item);
        pf_row_account(self, item);
    }
}

static bool is_heading(const char *line)
{
    return pf_text_matches("(?i)^(rses?|(rse[ _])?names?)$", line);
}

/* What `rucio list-rses` prints. Each name opens with a capital, or has parts. */
static bool is_names_only(const char *head)
{
    g_auto(GStrv) lines = g_strsplit_set(head, "\r\n", -1);
    g_autoptr(GRegex) name =
        g_regex_new("^(?=\\p{Lu}|.*\\pL.*_)[\\pL\\pN][\\pL\\pN_.-]*$", 0, 0, NULL);
    size_t names = 0;
    /* The head may end within its last line. */
    for (char **line = lines; *line && (line[1] || names < 100); line++) {
        if (!*g_strstrip(*line) || (!names && is_heading(*line)))
            continue;
        if (!g_regex_match(name, *line, 0, NULL))
            return false;
        names++;
    }
    return names > 0;
}

static void add_names(const pf_listing *self, pf_input *input)
{
    pf_lines lines = {.input = input};
    g_autoptr(GString) line = g_string_new("");
    while (!self->err->count && pf_lines_next(&lines, line, self->err) > 0) {
        const char *name = g_strstrip(line->str);
        if (*name && (self->account->read || !is_heading(name)))
            count(self, NULL,
                  g_ascii_strcasecmp(name, "total") == 0 ? "totals"
                                                         : pf_listing_add_rse(self, name, NULL));
    }
}

static int survey(pf_inventory *inventory, const char *path, pf_log_account *account, pf_error *err)
{
    size_t before = err->count;
    g_autoptr(pf_input) input = NULL;
    g_autoptr(pf_document) document = NULL;
    const char *head = pf_input_keep(path, err) < 0 || pf_input_open(&input, path, err) < 0
                           ? NULL
                           : pf_input_head(input, err);
    if (!head)
        return -1;
    pf_listing self = {.inventory = inventory,
                       .account = account,
                       .unused = pf_names_new(),
                       .where = path,
                       .err = err};
    if (is_names_only(head))
        add_names(&self, input);
    else if (!pf_text_matches(
                 "\\A(\\s*+//.*+)*+\\s*+\\{(\\s*+//"
                 ".*+)*+\\s*+\"(?!attributes)[^\"]*+\"\\s*:\\s*\\{|\"(rses|distances)\"\\s*:"
                 "\\s*[{[]",
                 head))
        add_rows(&self, path);
    else if (pf_json_read(&document, path, err) == 0)
        add_document(&self, document);
    pf_note_unused_fields(self.unused, path, err);
    pf_names_free(self.unused);
    return pf_error_since(err, before);
}

static bool recognises(const char *path, const char *head)
{
    (void)path;
    return head && !strstr(head, "\"petaflow\"") &&
           !pf_text_matches("(?i)event_?type|tr_timestamp", head) &&
           (is_names_only(head) ||
            pf_text_matches(
                "(?i)\\b(closeness|aprotocols|rc_?site|is_tape|rse[ _-]?(type|name)|"
                "rses?|storage[ _]element|distances?|ranking)\"?(\\s|\\xc2\\xa0)*[:,;|\\r\\n\\t]|"
                "(?m)^\"?name\"?[,;\\t].*\\bcapacity",
                head));
}

const pf_importer pf_listing_importer = {
    .table.name = "listing", .is_vague = true, .recognises = recognises, .survey = survey};
