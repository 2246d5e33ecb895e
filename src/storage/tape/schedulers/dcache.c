/* dCache's clustering of bring-online requests. It holds them back from the pool, tape by tape. */
#include "storage/tape/scheduler.h"

#include <math.h>

/* A request for this share of a tape's contents is worth a mount, however little that is. */
#define WHOLE_TAPE 0.95

typedef struct options {
    int64_t active_tapes;
    double percentage;
    int64_t min_requests;
    double min_wait_s;
    double max_wait_s;
    int64_t in_progress;
} options;

static const pf_option option_rows[] = {
    {PF_KEY(options, active_tapes, PF_OPT_COUNT), .positive = true, .unlimited = true,
     .fallback = "1", .occasion = PF_ON_TAPE_READS,
     .help = "Tapes whose requests are handed on in turn. One makes way when its last is handed "
             "on, not when that is read."},
    {PF_KEY(options, percentage, PF_OPT_QUANTITY), .max = 100, .fallback = "80",
     .occasion = PF_ON_TAPE_READS,
     .help = "A tape turns active when this much of its capacity is asked for, or 95% of its "
             "contents."},
    {PF_KEY(options, min_requests, PF_OPT_COUNT), .positive = true, .unlimited = true,
     .fallback = "unlimited", .occasion = PF_ON_TAPE_READS,
     .help = "A tape also turns active when it has this many requests."},
    {PF_QUANTITY("min_wait", options, min_wait_s, PF_UNIT_SECONDS), .fallback = "2min",
     .occasion = PF_ON_TAPE_READS, .help = "Neither counts until its newest request is this old."},
    {PF_QUANTITY("max_wait", options, max_wait_s, PF_UNIT_SECONDS), .fallback = "1h",
     .occasion = PF_ON_TAPE_READS, .help = "A tape with a request this old goes first."},
    {PF_KEY(options, in_progress, PF_OPT_COUNT), .positive = true, .unlimited = true,
     .fallback = "10000", .occasion = PF_ON_TAPE_READS,
     .help = "Requests that are handed on and not yet read."},
    {0}};

/* The lower reason wins, and within it the higher merit. */
typedef struct standing {
    enum { OVERDUE, VOLUME, REQUESTS, NO_REASON } reason;
    double merit;
} standing;

static standing judge(const pf_tape *tape, const options *given, const pf_cartridge *cartridge,
                      double *retry_s)
{
    const pf_copy_queue *held = &cartridge->held;
    double overdue_s = pf_oldest_s(held) + given->max_wait_s;
    double settled_s = pf_newest_s(held) + given->min_wait_s;
    if (overdue_s <= pf_tape_now(tape))
        return (standing){OVERDUE, -overdue_s};
    standing earned = {NO_REASON, 0};
    if (held->bytes >= fmin(given->percentage / 100 * tape->specs.capacity_bytes,
                            WHOLE_TAPE * (double)cartridge->content_bytes))
        earned = (standing){VOLUME, (double)held->bytes};
    else if (held->copies.length >= given->min_requests)
        earned = (standing){REQUESTS, held->copies.length};
    *retry_s = fmin(*retry_s, earned.reason == NO_REASON ? overdue_s : fmin(overdue_s, settled_s));
    return settled_s <= pf_tape_now(tape) ? earned : (standing){NO_REASON, 0};
}

static bool activate(pf_tape *tape, const options *given, double *retry_s)
{
    pf_cartridge *chosen = NULL;
    standing best = {NO_REASON, INFINITY};
    for (guint i = 0; i < tape->holding->len;) {
        pf_cartridge *cartridge = tape->holding->pdata[i];
        if (!cartridge->held.copies.head) {
            cartridge->is_listed = false;
            g_ptr_array_remove_index_fast(tape->holding, i);
            continue;
        }
        standing own = judge(tape, given, cartridge, retry_s);
        if (own.reason < best.reason || (own.reason == best.reason && own.merit > best.merit)) {
            best = own;
            chosen = cartridge;
        }
        i++;
    }
    if (chosen) {
        g_ptr_array_remove_fast(tape->holding, chosen);
        g_queue_push_tail(&tape->releasing, chosen);
    }
    return chosen;
}

static pf_cartridge *release(pf_tape *tape, void *settings, double *retry_s)
{
    const options *given = settings;
    for (GList *member = tape->releasing.head, *next; member; member = next) {
        pf_cartridge *cartridge = member->data;
        next = member->next;
        cartridge->is_listed = cartridge->held.copies.head != NULL;
        if (!cartridge->is_listed)
            g_queue_delete_link(&tape->releasing, member);
    }
    if (tape->open_reads - tape->held_reads >= given->in_progress)
        return NULL;
    do
        *retry_s = INFINITY;
    while (tape->releasing.length < given->active_tapes && activate(tape, given, retry_s));
    if (!tape->releasing.head)
        return NULL;
    g_queue_push_tail_link(&tape->releasing, g_queue_pop_head_link(&tape->releasing));
    return tape->releasing.tail->data;
}

const pf_tape_scheduler pf_dcache_scheduler = {
    .table = {.name = "dcache",
              .help = "dCache's clustering: requests are held until their tape is worth a mount, "
                      "and are then served oldest first.",
              .options = option_rows,
              .size = sizeof(options)},
    .release = release};
