/* Users' text in messages: safe to print, and with the name they probably meant. */
#ifndef PF_BASE_TEXT_H
#define PF_BASE_TEXT_H

#include <glib.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A copy in which control characters and invalid UTF-8 are escapes. The caller frees it. */
char *pf_text_printable(const char *text);

/* Byte order, for sorting an array of texts. */
int pf_text_order(const void *a, const void *b);

/* Looks for the offered name nearest to a misspelt one. Start from {.wanted = name}. */
typedef struct pf_suggestion {
    const char *wanted;
    const char *nearest;
    size_t distance;
    size_t offered;
    char choices[200];
    char advice[320];
} pf_suggestion;

void pf_suggestion_offer(pf_suggestion *suggestion, const char *name);
/* "did you mean ...?" if a name is close, else the first choices. Lives as long as `suggestion`. */
const char *pf_suggestion_advice(pf_suggestion *suggestion);

/* Whether the regular expression occurs in the text, taken as bytes. */
bool pf_text_matches(const char *pattern, const char *text);
/* The whole number in a group of a match; 0 if the group took no part. */
int64_t pf_match_number(const GMatchInfo *match, int group);

bool pf_has_control_character(const char *text);

#endif
