/* Users or jobs that pick a dataset by its popularity, and read some of its files. */
#ifndef PF_WORKLOAD_READS_DATASET_READERS_H
#define PF_WORKLOAD_READS_DATASET_READERS_H

#include "rucio/judge/collection_filter.h"
#include "workload/reads/popularity.h"

typedef struct pf_reader_config {
    int64_t files;
    pf_section datasets;
    double zipf;
    double half_life_s;
} pf_reader_config;

#define PF_READER_KEY(name, start, field, option_type)                                             \
    .key = (name), .offset = (start) + offsetof(pf_reader_config, field), .type = (option_type)

/* For the table of a struct with a pf_reader_config at the offset `start`. */
#define PF_READER_KEYS(start)                                                                      \
    {PF_READER_KEY("files", start, files, PF_OPT_COUNT), .positive = true, .unlimited = true,      \
     .fallback = "1", .help = "Read each time, from one dataset. \"unlimited\" reads all of it."}, \
        {PF_READER_KEY("datasets", start, datasets, PF_OPT_SECTION), .table = &pf_filter_table,    \
         .fallback = "{}",                                                                         \
         .help = "Which datasets they read: a pattern for their names, or a filter."},             \
        {PF_READER_KEY("zipf", start, zipf, PF_OPT_QUANTITY), .max = 10, .fallback = "1",          \
         .help = "The dataset of rank r is read in proportion to 1 / r ^ zipf."},                  \
    {                                                                                              \
        PF_READER_KEY("half_life", start, half_life_s, PF_OPT_QUANTITY),                           \
            .unit = PF_UNIT_SECONDS, .positive = true, .unlimited = true, .fallback = "unlimited", \
            .help = "In which a dataset's popularity halves."                                      \
    }

typedef struct pf_dataset_readers {
    const pf_catalog *catalog;
    const pf_reader_config *config;
    pf_filter *filter;
    pf_popularity *popularity;
    pf_random random;
} pf_dataset_readers;

pf_dataset_readers *pf_dataset_readers_new(pf_catalog *catalog, const pf_reader_config *config,
                                           pf_random random);
void pf_dataset_readers_free(pf_dataset_readers *readers);
/* Adds neighbouring files, from a random one on; none if no dataset has any. */
void pf_dataset_readers_draw(pf_dataset_readers *readers, GArray *files);

#endif
