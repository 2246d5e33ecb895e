/* OptorSim's parameters file: lines of "key = value". Private to this folder. */
#ifndef PF_BASELINES_OPTORSIM_IMPORT_PARAMETERS_H
#define PF_BASELINES_OPTORSIM_IMPORT_PARAMETERS_H

#include "base/containers/names.h"
#include "baselines/optorsim/import/setup.h"

typedef struct pf_optor_parameters {
    const char *path;
    GHashTable *settings;    /* pf_setting, by key */
    pf_names *given, *asked; /* keys */
    GStringChunk *texts;
    pf_error *err; /* gets the faults of all the functions below */
} pf_optor_parameters;

/* `changes` is an object whose values win over the file's, or NULL. */
int pf_optor_parameters_read(pf_optor_parameters *out, pf_draft *draft, const char *path,
                             const cJSON *changes, pf_error *err);
/* Names the keys that nothing has asked for. */
void pf_optor_note_unused(const pf_optor_parameters *parameters);
void pf_optor_parameters_clear(pf_optor_parameters *parameters);

/* Without the key it is `fallback`, and a fault if that is NULL. The text is then "". */
pf_setting pf_optor_text(const pf_optor_parameters *parameters, const char *key,
                         const char *fallback);
/* `least` after a fault. */
double pf_optor_number(const pf_optor_parameters *parameters, const char *key, const char *fallback,
                       double least, double most);
/* From 1 to `count`. */
int pf_optor_choice(const pf_optor_parameters *parameters, const char *key, const char *fallback,
                    int count);
/* "no" if it is left out. */
bool pf_optor_flag(const pf_optor_parameters *parameters, const char *key);
/* NULL after a fault. */
const char *pf_optor_path(const pf_optor_parameters *parameters, const char *key);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_optor_parameters, pf_optor_parameters_clear)

#endif
