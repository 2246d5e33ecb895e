#include "formats/logs/log.h"

#include "base/note.h"
#include "base/text.h"
#include "formats/logs/batch.h"
#include "formats/logs/wishes.h"

#include <math.h>
#include <string.h>

static const char out_of_order[] = "with times out of order";
static const char malformed[] = "malformed";

struct pf_log {
    pf_wishes wishes;
    pf_entry entry;
    const pf_log_format *format; /* NULL until a row has shown it */
    pf_feed plain[PF_FIELDS];    /* of a plain table */
    int second_status;           /* likewise */
    int matched;                 /* how many columns there were when those were chosen */
    pf_count_columns counts;
    pf_extras extras;
    size_t batches, unlimited_batches;
    void (*count_failure)(void *context, const char *source, const char *destination);
    void *context;
    bool skips_bad, drops_disorder;
    size_t problems_before;
    pf_error skipped;
    GPtrArray *other_names;
    GArray *other_columns;
    pf_log_account account;
};

static void clear_feeds(pf_feed *feeds)
{
    for (int field = 0; field < PF_FIELDS; field++)
        feeds[field] = (pf_feed){-1, NAN, NULL};
}

static bool is_fed(const pf_log *log, pf_field first, pf_field last)
{
    for (pf_field field = first; field <= last; field++)
        if (pf_feed_is_set(&log->plain[field]))
            return true;
    return false;
}

/* PF_FIELDS if the plain table lacks nothing. */
static pf_field first_lack(const pf_log *log, pf_field from)
{
    for (pf_field field = from; field <= PF_FIELD_SIZE; field++)
        if (!is_fed(log, field, field))
            return field;
    return from > PF_FIELD_START || is_fed(log, PF_FIELD_SUBMIT, PF_FIELD_END) ? PF_FIELDS
                                                                               : PF_FIELD_START;
}

static pf_extras extras_in(const pf_feed *feeds)
{
    pf_extras extras = 0;
    for (pf_field field = PF_FIELD_MAX_RATE; field <= PF_FIELD_PIPELINING; field++)
        extras |= pf_feed_is_set(&feeds[field]) ? pf_extra_of(field) : 0;
    return extras;
}

/* Called as columns appear. */
static void recognise(pf_log *log)
{
    const pf_records *records = log->entry.records;
    log->matched = pf_records_column_count(records);
    clear_feeds(log->plain);
    pf_wishes_apply(&log->wishes, records, log->plain);
    pf_plain_match(records, log->plain);
    /* Whoever selects a state means to keep it. */
    if (pf_wishes_select(&log->wishes, records, log->plain[PF_FIELD_STATUS].column))
        log->plain[PF_FIELD_STATUS].column = -1;
    log->second_status = pf_plain_second_status(records, log->plain);
    if (log->wishes.fields[PF_FIELD_STATUS].column ||
        pf_wishes_select(&log->wishes, records, log->second_status))
        log->second_status = -1;
    bool is_native = pf_plain_is_native(records);
    for (const pf_log_format *const *format = pf_log_formats; *format && !log->format; format++)
        if ((*format)->recognises ? !is_native && (*format)->recognises(&log->entry)
                                  : first_lack(log, PF_FIELD_SOURCE) == PF_FIELDS)
            log->format = *format;
    log->account.format = log->format ? log->format->name : NULL;
    if (log->format == &pf_plain_format)
        log->entry.has_batches = pf_count_columns_match(&log->counts, records, log->plain);
    for (pf_field field = PF_FIELD_MAX_RATE; field <= PF_FIELD_PIPELINING; field++)
        log->extras |= log->wishes.fields[field].where ? pf_extra_of(field) : 0;
    log->extras |= extras_in(log->plain);
}

static int refuse_columns(const pf_log *log, pf_error *err)
{
    const pf_records *records = log->entry.records;
    if (pf_wishes_check(&log->wishes, records, err) < 0)
        return -1;
    if (log->format &&
        (log->format != &pf_plain_format || first_lack(log, PF_FIELD_SOURCE) == PF_FIELDS))
        return 0;
    g_autoptr(GString) names = g_string_new("");
    for (int column = 0; column < pf_records_column_count(records) && names->len < 200; column++)
        g_string_append_printf(names, "%s%.40s", column ? ", " : "",
                               pf_records_name(records, column));
    unsigned line = pf_records_is_table(records) ? pf_records_line(records) : 1;
    for (pf_field field = first_lack(log, PF_FIELD_SOURCE); field < PF_FIELDS;
         field = first_lack(log, field + 1))
        pf_fail(err, "%s:%u: there is no column \"%s\"; name yours with `log.columns: %s=THEIRS`%s",
                pf_records_path(records), line, pf_field_name(field), pf_field_name(field),
                field < PF_FIELD_SIZE ? ", or give one for all rows with `log.values`" : "");
    return pf_fail(err,
                   "%s:%u: its columns are: %s; if that is not a header, add one, or name its "
                   "format with `log.format`",
                   pf_records_path(records), line, names->str);
}

static void note_near_miss(const pf_log *log, const char *name, pf_error *err)
{
    pf_suggestion suggestion = {.wanted = name};
    for (pf_field field = 0; field < PF_FIELD_DURATION; field++)
        if (!is_fed(log, field, field))
            pf_suggestion_offer(&suggestion, pf_field_name(field));
    if (suggestion.nearest && suggestion.distance <= 2 && strlen(name) > 4 &&
        g_ascii_strcasecmp(name, suggestion.nearest) != 0)
        pf_note(err, PF_NOTE_UNUSED_FIELD,
                "%s: the column \"%s\" is not read; did you mean \"%s\"?",
                pf_records_path(log->entry.records), name, suggestion.nearest);
}

static void list_other_columns(pf_log *log, pf_error *err)
{
    const pf_records *records = log->entry.records;
    for (int column = 0; column < pf_records_column_count(records); column++) {
        const char *name = pf_records_name(records, column);
        bool is_other = true;
        /* A standard name would be written twice. */
        for (pf_field field = 0; field < PF_FIELD_DURATION; field++)
            is_other = is_other && log->plain[field].column != column &&
                       ((pf_field_is_count(field) && !is_fed(log, field, field)) ||
                        pf_records_column(records, pf_field_name(field)) != column);
        if (is_other) {
            g_array_append_val(log->other_columns, column);
            g_ptr_array_add(log->other_names, (char *)name);
            note_near_miss(log, name, err);
        }
    }
}

int pf_log_open(pf_log **out, const char *path, const pf_log_config *config, pf_error *err)
{
    static const pf_log_config silent;
    *out = NULL;
    g_autoptr(pf_log) log = g_new(pf_log, 1);
    *log = (pf_log){.entry.texts = g_string_chunk_new(1024),
                    .skips_bad = config && config->skip_bad,
                    .problems_before = err->count,
                    .other_names = g_ptr_array_new(),
                    .other_columns = g_array_new(FALSE, FALSE, sizeof(int)),
                    .account.first = INT64_MAX};
    if (pf_wishes_read(&log->wishes, config ? config : &silent, err) < 0 ||
        pf_records_open(&log->entry.records, path, &log->wishes.terms, err) < 0)
        return -1;
    log->format = log->wishes.format;
    recognise(log);
    if (pf_records_is_table(log->entry.records) && refuse_columns(log, err) < 0)
        return -1;
    if (log->format == &pf_plain_format)
        list_other_columns(log, err);
    *out = g_steal_pointer(&log);
    return 0;
}

void pf_log_close(pf_log *log)
{
    if (!log)
        return;
    pf_records_close(log->entry.records);
    pf_wishes_clear(&log->wishes);
    g_string_chunk_free(log->entry.texts);
    g_clear_pointer(&log->entry.memory, g_hash_table_unref);
    pf_error_clear(&log->skipped);
    pf_count_columns_clear(&log->counts);
    g_ptr_array_unref(log->other_names);
    g_array_unref(log->other_columns);
    g_free(log->account.columns);
    g_free(log);
}

void pf_log_drop_disorder(pf_log *log)
{
    log->drops_disorder = true;
}

void pf_log_watch_failures(pf_log *log,
                           void (*count)(void *context, const char *source,
                                         const char *destination),
                           void *context)
{
    log->count_failure = count;
    log->context = context;
}

static const char *judge_order(const pf_log *log, const pf_log_row *row, pf_error *faults)
{
    pf_timestamp latest = PF_NO_TIMESTAMP, start = row->times[PF_T_START];
    bool is_in_order = true;
    for (int phase = 0; phase < PF_MILESTONES; phase++) {
        is_in_order =
            is_in_order && (row->times[phase] == PF_NO_TIMESTAMP || row->times[phase] >= latest);
        latest = MAX(latest, row->times[phase]);
        start = start == PF_NO_TIMESTAMP ? row->times[phase] : start;
    }
    bool ends_early = row->times[PF_T_END] != PF_NO_TIMESTAMP && row->times[PF_T_END] < start;
    if (log->drops_disorder ? !is_in_order : ends_early && log->format != &pf_plain_format)
        return out_of_order;
    if (ends_early)
        pf_fail(faults, "%s:%u: t_end: \"%.80s\" is before the row's start; correct or empty it",
                pf_records_path(log->entry.records), row->line,
                pf_entry_text(&log->entry, PF_FIELD_END));
    return NULL;
}

/* These three return NULL, or why the row is left out. */
static const char *feed_by_names(pf_log *log)
{
    pf_records *records = log->entry.records;
    memcpy(log->entry.feeds, log->plain, sizeof log->plain);
    if (pf_state_of(pf_records_peek(records, log->second_status), NULL) != PF_ROW_FAILED)
        return NULL;
    pf_records_state(records, log->second_status, NULL);
    return "failed";
}

static const char *feed_by_format(pf_log *log)
{
    pf_entry *entry = &log->entry;
    g_string_chunk_clear(entry->texts);
    clear_feeds(entry->feeds);
    const char *reason = log->format->read(entry);
    if (!reason || g_str_equal(reason, "failed"))
        pf_wishes_apply(&log->wishes, entry->records, entry->feeds);
    if (!pf_feed_is_set(&entry->feeds[PF_FIELD_SIZE]) ||
        log->wishes.fields[PF_FIELD_TOTAL_SIZE].column)
        entry->feeds[PF_FIELD_SIZE] = entry->feeds[PF_FIELD_TOTAL_SIZE];
    entry->has_batches = entry->feeds[PF_FIELD_FILES].column >= 0;
    return reason;
}

static const char *read_row(pf_log *log, pf_log_row *row, pf_error *faults)
{
    pf_entry *entry = &log->entry;
    if (log->matched != pf_records_column_count(entry->records))
        recognise(log);
    if (!log->format)
        return "not a finished transfer";
    if (!pf_wishes_admit(&log->wishes, entry->records))
        return "not selected";
    bool is_plain = log->format == &pf_plain_format;
    const char *reason = is_plain ? feed_by_names(log) : feed_by_format(log);
    if (reason)
        return reason;
    size_t before = faults->count;
    reason =
        pf_entry_convert(entry, !is_plain || !pf_records_is_table(entry->records), row, faults);
    if (!reason && faults->count == before)
        reason = judge_order(log, row, faults);
    return faults->count > before ? malformed : reason;
}

static void count_failed(const pf_log *log)
{
    const char *source = pf_entry_text(&log->entry, PF_FIELD_SOURCE);
    const char *destination = pf_entry_text(&log->entry, PF_FIELD_DESTINATION);
    if (log->count_failure && *source && *destination)
        log->count_failure(log->context, source, destination);
}

static void count_kept(pf_log *log, const pf_log_row *row)
{
    pf_log_account *account = &log->account;
    log->extras |= extras_in(log->entry.feeds);
    log->batches += row->files > 1;
    log->unlimited_batches += row->files > 1 && !row->concurrency;
    account->kept++;
    account->bytes += (double)row->bytes * row->files;
    for (int phase = 0; phase < PF_MILESTONES; phase++)
        if (row->times[phase] != PF_NO_TIMESTAMP)
            pf_account_add_time(account, row->times[phase]);
}

static char *describe_columns(const pf_log *log)
{
    GString *text = g_string_new("");
    for (pf_field field = 0; field < PF_FIELDS; field++) {
        const pf_feed *feed = &log->plain[field];
        if (feed->column < 0 ||
            (field == PF_FIELD_SIZE && feed->column == log->plain[PF_FIELD_TOTAL_SIZE].column) ||
            (feed->column == pf_records_exact_column(log->entry.records, pf_field_name(field)) &&
             field != PF_FIELD_DURATION))
            continue;
        g_string_append_printf(text, "%s%s=%s", text->len ? ", " : "", pf_field_name(field),
                               pf_records_name(log->entry.records, feed->column));
        bool has_unit = pf_records_unit(log->entry.records, feed->column) != NULL;
        if (isnan(feed->scale) && !has_unit &&
            (pf_field_unit(field) == PF_UNIT_BYTES || field == PF_FIELD_DURATION))
            g_string_append(text, field == PF_FIELD_DURATION ? ":s" : ":B");
    }
    return g_string_free(text, !text->len);
}

static void note_batches(const pf_log *log, pf_error *err)
{
    const char *path = pf_records_path(log->entry.records);
    pf_count_columns_note(&log->counts, err);
    if (log->batches && log->format == &pf_plain_format &&
        !log->wishes.fields[PF_FIELD_FILES].where &&
        !is_fed(log, PF_FIELD_TOTAL_SIZE, PF_FIELD_TOTAL_SIZE))
        pf_note(err, PF_NOTE_INPUT_READING,
                "%s: %zu rows are read as batches of \"files\" files, each of which has the row's "
                "size; if that is the size of them all, add `log.columns: total_size=%s`, and for "
                "one file a row, `log.values: files=1`",
                path, log->batches,
                pf_records_name(log->entry.records, log->plain[PF_FIELD_SIZE].column));
    if (log->unlimited_batches && !(log->extras & PF_EXTRA_CONCURRENCY))
        pf_note(err, PF_NOTE_ASSUMED_VALUE,
                "%s: it does not say how many files of a batch moved at once, so they have no "
                "limit; give one as in `log.values: concurrency=4`",
                path);
}

static void conclude(pf_log *log, pf_error *err)
{
    const char *path = pf_records_path(log->entry.records);
    size_t totals = pf_records_totals(log->entry.records);
    if (totals)
        pf_account_omit(&log->account, "a total", totals);
    log->account.read += totals;
    if (err->count > log->problems_before) {
        if (log->account.kept && pf_account_omitted(&log->account, malformed) && !log->skips_bad)
            pf_note(err, PF_NOTE_HINT,
                    "%s: `log.skip_bad` leaves malformed rows out, and counts them", path);
        return;
    }
    if (log->skipped.count)
        pf_note(err, PF_NOTE_ROWS_LEFT_OUT, "the first malformed row: %s",
                pf_error_first(&log->skipped));
    if (!log->account.read) {
        pf_fail(err, "%s: has no rows; add one for each file", path);
    } else if (refuse_columns(log, err) == 0 && !log->account.kept && !pf_log_out_of_order(log)) {
        g_autofree char *account = pf_log_account_text(&log->account);
        pf_fail(err, "%s: no row is a usable transfer (%s); check that it is the right file", path,
                account);
    }
    note_batches(log, err);
    log->account.columns = log->format == &pf_plain_format ? describe_columns(log) : NULL;
    if (log->account.columns && !is_fed(log, PF_FIELD_END, PF_FIELD_END) &&
        !is_fed(log, PF_FIELD_DURATION, PF_FIELD_DURATION))
        pf_note(err, PF_NOTE_INPUT_READING,
                "%s: no column gives an end or a duration; if one does, name it, as in "
                "`log.columns: duration=THEIRS:ms`",
                path);
}

bool pf_log_next(pf_log *log, pf_log_row *row, pf_error *err)
{
    pf_error *faults = log->skips_bad ? &log->skipped : err;
    for (;;) {
        size_t before = faults->count;
        int status = pf_records_next(log->entry.records, faults, err);
        if (faults->count > before)
            pf_account_omit(&log->account, malformed, faults->count - before);
        log->account.read += faults->count - before + (status > 0);
        if (status <= 0) {
            conclude(log, err);
            return false;
        }
        const char *reason = read_row(log, row, faults);
        if (!reason) {
            count_kept(log, row);
            return true;
        }
        if (g_str_equal(reason, "failed"))
            count_failed(log);
        pf_account_omit(&log->account, reason, 1);
    }
}

const pf_log_account *pf_log_account_of(const pf_log *log)
{
    return &log->account;
}

size_t pf_log_out_of_order(const pf_log *log)
{
    return pf_account_omitted(&log->account, out_of_order);
}

pf_extras pf_log_extras(const pf_log *log)
{
    return log->extras;
}

const GPtrArray *pf_log_other_columns(const pf_log *log)
{
    return log->other_names;
}

const char *pf_log_other_cell(const pf_log *log, guint index)
{
    return pf_records_peek(log->entry.records, g_array_index(log->other_columns, int, index));
}
