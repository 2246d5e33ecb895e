/* The scenarios, platforms and validations that come with petaflow. */
#ifndef PF_STUDY_SHIPPED_H
#define PF_STUDY_SHIPPED_H

#include "base/error.h"

/* "workloads" or "validation", wherever the program is installed or built. The caller frees it. */
char *pf_shipped_folder(const char *name);
/* The names of the scenarios, sorted. The caller frees the list. */
GPtrArray *pf_shipped_scenarios(void);
/* What that one's "name" says. The caller frees it. */
char *pf_shipped_title(const char *name);
/* Copies one into `folder`, with the files that it names and with `schema` for editors. It changes
 * no file that is there. Returns the paths, the scenario's first; or NULL. */
GPtrArray *pf_shipped_copy(const char *name, const char *folder, const char *schema, pf_error *err);

#endif
