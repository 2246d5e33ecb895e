/* Rows of totals. A label is not enough, since an element or a file may have such a name: the row
 * must also lack the names that the row before it has, or hold the sum of a column. */
#include "base/text.h"
#include "formats/records/syntax.h"

#include <math.h>
#include <string.h>

static bool is_words(const char *text)
{
    return *text && !g_ascii_isdigit(*text) && !strchr("-+.=", *text) &&
           g_ascii_strcasecmp(text, "all") != 0 && g_ascii_strcasecmp(text, "n/a") != 0;
}

static bool is_label(const char *text)
{
    /* Most rows are spared the regular expression. */
    static const char *const openings[] = {"tot", "sum", "som", "sub", "gra",
                                           "ges", "ave", "mea", "ove", "**"};
    bool may_be =
        strchr(text, ' ') && (strstr(text, "otal") || strstr(text, "OTAL") || strstr(text, " Sum"));
    for (size_t i = 0; !may_be && i < G_N_ELEMENTS(openings); i++)
        may_be = g_ascii_strncasecmp(text, openings[i], strlen(openings[i])) == 0;
    return may_be && pf_text_matches("(?i)^\\**((grand|sub)[ -]?)?(totals?|totale|sum|summe|somme|"
                                     "gesamt(summe|ergebnis)?|average|mean|overall)\\**([ :(].*)?$|"
                                     " (sub)?(total|sum):?$",
                                     text);
}

/* NAN if it is none. Which kind of quantity it is does not matter for a sum. */
static double amount(const char *text)
{
    pf_spelling number;
    double value = NAN;
    if (!strchr(text, '-') && pf_spelling_read(&number, text, PF_DECIMAL_AUTO))
        for (pf_unit unit = PF_UNIT_NONE; unit <= PF_UNIT_SECONDS; unit++)
            if (pf_spelling_quantity(&value, &number, unit, 1))
                return value;
    return NAN;
}

static bool holds_sum(const pf_heading *cell)
{
    double value = cell->text ? amount(cell->text) : NAN;
    return (cell->text && *cell->text == '=') ||
           (value > 0 &&
            fmin(fabs(value - cell->sum), fabs(value - cell->subtotal)) <= value / 100);
}

static void keep_as_name(pf_records *records, int label)
{
    pf_records_explain(
        records, label,
        "is read as a name, since its row is like the others; remove the row if it is a total");
}

static bool is_total(pf_records *records, int label, int words)
{
    const char *text = pf_records_peek(records, label);
    int gaps = records->rows && !pf_heading_at(records, label)->held_words;
    bool has_sum = false;
    for (int i = 0; i < pf_records_column_count(records); i++) {
        const pf_heading *cell = pf_heading_at(records, i);
        const char *own = pf_records_peek(records, i);
        gaps += records->rows ? cell->held_words && !is_words(own) : !*own;
        has_sum = has_sum || holds_sum(cell);
    }
    bool lacks_names = gaps >= words && (words == 1 || (records->rows && label == 0));
    if (lacks_names || (words == 1 && has_sum) ||
        pf_text_matches("(?i)^(grand|sub)[ -]?totals?([ :(]|$)", text))
        return true;
    keep_as_name(records, label);
    return false;
}

/* Where rows have several names, their gaps mostly tell, so a long log is spared the sums. */
static bool keeps_sums(const pf_records *records, int words)
{
    return words == 1 || records->rows < 2000;
}

/* A total whose label is not the row's first word, or is "All", or is missing. */
static bool is_told_by_sum(const pf_records *records, int words)
{
    if (records->rows < 2 || !keeps_sums(records, words))
        return false;
    bool has_label = false, has_gap = false;
    int width = pf_records_column_count(records), amounts = 0, sums = 0;
    for (int i = 0; i < width; i++) {
        const char *text = pf_records_peek(records, i);
        has_gap = has_gap || (pf_heading_at(records, i)->held_words && !is_words(text));
        has_label = has_label || is_label(text) || g_ascii_strncasecmp(text, "all ", 4) == 0 ||
                    g_str_equal(text, "\u03a3") || g_str_equal(text, "\u2211");
    }
    for (int i = 0; (has_label || (has_gap && !words)) && i < width; i++) {
        amounts += g_ascii_isdigit(*pf_records_peek(records, i));
        sums += holds_sum(pf_heading_at(records, i));
    }
    /* One number may be a sum by chance, so most must be. */
    return 2 * sums > amounts;
}

bool pf_records_skip_total(pf_records *records)
{
    int width = pf_records_column_count(records), first = -1, words = 0;
    for (int i = 0; i < width; i++)
        if (is_words(pf_records_peek(records, i)) && !words++)
            first = i;
    bool skips =
        is_told_by_sum(records, words) ||
        (words && is_label(pf_records_peek(records, first)) && is_total(records, first, words));
    for (int i = 0; i < width; i++) {
        pf_heading *cell = pf_heading_at(records, i);
        if (!skips && i > first && g_ascii_strcasecmp(pf_records_peek(records, i), "total") == 0)
            keep_as_name(records, i);
        double value =
            !skips && keeps_sums(records, words) && cell->text ? amount(cell->text) : NAN;
        cell->sum += isnan(value) ? 0 : value;
        cell->subtotal = skips ? 0 : cell->subtotal + (isnan(value) ? 0 : value);
        cell->held_words = skips ? cell->held_words : is_words(pf_records_peek(records, i));
    }
    if (skips && !records->totals++)
        records->first_total = records->line;
    return skips;
}
