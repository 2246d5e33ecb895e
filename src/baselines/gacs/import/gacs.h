/* A profile of GACS (Wegner 2022), on its way to a scenario. Private to baselines/gacs/import/. */
#ifndef PF_BASELINES_GACS_IMPORT_GACS_H
#define PF_BASELINES_GACS_IMPORT_GACS_H

#include "formats/draft.h"
#include "formats/io/json_cursor.h"

#define PF_GACS_GIB 0x1p30
#define PF_GACS_AREAS 5

typedef struct pf_gacs {
    pf_draft *draft;
    char *folder;
    GPtrArray *documents;
    GHashTable *elements;         /* name to its item of "rses" */
    GHashTable *links;            /* "SOURCE\nDESTINATION" */
    GString *hosts;               /* XML */
    bool has_area[PF_GACS_AREAS]; /* of a grid site */
    pf_error *err;
} pf_gacs;

/* By GACS's multiLocationIdx. */
extern const char *const pf_gacs_continents[PF_GACS_AREAS];

/* profile.c: what {"_file_": NAME} stands for, `up` folders above the profile's; or else `at`. */
pf_json_cursor pf_gacs_follow(pf_gacs *gacs, pf_json_cursor at, const char *up);

/* values.c */
/* Adds the value `at`, whose numbers count `scale` each. If `is_whole`, GACS truncates its draws.
 */
void pf_gacs_add_value(cJSON *parent, const char *key, pf_json_cursor at, pf_unit unit,
                       double scale, bool is_whole);

/* grid.c */
/* NULL on failure. */
cJSON *pf_gacs_add_element(pf_gacs *gacs, pf_json_cursor element);
int pf_gacs_area(pf_json_cursor site);
void pf_gacs_add_sites(pf_gacs *gacs, pf_json_cursor file);
void pf_gacs_add_links(pf_gacs *gacs, pf_json_cursor file);
/* The element's name; or NULL, with an error, if there is none such. */
const char *pf_gacs_element(const pf_gacs *gacs, pf_json_cursor at, const char *name);
void pf_gacs_need_link(const pf_gacs *gacs, pf_json_cursor at, const char *source,
                       const char *destination);

/* cloud.c */
void pf_gacs_add_cloud(pf_gacs *gacs, pf_json_cursor file);

/* generators.c */
void pf_gacs_add_files(pf_gacs *gacs, pf_json_cursor generator);
void pf_gacs_add_transfers(pf_gacs *gacs, pf_json_cursor config);

#endif
