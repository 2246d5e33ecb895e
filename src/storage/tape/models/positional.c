/* Files stream at the full rate, and each seek takes what CTA's software RAO reckons for LTO. */
#include "storage/tape/model.h"

#include <math.h>

/* From one end of CTA's LTO-7 test tape to the other, in units of longitudinal position. */
#define LENGTH (171097.0 - 2696.0)

/* Shortest-first costs the square of its files, so a longer batch is ordered in parts. */
enum { BANDS = 4, MOST_ORDERED = 4000 };
enum { SLTF, OFFSET, ARRIVAL };

typedef struct options {
    int order;
} options;

static const char *const orders[] = {"sltf", "offset", "arrival", NULL};

static const pf_option option_rows[] = {
    {PF_KEY(options, order, PF_OPT_CHOICE), .choices = orders, .fallback = "sltf",
     .help = "Of a batch. sltf always takes the file with the shortest locate time."},
    {0}};

typedef struct place {
    int64_t offset;
    int wrap;
    int band;
    double along;
} place;

static place place_of(const pf_drive_specs *specs, int64_t offset)
{
    double wraps = (double)offset / specs->capacity_bytes * (double)specs->wraps;
    int wrap = (int)fmin(wraps, (double)specs->wraps - 1);
    double share = wrap % 2 ? 1 - (wraps - wrap) : wraps - wrap;
    return (place){offset, wrap, (int)((int64_t)wrap * BANDS / specs->wraps), share * LENGTH};
}

static double locate_s(const place *from, const place *to)
{
    if (from->offset == to->offset)
        return 0;
    bool goes_back = from->wrap == to->wrap && to->offset < from->offset;
    bool changes_half = (from->along < LENGTH / 2) != (to->along < LENGTH / 2);
    double seconds = 4.29 + 0.0006192 * fabs(to->along - from->along) +
                     6.69 * (from->wrap != to->wrap) + 3.2 * (from->band != to->band) -
                     6.04 * changes_half + 5.22 * (from->wrap % 2 != to->wrap % 2) +
                     11.32 * goes_back;
    /* The fit turns negative for a short step across the middle. */
    return fmax(seconds, 0);
}

typedef struct stop {
    pf_copy *copy;
    place start;
} stop;

/* `copies` are in order of offset. Returns where the head ends. */
static place order_by_locate_time(const pf_drive_specs *specs, pf_copy **copies, guint count,
                                  place head)
{
    g_autofree stop *stops = g_new(stop, count);
    g_autofree guint *next = g_new(guint, count + 1); /* the unread ones in a ring, from `count` */
    for (guint i = 0; i < count; i++) {
        stops[i] = (stop){copies[i], place_of(specs, copies[i]->offset)};
        next[i] = i + 1;
    }
    next[count] = 0;
    guint before = count;
    for (guint done = 0; done < count; done++) {
        double best_s =
            next[before] < count ? locate_s(&head, &stops[next[before]].start) : INFINITY;
        for (guint at = count; best_s > 0 && next[at] < count; at = next[at]) {
            double seconds = locate_s(&head, &stops[next[at]].start);
            if (seconds < best_s) {
                best_s = seconds;
                before = at;
            }
        }
        copies[done] = stops[next[before]].copy;
        next[before] = next[next[before]];
        head = place_of(specs, copies[done]->offset + copies[done]->bytes);
    }
    return head;
}

static void arrange(const pf_drive_specs *specs, const void *given, pf_drive *drive)
{
    int order = ((const options *)given)->order;
    if (order != ARRIVAL)
        g_ptr_array_sort(drive->batch, pf_copy_by_offset);
    place head = place_of(specs, drive->head);
    for (guint first = 0; order == SLTF && first < drive->batch->len; first += MOST_ORDERED)
        head = order_by_locate_time(specs, (pf_copy **)drive->batch->pdata + first,
                                    MIN(drive->batch->len - first, MOST_ORDERED), head);
}

static double time_s(const pf_drive_specs *specs, const void *given, const pf_drive *drive,
                     const pf_copy *copy)
{
    (void)given;
    const place head = place_of(specs, drive->head);
    const place start = place_of(specs, copy->offset);
    return locate_s(&head, &start) + (double)copy->bytes / specs->rate;
}

const pf_drive_model pf_positional_drive = {
    {.name = "positional",
     .help = "Files stream, and each seek takes a time that follows from the tape's wraps.",
     .options = option_rows,
     .size = sizeof(options)},
    arrange,
    time_s};
