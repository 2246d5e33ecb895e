#include "storage/striped/element.h"

static const pf_option option_rows[] = {
    {PF_KEY(pf_striped_config, members, PF_OPT_TEXTS), .names = PF_NAMES_RSE, .required = true,
     .help = "The disk elements that hold the parts of its files."},
    {PF_QUANTITY("block_size", pf_striped_config, block_bytes, PF_UNIT_BYTES), .positive = true,
     .fallback = "1MiB", .occasion = PF_ON_ACCESSES,
     .help = "A file is cut into blocks of this size, which are dealt out over the members."},
    {PF_KEY(pf_striped_config, width, PF_OPT_COUNT), .positive = true,
     .help = "The number of members that a file is dealt out over. If left out, all."},
    {PF_KEY(pf_striped_config, replicas, PF_OPT_COUNT), .positive = true, .fallback = "1",
     .help = "The number of members that hold each block."},
    {PF_QUANTITY("overhead", pf_striped_config, overhead_s, PF_UNIT_SECONDS), .fallback = "0s",
     .occasion = PF_ON_ACCESSES,
     .help = "The time that each read or write waits before the members' bytes move."},
    {0}};

static void check(const pf_section *section, pf_error *err)
{
    const pf_striped_config *config = section->variant_values;
    if (MAX(config->width, config->replicas) > (int64_t)config->members.count)
        pf_fail(err, "%s: width or replicas is more than its %zu members; lower it, or add members",
                section->where, config->members.count);
}

static int open_element(pf_storage *storage, const void *options, const pf_storage_context *context,
                        pf_error *err)
{
    (void)options, (void)context, (void)err;
    /* So its door hears when a file's data comes and goes. */
    storage->rse->is_metered = true;
    return 0;
}

const pf_storage_type pf_striped_storage = {
    .table = {.name = "striped",
              .help = "Files that lie in parts on other elements, and pass through its host.",
              .options = option_rows,
              .size = sizeof(pf_striped_config),
              .check = check},
    .open = open_element};
