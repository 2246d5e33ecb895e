#include "base/error.h"

#include "base/text.h"

#include <stdarg.h>

void pf_error_add(pf_error *err, bool run_failed, const char *format, ...)
{
    err->count++;
    err->run_failed = err->run_failed || run_failed;
    if (!err->problems)
        err->problems = g_ptr_array_new_with_free_func(g_free);
    if (err->problems->len >= PF_ERROR_MAX_KEPT)
        return;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_ptr_array_add(err->problems, pf_text_printable(line));
}

int pf_error_since(const pf_error *err, size_t before)
{
    return err->count > before ? -1 : 0;
}

void pf_error_copy(pf_error *to, const pf_error *from, const char *prefix)
{
    for (guint i = 0; from->problems && i < from->problems->len; i++) {
        g_autofree char *line = g_strconcat(prefix, from->problems->pdata[i], NULL);
        if (to->problems &&
            g_ptr_array_find_with_equal_func(to->problems, line, g_str_equal, NULL)) {
            to->count++;
            to->repeats++;
        } else
            pf_error_add(to, from->run_failed, "%s", line);
    }
}

char *pf_error_text(const pf_error *err)
{
    GString *text = g_string_new("");
    size_t kept = err->problems ? err->problems->len : 0;
    for (size_t i = 0; i < kept; i++)
        g_string_append_printf(text, "%s%s", i ? "\n" : "", (char *)err->problems->pdata[i]);
    if (err->count - err->repeats > kept)
        g_string_append_printf(text, "\nand %zu more problems", err->count - err->repeats - kept);
    return g_string_free(text, FALSE);
}

void pf_error_clear(pf_error *err)
{
    if (err->problems)
        g_ptr_array_unref(err->problems);
    if (err->notes)
        g_ptr_array_unref(err->notes);
    *err = (pf_error){0};
}
