#include "formats/draft.h"

#include "formats/io/json.h"

#include <math.h>
#include <string.h>

pf_draft *pf_draft_new(void)
{
    const pf_draft draft = {.read = g_ptr_array_new_with_free_func(g_free),
                            .accounts = g_array_new(FALSE, FALSE, sizeof(pf_log_account)),
                            .counts = cJSON_CreateObject(),
                            .assumed = cJSON_CreateObject()};
    return g_memdup2(&draft, sizeof draft);
}

void pf_draft_free(pf_draft *draft)
{
    cJSON_Delete(draft->scenario);
    g_free(draft->platform);
    g_ptr_array_unref(draft->read);
    g_array_unref(draft->accounts);
    cJSON_Delete(draft->counts);
    cJSON_Delete(draft->assumed);
    g_free(draft);
}

void pf_draft_start_scenario(pf_draft *draft, const char *name, const char *description)
{
    g_autofree char *valid = g_utf8_make_valid(name, -1);
    draft->scenario = cJSON_CreateObject();
    cJSON_AddNumberToObject(draft->scenario, "petaflow", 1);
    cJSON_AddStringToObject(draft->scenario, "name", valid);
    cJSON_AddStringToObject(draft->scenario, "description", description);
    cJSON_AddNullToObject(draft->scenario, "platform");
}

void pf_draft_count(pf_draft *draft, const char *what, size_t count)
{
    cJSON_AddNumberToObject(draft->counts, what, (double)count);
}

void pf_draft_assume(pf_draft *draft, const char *sentence, const char *name)
{
    cJSON *names = pf_draft_list(draft->assumed, sentence);
    if (name)
        cJSON_AddItemToArray(names, cJSON_CreateString(name));
}

char *pf_draft_assumptions_text(const pf_draft *draft, const char *separator)
{
    GString *text = g_string_new("Imported by petaflow, which assumed this:");
    for (const cJSON *item = draft->assumed->child; item; item = item->next)
        g_string_append_printf(text, "%s%s", separator, item->string);
    return g_string_free(text, FALSE);
}

char *pf_draft_path_beside(const char *path, const char *suffix)
{
    int stem = (int)(strlen(path) - (g_str_has_suffix(path, ".json") ? strlen(".json") : 0));
    return g_strdup_printf("%.*s%s", stem, path, suffix);
}

char *pf_draft_platform_path(const char *path)
{
    return pf_draft_path_beside(path, ".platform.xml");
}

int pf_draft_open(pf_output *output, const pf_draft *draft, const char *path, pf_error *err)
{
    for (guint i = 0; i < draft->read->len; i++)
        if (pf_same_file(draft->read->pdata[i], path))
            return pf_fail(err, "%s: this would overwrite an input; name another output", path);
    return pf_output_open(output, path, err);
}

static int open_output(pf_output *output, const pf_draft *draft, const char *path, const char *text,
                       pf_error *err)
{
    if (pf_draft_open(output, draft, path, err) < 0)
        return -1;
    fputs(text, output->stream);
    return 0;
}

int pf_draft_write(pf_draft *draft, const char *path, pf_error *err)
{
    g_auto(pf_output) scenario = {0};
    g_auto(pf_output) platform = {0};
    g_autofree char *platform_path =
        draft->scenario ? pf_draft_platform_path(path) : g_strdup(path);
    if (draft->scenario) {
        g_autofree char *name = g_path_get_basename(platform_path);
        if (!g_utf8_validate(name, -1, NULL) ||
            (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR)))
            return pf_fail(
                err, "%s: a scenario and its platform cannot go here; name a plain file, in UTF-8",
                path);
        if (cJSON_IsNull(cJSON_GetObjectItem(draft->scenario, "platform")))
            cJSON_ReplaceItemInObject(draft->scenario, "platform", cJSON_CreateString(name));
        g_autofree char *text = pf_json_layout(draft->scenario);
        if (open_output(&scenario, draft, path, text, err) < 0)
            return -1;
    }
    if (draft->platform &&
        (open_output(&platform, draft, platform_path, draft->platform, err) < 0 ||
         pf_output_commit(&platform, err) < 0))
        return -1;
    return draft->scenario ? pf_output_commit(&scenario, err) : 0;
}

cJSON *pf_draft_object(cJSON *parent, const char *key)
{
    cJSON *found = cJSON_GetObjectItemCaseSensitive(parent, key);
    return found ? found : cJSON_AddObjectToObject(parent, key);
}

cJSON *pf_draft_list(cJSON *parent, const char *key)
{
    cJSON *found = cJSON_GetObjectItemCaseSensitive(parent, key);
    return found ? found : cJSON_AddArrayToObject(parent, key);
}

cJSON *pf_draft_item(cJSON *parent, const char *key)
{
    cJSON *item = cJSON_CreateObject();
    cJSON_AddItemToArray(pf_draft_list(parent, key), item);
    return item;
}

static pf_label rounded(double value, int digits)
{
    char format[8];
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    g_snprintf(format, sizeof format, "%%.%dg", digits);
    return pf_number_label(g_ascii_strtod(g_ascii_formatd(text, sizeof text, format, value), NULL));
}

cJSON *pf_draft_quantity(double value, pf_unit unit, int digits)
{
    static const struct {
        const char *name;
        double size;
        pf_unit unit;
    } units[] = {{"PB", 1e15, PF_UNIT_BYTES},  {"TB", 1e12, PF_UNIT_BYTES},
                 {"GB", 1e9, PF_UNIT_BYTES},   {"GiB", 0x1p30, PF_UNIT_BYTES},
                 {"MB", 1e6, PF_UNIT_BYTES},   {"MiB", 0x1p20, PF_UNIT_BYTES},
                 {"B", 1, PF_UNIT_BYTES},      {"GB/s", 1e9, PF_UNIT_RATE},
                 {"MB/s", 1e6, PF_UNIT_RATE},  {"MiB/s", 0x1p20, PF_UNIT_RATE},
                 {"B/s", 1, PF_UNIT_RATE},     {"d", 86400, PF_UNIT_SECONDS},
                 {"h", 3600, PF_UNIT_SECONDS}, {"min", 60, PF_UNIT_SECONDS},
                 {"s", 1, PF_UNIT_SECONDS}};
    g_autofree char *best = NULL;
    size_t fewest = SIZE_MAX;
    for (size_t i = 0; i < G_N_ELEMENTS(units); i++) {
        pf_label number = rounded(value / units[i].size, digits);
        /* A later unit must save more than a chance zero does. */
        if (units[i].unit == unit && (value >= units[i].size || units[i].size == 1) &&
            strlen(number.text) + 2 < fewest) {
            g_free(best);
            best = g_strconcat(number.text, units[i].name, NULL);
            fewest = strlen(number.text);
        }
    }
    return best ? cJSON_CreateString(best)
                : cJSON_CreateNumber(g_ascii_strtod(rounded(value, digits).text, NULL));
}

void pf_draft_add(cJSON *parent, const char *key, double value, pf_unit unit)
{
    cJSON_AddItemToObject(parent, key, pf_draft_quantity(value, unit, 10));
}

char *pf_draft_xml(const char *comment, const char *routing, const char *elements)
{
    return g_strdup_printf("<?xml version=\"1.0\"?>\n<!DOCTYPE platform SYSTEM "
                           "\"https://simgrid.org/simgrid.dtd\">\n<!-- %s -->\n"
                           "<platform version=\"4.1\">\n  <zone id=\"(imported grid)\" "
                           "routing=\"%s\">\n%s  </zone>\n</platform>\n",
                           comment, routing, elements);
}

void pf_draft_line(GString *xml, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_markup_vprintf_escaped(format, arguments);
    va_end(arguments);
    g_string_append_printf(xml, "    %s\n", line);
}
