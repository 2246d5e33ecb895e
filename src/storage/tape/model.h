/* How long a drive takes over a file. A model is one file in models/, and one registry row. */
#ifndef PF_STORAGE_TAPE_MODEL_H
#define PF_STORAGE_TAPE_MODEL_H

#include "storage/tape/state.h"

struct pf_drive_model {
    pf_table table;
    /* Puts drive->batch, which is in order of arrival, in the order of reading. */
    void (*arrange)(const pf_drive_specs *specs, const void *options, pf_drive *drive);
    /* To read or write the copy, from where the head is. */
    double (*time_s)(const pf_drive_specs *specs, const void *options, const pf_drive *drive,
                     const pf_copy *copy);
};

extern const pf_drive_model pf_empirical_drive, pf_positional_drive;

/* For sorting a batch. */
static inline int pf_copy_by_offset(const void *a, const void *b)
{
    int64_t first = (*(pf_copy *const *)a)->offset;
    int64_t second = (*(pf_copy *const *)b)->offset;
    return (first > second) - (first < second);
}

#endif
