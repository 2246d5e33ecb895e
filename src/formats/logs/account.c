#include "formats/logs/account.h"

void pf_account_omit(pf_log_account *account, const char *reason, size_t rows)
{
    pf_omission *omission = account->omissions;
    while (omission->reason && !g_str_equal(omission->reason, reason))
        omission++;
    g_assert(omission + 1 < account->omissions + G_N_ELEMENTS(account->omissions));
    omission->reason = reason;
    omission->rows += rows;
}

size_t pf_account_omitted(const pf_log_account *account, const char *reason)
{
    for (const pf_omission *omission = account->omissions; omission->reason; omission++)
        if (g_str_equal(omission->reason, reason))
            return omission->rows;
    return 0;
}

void pf_account_add_time(pf_log_account *account, pf_timestamp time)
{
    account->first = MIN(account->first, time);
    account->last = MAX(account->last, time);
}

char *pf_log_account_text(const pf_log_account *account)
{
    GString *text = g_string_new("");
    g_string_printf(text, "%zu rows read, %zu kept", account->read, account->kept);
    for (const pf_omission *omission = account->omissions; omission->reason; omission++)
        g_string_append_printf(text, "%s%zu %s",
                               omission == account->omissions ? "; left out: " : ", ",
                               omission->rows, omission->reason);
    return g_string_free(text, FALSE);
}
