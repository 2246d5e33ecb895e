/* The scenario's option tables as a JSON Schema (draft 7), for editors. */
#ifndef PF_CLI_JSON_SCHEMA_H
#define PF_CLI_JSON_SCHEMA_H

/* The caller frees it. */
char *pf_json_schema_text(void);

#endif
