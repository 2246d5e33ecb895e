/* Any system's log of transfers, streamed as the rows of a trace. */
#ifndef PF_FORMATS_LOGS_LOG_H
#define PF_FORMATS_LOGS_LOG_H

#include "base/options/option.h"
#include "base/text.h"
#include "base/values/timestamp.h"
#include "formats/logs/account.h"

typedef enum pf_trace_type {
    PF_TRACE_UNTYPED,
    PF_TRACE_DOWNLOAD,
    PF_TRACE_UPLOAD,
    PF_TRACE_TRANSFER
} pf_trace_type;

typedef enum pf_milestone {
    PF_T_SUBMIT,
    PF_T_START,
    PF_T_TRANSFER,
    PF_T_VALIDATION,
    PF_T_END,
    PF_MILESTONES
} pf_milestone;

/* The standard columns in their order, then the extras, then NULL. */
extern const char *const pf_trace_columns[];

/* The columns that a trace is written with only if its log has them. */
enum {
    PF_EXTRA_MAX_RATE = 1 << 0,
    PF_EXTRA_FILES = 1 << 1,
    PF_EXTRA_CONCURRENCY = 1 << 2,
    PF_EXTRA_STREAMS = 1 << 3,
    PF_EXTRA_PIPELINING = 1 << 4
};
/* A set of them. */
typedef unsigned pf_extras;
/* The column of the first in the set; NULL if it is empty. */
const char *pf_extra_name(pf_extras extras);

/* By pf_trace_type. */
extern const char *const pf_trace_types[];

/* What a user says of a log, by flags or in a scenario. All zero leaves it to the file. */
typedef struct pf_log_config {
    pf_setting format;
    pf_settings columns;
    pf_settings values;
    pf_settings where;
    int decimal; /* pf_decimal_mark */
    int dates;   /* pf_date_order */
    pf_setting timezone;
    int64_t year;
    bool skip_bad;
} pf_log_config;

extern const pf_table pf_log_table;

/* Its texts are good until the next row is read. */
typedef struct pf_log_row {
    pf_trace_type type;
    const char *file, *dataset, *source, *destination, *protocol, *uuid;
    int64_t bytes;                     /* of each file */
    uint32_t files;                    /* 1 unless it is a batch */
    uint32_t concurrency;              /* 0 for no limit */
    uint16_t streams, pipelining;      /* 0 if not recorded */
    pf_timestamp times[PF_MILESTONES]; /* PF_NO_TIMESTAMP where there is none */
    double max_rate;                   /* infinity if there is none */
    unsigned line;
} pf_log_row;

typedef struct pf_log pf_log;

/* `config` may be NULL, and must outlive *out. */
int pf_log_open(pf_log **out, const char *path, const pf_log_config *config, pf_error *err);
void pf_log_close(pf_log *log);
/* Rows whose times are out of order are then left out, and are no fault. */
void pf_log_drop_disorder(pf_log *log);
/* Calls `count` for each row that is left out as a failed attempt, if it names both its ends. */
void pf_log_watch_failures(pf_log *log,
                           void (*count)(void *context, const char *source,
                                         const char *destination),
                           void *context);
/* Whether there is a further row. At the end, `err` has every bad cell, or says that no row was of
 * use. */
bool pf_log_next(pf_log *log, pf_log_row *row, pf_error *err);
const pf_log_account *pf_log_account_of(const pf_log *log);
size_t pf_log_out_of_order(const pf_log *log);
/* Those of a table's header, and of the rows that were kept so far. */
pf_extras pf_log_extras(const pf_log *log);
/* The names of a plain table's columns that are not read, and a row's cell of each. */
const GPtrArray *pf_log_other_columns(const pf_log *log);
const char *pf_log_other_cell(const pf_log *log, guint index);

void pf_log_offer_formats(pf_suggestion *suggestion);
bool pf_log_is_format(const char *name);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_log, pf_log_close)

#endif
