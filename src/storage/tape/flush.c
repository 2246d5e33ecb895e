/* The queues of written files, one for each storage class, and what triggers them. */
#include "storage/tape/state.h"

#include <math.h>
#include <string.h>

static char *class_name(const pf_tape *tape, const pf_flush_config *config, const pf_copy *copy)
{
    if (config->classes == PF_BY_ACTIVITY)
        return g_strdup(copy->activity ? copy->activity : "");
    const pf_catalog *catalog = tape->context.catalog;
    pf_id dataset = copy->file ? pf_ties_of(catalog, copy->file).dataset : PF_NONE;
    if (config->classes == PF_ONE_CLASS || !dataset)
        return g_strdup("");
    const char *name = pf_collection_at(catalog, dataset)->name;
    return g_strndup(name, strcspn(name, config->classes == PF_BY_SCOPE ? ":" : ""));
}

static pf_class *class_of(pf_tape *tape, const pf_flush_config *config, const pf_copy *copy)
{
    g_autofree char *name = class_name(tape, config, copy);
    pf_class *class = g_hash_table_lookup(tape->classes, name);
    if (!class) {
        class = g_new(pf_class, 1);
        *class = (pf_class){.line.direction = PF_WRITE,
                            .open = g_ptr_array_new(),
                            .serial = g_hash_table_size(tape->classes)};
        g_hash_table_insert(tape->classes, g_steal_pointer(&name), class);
    }
    return class;
}

void pf_class_free(void *class)
{
    pf_class *self = class;
    pf_copies_free(&self->untriggered);
    pf_copies_free(&self->line.queue);
    g_ptr_array_unref(self->open);
    g_free(self);
}

static double trigger_s(const pf_flush_config *config, const pf_copy_queue *queue, double now_s)
{
    bool has_trigger = config->files || !isnan(config->bytes) || !isnan(config->age_s);
    if (!has_trigger || (config->files && queue->copies.length >= config->files) ||
        queue->bytes >= config->bytes)
        return now_s;
    return isnan(config->age_s) ? INFINITY : fmax(pf_oldest_s(queue) + config->age_s, now_s);
}

double pf_flush(pf_tape *tape)
{
    const pf_flush_config *config = tape->config->flush.values;
    double now_s = pf_tape_now(tape);
    /* Not at its arrival, when an uploaded file has yet to join its dataset. */
    for (pf_copy *copy; (copy = pf_first_copy(&tape->unclassed));) {
        pf_class *class = class_of(tape, config, copy);
        pf_copy_move(tape, copy, &class->untriggered);
        pf_heap_set(&tape->triggers, &class->trigger,
                    pf_next_tick(trigger_s(config, &class->untriggered, now_s), -INFINITY,
                                 config->interval_s),
                    class->serial);
    }
    while (pf_heap_first_key(&tape->triggers) <= now_s) {
        pf_class *class = PF_CONTAINER(pf_heap_first(&tape->triggers), pf_class, trigger);
        pf_heap_remove(&tape->triggers, &class->trigger);
        for (pf_copy *copy; (copy = pf_first_copy(&class->untriggered));)
            pf_line_add(tape, &class->line, copy);
    }
    return pf_heap_first_key(&tape->triggers);
}
