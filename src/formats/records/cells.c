/* A cell as a quantity. One that reads two ways, such as 1,500, is settled by the first in its
 * column that reads only one way. */
#include "formats/records/syntax.h"

#include <math.h>
#include <string.h>

static bool seek_decimal_mark(const pf_records *records, pf_heading *column, const pf_heading *cell)
{
    (void)records;
    pf_spelling number;
    if (!cell->is_number && pf_spelling_read(&number, cell->text, PF_DECIMAL_AUTO))
        column->decimal = number.shown;
    return !column->decimal;
}

/* Only the first rows are searched, since most files that are asked have none. */
static bool has_decimal_commas(pf_records *records)
{
    g_auto(pf_error) ignored = {0};
    g_autoptr(pf_records) again = records->knows_commas ? NULL : pf_records_reopen(records);
    records->knows_commas = true;
    while (again && again->rows < 1000 && pf_records_next(again, &ignored, &ignored) > 0) {
        for (int i = 0; i < pf_records_column_count(again); i++) {
            const char *text = pf_records_peek(again, i);
            pf_spelling number;
            if (strchr(text, ',') && pf_spelling_read(&number, text, PF_DECIMAL_AUTO) &&
                number.shown == PF_DECIMAL_COMMA && !number.plain[number.digits])
                records->has_commas = true;
        }
    }
    return records->has_commas;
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
    if (!cell->decimal && !cell->was_surveyed)
        pf_records_survey(records, cell, seek_decimal_mark);
    cell->was_surveyed = true;
    if (!cell->decimal && number->doubtful == '.' && pf_records_is_table(records) &&
        has_decimal_commas(records)) {
        cell->decimal = PF_DECIMAL_COMMA;
        pf_records_explain(records, column,
                           "is read as thousands, since other columns have decimal commas");
    }
    return pf_spelling_read(number, text, cell->decimal);
}

static const char *doubtful_number(const pf_records *records)
{
    return records->terms.has_settings
               ? "may have a decimal mark or a thousands separator; add "
                 "`log.decimal: point` or `log.decimal: comma`"
               : "may have a decimal mark or a thousands separator; write it "
                 "with neither, and with a unit";
}

/* A lone point is decimal, and a lone comma doubtful. But bytes come whole, so there the comma
 * groups, and the point may either group or betray a unit that the file does not name. */
static bool settle(pf_records *records, int column, pf_spelling *number, bool counts_bytes)
{
    const char *text = pf_records_text(records, column);
    if (number->doubtful == '.' && !counts_bytes && records->separator == ';')
        pf_records_explain(
            records, column,
            "is read with a decimal point; if it means thousands, write it without the point");
    if (number->doubtful == ',' && counts_bytes && records->separator != ';')
        return pf_spelling_read(number, text, PF_DECIMAL_POINT);
    return !number->doubtful || (number->doubtful == '.' && !counts_bytes);
}

bool pf_records_number(pf_records *records, int column, pf_spelling *number, const char **fault)
{
    if (!spell(records, column, number) || number->plain[number->digits])
        return false;
    bool is_settled = settle(records, column, number, false);
    *fault = is_settled ? NULL : doubtful_number(records);
    return true;
}

void pf_records_expect_hours(pf_records *records, int column)
{
    pf_heading_at(records, column)->expects_hours = true;
}

/* Gives 01:30 its third part. `scale` is that of the column's bare numbers, if it is known. */
static void complete_clock(pf_records *records, int column, pf_spelling *number, double scale)
{
    const pf_heading *cell = pf_heading_at(records, column);
    const char *rest = number->plain + number->digits;
    if (*rest != ':' || strchr(rest + 1, ':'))
        return;
    if (isnan(scale) && cell->unit && strchr(cell->unit, ':'))
        scale = g_ascii_tolower(*cell->unit) == 'h' ? 3600 : 60;
    bool has_fraction = strpbrk(rest, ".,") != NULL;
    bool has_hours = !has_fraction && (isnan(scale) ? cell->expects_hours : scale >= 3600);
    if (isnan(scale) && !has_fraction)
        pf_records_explain(records, column,
                           has_hours ? "is read as hours and minutes; if it is minutes and "
                                       "seconds, end the column's name with (mm:ss)"
                                     : "is read as minutes and seconds; if it is hours and "
                                       "minutes, end the column's name with (hh:mm)");
    if (has_hours)
        g_strlcat(number->plain, ":00", sizeof number->plain);
}

static const char *refuse_unit(pf_records *records, int column, pf_unit unit)
{
    g_snprintf(records->fault, sizeof records->fault,
               "has the unit \"%.30s\" from its column's name, which does not suit %s; correct "
               "the name",
               pf_heading_at(records, column)->unit, pf_unit_example(unit));
    return records->fault;
}

static const char *refuse_quantity(pf_records *records, pf_unit unit)
{
    g_snprintf(records->fault, sizeof records->fault, "is not %s", pf_unit_example(unit));
    return records->fault;
}

static const char *read_period(pf_records *records, int column, pf_unit unit, double *out)
{
    double seconds = pf_spelling_period(pf_records_text(records, column));
    if (unit != PF_UNIT_SECONDS || !(seconds <= PF_MAX_SECONDS))
        return refuse_quantity(records, unit);
    *out = seconds;
    return NULL;
}

const char *pf_records_quantity(pf_records *records, int column, pf_unit unit, double scale,
                                double *out)
{
    pf_spelling number;
    if (!spell(records, column, &number))
        return read_period(records, column, unit, out);
    const char *named = pf_heading_at(records, column)->unit;
    bool is_bare = !number.plain[number.digits];
    scale = isnan(scale) && named ? pf_spelling_unit(named, unit) : scale;
    bool has_odd_unit = isnan(scale) && named && is_bare && unit != PF_UNIT_NONE;
    if (has_odd_unit && !pf_heading_at(records, column)->is_dedicated)
        return refuse_unit(records, column, unit);
    if (has_odd_unit)
        pf_records_explain(records, column,
                           "is read as bytes or seconds, since its column's name has no known "
                           "unit; if that is wrong, give one with `log.columns: NAME=THEIRS:UNIT`");
    bool counts_bytes = unit == PF_UNIT_BYTES && is_bare && !(scale > 1);
    if (!settle(records, column, &number, counts_bytes))
        return doubtful_number(records);
    if (unit == PF_UNIT_SECONDS)
        complete_clock(records, column, &number, scale);
    if (!pf_spelling_quantity(out, &number, unit, isnan(scale) ? 1 : scale) || *out < 0 ||
        *out > (unit == PF_UNIT_SECONDS ? PF_MAX_SECONDS : PF_MAX_BYTES))
        return refuse_quantity(records, unit);
    if (unit == PF_UNIT_BYTES && pf_spelling_is_prefix(number.plain + number.digits))
        pf_records_explain(records, column,
                           "is read in powers of 1000; if it comes from du or ls, which use 1024, "
                           "write KiB, MiB, GiB or TiB");
    if (counts_bytes && *out != floor(*out) && !strpbrk(number.plain, "eE"))
        return records->terms.has_settings
                   ? "is not a whole number of bytes; name its unit, as in `log.columns: "
                     "size=THEIRS:GB`"
                   : "is not a whole number of bytes; add its unit, as in 2.5GB";
    return NULL;
}
