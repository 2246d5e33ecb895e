#include "formats/logs/batch.h"

#include "base/note.h"

#include <math.h>
#include <string.h>

enum { MOST_FILES = 100 * 1000 * 1000, ROWS_SURVEYED = 1000 };

static const char no_count[] = "is not a whole number above 0; write one such as 1000";

const char *pf_count_fault(pf_field field, double count)
{
    if (!(count >= 1) || count != floor(count))
        return no_count;
    if (field == PF_FIELD_FILES && count > MOST_FILES)
        return "is more than the 100 million files that a batch may have; split the row, or if "
               "this is no count of files, add `log.values: files=1`";
    if (field >= PF_FIELD_STREAMS && count > UINT16_MAX)
        return "is more than 65535; correct it, or leave it empty";
    return NULL;
}

/* NAN if the cell is no bare number. A count is whole, as bytes are, and so 1,000 is a thousand. */
static double number_in(pf_records *records, int column)
{
    const char *text = pf_records_text(records, column);
    double number = NAN;
    for (const char *letter = text; *letter; letter++)
        if (g_ascii_isalpha(*letter) && g_ascii_tolower(*letter) != 'e')
            return NAN;
    if (!pf_records_quantity(records, column, PF_UNIT_BYTES, 1, &number))
        return number;
    /* One that is too large for bytes is a count all the same, if an absurd one. */
    char *end = NULL;
    number = g_ascii_strtod(text, &end);
    return !*end && number > PF_MAX_BYTES ? number : NAN;
}

/* Such as 2.500, if no other cell of its column has shown what the point means. */
static bool is_doubtful(const char *text)
{
    pf_spelling number;
    return pf_spelling_read(&number, text, PF_DECIMAL_AUTO) && number.doubtful &&
           !number.plain[number.digits];
}

const char *pf_entry_count(const pf_entry *entry, pf_field field, uint32_t *out)
{
    const char *text = pf_entry_text(entry, field);
    int column = entry->feeds[field].column;
    *out = 0;
    if (!*text)
        return NULL;
    double count = column < 0 ? g_ascii_strtod(text, NULL) : number_in(entry->records, column);
    const char *fault = pf_count_fault(field, count);
    if (!fault) {
        *out = (uint32_t)MIN(count, UINT32_MAX);
        return NULL;
    }
    if (isnan(count) && is_doubtful(text))
        fault = "is no whole number, unless it has a thousands separator; take that out, or add "
                "`log.decimal: comma`";
    /* Systems write 0 for a setting that they left to its default. */
    bool is_unset = count == 0 && field != PF_FIELD_FILES;
    if (!is_unset && (entry->has_batches || (field == PF_FIELD_FILES && fault != no_count)))
        return fault;
    pf_records_explain(entry->records, column,
                       field == PF_FIELD_FILES ? "is no count of files, and is read as 1"
                       : field == PF_FIELD_CONCURRENCY
                           ? "is no count above 0, and is read as no limit"
                           : "is no count from 1 to 65535, and is read as 1");
    return NULL;
}

/* NULL if the column's first rows hold only counts; or with `is_expected`, if they hold anything
 * like a number, so that the other cells are mistakes. */
static char *doubt_cells(const pf_records *records, pf_field field, int column, bool is_expected)
{
    g_autofree char *doubt = NULL;
    g_auto(pf_error) ignored = {0};
    g_auto(pf_error) faults = {0};
    g_autoptr(pf_records) again = pf_records_reopen(records);
    const char *name = pf_records_name(records, column);
    for (int row = 0; again && row < ROWS_SURVEYED && pf_records_next(again, &faults, &ignored) > 0;
         row++) {
        int own = pf_records_exact_column(again, name);
        const char *text = pf_records_peek(again, own);
        if (pf_is_blank_cell(text) || (field == PF_FIELD_FILES && is_doubtful(text)))
            continue;
        if (is_expected && strchr("+-0123456789", *text))
            return NULL;
        if (!doubt && isnan(number_in(again, own)))
            doubt = g_strdup_printf("%s:%u: %s: \"%.40s\" is no count, so the column is taken to "
                                    "mean something else, and is not read",
                                    pf_records_path(records), pf_records_line(again), name, text);
    }
    return g_steal_pointer(&doubt);
}

static bool is_named(const pf_records *records, int column, const char *name)
{
    return column >= 0 && pf_records_column(records, name) == column;
}

/* Beside a count of files, other people's tables mostly give the size of them all. */
static char *doubt_size(const pf_records *records, const pf_feed *feeds, int column,
                        bool has_settings)
{
    int size = feeds[PF_FIELD_SIZE].column;
    if (size < 0 || pf_feed_is_set(&feeds[PF_FIELD_TOTAL_SIZE]) ||
        is_named(records, size, "filesize") ||
        (is_named(records, size, "size") && (has_settings || pf_plain_is_native(records))))
        return NULL;
    return g_strdup_printf(
        "%s: each row is read as one file, since \"%s\" may be the size of each of its \"%s\" or "
        "of them all; to read batches, add `log.columns: files=%s` for the first, or "
        "`log.columns: total_size=%s` for the second",
        pf_records_path(records), pf_records_name(records, size), pf_records_name(records, column),
        pf_records_name(records, column), pf_records_name(records, size));
}

static int column_of(const pf_records *records, pf_field field)
{
    static const char *const streams[] = {"nstreams", "nostreams", "nr_streams", "parallelism",
                                          NULL};
    int column = pf_records_exact_column(records, pf_field_name(field));
    for (const char *const *name = streams;
         field == PF_FIELD_STREAMS && column < 0 && *name && !pf_plain_is_native(records); name++)
        column = pf_records_exact_column(records, *name);
    return column;
}

bool pf_count_columns_match(pf_count_columns *found, const pf_records *records, pf_feed *feeds)
{
    bool has_settings = column_of(records, PF_FIELD_CONCURRENCY) >= 0 ||
                        column_of(records, PF_FIELD_PIPELINING) >= 0;
    bool has_batches = feeds[PF_FIELD_FILES].column >= 0;
    for (int i = 0; i < PF_COUNT_FIELDS; i++) {
        pf_field field = (pf_field)(PF_FIELD_FILES + i);
        int column = column_of(records, field);
        if (column < 0 || pf_feed_is_set(&feeds[field]) || pf_feeds_have(feeds, column))
            continue;
        if (!found->is_judged[i] && !has_batches)
            found->doubts[i] =
                doubt_cells(records, field, column, field == PF_FIELD_FILES && has_settings);
        found->is_judged[i] = true;
        if (!found->doubts[i] && field == PF_FIELD_FILES)
            found->doubts[i] = doubt_size(records, feeds, column, has_settings);
        if (!found->doubts[i])
            feeds[field].column = column;
        has_batches = has_batches || (has_settings && feeds[PF_FIELD_FILES].column >= 0);
    }
    return has_batches;
}

void pf_count_columns_note(const pf_count_columns *found, pf_error *err)
{
    for (int i = 0; i < PF_COUNT_FIELDS; i++)
        if (found->doubts[i])
            pf_note(err, PF_NOTE_INPUT_READING, "%s", found->doubts[i]);
}

void pf_count_columns_clear(pf_count_columns *found)
{
    for (int i = 0; i < PF_COUNT_FIELDS; i++)
        g_clear_pointer(&found->doubts[i], g_free);
}
