/* A cell as a quantity or a time. One that reads two ways, such as 1,500 or 04/03/2024, is settled
 * by the first in its column that reads only one way. */
#include "formats/records/syntax.h"

#include <math.h>
#include <string.h>

static void gather_clues(pf_heading *column, const char *text, bool wants_dates)
{
    pf_spelling number;
    pf_date_clues clues;
    if (wants_dates) {
        pf_timestamp_from_date(&(pf_timestamp){0}, text, &(pf_date_habits){0}, &clues);
        column->order = clues.shown;
    } else if (pf_spelling_read(&number, text, PF_DECIMAL_AUTO)) {
        column->decimal = number.shown;
    }
}

/* Reads the file a second time, so that the first need keep nothing. A pipe cannot be. */
static void survey(const pf_records *records, pf_heading *column, bool wants_dates)
{
    g_auto(pf_error) ignored = {0};
    g_auto(pf_error) faults = {0};
    g_autoptr(pf_records) again = NULL;
    bool is_due =
        !column->was_surveyed && g_file_test(pf_records_path(records), G_FILE_TEST_IS_REGULAR);
    column->was_surveyed = true;
    if (!is_due || pf_records_open(&again, pf_records_path(records), &records->terms, &ignored) < 0)
        return;
    while (!(wants_dates ? (int)column->order : (int)column->decimal) &&
           pf_records_next(again, &faults, &ignored) > 0) {
        int own = pf_records_column(again, column->name);
        if (own >= 0 && !pf_heading_at(again, own)->is_number)
            gather_clues(column, pf_records_text(again, own), wants_dates);
    }
}

static bool spell(pf_records *records, int column, pf_spelling *number)
{
    if (column < 0)
        return false;
    const char *text = pf_records_text(records, column);
    pf_heading *cell = pf_heading_at(records, column);
    if (!pf_spelling_read(number, text,
                          cell->is_number ? PF_DECIMAL_POINT : records->terms.decimal))
        return false;
    if (!cell->decimal && !cell->is_number)
        cell->decimal = number->shown;
    if (!number->doubtful)
        return true;
    if (!cell->decimal)
        survey(records, cell, false);
    return pf_spelling_read(number, text, cell->decimal);
}

static const char *doubtful_number(const pf_records *records)
{
    return records->terms.has_flags ? "may have a decimal mark or a thousands separator; add "
                                      "--decimal point or --decimal comma"
                                    : "may have a decimal mark or a thousands separator; write it "
                                      "with neither, and with a unit";
}

/* A lone point is decimal, and a lone comma doubtful. But bytes come whole, so there the comma
 * groups, and the point may either group or betray a unit that the file does not name. */
static bool settle(const pf_records *records, pf_spelling *number, const char *text,
                   bool counts_bytes)
{
    if (number->doubtful == ',' && counts_bytes && records->separator != ';')
        return pf_spelling_read(number, text, PF_DECIMAL_POINT);
    return !number->doubtful || (number->doubtful == '.' && !counts_bytes);
}

const char *pf_records_quantity(pf_records *records, int column, pf_unit unit, double scale,
                                double *out)
{
    pf_spelling number;
    bool is_spelt = spell(records, column, &number);
    bool counts_bytes =
        is_spelt && unit == PF_UNIT_BYTES && !number.plain[number.digits] && !(scale > 1);
    if (is_spelt && !settle(records, &number, pf_records_text(records, column), counts_bytes))
        return doubtful_number(records);
    if (!is_spelt || !pf_spelling_quantity(out, &number, unit, isnan(scale) ? 1 : scale) ||
        *out < 0 || *out > (unit == PF_UNIT_SECONDS ? PF_MAX_SECONDS : PF_MAX_BYTES)) {
        g_snprintf(records->fault, sizeof records->fault, "is not %s", pf_unit_example(unit));
        return records->fault;
    }
    if (counts_bytes && *out != floor(*out) && !strpbrk(number.plain, "eE"))
        return records->terms.has_flags
                   ? "is not a whole number of bytes; name its unit, as in --column size=THEIRS:GB"
                   : "is not a whole number of bytes; add its unit, as in 2.5GB";
    return NULL;
}

static const char *read_date(pf_records *records, int column, pf_timestamp *out)
{
    const char *text = pf_records_text(records, column);
    pf_date_habits habits = records->terms.dates;
    pf_date_clues clues;
    const char *fault = pf_timestamp_from_date(out, text, &habits, &clues);
    if (column < 0 || habits.order)
        return fault;
    pf_heading *cell = pf_heading_at(records, column);
    if (clues.shown && cell->order && clues.shown != cell->order)
        return "has day and month in another order than the rest of its column; write all alike";
    cell->order = cell->order ? cell->order : clues.shown;
    if (!clues.is_doubtful)
        return fault;
    if (!cell->order)
        survey(records, cell, true);
    habits.order = cell->order;
    if (habits.order)
        return pf_timestamp_from_date(out, text, &habits, &clues);
    return records->terms.has_flags
               ? "may have the day or the month first; add --dates dmy or --dates mdy"
               : "may have the day or the month first; write the date as 2024-03-04";
}

const char *pf_records_time(pf_records *records, int column, double scale, pf_timestamp *out)
{
    const char *text = pf_records_text(records, column);
    /* As milliseconds, these 14 digits would lie centuries ahead. */
    bool is_compact_date = isnan(scale) && strspn(text, "0123456789") == 14;
    pf_spelling number;
    if (is_compact_date || strpbrk(text, ":/") || !spell(records, column, &number) ||
        number.plain[number.digits])
        return read_date(records, column, out);
    if (!settle(records, &number, text, false))
        return doubtful_number(records);
    /* A spreadsheet shows a large number so, and saves only what it shows. */
    const char *exponent = strstr(number.plain, "E+");
    if (exponent && exponent - number.plain <= 7 && g_ascii_strtod(number.plain, NULL) > 1e8)
        return "has lost its last digits in a spreadsheet; give the column a number format, and "
               "save it again";
    return pf_timestamp_from_count(out, number.plain, scale);
}
