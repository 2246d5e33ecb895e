/* What a system's records mean. A format is one file, and one row in formats.c. */
#ifndef PF_FORMATS_LOGS_FORMAT_H
#define PF_FORMATS_LOGS_FORMAT_H

#include "formats/logs/log.h"
#include "formats/records/records.h"

/* Those of pf_trace_columns, and three that only other people's tables have. */
typedef enum pf_field {
    PF_FIELD_TYPE,
    PF_FIELD_FILE,
    PF_FIELD_DATASET,
    PF_FIELD_SOURCE,
    PF_FIELD_DESTINATION,
    PF_FIELD_SIZE,
    PF_FIELD_PROTOCOL,
    PF_FIELD_UUID,
    PF_FIELD_SUBMIT,
    PF_FIELD_START,
    PF_FIELD_TRANSFER,
    PF_FIELD_VALIDATION,
    PF_FIELD_END,
    PF_FIELD_MAX_RATE,
    PF_FIELD_FILES,
    PF_FIELD_CONCURRENCY,
    PF_FIELD_STREAMS,
    PF_FIELD_PIPELINING,
    PF_FIELD_DURATION,
    PF_FIELD_TOTAL_SIZE, /* of all the files of a batch */
    PF_FIELD_STATUS,
    PF_FIELDS
} pf_field;

enum { PF_COUNT_FIELDS = PF_FIELD_PIPELINING - PF_FIELD_FILES + 1 };

const char *pf_field_name(pf_field field);
pf_unit pf_field_unit(pf_field field);

static inline bool pf_field_is_time(pf_field field)
{
    return field >= PF_FIELD_SUBMIT && field <= PF_FIELD_END;
}

static inline bool pf_field_is_count(pf_field field)
{
    return field >= PF_FIELD_FILES && field <= PF_FIELD_PIPELINING;
}

/* Its bit in pf_extras, for a field from max_rate to pipelining. */
static inline pf_extras pf_extra_of(pf_field field)
{
    return 1U << (field - PF_FIELD_MAX_RATE);
}

/* Where a field comes from: a column, or else a text. */
typedef struct pf_feed {
    int column;   /* or -1 */
    double scale; /* of a bare number; NAN if the unit is not known */
    const char *text;
} pf_feed;

static inline bool pf_feed_is_set(const pf_feed *feed)
{
    return feed->column >= 0 || feed->text;
}

/* Whether a field is fed from that column. */
bool pf_feeds_have(const pf_feed *feeds, int column);
/* Whether it is empty, or what exports write for a missing value. */
bool pf_is_blank_cell(const char *text);

/* One row, as a format fills it in. */
typedef struct pf_entry {
    pf_records *records;
    pf_feed feeds[PF_FIELDS];
    GStringChunk *texts;
    GHashTable *memory; /* texts to texts, which a format keeps from row to row; or NULL */
    bool has_batches;   /* beyond doubt, so that a bad count is a fault */
} pf_entry;

/* Of the space-separated `names`, the first column that holds anything in this row; or -1. */
int pf_entry_find(const pf_entry *entry, const char *names);
/* Its text, or "". */
const char *pf_entry_peek(const pf_entry *entry, const char *names);
/* Whether the file has any such column, filled or not. */
bool pf_entry_knows(const pf_entry *entry, const char *names);
/* Feeds the field from there. Returns whether it holds anything. */
bool pf_entry_take(pf_entry *entry, pf_field field, const char *names);
/* Copies `length` bytes, or all with -1. */
void pf_entry_put(pf_entry *entry, pf_field field, const char *text, gssize length);
/* "scope:name", or the name alone. */
void pf_entry_put_did(pf_entry *entry, pf_field field, const char *scopes, const char *names);
/* The host in a URL, without a user, a port or the brackets of IPv6. Sets *length. */
const char *pf_url_host(const char *url, size_t *length);
/* "" if it has none. */
const char *pf_entry_text(const pf_entry *entry, pf_field field);

typedef struct pf_log_format {
    const char *name;
    /* The plain table has neither of these: pf_plain_match chooses its columns. */
    /* From the names of the columns so far. */
    bool (*recognises)(const pf_entry *entry);
    /* NULL, or why the row is left out, in words that follow a count. A row that has "failed" is
     * still fed its source and destination. */
    const char *(*read)(pf_entry *entry);
} pf_log_format;

extern const pf_log_format pf_rucio_events_format, pf_rucio_traces_format, pf_fts_format,
    pf_dcache_format, pf_gridftp_format, pf_globus_format, pf_plain_format;
/* Ends with NULL. The plain table, whose columns are found by name, comes last. */
extern const pf_log_format *const pf_log_formats[];
/* NULL if there is none. */
const pf_log_format *pf_log_format_named(const char *name);

/* The row's values. Bad cells go to `faults`. `is_foreign` says that it is another program's
 * record, where gaps are common. Returns NULL, or why it is left out. */
const char *pf_entry_convert(const pf_entry *entry, bool is_foreign, pf_log_row *row,
                             pf_error *faults);

/* The words by which a header is found. The list ends with NULL; the caller frees it. */
GPtrArray *pf_plain_words(void);
/* Feeds each field that has none yet from the column whose name says so plainly. */
void pf_plain_match(const pf_records *records, pf_feed *feeds);
/* The column that also says how a row ended, such as a "result" beside a "state"; or -1. */
int pf_plain_second_status(const pf_records *records, const pf_feed *feeds);
/* Whether the columns are petaflow's own. Then no other name counts, but for a duration
 * and a status. */
bool pf_plain_is_native(const pf_records *records);

#endif
