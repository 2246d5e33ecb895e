/* The reference, generated from the option tables, the metrics and the schema. */
#ifndef PF_CLI_REFERENCE_H
#define PF_CLI_REFERENCE_H

#include "base/options/registry.h"

typedef enum pf_style { PF_STYLE_TEXT, PF_STYLE_MARKDOWN, PF_STYLE_MAN } pf_style;

/* The keys of `table` and of every table under it. `path` is "" for the scenario itself. */
void pf_print_keys(pf_style style, const pf_registry *registry, const char *path, const char *help,
                   const pf_table *table);
/* Every key that picks a model or policy, with its choices. */
void pf_print_choices(pf_style style, const pf_registry *registry, const char *path,
                      const pf_table *table);
void pf_print_metrics(pf_style style);
void pf_print_note_codes(pf_style style);
void pf_print_tables(pf_style style);
/* `help` may be NULL. */
void pf_print_heading(pf_style style, const char *title, const char *help, bool has_entries);
/* `about` may be empty. */
void pf_print_entry(pf_style style, const char *name, const char *about, const char *help);

/* completion.c, for bash. `topics` are those of help, separated by spaces. */
void pf_print_completion(const pf_registry *registry, const char *topics);
/* json_schema.c. A JSON Schema (draft 7) of scenarios, for editors. The caller frees it. */
char *pf_json_schema_text(const pf_registry *registry);

#endif
