#include "transfer/pair.h"

#include <string.h>

typedef struct pair_config {
    pf_setting source;
    pf_setting destination;
    int64_t slots;
} pair_config;

typedef struct manager_config {
    int64_t slots;
    pf_sections pairs;
} manager_config;

static const pf_option pair_options[] = {{.key = "source",
                                          .type = PF_OPT_TEXT,
                                          .offset = offsetof(pair_config, source),
                                          .names = PF_NAMES_RSE,
                                          .help = "A storage element. If left out, any."},
                                         {.key = "destination",
                                          .type = PF_OPT_TEXT,
                                          .offset = offsetof(pair_config, destination),
                                          .names = PF_NAMES_RSE,
                                          .help = "Likewise."},
                                         {.key = "slots",
                                          .type = PF_OPT_COUNT,
                                          .offset = offsetof(pair_config, slots),
                                          .positive = true,
                                          .unlimited = true,
                                          .required = true,
                                          .help = "The slots of each such pair."},
                                         {0}};

static const pf_table pair_table = {.options = pair_options, .size = sizeof(pair_config)};

static const pf_option manager_options[] = {
    {.key = "slots",
     .type = PF_OPT_COUNT,
     .offset = offsetof(manager_config, slots),
     .positive = true,
     .unlimited = true,
     .fallback = "130",
     .help = "Transfers that run at once from one element to another; the rest wait in order. The "
             "default is FTS's upper limit."},
    {.key = "pairs",
     .type = PF_OPT_LIST,
     .table = &pair_table,
     .offset = offsetof(manager_config, pairs),
     .help = "Exceptions. One that names both ends wins, then one that names the source, then the "
             "destination."},
    {0}};

const pf_table pf_manager_table = {.options = manager_options, .size = sizeof(manager_config)};

/* 0 if the entry is not for this pair; otherwise, the higher the more exact. */
static int closeness(const pair_config *entry, const char *source, const char *destination)
{
    if ((entry->source.text && strcmp(entry->source.text, source) != 0) ||
        (entry->destination.text && strcmp(entry->destination.text, destination) != 0))
        return 0;
    return 1 + (entry->source.text ? 2 : 0) + (entry->destination.text ? 1 : 0);
}

int64_t pf_pair_slots(const pf_section *config, const char *source, const char *destination)
{
    const manager_config *values = config->values;
    int64_t slots = values->slots;
    int best = 1;
    for (size_t i = 0; i < values->pairs.count; i++) {
        const pair_config *entry = values->pairs.items[i].values;
        if (closeness(entry, source, destination) >= best) {
            best = closeness(entry, source, destination);
            slots = entry->slots;
        }
    }
    return slots;
}
