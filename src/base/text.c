#include "base/text.h"

#include <string.h>

enum { LONGEST_COMPARED = 96, LONGEST_PRINTED = 2000 };

char *pf_text_printable(const char *text)
{
    GString *out = g_string_new("");
    while (*text && out->len < LONGEST_PRINTED) {
        gunichar character = g_utf8_get_char_validated(text, -1);
        if (!g_unichar_validate(character) || g_unichar_iscntrl(character)) {
            g_string_append_printf(out, "\\x%02x", (unsigned char)*text++);
        } else {
            g_string_append_unichar(out, character);
            text = g_utf8_next_char(text);
        }
    }
    if (*text)
        g_string_append(out, "...");
    return g_string_free(out, FALSE);
}

int pf_text_order(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static gboolean same_letter(char a, char b)
{
    return g_ascii_tolower(a) == g_ascii_tolower(b);
}

/* Edits from a to b, ignoring case. Swapping two neighbours is one edit. */
static size_t edit_distance(const char *a, const char *b)
{
    size_t a_length = strnlen(a, LONGEST_COMPARED);
    size_t b_length = strnlen(b, LONGEST_COMPARED);
    size_t rows[3][LONGEST_COMPARED + 1] = {{0}};
    for (size_t j = 0; j <= b_length; j++)
        rows[0][j] = j;
    for (size_t i = 1; i <= a_length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        const size_t *two_above = rows[(i + 1) % 3];
        row[0] = i;
        for (size_t j = 1; j <= b_length; j++) {
            size_t replaced = above[j - 1] + (same_letter(a[i - 1], b[j - 1]) ? 0 : 1);
            row[j] = MIN(replaced, MIN(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                row[j] = MIN(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[a_length % 3][b_length];
}

void pf_suggestion_offer(pf_suggestion *suggestion, const char *name)
{
    size_t distance = edit_distance(suggestion->wanted, name);
    if (!suggestion->nearest || distance < suggestion->distance) {
        suggestion->nearest = name;
        suggestion->distance = distance;
    }
    char *choices = suggestion->choices;
    if (!g_str_has_suffix(choices, "...")) {
        gboolean fits =
            strlen(choices) + strlen(name) + sizeof ", , ..." < sizeof suggestion->choices;
        if (suggestion->offered)
            g_strlcat(choices, ", ", sizeof suggestion->choices);
        g_strlcat(choices, fits ? name : "...", sizeof suggestion->choices);
    }
    suggestion->offered++;
}

const char *pf_suggestion_advice(pf_suggestion *suggestion)
{
    if (!suggestion->nearest)
        return "there are none";
    size_t longer = MAX(strlen(suggestion->wanted), strlen(suggestion->nearest));
    if (suggestion->distance * 5 <= longer * 2)
        g_snprintf(suggestion->advice, sizeof suggestion->advice, "did you mean \"%s\"?",
                   suggestion->nearest);
    else
        g_snprintf(suggestion->advice, sizeof suggestion->advice, "choose from: %s",
                   suggestion->choices);
    return suggestion->advice;
}

bool pf_has_control_character(const char *text)
{
    while (*text && !g_ascii_iscntrl(*text))
        text++;
    return *text != '\0';
}

bool pf_text_matches(const char *pattern, const char *text)
{
    return g_regex_match_simple(pattern, text, G_REGEX_RAW, 0);
}

int64_t pf_match_number(const GMatchInfo *match, int group)
{
    g_autofree char *text = g_match_info_fetch(match, group);
    return text ? g_ascii_strtoll(text, NULL, 10) : 0;
}
