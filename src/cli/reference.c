#include "cli/reference.h"

#include "base/note.h"
#include "cli/print.h"
#include "results/metrics.h"
#include "simulation/components.h"

#include <stdio.h>

/* One line, on which no letter is a request to roff. */
static void print_roff(const char *text)
{
    g_autoptr(GString) escaped = g_string_new(text);
    g_string_replace(escaped, "\\", "\\e", 0);
    g_string_replace(escaped, "-", "\\-", 0);
    g_string_replace(escaped, "'", "\\(aq", 0);
    g_string_replace(escaped, "`", "", 0);
    printf("\\&%s\n", g_strdelimit(escaped->str, "\n", ' '));
}

void pf_print_heading(pf_style style, const char *title, const char *help, bool has_entries)
{
    if (style == PF_STYLE_MARKDOWN) {
        printf("\n### %s\n", title);
        if (help)
            printf("\n%s\n", help);
        if (has_entries)
            puts("\n| Name | Type | Meaning |\n|---|---|---|");
    } else if (style == PF_STYLE_MAN) {
        puts(".SS");
        print_roff(title);
        if (help)
            print_roff(help);
    } else {
        printf("\n%s\n", title);
        pf_print_wrapped(2, help ? help : "");
    }
}

void pf_print_entry(pf_style style, const char *name, const char *about, const char *help)
{
    if (style == PF_STYLE_MARKDOWN) {
        g_autoptr(GString) escaped = g_string_new(help);
        g_string_replace(escaped, "<", "\\<", 0);
        g_string_replace(escaped, "|", "\\|", 0);
        printf("| `%s` | %s | %s |\n", name, about, escaped->str);
    } else if (style == PF_STYLE_MAN) {
        g_autofree char *text = g_strconcat(help, *about ? " (" : NULL, about, ")", NULL);
        puts(".TP\n.B");
        print_roff(name);
        print_roff(text);
    } else {
        printf(*about ? "    %s (%s)\n" : "    %s%s\n", name, about);
        pf_print_wrapped(8, help);
    }
}

static void print_options(pf_style style, const pf_table *table)
{
    for (const pf_option *option = table->options; option && option->key; option++) {
        g_autofree char *type = pf_option_describe(option);
        bool shows_default = option->fallback && option->type != PF_OPT_SECTION;
        g_autofree char *about =
            g_strconcat(type, option->required ? "; required" : "",
                        shows_default ? "; default " : NULL, option->fallback, NULL);
        pf_print_entry(style, option->key, about, option->help);
    }
}

static void print_selector(pf_style style, const pf_registry *registry, const pf_table *table)
{
    g_autoptr(GString) names = g_string_new("One of:");
    for (const pf_table *const *variant = pf_registry_variants(registry, table); *variant;
         variant++)
        g_string_append_printf(names, " %s%c", (*variant)->name, variant[1] ? ',' : '.');
    g_autofree char *about = table->default_variant
                                 ? g_strconcat("text; default ", table->default_variant, NULL)
                                 : g_strdup("text; required");
    pf_print_entry(style, table->selector, about, names->str);
}

static char *path_of(const char *parent, const pf_option *option)
{
    const char *item = option->type == PF_OPT_LIST  ? ".N"
                       : option->type == PF_OPT_MAP ? ".NAME"
                                                    : "";
    return g_strconcat(parent, *parent ? "." : "", option->key, item, NULL);
}

static void print_inner_keys(pf_style style, const pf_registry *registry, const char *path,
                             const pf_table *table)
{
    for (const pf_option *option = table->options; option && option->key; option++) {
        g_autofree char *inner = path_of(path, option);
        if (option->table && !option->is_pattern)
            pf_print_keys(style, registry, inner, option->table->help, option->table);
    }
}

void pf_print_keys(pf_style style, const pf_registry *registry, const char *path, const char *help,
                   const pf_table *table)
{
    pf_print_heading(style, *path ? path : "Top level", help, true);
    if (table->selector)
        print_selector(style, registry, table);
    print_options(style, table);
    for (const pf_table *const *variant = pf_registry_variants(registry, table); *variant;
         variant++) {
        g_autofree char *title =
            g_strdup_printf("%s with %s \"%s\"", path, table->selector, (*variant)->name);
        pf_print_heading(style, title, (*variant)->help, (*variant)->options != NULL);
        print_options(style, *variant);
        print_inner_keys(style, registry, path, *variant);
    }
    print_inner_keys(style, registry, path, table);
}

void pf_print_choices(pf_style style, const pf_registry *registry, const char *path,
                      const pf_table *table)
{
    if (table->selector) {
        g_autofree char *title = g_strconcat(path, ".", table->selector, NULL);
        pf_print_heading(style, title, NULL, true);
        for (const pf_table *const *variant = pf_registry_variants(registry, table); *variant;
             variant++)
            pf_print_entry(style, (*variant)->name,
                           g_strcmp0((*variant)->name, table->default_variant) == 0 ? "default"
                                                                                    : "",
                           (*variant)->help);
    }
    for (const pf_option *option = table->options; option && option->key; option++) {
        g_autofree char *inner = path_of(path, option);
        if (option->table)
            pf_print_choices(style, registry, inner, option->table);
    }
}

void pf_print_metrics(pf_style style)
{
    static const char *const units[] = {[PF_UNIT_NONE] = "number",
                                        [PF_UNIT_BYTES] = "bytes",
                                        [PF_UNIT_RATE] = "rate",
                                        [PF_UNIT_SECONDS] = "seconds"};
    pf_print_heading(style, "Metrics",
                     "One that has no value in a run, such as the mean of nothing, is left out.",
                     true);
    g_autoptr(pf_schema) schema = pf_whole_schema();
    for (guint i = 0; i < schema->metrics->len; i++) {
        const pf_metric *info = schema->metrics->pdata[i];
        g_autofree char *about =
            g_strconcat(units[pf_metric_unit(info->name)], info->parts ? "; also with " : NULL,
                        info->parts, NULL);
        pf_print_entry(style, info->name, about, info->help);
    }
}

void pf_print_note_codes(pf_style style)
{
    pf_print_heading(
        style, "Notes",
        "A note says what one must know to trust a result. Each has one of these codes.", true);
    for (int code = 0; code < PF_NOTE_CODES; code++)
        if (code != PF_NOTE_HINT)
            pf_print_entry(style, pf_note_kinds[code].name, "", pf_note_kinds[code].help);
}

void pf_print_tables(pf_style style)
{
    static const char *const types[] = {
        [PF_COLUMN_INTEGER] = "integer", [PF_COLUMN_REAL] = "real", [PF_COLUMN_TEXT] = "text"};
    pf_print_heading(style, "Table runs", "One row a run. Every other table has its id in run_id.",
                     true);
    for (const pf_column *column = pf_run_columns; column->name; column++)
        pf_print_entry(style, column->name, types[column->type], column->help);
    g_autoptr(pf_schema) schema = pf_whole_schema();
    for (guint i = 0; i < schema->tables->len; i++) {
        const pf_record_type *type = schema->tables->pdata[i];
        g_autofree char *title = g_strconcat("Table ", type->name, NULL);
        pf_print_heading(style, title, type->help, true);
        for (const pf_column *column = type->columns; column->name; column++)
            pf_print_entry(style, column->name, types[column->type], column->help);
    }
}
