#include "transfer/correction.h"

#include "base/note.h"
#include "transfer/pair.h"

int pf_correction_open(pf_manager *manager, pf_error *err)
{
    const char *path = manager->settings->correction.text;
    if (!path)
        return 0;
    manager->correction = pf_predictor_open_correction(manager->grid->predictors, path, err);
    manager->noise = pf_random_stream(manager->grid->seed, "correction", "residuals");
    return manager->correction ? 0 : -1;
}

/* "like" borrows a whole model's timings, but the physical ones are always the element's own. */
static const char *name_of(const pf_storage *storage)
{
    return storage->learned.place ? storage->learned.place : storage->learned.element;
}

double pf_correction_factor(pf_passage *passage)
{
    const pf_transfer *transfer = &passage->transfer;
    const pf_pair *pair = transfer->pair;
    pf_manager *manager = pair->manager;
    if (!manager->correction)
        return 1;
    if (pair->source->learned.predictor || pair->destination->learned.predictor) {
        manager->uncorrected++;
        return 1;
    }
    const pf_subject subject = {.ends = {name_of(pair->source), name_of(pair->destination)},
                                .bytes = transfer->bytes,
                                .usage = transfer->usage};
    /* An attempt draws the same residual in whatever order the slots let it start. */
    pf_random noise = {pf_random_mix(manager->noise.state + (uint64_t)passage->id)};
    return pf_predictor_correct(manager->correction, &subject,
                                manager->settings->noise ? &noise : NULL);
}

void pf_correction_note_doubts(const pf_manager *manager, pf_error *err)
{
    if (manager->uncorrected)
        pf_note(err, PF_NOTE_UNUSED_KEY,
                "transfers.correction had no effect on %" G_GINT64_FORMAT " transfers, since an "
                "end's own model gave their whole time",
                manager->uncorrected);
    else if (manager->correction && !manager->correction->predictions)
        pf_note(err, PF_NOTE_UNUSED_KEY, "%s",
                "transfers.correction had no effect, since no transfer started");
}
