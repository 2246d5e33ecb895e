/* What went wrong, for a person to read. Functions return -1 and leave the words here. */
#ifndef PF_BASE_ERROR_H
#define PF_BASE_ERROR_H

#include <glib.h>
#include <stdbool.h>
#include <stddef.h>

/* Problems beyond this many are counted but not kept: a wrong column spoils every row. */
#define PF_ERROR_MAX_KEPT 25

/* Start from {0}. Problems accumulate, so that one pass reports all that is wrong. */
typedef struct pf_error {
    GPtrArray *problems; /* char *, or NULL while there are none */
    GPtrArray *notes;    /* see base/note.h */
    size_t count;        /* problems, kept or not */
    size_t repeats;      /* those that pf_error_copy found to be there already */
    bool run_failed;     /* the input was sound, and the run or the machine failed */
} pf_error;

/* Records bad input as "place: cause; remedy". Gives -1. */
#define pf_fail(err, ...) (pf_error_add((err), false, __VA_ARGS__), pf_failure())
/* Records a failure that is not the input's fault. Gives -1. */
#define pf_fail_run(err, ...) (pf_error_add((err), true, __VA_ARGS__), pf_failure())

/* In the open, so that compilers and analysers see that a failure is never 0. */
static inline int pf_failure(void)
{
    return -1;
}

void pf_error_add(pf_error *err, bool run_failed, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* 0 if no problem was added since err->count was `before`, else -1. */
int pf_error_since(const pf_error *err, size_t before);
/* Adds the problems of `from`, each after `prefix`, unless `to` has that text already. */
void pf_error_copy(pf_error *to, const pf_error *from, const char *prefix);
/* There must be one. */
static inline const char *pf_error_first(const pf_error *err)
{
    return err->problems->pdata[0];
}

/* All problems, one a line. The caller frees the result. */
char *pf_error_text(const pf_error *err);
void pf_error_clear(pf_error *err);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_error, pf_error_clear)

#endif
