#include "base/error.h"

#include "base/text.h"
#include "base/values/c_locale.h"

#include <stdarg.h>

const char *pf_error_name(pf_error_code code)
{
    static const char *const names[] = {"none", "input", "file",   "misuse",
                                        "run",  "store", "system", "interrupted"};
    G_STATIC_ASSERT(G_N_ELEMENTS(names) == PF_ERROR_INTERRUPTED + 1);
    return names[code];
}

void pf_error_raise(pf_error *err, pf_error_code code)
{
    err->code = MAX(err->code, code);
}

void pf_error_record(pf_error *err, pf_error_code code, const char *format, ...)
{
    PF_IN_C_LOCALE;
    err->count++;
    pf_error_raise(err, code);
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
            pf_error_record(to, from->code, "%s", line);
    }
    for (guint i = 0; from->paths && i < from->paths->len; i++)
        pf_error_add_path(to, from->paths->pdata[i]);
}

void pf_error_add_path(pf_error *err, const char *path)
{
    err->paths = pf_error_take_paths(err);
    g_ptr_array_add(err->paths, g_strdup(path));
}

GPtrArray *pf_error_take_paths(pf_error *err)
{
    return err->paths ? g_steal_pointer(&err->paths) : g_ptr_array_new_with_free_func(g_free);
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
    g_clear_pointer(&err->problems, g_ptr_array_unref);
    g_clear_pointer(&err->notes, g_ptr_array_unref);
    g_clear_pointer(&err->paths, g_ptr_array_unref);
    *err = (pf_error){0};
}
