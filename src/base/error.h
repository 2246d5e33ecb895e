/* What went wrong. Functions return -1, and leave here a code for the program and words for the
 * person. An error also carries the notes, and the paths of the files that were read.
 *
 * The words name a setting in backticks, as `log.dates` or `log.dates: dmy`, and never a flag. A
 * program that has its own way to give that setting puts it in their place. */
#ifndef PF_BASE_ERROR_H
#define PF_BASE_ERROR_H

#include <glib.h>
#include <stdbool.h>
#include <stddef.h>

/* Problems beyond this many are counted but not kept: a wrong column spoils every row. */
#define PF_ERROR_MAX_KEPT 25

/* From the mildest to the gravest. Scripts rely on the names, so a released one keeps its meaning.
 */
typedef enum pf_error_code {
    PF_ERROR_NONE,
    /* Refusals: what the caller gave must change. */
    PF_ERROR_INPUT,  /* a scenario, a file's content or a setting is wrong */
    PF_ERROR_FILE,   /* a file or a database is missing, or cannot be opened or used */
    PF_ERROR_MISUSE, /* the interface was called in a way that it does not allow */
    /* Failures: the input was sound. */
    PF_ERROR_RUN,    /* a run got stuck or failed its audit, or a study missed its goal */
    PF_ERROR_STORE,  /* results could not be stored */
    PF_ERROR_SYSTEM, /* a process died, or the machine lacked something, such as space */
    PF_ERROR_INTERRUPTED
} pf_error_code;

/* Start from {0}. Problems accumulate, so that one pass reports all that is wrong. */
typedef struct pf_error {
    pf_error_code code;  /* the gravest of the problems' */
    GPtrArray *problems; /* char *, or NULL while there are none */
    GPtrArray *notes;    /* see base/note.h */
    GPtrArray *paths;    /* see pf_error_take_paths */
    size_t count;        /* problems, kept or not */
    size_t repeats;      /* those that pf_error_copy found to be there already */
} pf_error;

/* Each records a problem as "place: cause; remedy", and gives -1. */
#define pf_fail_as(err, code, ...) (pf_error_record((err), (code), __VA_ARGS__), pf_failure())
#define pf_fail(err, ...) pf_fail_as(err, PF_ERROR_INPUT, __VA_ARGS__)
#define pf_fail_run(err, ...) pf_fail_as(err, PF_ERROR_RUN, __VA_ARGS__)

/* In the open, so that compilers and analysers see that a failure is never 0. */
static inline int pf_failure(void)
{
    return -1;
}

void pf_error_record(pf_error *err, pf_error_code code, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
/* Makes the code at least this grave. */
void pf_error_raise(pf_error *err, pf_error_code code);
/* Such as "input". */
const char *pf_error_name(pf_error_code code);

/* Whether it is more than a refusal. */
static inline bool pf_error_is_failure(const pf_error *err)
{
    return err->code >= PF_ERROR_RUN;
}

/* 0 if no problem was added since err->count was `before`, else -1. */
int pf_error_since(const pf_error *err, size_t before);
/* Adds the problems of `from`, each after `prefix`, unless `to` has that text already. Its
 * paths go with them. */
void pf_error_copy(pf_error *to, const pf_error *from, const char *prefix);
/* There must be one. */
static inline const char *pf_error_first(const pf_error *err)
{
    return err->problems->pdata[0];
}

/* All problems, one a line. The caller frees the result. */
char *pf_error_text(const pf_error *err);
/* Every reader is handed an error, so that is where it leaves the path of each file that it opens.
 */
void pf_error_add_path(pf_error *err, const char *path);
/* Those since the last call. The caller frees the list. */
GPtrArray *pf_error_take_paths(pf_error *err);
void pf_error_clear(pf_error *err);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_error, pf_error_clear)

#endif
