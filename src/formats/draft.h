/* A scenario and its platform, as a command writes them for a person to edit. */
#ifndef PF_FORMATS_DRAFT_H
#define PF_FORMATS_DRAFT_H

#include "base/options/document.h"
#include "formats/io/output.h"
#include "formats/logs/account.h"

typedef struct pf_draft {
    cJSON *scenario;  /* NULL for a platform alone */
    char *platform;   /* its XML; NULL if the scenario names one of the user's */
    GPtrArray *read;  /* the paths that it was made from, which must not be overwritten */
    GArray *accounts; /* pf_log_account, for each listing that was read */
    cJSON *counts;    /* of sites, links and the like */
    cJSON *assumed;   /* a sentence to the names that it holds for */
} pf_draft;

pf_draft *pf_draft_new(void);
void pf_draft_free(pf_draft *draft);
void pf_draft_start_scenario(pf_draft *draft, const char *name, const char *description);
void pf_draft_count(pf_draft *draft, const char *what, size_t count);
/* Records a value that no input gave. `name`, of what it holds for, may be NULL. */
void pf_draft_assume(pf_draft *draft, const char *sentence, const char *name);
/* The sentences alone, for a comment. The caller frees the text. */
char *pf_draft_assumptions_text(const pf_draft *draft, const char *separator);
/* The scenario's `path`, with `suffix` in place of any ".json". The caller frees the text. */
char *pf_draft_path_beside(const char *path, const char *suffix);
/* Where the platform of a scenario at `path` goes: beside it. The caller frees the text. */
char *pf_draft_platform_path(const char *path);
/* For a file that goes with it. It refuses to overwrite an input. */
int pf_draft_open(pf_output *output, const pf_draft *draft, const char *path, pf_error *err);
int pf_draft_write(pf_draft *draft, const char *path, pf_error *err);

/* The object or list under `key`, which is added if need be. */
cJSON *pf_draft_object(cJSON *parent, const char *key);
cJSON *pf_draft_list(cJSON *parent, const char *key);
/* A new object at the end of that list. */
cJSON *pf_draft_item(cJSON *parent, const char *key);
/* With a unit if that makes it short, and exact to `digits` digits: "100TB". */
cJSON *pf_draft_quantity(double value, pf_unit unit, int digits);
/* Adds one that is exact for all purposes. */
void pf_draft_add(cJSON *parent, const char *key, double value, pf_unit unit);

/* Platform XML around the elements of one zone. The caller frees the text. */
char *pf_draft_xml(const char *comment, const char *routing, const char *elements);
/* Appends an indented line, with each argument escaped. */
void pf_draft_line(GString *xml, const char *format, ...) G_GNUC_PRINTF(2, 3);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_draft, pf_draft_free)

#endif
