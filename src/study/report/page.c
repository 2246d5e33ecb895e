#include "study/report/page.h"

#include "base/text.h"
#include "base/version.h"
#include "formats/io/json.h"

#include <math.h>

/* A file's bytes, as a text in the program. */
#define EMBED(name, path)                                                                          \
    extern const char(name)[] __attribute__((visibility("hidden")));                               \
    __asm__(".pushsection .rodata\n" #name ": .incbin \"" path "\"\n.byte 0\n.popsection")

EMBED(pf_chart_library, PF_CHART_JS);

EMBED(pf_chart_script, PF_PAGE_PARTS "/charts.js");
EMBED(pf_page_style, PF_PAGE_PARTS "/page.css");

/* Of a sweep's 100,000 points a reader wants the curves. */
enum { MOST_ROWS = 1000 };

static void write_element(FILE *out, const char *tag, const char *text)
{
    g_autofree char *printable = pf_text_printable(text);
    g_autofree char *escaped = g_markup_escape_text(printable, -1);
    fprintf(out, "<%s>%s</%.*s>", tag, escaped, (int)strcspn(tag, " "), tag);
}

void pf_page_text(FILE *out, const char *tag, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    write_element(out, tag, text);
    fputc('\n', out);
}

void pf_page_begin(FILE *out, const char *title, const char *subtitle)
{
    fprintf(out,
            "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n"
            "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; script-src "
            "'unsafe-inline'; style-src 'unsafe-inline'; img-src data:\">\n"
            "<meta name=viewport content=\"width=device-width, initial-scale=1\">\n"
            "<link rel=icon href=\"data:,\">\n<style>\n%s</style>\n",
            pf_page_style);
    write_element(out, "title", title);
    fputs("\n<main>\n", out);
    write_element(out, "h1", title);
    write_element(out, "p class=note", subtitle);
}

void pf_page_end(FILE *out)
{

    fprintf(out,
            "</main>\n<footer>Written by petaflow " PF_VERSION
            ", and drawn by Chart.js (MIT licence).</footer>\n"
            "<script>\n%s\n</script>\n<script>\n%s</script>\n</html>\n",
            pf_chart_library, pf_chart_script);
}

void pf_page_table(FILE *out, const GPtrArray *cells, guint columns)
{
    g_assert(columns > 0);
    guint shown = MIN(cells->len, (MOST_ROWS + 1) * columns);
    fputs("<div class=table><table>", out);
    for (guint i = 0; i < shown; i++) {
        fputs(i % columns ? "" : "\n<tr>", out);
        write_element(out, i < columns ? "th" : "td", cells->pdata[i]);
    }
    fputs("\n</table></div>\n", out);
    if (shown < cells->len)
        pf_page_text(out, "p class=note", "%u more rows are left out.",
                     (cells->len - shown) / columns);
}

void pf_page_folded_table(FILE *out, const char *title, const GPtrArray *cells, guint columns)
{
    fputs("<details>", out);
    write_element(out, "summary", title);
    pf_page_table(out, cells, columns);
    fputs("</details>\n", out);
}

static cJSON *text_as_json(const char *text)
{
    g_autofree char *printable = pf_text_printable(text ? text : "");
    return cJSON_CreateString(printable);
}

static void add_axis(cJSON *chart, const char *name, const pf_axis *axis)
{
    cJSON *object = cJSON_AddObjectToObject(chart, name);
    cJSON_AddItemToObject(object, "label", text_as_json(axis->label));
    cJSON_AddItemToObject(object, "unit", text_as_json(axis->unit));
    cJSON_AddBoolToObject(object, "log", axis->is_logarithmic);
    cJSON_AddArrayToObject(object, "categories");
}

cJSON *pf_chart_new(const pf_chart_terms *terms)
{
    cJSON *chart = cJSON_CreateObject();
    cJSON_AddStringToObject(chart, "kind", terms->kind);
    cJSON_AddItemToObject(chart, "title", text_as_json(terms->title));
    cJSON_AddItemToObject(chart, "note", text_as_json(terms->note));
    add_axis(chart, "x", &terms->x);
    add_axis(chart, "y", &terms->y);
    cJSON_AddArrayToObject(chart, "series");
    return chart;
}

void pf_chart_add_category(cJSON *chart, const char *axis, const char *name)
{
    cJSON_AddItemToArray(cJSON_GetObjectItem(cJSON_GetObjectItem(chart, axis), "categories"),
                         text_as_json(name));
}

cJSON *pf_chart_series(cJSON *chart, const char *name)
{
    cJSON *list = cJSON_GetObjectItem(chart, "series");
    g_autoptr(cJSON) wanted = text_as_json(name);
    for (const cJSON *series = list->child; series; series = series->next)
        if (cJSON_Compare(cJSON_GetObjectItem(series, "name"), wanted, true))
            return cJSON_GetObjectItem(series, "points");
    cJSON *series = cJSON_CreateObject();
    cJSON_AddItemToArray(list, series);
    cJSON_AddItemToObject(series, "name", g_steal_pointer(&wanted));
    return cJSON_AddArrayToObject(series, "points");
}

void pf_chart_add_point(cJSON *points, const double *numbers, int count)
{
    cJSON *point = cJSON_CreateArray();
    for (int i = 0; i < count; i++) {
        char digits[G_ASCII_DTOSTR_BUF_SIZE];
        g_ascii_formatd(digits, sizeof digits, "%.7g", numbers[i]);
        cJSON_AddItemToArray(point,
                             isfinite(numbers[i]) ? cJSON_CreateRaw(digits) : cJSON_CreateNull());
    }
    cJSON_AddItemToArray(points, point);
}

void pf_page_chart(FILE *out, const cJSON *chart)
{
    if (!cJSON_GetObjectItem(chart, "series")->child)
        return;
    g_autofree char *json = pf_json_text(chart, false);
    g_autoptr(GString) safe = g_string_new(json);
    g_string_replace(safe, "<", "\\u003c", 0); /* or a name could end the script */
    fprintf(out, "<figure><script type=application/json>%s</script></figure>\n", safe->str);
}
