#include "storage/disk/disk.h"

#include "base/note.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

static const pf_option disk_options[] = {
    {PF_QUANTITY("read_bandwidth", pf_disk_config, bandwidths[PF_READ], PF_UNIT_RATE),
     .shapes_flows = true, .positive = true, .unlimited = true, .occasion = PF_ON_READS,
     .help = "The bandwidth that all reads share. If left out, that of the platform's disk, or "
             "else unlimited."},
    {PF_QUANTITY("write_bandwidth", pf_disk_config, bandwidths[PF_WRITE], PF_UNIT_RATE),
     .shapes_flows = true, .positive = true, .unlimited = true, .occasion = PF_ON_WRITES,
     .help = "The bandwidth that all writes share. If left out, that of the platform's disk, or "
             "else unlimited."},
    {PF_KEY(pf_disk_config, stream_rate, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_RATE,
     .shapes_flows = true, .positive = true, .unlimited = true, .fallback = "unlimited",
     .occasion = PF_ON_ACCESSES,
     .help = "A cap drawn for each transfer from or to it. Under the network model tcp, more "
             "streams raise it."},
    {.key = "read_stream_rate",
     .type = PF_OPT_DISTRIBUTION,
     .offset = offsetof(pf_disk_config, own_stream_rates[PF_READ]),
     .unit = PF_UNIT_RATE,
     .shapes_flows = true,
     .positive = true,
     .unlimited = true,
     .occasion = PF_ON_READS,
     .help = "A cap drawn for each transfer from it, in place of stream_rate."},
    {.key = "write_stream_rate",
     .type = PF_OPT_DISTRIBUTION,
     .offset = offsetof(pf_disk_config, own_stream_rates[PF_WRITE]),
     .unit = PF_UNIT_RATE,
     .shapes_flows = true,
     .positive = true,
     .unlimited = true,
     .occasion = PF_ON_WRITES,
     .help = "A cap drawn for each transfer to it, in place of stream_rate."},
    {PF_QUANTITY("read_scaling", pf_disk_config, scalings[PF_READ], PF_UNIT_NONE), .max = 1,
     .fallback = "1", .occasion = PF_ON_READS, .needs = "stream_rate|read_stream_rate",
     .help =
         "The diminishing returns of reading: n reads at once together move n to this power times "
         "the stream rate of one. With 1 they do not slow each other."},
    {PF_QUANTITY("write_scaling", pf_disk_config, scalings[PF_WRITE], PF_UNIT_NONE), .max = 1,
     .fallback = "1", .occasion = PF_ON_WRITES, .needs = "stream_rate|write_stream_rate",
     .help =
         "The diminishing returns of writing: n writes at once together move n to this power times "
         "the stream rate of one. With 1 they do not slow each other."},
    {PF_KEY(pf_disk_config, disk, PF_OPT_TEXT), .needs = "!model",
     .help = "The id of a <disk> on its host. If left out, the one named like the element, or else "
             "the first."},
    {.key = "model",
     .shapes_flows = true,
     .type = PF_OPT_PATH,
     .offset = offsetof(pf_disk_config, learned.model),
     .help =
         "A file from `petaflow train`. Its timings replace all those above; links still contend."},
    {PF_KEY(pf_disk_config, like, PF_OPT_TEXT), .occasion = PF_ON_LEARNED_TIMES,
     .help = "The element of the model that it behaves like. If left out, that of its own name."},
    PF_LEARNED_KEYS(pf_disk_config),
    {PF_QUANTITY("speedup", pf_disk_config, speedup, PF_UNIT_NONE), .positive = true, .max = 1e6,
     .fallback = "1", .help = "Multiplies its rates, whether learned or given by the keys above."},
    {0}};

static int find_device(const pf_disk **out, const pf_storage *storage, const pf_setting *named,
                       pf_error *err)
{
    const GPtrArray *disks = storage->host->disks;
    pf_suggestion suggestion = {.wanted = named->text ? named->text : storage->rse->name};
    for (size_t i = 0; i < disks->len; i++) {
        *out = disks->pdata[i];
        if (strcmp((*out)->name, suggestion.wanted) == 0)
            return 0;
        pf_suggestion_offer(&suggestion, (*out)->name);
    }
    if (named->text)
        return pf_fail(err, "%s: the host %s has no disk \"%s\"; %s", named->where,
                       storage->host->name, named->text, pf_suggestion_advice(&suggestion));
    *out = disks->len ? disks->pdata[0] : NULL;
    if (disks->len > 1)
        pf_note(err, PF_NOTE_ASSUMED_VALUE, "%s uses \"%s\", the first of the %u disks of its host",
                storage->rse->name, (*out)->name, disks->len);
    return 0;
}

static bool is_given(const pf_distribution *rate)
{
    return rate->law || rate->constant > 0;
}

static const pf_distribution *stream_rate_of(const pf_disk_config *config, int direction)
{
    const pf_distribution *own = &config->own_stream_rates[direction];
    return is_given(own) ? own : &config->stream_rate;
}

static bool is_limit(const pf_distribution *rate)
{
    return rate->law || isfinite(rate->constant);
}

static bool has_stream_rate(const pf_disk_config *config)
{
    return is_limit(stream_rate_of(config, PF_READ)) || is_limit(stream_rate_of(config, PF_WRITE));
}

static int open_model(pf_storage *storage, const pf_disk_config *config, GPtrArray *predictors,
                      pf_error *err)
{
    pf_learned *learned = &storage->learned;
    learned->config = &config->learned;
    learned->predictor = pf_predictor_open(predictors, config->learned.model.text, err);
    if (!learned->predictor)
        return -1;
    if (!isnan(config->bandwidths[PF_READ]) || !isnan(config->bandwidths[PF_WRITE]) ||
        has_stream_rate(config))
        pf_note(err, PF_NOTE_UNUSED_KEY, "%s: the model overrides the rates that are given for %s",
                config->learned.model.where, storage->rse->name);
    if (pf_predictor_knows(learned->predictor, learned->element))
        return 0;
    if (config->like.text)
        return pf_fail(err,
                       "%s: %s has no storage element \"%s\"; name one that `petaflow train` lists",
                       config->like.where, config->learned.model.text, config->like.text);
    pf_note(err, PF_NOTE_MODEL_LIMIT,
            "%s: the model has not seen %s, and uses its site's timings or the grid's; \"like\" "
            "names another element's",
            config->learned.model.where, storage->rse->name);
    return 0;
}

static int open_disk(pf_storage *storage, const void *options, const pf_storage_context *context,
                     pf_error *err)
{
    const pf_disk_config *config = options;
    g_auto(pf_error) ignored = {0};
    storage->learned.speedup = config->speedup;
    storage->learned.element = config->like.text ? config->like.text : storage->rse->name;
    storage->learned.background = &storage->ports[PF_READ]->background;
    storage->learned.place = storage->rse->name;
    if (!config->is_sink)
        find_device(&storage->disk, storage, &config->disk, &ignored);
    if (config->learned.model.text)
        return open_model(storage, config, context->predictors, err);
    for (int direction = PF_READ; direction <= PF_WRITE; direction++) {
        storage->stream_rate[direction] = *stream_rate_of(config, direction);
        if (is_limit(&storage->stream_rate[direction]))
            storage->ports[direction]->slowdown = 1 - config->scalings[direction];
    }
    if (is_given(&config->own_stream_rates[PF_READ]) &&
        is_given(&config->own_stream_rates[PF_WRITE]) && is_limit(&config->stream_rate))
        pf_note(err, PF_NOTE_UNUSED_KEY,
                "%s: stream_rate gives way to the rates for reads and writes", storage->rse->name);
    const pf_disk *device = NULL;
    bool needs_device = config->disk.text || isnan(config->bandwidths[PF_READ]) ||
                        isnan(config->bandwidths[PF_WRITE]);
    if (needs_device && find_device(&device, storage, &config->disk, err) < 0)
        return -1;
    if (config->disk.text && !isnan(config->bandwidths[PF_READ]) &&
        !isnan(config->bandwidths[PF_WRITE]))
        pf_note(err, PF_NOTE_UNUSED_KEY, "%s: the disk's rates give way to the element's own",
                config->disk.where);
    if (device && config->speedup != 1)
        pf_note(err, PF_NOTE_UNUSED_KEY, "%s: speedup leaves the platform's disk \"%s\" as it is",
                storage->rse->name, device->name);
    else if (config->speedup != 1 &&
             !isfinite(fmin(config->bandwidths[PF_READ], config->bandwidths[PF_WRITE])) &&
             !has_stream_rate(config))
        pf_note(err, PF_NOTE_UNUSED_KEY,
                "%s: speedup has no effect, since it has no rate to multiply", storage->rse->name);
    for (int direction = PF_READ; direction <= PF_WRITE; direction++) {
        if (!isnan(config->bandwidths[direction]))
            storage->ports[direction]->capacity = config->speedup * config->bandwidths[direction];
        else if (device)
            storage->devices[direction] = direction == PF_READ ? device->read : device->write;
    }
    return 0;
}

static void check(const pf_section *section, pf_error *err)
{
    pf_learned_check(&((const pf_disk_config *)section->variant_values)->learned, section->where,
                     err);
}

const pf_storage_type pf_disk_storage = {.table = {.name = "disk",
                                                   .help = "Online storage.",
                                                   .options = disk_options,
                                                   .size = sizeof(pf_disk_config),
                                                   .check = check},
                                         .open = open_disk};
