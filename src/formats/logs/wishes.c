#include "formats/logs/wishes.h"

#include "base/text.h"
#include "formats/logs/batch.h"

#include <math.h>
#include <string.h>

static const char *const decimal_marks[] = {"auto", "point", "comma", NULL};
static const char *const date_orders[] = {"auto", "dmy", "mdy", NULL};

static const pf_option log_options[] = {
    {PF_KEY(pf_log_config, format, PF_OPT_TEXT),
     .help = "If it is not recognised: rucio-events, rucio-traces, fts, dcache, gridftp, globus or "
             "table."},
    {PF_KEY(pf_log_config, columns, PF_OPT_TEXTS),
     .help = "Each is NAME=THEIRS or NAME=THEIRS:UNIT, such as duration=elapsed:ms."},
    {PF_KEY(pf_log_config, values, PF_OPT_TEXTS),
     .help = "Each is NAME=TEXT, for a name or a count that no column gives."},
    {PF_KEY(pf_log_config, where, PF_OPT_TEXTS),
     .help = "Keeps the rows that meet each: THEIRS=TEXT, or with !=, < or >."},
    {PF_KEY(pf_log_config, decimal, PF_OPT_CHOICE), .choices = decimal_marks, .fallback = "auto",
     .help = "The decimal mark, where a number such as 1,500 leaves it open."},
    {PF_KEY(pf_log_config, dates, PF_OPT_CHOICE), .choices = date_orders, .fallback = "auto",
     .help = "Whether 04/03/2024 has the day or the month first."},
    {PF_KEY(pf_log_config, timezone, PF_OPT_TEXT),
     .help = "Of times that name none, such as Europe/Berlin or +02:00. Else UTC."},
    {PF_KEY(pf_log_config, year, PF_OPT_COUNT), .max = 2200,
     .help = "Of the first line of a dCache billing log."},
    {PF_KEY(pf_log_config, skip_bad, PF_OPT_FLAG), .fallback = "false",
     .help = "Leaves malformed rows out and counts them, instead of stopping."},
    {0}};

const pf_table pf_log_table = {.options = log_options, .size = sizeof(pf_log_config)};

/* The field before the "=". PF_FIELDS on failure. */
static pf_field read_field(const pf_setting *given, const char *form, pf_error *err)
{
    g_autofree char *name = g_strndup(given->text, strcspn(given->text, "="));
    if (strlen(name) + 1 >= strlen(given->text)) {
        pf_fail(err, "%s: \"%s\" is incomplete; write %s", given->where, given->text, form);
        return PF_FIELDS;
    }
    pf_suggestion suggestion = {.wanted = name};
    for (pf_field field = 0; field < PF_FIELDS; field++) {
        const char *own = pf_field_name(field);
        if (g_ascii_strcasecmp(name, own) == 0 ||
            (pf_field_is_time(field) && field != PF_FIELD_TRANSFER &&
             g_ascii_strcasecmp(name, own + 2) == 0))
            return field;
        pf_suggestion_offer(&suggestion, own);
    }
    pf_fail(err, "%s: \"%s\" is no column of a trace; %s", given->where, name,
            pf_suggestion_advice(&suggestion));
    return PF_FIELDS;
}

static void read_column(pf_wishes *out, const pf_setting *given, pf_error *err)
{
    pf_field field = read_field(given, "NAME=THEIRS, as in size=fsz", err);
    if (field == PF_FIELDS)
        return;
    char *column = g_strdup(strchr(given->text, '=') + 1);
    char *colon = pf_field_unit(field) == PF_UNIT_NONE ? NULL : strrchr(column, ':');
    double scale = colon ? pf_spelling_unit(colon + 1, pf_field_unit(field)) : NAN;
    if (colon && pf_field_is_time(field) && g_ascii_strcasecmp(colon + 1, "spreadsheet") == 0)
        scale = PF_SPREADSHEET_DAYS;
    /* A name may have a colon of its own. If this was a misspelt unit, no such column is found. */
    if (colon && !isnan(scale))
        *colon = '\0';
    g_free(out->fields[field].column);
    out->fields[field] = (pf_wish){column, scale, NULL, given->where};
    g_ptr_array_add(out->words, g_strdup(column));
}

static void read_value(pf_wishes *out, const pf_setting *given, pf_error *err)
{
    pf_field field = read_field(given, "NAME=TEXT, as in destination=HPSS", err);
    if (field == PF_FIELDS)
        return;
    const char *text = strchr(given->text, '=') + 1;
    double count = text[strspn(text, G_CSET_DIGITS)] ? NAN : g_ascii_strtod(text, NULL);
    if (pf_field_is_count(field) && pf_count_fault(field, count))
        pf_fail(err, "%s: \"%s\" %s", given->where, text, pf_count_fault(field, count));
    else if (pf_field_unit(field) != PF_UNIT_NONE)
        pf_fail(err, "%s: %s differs from row to row; name its column with `log.columns`",
                given->where, pf_field_name(field));
    else if (out->fields[field].column)
        pf_fail(err, "%s: %s has a column too; give only one", given->where, pf_field_name(field));
    else
        out->fields[field] = (pf_wish){NULL, NAN, text, given->where};
}

static void read_filter(pf_wishes *out, const pf_setting *given, pf_error *err)
{
    const char *sign = strpbrk(given->text, "=!<>");
    const char *value = sign ? sign + (*sign == '!' && sign[1] ? 2 : 1) : NULL;
    if (!sign || (*sign == '!' && sign[1] != '=') ||
        (strchr("<>", *sign) && !pf_quantity_parse(&(double){0}, value, PF_UNIT_NONE))) {
        pf_fail(err,
                "%s: \"%s\" is no condition; write THEIRS=TEXT, THEIRS!=TEXT, or THEIRS<NUMBER or "
                ">, in quotes",
                given->where, given->text);
        return;
    }
    const pf_filter filter = {g_strndup(given->text, (size_t)(sign - given->text)), *sign,
                              value + strspn(value, " "), given->where};
    g_array_append_val(out->filters, filter);
}

static void read_format(pf_wishes *out, const pf_setting *given, pf_error *err)
{
    pf_suggestion suggestion = {.wanted = given->text};
    pf_log_offer_formats(&suggestion);
    out->format = pf_log_format_named(given->text);
    if (!out->format)
        pf_fail(err, "%s: there is no such format of logs as \"%s\"; %s", given->where, given->text,
                pf_suggestion_advice(&suggestion));
}

int pf_wishes_read(pf_wishes *out, const pf_log_config *config, pf_error *err)
{
    size_t before = err->count;
    *out = (pf_wishes){.filters = g_array_new(FALSE, FALSE, sizeof(pf_filter)),
                       .words = pf_plain_words(),
                       .terms = {.decimal = (pf_decimal_mark)config->decimal,
                                 .dates.order = (pf_date_order)config->dates,
                                 .year = (int)config->year,
                                 .has_settings = true,
                                 .counts_totals = true}};
    for (size_t i = 0; i < config->columns.count; i++)
        read_column(out, &config->columns.items[i], err);
    for (size_t i = 0; i < config->values.count; i++)
        read_value(out, &config->values.items[i], err);
    if (out->fields[PF_FIELD_SIZE].column && out->fields[PF_FIELD_TOTAL_SIZE].column)
        pf_fail(err, "%s: size has a column too; give only one of size and total_size",
                out->fields[PF_FIELD_TOTAL_SIZE].where);
    for (size_t i = 0; i < config->where.count; i++)
        read_filter(out, &config->where.items[i], err);
    if (config->format.text)
        read_format(out, &config->format, err);
    const char *zone = config->timezone.text;
    if (zone && !(out->terms.dates.zone = pf_calendar_zone(zone)))
        pf_fail(err, "%s: \"%s\" is no time zone; write one such as Europe/Berlin or +02:00",
                config->timezone.where, zone);
    out->terms.known = (const char *const *)out->words->pdata;
    return pf_error_since(err, before);
}

void pf_wishes_clear(pf_wishes *wishes)
{
    for (int field = 0; field < PF_FIELDS; field++)
        g_free(wishes->fields[field].column);
    for (guint i = 0; i < wishes->filters->len; i++)
        g_free(g_array_index(wishes->filters, pf_filter, i).column);
    g_array_unref(wishes->filters);
    g_ptr_array_unref(wishes->words);
    g_clear_pointer(&wishes->terms.dates.zone, g_time_zone_unref);
}

void pf_wishes_apply(const pf_wishes *wishes, const pf_records *records, pf_feed *feeds)
{
    for (int field = 0; field < PF_FIELDS; field++) {
        const pf_wish *wish = &wishes->fields[field];
        if (!wish->where)
            continue;
        int column = wish->column ? pf_records_column(records, wish->column) : -1;
        /* Naming a format's own column does not take its unit away. */
        bool keeps_scale = isnan(wish->scale) && column == feeds[field].column;
        feeds[field] =
            (pf_feed){column, keeps_scale ? feeds[field].scale : wish->scale, wish->text};
        pf_records_dedicate(records, column);
    }
}

bool pf_wishes_select(const pf_wishes *wishes, const pf_records *records, int column)
{
    for (guint i = 0; column >= 0 && i < wishes->filters->len; i++) {
        const pf_filter *filter = &g_array_index(wishes->filters, pf_filter, i);
        if (filter->relation == '=' && pf_records_column(records, filter->column) == column)
            return true;
    }
    return false;
}

bool pf_wishes_admit(const pf_wishes *wishes, pf_records *records)
{
    for (guint i = 0; i < wishes->filters->len; i++) {
        const pf_filter *filter = &g_array_index(wishes->filters, pf_filter, i);
        int column = pf_records_column(records, filter->column);
        const char *text = pf_records_text(records, column);
        double bound = g_ascii_strtod(filter->value, NULL), number = NAN;
        pf_spelling spelling;
        if (strchr("<>", filter->relation) &&
            pf_spelling_read(&spelling, text, wishes->terms.decimal))
            pf_spelling_quantity(&number, &spelling, PF_UNIT_NONE, 1);
        bool holds = filter->relation == '<'   ? number < bound
                     : filter->relation == '>' ? number > bound
                                               : (g_ascii_strcasecmp(text, filter->value) == 0) ==
                                                     (filter->relation == '=');
        if (!holds)
            return false;
    }
    return true;
}

static void require(const pf_records *records, const char *name, const char *where, pf_error *err)
{
    if (!name || pf_records_column(records, name) >= 0)
        return;
    pf_suggestion suggestion = {.wanted = name};
    for (int column = 0; column < pf_records_column_count(records); column++)
        pf_suggestion_offer(&suggestion, pf_records_name(records, column));
    pf_fail(err, "%s: %s has no column \"%s\"%s; %s", where, pf_records_path(records), name,
            strchr(name, ':') ? ", or that unit is unknown" : "",
            pf_suggestion_advice(&suggestion));
}

int pf_wishes_check(const pf_wishes *wishes, const pf_records *records, pf_error *err)
{
    size_t before = err->count;
    for (int field = 0; field < PF_FIELDS; field++)
        require(records, wishes->fields[field].column, wishes->fields[field].where, err);
    for (guint i = 0; i < wishes->filters->len; i++)
        require(records, g_array_index(wishes->filters, pf_filter, i).column,
                g_array_index(wishes->filters, pf_filter, i).where, err);
    return pf_error_since(err, before);
}
