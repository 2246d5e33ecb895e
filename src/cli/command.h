/* A command is one file, and one row in main.c. */
#ifndef PF_CLI_COMMAND_H
#define PF_CLI_COMMAND_H

#include "base/options/registry.h"
#include "results/store.h"

#include <stdio.h>

typedef struct pf_flag {
    const char *name;  /* "--seed" */
    const char *alias; /* "-o", or NULL */
    const char *value; /* what follows it, as help shows it; NULL if nothing does */
    const char *help;
    const char *setting; /* the library's name for it in messages, if it has one */
    bool repeats;
    bool is_required; /* as the output of some commands is */
} pf_flag;

typedef struct pf_arguments {
    const char *const *operands; /* ends with NULL */
    GHashTable *values;          /* pf_flag * to a GPtrArray that ends with NULL */
    GPtrArray *operand_list;
    pf_registry *registry; /* with the policies of every --plugin */
} pf_arguments;

typedef struct pf_command {
    const char *name;
    const char *operands; /* as help shows them */
    const char *summary;
    const char *details;
    const pf_flag *const *flags; /* ends with NULL */
    unsigned least_operands;
    unsigned most_operands;
    void (*run)(const pf_arguments *arguments, pf_error *err);
} pf_command;

/* Ends with NULL. */
extern const pf_command *const pf_commands[];
extern const pf_command pf_command_run, pf_command_replay, pf_command_calibrate, pf_command_train,
    pf_command_fit, pf_command_import, pf_command_check, pf_command_rses, pf_command_runs,
    pf_command_export, pf_command_workflow, pf_command_sweep, pf_command_search, pf_command_compare,
    pf_command_report, pf_command_init, pf_command_validate, pf_command_help;
extern const pf_flag pf_flag_db, pf_flag_json, pf_flag_seed, pf_flag_set, pf_flag_platform,
    pf_flag_plugin;

/* `words` ends with NULL. The caller clears *out, after a failure too. */
int pf_arguments_parse(pf_arguments *out, const pf_command *command, char *const *words,
                       pf_error *err);
void pf_arguments_clear(pf_arguments *arguments);
/* The flag's value ("" if it takes none), or NULL if it was not given. */
const char *pf_argument(const pf_arguments *arguments, const pf_flag *flag);
/* All values of a flag that repeats. The list ends with NULL. */
const char *const *pf_argument_list(const pf_arguments *arguments, const pf_flag *flag);
/* --db, or $PETAFLOW_DB, or petaflow.db. */
const char *pf_argument_database(const pf_arguments *arguments);
/* That database, or NULL on failure. The caller closes it. */
pf_store *pf_argument_store(const pf_arguments *arguments, pf_store_mode mode, pf_error *err);
/* Every --set, then --seed as one more. It ends with NULL, and the caller frees it. */
GPtrArray *pf_argument_assignments(const pf_arguments *arguments);

/* "-o, --output FILE". The caller frees it. */
char *pf_flag_usage(const pf_flag *flag);
void pf_print_command_help(const pf_command *command);

#endif
