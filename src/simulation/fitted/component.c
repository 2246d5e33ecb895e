/* Watches a calibrated run for rates that its log never showed. */
#include "engine/component.h"
#include "base/note.h"
#include "simulation/fitted/fitted.h"
#include "transfer/grid.h"

/* A run leans on an unknown limit if this share of the bytes moves at so many times the peak. */
#define LEANING_SHARE 0.2
#define WELL_BEYOND 1.25
/* A long run is looked at ever more rarely: this often in the time that it has taken so far. */
#define LOOKS_SO_FAR 2000

enum { MOST_NAMED = 4 };

extern const pf_component pf_transfer_component;

typedef struct watch {
    const pf_resource *resource;
    double peak;
    double seen_bytes, beyond_bytes;
    double highest;
} watch;

typedef struct watcher {
    const pf_fitted *fitted;
    const pf_grid *grid;
    GArray *watches;
    double looked_s;
} watcher;

static const pf_option keys[] = {
    {.key = "fitted",
     .type = PF_OPT_SECTION,
     .table = &pf_fitted_table,
     .help = "What `petaflow calibrate` says of the values that it fitted. It changes no result, "
             "and gives the run its notes."},
    {0}};

static double look(void *context, double now_s)
{
    watcher *self = context;
    pf_network_account(self->grid->network);
    for (guint i = 0; now_s > self->looked_s && i < self->watches->len; i++) {
        watch *own = &g_array_index(self->watches, watch, i);
        double bytes = own->resource->moved_bytes - own->seen_bytes;
        double rate = bytes / fmax(now_s - self->looked_s, self->fitted->interval_s);
        own->seen_bytes += bytes;
        own->beyond_bytes += rate > WELL_BEYOND * own->peak ? bytes : 0;
        own->highest = fmax(own->highest, rate);
    }
    self->looked_s = now_s;
    return now_s + fmax(self->fitted->interval_s, now_s / LOOKS_SO_FAR);
}

/* A limit that the user has since given is no longer unknown. */
static void add_watches(watcher *self, const pf_section *entry, pf_unused *unused)
{
    const pf_fitted_peak *peak = entry->values;
    const pf_storage *storage =
        peak->rse.text ? pf_storages_find(self->grid->storages, peak->rse.text) : NULL;
    g_autoptr(GPtrArray) links = g_ptr_array_new();
    g_auto(pf_error) ignored = {0};
    if (peak->link.text)
        pf_platform_require_link(self->grid->platform, &peak->link, links, &ignored);
    for (guint i = 0; i < links->len; i++)
        g_array_append_val(self->watches,
                           ((watch){.resource = links->pdata[i], .peak = peak->link_rate}));
    for (int direction = PF_READ; storage && direction <= PF_WRITE; direction++)
        if (!isnan(peak->rates[direction]) && isinf(storage->ports[direction]->capacity) &&
            !storage->devices[direction])
            g_array_append_val(self->watches, ((watch){.resource = storage->ports[direction],
                                                       .peak = peak->rates[direction]}));
    if (!storage && !links->len)
        pf_unused_add(unused, "the grid no longer has what it names", "%s (%s)", entry->path,
                      peak->rse.text ? peak->rse.text : peak->link.text);
}

static void note_fit(const pf_fitted *fitted, pf_error *err)
{
    g_autoptr(GString) text = g_string_new("");
    g_string_printf(text,
                    "%zu values are fitted to a log of %" G_GINT64_FORMAT
                    " rows, and fitted.ranges says how far each may be off",
                    fitted->ranges.count, fitted->rows);
    if (!isnan(fitted->blind_error))
        g_string_append_printf(text,
                               "; in a blind test the median error of a row's duration was %.0f%%",
                               100 * fitted->blind_error);
    if (!isnan(fitted->drift))
        g_string_append_printf(text,
                               "; the log's speed drifted by %.0f%% from one period to the next",
                               100 * expm1(fitted->drift));
    pf_note(err, PF_NOTE_FITTED_VALUE, "%s", text->str);
}

static void *open_watcher(const pf_assembly *assembly, const void *config, pf_error *err)
{
    const pf_fitted *fitted = ((const pf_section *)config)->values;
    if (!fitted)
        return NULL;
    watcher *self = g_new(watcher, 1);
    *self = (watcher){fitted, pf_opened(assembly, &pf_transfer_component),
                      g_array_new(FALSE, FALSE, sizeof(watch)), 0};
    pf_unused unused = {0};
    for (size_t i = 0; i < fitted->peaks.count; i++)
        add_watches(self, &fitted->peaks.items[i], &unused);
    pf_unused_note(&unused, err);
    note_fit(fitted, err);
    if (self->watches->len)
        pf_actor_spawn(assembly->engine, "peaks", PF_ACTOR_FOLLOWS, look, self);
    return self;
}

static int by_bytes_beyond(const void *left, const void *right)
{
    const watch *a = left, *b = right;
    return (a->beyond_bytes < b->beyond_bytes) - (a->beyond_bytes > b->beyond_bytes);
}

static void review(void *state, pf_ending *ending, pf_error *err)
{
    watcher *self = state;
    if (!self)
        return;
    look(self, pf_engine_now(ending->assembly->engine));
    g_array_sort(self->watches, by_bytes_beyond);
    g_autoptr(GString) list = g_string_new("");
    size_t count = 0;
    for (guint i = 0; i < self->watches->len; i++) {
        const watch *own = &g_array_index(self->watches, watch, i);
        if (own->beyond_bytes <= LEANING_SHARE * own->seen_bytes || ++count > MOST_NAMED)
            continue;
        g_string_append_printf(list, "%s%s %s at %s, against %s", list->len ? "; " : "",
                               own->resource->name,
                               own->resource->role ? own->resource->role : "carries",
                               pf_quantity_label(own->highest, PF_UNIT_RATE).text,
                               pf_quantity_label(own->peak, PF_UNIT_RATE).text);
    }
    if (count > MOST_NAMED)
        g_string_append_printf(list, "; and %zu more", count - MOST_NAMED);
    if (count)
        pf_note(err, PF_NOTE_BEYOND_LOG,
                "the run leans on limits that the log never reached, so it may be too hopeful. It "
                "goes beyond the log's peaks: %s",
                list->str);
}

static void close_watcher(void *state)
{
    g_array_unref(((watcher *)state)->watches);
    g_free(state);
}

const pf_component pf_fitted_component = {PF_KEYS(pf_section, keys), .open = open_watcher,
                                          .review = review, .close = close_watcher};
