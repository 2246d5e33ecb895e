/* What became of the rows of an input. */
#ifndef PF_FORMATS_LOGS_ACCOUNT_H
#define PF_FORMATS_LOGS_ACCOUNT_H

#include "base/values/timestamp.h"

typedef struct pf_omission {
    const char *reason; /* follows a count: "failed" */
    size_t rows;
} pf_omission;

typedef struct pf_log_account {
    const char *format;
    char *columns; /* how a table's own names were understood, or NULL */
    size_t read, kept;
    pf_omission omissions[16]; /* ends with a NULL reason */
    double bytes;
    pf_timestamp first, last; /* `last` is 0 without any time */
} pf_log_account;

/* `reason` must outlive the account. */
void pf_account_omit(pf_log_account *account, const char *reason, size_t rows);
size_t pf_account_omitted(const pf_log_account *account, const char *reason);
void pf_account_add_time(pf_log_account *account, pf_timestamp time);
/* "9 rows read, 5 kept; left out: 4 failed". The caller frees it. */
char *pf_log_account_text(const pf_log_account *account);

#endif
