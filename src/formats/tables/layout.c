#include "formats/tables/layout.h"

#include "base/text.h"
#include "base/values/units.h"
#include "formats/records/records.h"

#include <math.h>

enum { FILE_NAME, SIZE, CARTRIDGE, POSITION, OFFSET, DATASET, COLUMNS };

static const char *const column_names[] = {"file",   "size",    "cartridge", "position",
                                           "offset", "dataset", NULL};

/* A row's place among those of its cartridge. */
typedef struct placing {
    pf_id cartridge;
    guint index;
    unsigned line;
    double key;
} placing;

typedef struct reader {
    pf_layout *layout;
    const char *path;
    int columns[COLUMNS];
    int key_column; /* OFFSET, POSITION, or -1 for the order of rows */
    GArray *placings;
    pf_error *err;
} reader;

pf_layout *pf_layout_new(void)
{
    const pf_layout layout = {g_array_new(FALSE, FALSE, sizeof(pf_layout_file)), pf_names_new(),
                              pf_names_new(), pf_names_new()};
    return g_memdup2(&layout, sizeof layout);
}

void pf_layout_free(pf_layout *layout)
{
    if (!layout)
        return;
    g_array_unref(layout->files);
    pf_names_free(layout->cartridges);
    pf_names_free(layout->datasets);
    pf_names_free(layout->file_names);
    g_free(layout);
}

static const char *cell(const reader *self, const pf_records *row, int column)
{
    return pf_records_text(row, self->columns[column]);
}

static void check_name(const reader *self, pf_records *row, int column)
{
    const char *text = cell(self, row, column);
    if ((!*text && column != DATASET) || pf_has_control_character(text))
        pf_fail(self->err, "%s:%u: %s is empty or holds a control character; give a name",
                self->path, pf_records_line(row), column_names[column]);
}

static double read_number(const reader *self, pf_records *row, int column)
{
    pf_unit unit = column == POSITION ? PF_UNIT_NONE : PF_UNIT_BYTES;
    double number = 0;
    const char *fault = pf_records_quantity(row, self->columns[column], unit, NAN, &number);
    if (fault)
        pf_fail(self->err, "%s:%u: the %s \"%s\" %s", self->path, pf_records_line(row),
                column_names[column], cell(self, row, column), fault);
    return number;
}

static void read_row(const reader *self, pf_records *row)
{
    pf_layout *layout = self->layout;
    size_t before = self->err->count;
    check_name(self, row, FILE_NAME);
    check_name(self, row, CARTRIDGE);
    check_name(self, row, DATASET);
    double bytes = read_number(self, row, SIZE);
    double key =
        self->key_column < 0 ? pf_records_line(row) : read_number(self, row, self->key_column);
    pf_id known = pf_names_find(layout->file_names, cell(self, row, FILE_NAME));
    if (known)
        pf_fail(self->err, "%s:%u: the file \"%s\" is on line %u too; list each once", self->path,
                pf_records_line(row), cell(self, row, FILE_NAME),
                g_array_index(self->placings, placing, known - 1).line);
    if (pf_error_since(self->err, before) < 0)
        return;
    const pf_layout_file file = {
        .name = pf_names_text(layout->file_names,
                              pf_names_add(layout->file_names, cell(self, row, FILE_NAME))),
        .bytes = llround(bytes),
        .cartridge = pf_names_add(layout->cartridges, cell(self, row, CARTRIDGE)),
        .dataset = pf_names_add(layout->datasets, cell(self, row, DATASET))};
    const placing place = {file.cartridge, layout->files->len, pf_records_line(row), key};
    g_array_append_val(layout->files, file);
    g_array_append_val(self->placings, place);
}

static int by_place(const void *a, const void *b)
{
    const placing *first = a;
    const placing *second = b;
    if (first->cartridge != second->cartridge)
        return first->cartridge < second->cartridge ? -1 : 1;
    return (first->key > second->key) - (first->key < second->key);
}

static void lay_out(const reader *self, int64_t cartridge_bytes)
{
    g_array_sort(self->placings, by_place);
    const placing *previous = NULL;
    int64_t end = 0;
    for (guint i = 0; i < self->placings->len; i++) {
        const placing *at = &g_array_index(self->placings, placing, i);
        pf_layout_file *file = &g_array_index(self->layout->files, pf_layout_file, at->index);
        const char *label = pf_names_text(self->layout->cartridges, at->cartridge);
        bool follows = previous && previous->cartridge == at->cartridge;
        end = follows ? end : 0;
        if (end > cartridge_bytes)
            continue;
        file->offset = self->key_column == OFFSET ? llround(at->key) : end;
        if (follows && self->key_column >= 0 &&
            (self->key_column == OFFSET ? file->offset < end : at->key == previous->key))
            pf_fail(self->err,
                    "%s:%u: on %s this file takes the place of that on line %u; correct its %s",
                    self->path, at->line, label, previous->line, column_names[self->key_column]);
        end = file->offset + file->bytes;
        if (end > cartridge_bytes)
            pf_fail(self->err,
                    "%s:%u: this file ends at %s of %s, and a cartridge holds %s; check the sizes, "
                    "or set the drive's capacity or compression",
                    self->path, at->line, pf_quantity_label((double)end, PF_UNIT_BYTES).text, label,
                    pf_quantity_label((double)cartridge_bytes, PF_UNIT_BYTES).text);
        previous = at;
    }
}

int pf_layout_read(pf_layout *layout, const char *path, int64_t cartridge_bytes, pf_error *err)
{
    g_autoptr(pf_records) row = NULL;
    g_autoptr(GArray) placings = g_array_new(FALSE, FALSE, sizeof(placing));
    reader self = {.layout = layout, .path = path, .placings = placings, .err = err};
    size_t before = err->count;
    if (pf_records_open_columns(&row, path, column_names, POSITION, self.columns, err) < 0)
        return -1;
    self.key_column = self.columns[OFFSET] >= 0     ? OFFSET
                      : self.columns[POSITION] >= 0 ? POSITION
                                                    : -1;
    while (pf_records_next(row, err, err) > 0)
        read_row(&self, row);
    if (pf_error_since(err, before) == 0 && !layout->files->len)
        return pf_fail(err, "%s: lists no file; add a row for each", path);
    lay_out(&self, cartridge_bytes);
    return pf_error_since(err, before);
}
