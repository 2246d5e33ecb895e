#include "catalog/replica.h"
#include "workload/dataset_readers.h"
#include "workload/job_policies.h"

static const pf_option option_rows[] = {PF_READER_KEYS(0), {0}};

static void *open_choice(const pf_grid *grid, const void *options, pf_random random)
{
    return pf_dataset_readers_new(grid->catalog, options, random);
}

static void close_choice(void *state)
{
    pf_dataset_readers_free(state);
}

static bool choose(void *state, const pf_site *site, GArray *inputs)
{
    (void)site;
    pf_dataset_readers_draw(state, inputs);
    for (guint i = 0; i < inputs->len; i++) {
        PF_ID_AT(inputs, i) =
            pf_file_any_copy(((pf_dataset_readers *)state)->catalog, PF_ID_AT(inputs, i));
        if (!PF_ID_AT(inputs, i))
            return false;
    }
    return inputs->len > 0;
}

const pf_input_choice pf_dataset_inputs = {
    {.name = "datasets",
     .help = "Neighbouring files of one dataset, drawn by Zipf's law.",
     .options = option_rows,
     .size = sizeof(pf_reader_config)},
    open_choice,
    close_choice,
    choose};
