/* A jobs file: tables of files, of job types and of what each type does. */
#include "base/note.h"
#include "baselines/optorsim/import/setup.h"

#include <math.h>
#include <string.h>

typedef struct reading {
    const pf_optor_grid *grid;
    cJSON *files;
    GHashTable *file_names;
    GPtrArray *kinds; /* cJSON *, in order */
    GHashTable *kinds_by_name;
    GHashTable *places; /* of each kind's row */
    pf_error *err;
} reading;

static void read_file(reading *self, const pf_text_row *row)
{
    if (pf_text_row_require(row, 3, "a name, a size in MB and an index", self->err) < 0)
        return;
    if (!g_hash_table_add(self->file_names, row->fields[0]))
        pf_fail(self->err, "%s: the file \"%s\" is listed twice; list it once", row->where,
                row->fields[0]);
    double megabytes = pf_text_row_number(row, 1, 1e9, self->err);
    double index = pf_text_row_number(row, 2, UINT32_MAX, self->err);
    if (isnan(megabytes + index))
        return;
    cJSON *file = pf_draft_item(self->files, "files");
    cJSON_AddStringToObject(file, "name", row->fields[0]);
    pf_draft_add(file, "size", 1e6 * megabytes, PF_UNIT_BYTES);
    cJSON_AddNumberToObject(file, "index", index);
}

static void read_kind(reading *self, const pf_text_row *row)
{
    cJSON *kind = cJSON_CreateObject();
    g_ptr_array_add(self->kinds, kind);
    g_hash_table_insert(self->places, kind, row->where);
    if (!g_hash_table_insert(self->kinds_by_name, row->fields[0], kind) || row->count < 2)
        pf_fail(self->err,
                "%s: the job \"%s\" has no files, or is listed twice; give it one row "
                "with its files",
                row->where, row->fields[0]);
    cJSON_AddStringToObject(kind, "name", row->fields[0]);
    cJSON *inputs = pf_draft_object(kind, "inputs");
    cJSON_AddStringToObject(inputs, "from", "listed");
    for (guint i = 1; i < row->count; i++) {
        if (!g_hash_table_contains(self->file_names, row->fields[i]))
            pf_fail(self->err, "%s: the filetable has no file \"%s\"; add it there", row->where,
                    row->fields[i]);
        cJSON_AddItemToArray(pf_draft_list(inputs, "files"), cJSON_CreateString(row->fields[i]));
    }
}

static cJSON *find_kind(const reading *self, const pf_text_row *row, guint field)
{
    cJSON *kind = g_hash_table_lookup(self->kinds_by_name, row->fields[field]);
    if (!kind)
        pf_fail(self->err, "%s: the jobtable has no job \"%s\"; add it there", row->where,
                row->fields[field]);
    return kind;
}

static void read_schedule(reading *self, const pf_text_row *row)
{
    int site = pf_optor_site_number(self->grid, row->fields[0], row->where, self->err);
    bool has_workers = site >= 0 && self->grid->sites[site].workers > 0;
    if (site >= 0 && !has_workers)
        pf_note(self->err, PF_NOTE_UNUSED_FIELD, "%s: site %d has no workers, and runs no jobs",
                row->where, site);
    for (guint i = 1; i < row->count; i++) {
        cJSON *kind = find_kind(self, row, i);
        if (kind && has_workers)
            cJSON_AddItemToArray(pf_draft_list(kind, "sites"),
                                 cJSON_CreateString(pf_optor_site_name((guint)site).text));
    }
}

/* As in OptorSim, a later row wins. */
static void set(cJSON *object, const char *key, double value, pf_unit unit)
{
    cJSON_DeleteItemFromObject(object, key);
    if (object && isfinite(value))
        pf_draft_add(object, key, value, unit);
}

static void read_weight(reading *self, const pf_text_row *row)
{
    if (pf_text_row_require(row, 2, "a job and its weight", self->err) == 0)
        set(find_kind(self, row, 0), "weight", pf_text_row_number(row, 1, 1e9, self->err),
            PF_UNIT_NONE);
}

/* Work is milliseconds on one worker of power 1. */
static void read_work(reading *self, const pf_text_row *row)
{
    if (pf_text_row_require(row, 3, "a job, its work a file and its work a MB", self->err) < 0)
        return;
    cJSON *kind = find_kind(self, row, 0);
    set(kind, "time_per_file", pf_text_row_number(row, 1, 1e9, self->err) / 1000, PF_UNIT_SECONDS);
    set(kind, "rate", 1e9 / pf_text_row_number(row, 2, 1e9, self->err), PF_UNIT_RATE);
}

static void read_fraction(reading *self, const pf_text_row *row)
{
    if (pf_text_row_require(row, 2, "a job and the share of its files", self->err) == 0)
        set(cJSON_GetObjectItem(find_kind(self, row, 0), "inputs"), "fraction",
            pf_text_row_number(row, 1, 1, self->err), PF_UNIT_NONE);
}

/* In the order in which they refer to each other. */
static const struct table {
    const char *heading;
    void (*read)(reading *self, const pf_text_row *row);
} tables[] = {
    {"\\begin{filetable}", read_file},           {"\\begin{jobtable}", read_kind},
    {"\\begin{cescheduletable}", read_schedule}, {"\\begin{jobselectionprobability}", read_weight},
    {"\\begin{jobexecutiontime}", read_work},    {"\\begin{filesetfraction}", read_fraction}};

/* Sets the table that each row belongs to, or NULL. */
static void sort_rows(const GPtrArray *rows, const struct table **owners, pf_error *err)
{
    const pf_text_row *opening = NULL;
    const struct table *open = NULL;
    for (guint i = 0; i < rows->len; i++) {
        const pf_text_row *row = rows->pdata[i];
        if (opening && g_str_has_prefix(row->fields[0], "\\end")) {
            opening = NULL;
        } else if (!opening && g_str_has_prefix(row->fields[0], "\\begin")) {
            opening = row;
            open = NULL;
            for (size_t j = 0; j < G_N_ELEMENTS(tables); j++)
                if (strcmp(tables[j].heading, row->fields[0]) == 0)
                    open = &tables[j];
            if (!open)
                pf_fail(err, "%s: OptorSim has no table %s; correct its name", row->where,
                        row->fields[0]);
        } else if (!opening) {
            pf_fail(err,
                    "%s: this row is in no table; put it after a \\begin{...}, or start it "
                    "with #",
                    row->where);
        } else if (row->fields[0][0] == '\\') {
            break;
        } else {
            owners[i] = open;
        }
    }
    if (opening)
        pf_fail(err, "%s: this table is not closed; add \\end after its rows", opening->where);
}

static void keep_kinds(const reading *self, cJSON *jobs)
{
    for (guint i = 0; i < self->kinds->len; i++) {
        const cJSON *kind = self->kinds->pdata[i];
        const char *where = g_hash_table_lookup(self->places, kind);
        const char *name = cJSON_GetObjectItem(kind, "name")->valuestring;
        const cJSON *fraction =
            cJSON_GetObjectItem(cJSON_GetObjectItem(kind, "inputs"), "fraction");
        if (!(cJSON_GetNumberValue(fraction) > 0) ||
            !(cJSON_GetNumberValue(cJSON_GetObjectItem(kind, "weight")) > 0))
            pf_note(self->err, PF_NOTE_UNUSED_FIELD,
                    "%s: the job \"%s\" lacks a filesetfraction or a "
                    "jobselectionprobability above 0, so it is never submitted",
                    where, name);
        else if (!cJSON_HasObjectItem(kind, "sites"))
            pf_fail(self->err,
                    "%s: no site with workers accepts the job \"%s\"; add it to the "
                    "cescheduletable",
                    where, name);
        else
            cJSON_AddItemToArray(pf_draft_list(jobs, "kinds"), cJSON_Duplicate(kind, true));
    }
}

int pf_optor_read_jobs(pf_draft *draft, const char *path, const pf_optor_grid *grid, cJSON *files,
                       cJSON *jobs, pf_error *err)
{
    size_t before = err->count;
    g_autoptr(GPtrArray) rows = pf_text_rows_read(draft, path, " \t", err);
    if (!rows)
        return -1;
    g_autofree const struct table **owners = g_new0(const struct table *, rows->len + 1);
    sort_rows(rows, owners, err);
    if (pf_error_since(err, before) < 0)
        return -1;
    g_autoptr(GHashTable) file_names = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) kinds_by_name = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) places = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) kinds = g_ptr_array_new_with_free_func((GDestroyNotify)cJSON_Delete);
    reading self = {grid, files, file_names, kinds, kinds_by_name, places, err};
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++)
        for (guint j = 0; j < rows->len; j++)
            if (owners[j] == &tables[i])
                tables[i].read(&self, rows->pdata[j]);
    if (pf_error_since(err, before) == 0)
        keep_kinds(&self, jobs);
    if (pf_error_since(err, before) == 0 && !cJSON_HasObjectItem(jobs, "kinds"))
        pf_fail(err, "%s: no job can be submitted; fill in its tables", path);
    return pf_error_since(err, before);
}
