#include "study/shipped.h"

#include "base/text.h"
#include "formats/io/json.h"
#include "formats/io/output.h"

#include <string.h>

#define SCHEMA_FILE "petaflow.schema.json"

char *pf_shipped_folder(const char *name)
{
    /* From the program's folder, so that an installation or a checkout can be moved. */
    static const char *const roots[] = {PF_DATA_FROM_PROGRAM, "..", PF_SOURCE_DIR};
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *home = g_path_get_dirname(program ? program : "/");
    for (size_t i = 0;; i++) {
        g_autofree char *root = g_canonicalize_filename(roots[i], home);
        g_autofree char *sample =
            g_build_filename(root, "validation", "flow", "expected.json", NULL);
        if (i + 1 == G_N_ELEMENTS(roots) || g_file_test(sample, G_FILE_TEST_EXISTS))
            return g_build_filename(root, name, NULL);
    }
}

GPtrArray *pf_shipped_scenarios(void)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *folder = pf_shipped_folder("workloads");
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    for (const char *name; entries && (name = g_dir_read_name(entries));)
        if (g_str_has_suffix(name, ".json"))
            g_ptr_array_add(names, g_strndup(name, strlen(name) - strlen(".json")));
    g_ptr_array_sort(names, pf_text_order);
    return names;
}

static char *path_of(const char *name)
{
    g_autofree char *folder = pf_shipped_folder("workloads");
    return g_strdup_printf("%s/%s.json", folder, name);
}

char *pf_shipped_title(const char *name)
{
    g_autofree char *path = path_of(name);
    g_autoptr(pf_document) document = NULL;
    g_auto(pf_error) unused = {0};
    const char *title = pf_json_read(&document, path, &unused) == 0
                            ? cJSON_GetStringValue(cJSON_GetObjectItem(document->root, "name"))
                            : NULL;
    return g_strdup(title ? title : "");
}

typedef struct copier {
    const char *source; /* the scenario's folder */
    const char *target;
    GString *scenario;
    GPtrArray *paths;
    GPtrArray *contents; /* GBytes */
} copier;

static void add_file(const copier *self, const char *name, const char *bytes, size_t length)
{
    g_autofree char *path = g_str_equal(self->target, ".")
                                ? g_strdup(name)
                                : g_build_filename(self->target, name, NULL);
    if (g_ptr_array_find_with_equal_func(self->paths, path, g_str_equal, NULL))
        return;
    g_ptr_array_add(self->paths, g_steal_pointer(&path));
    g_ptr_array_add(self->contents, g_bytes_new(bytes, length));
}

/* The text is changed in place, so that it keeps its layout. */
static void add_named_files(const copier *self, const cJSON *node)
{
    for (const cJSON *child = node->child; child; child = child->next)
        add_named_files(self, child);
    g_autofree char *path =
        cJSON_IsString(node) ? g_build_filename(self->source, node->valuestring, NULL) : NULL;
    g_autofree char *bytes = NULL;
    size_t length = 0;
    if (!path || !g_file_get_contents(path, &bytes, &length, NULL))
        return;
    g_autofree char *name = g_path_get_basename(path);
    add_file(self, name, bytes, length);
    g_string_replace(self->scenario, node->valuestring, name, 0);
}

static int write_files(const copier *self, pf_error *err)
{
    size_t before = err->count;
    for (guint i = 0; i < self->paths->len; i++) {
        const char *path = self->paths->pdata[i];
        g_autofree char *bytes = NULL;
        size_t length = 0;
        g_autoptr(GBytes) there =
            g_file_get_contents(path, &bytes, &length, NULL) ? g_bytes_new(bytes, length) : NULL;
        bool is_same = there && (g_bytes_equal(there, self->contents->pdata[i]) ||
                                 g_str_has_suffix(path, SCHEMA_FILE));
        if (!is_same && g_file_test(path, G_FILE_TEST_EXISTS))
            pf_fail(err,
                    "%s: is there already, and differs; move it away, or name another folder with "
                    "`output`",
                    path);
    }
    if (err->count == before)
        pf_make_folder(self->target, 0777, err);
    for (guint i = 0; i < self->paths->len && err->count == before; i++) {
        GBytes *content = self->contents->pdata[i];
        if (!g_file_test(self->paths->pdata[i], G_FILE_TEST_EXISTS))
            pf_write_file(self->paths->pdata[i], g_bytes_get_data(content, NULL),
                          g_bytes_get_size(content), err);
    }
    return pf_error_since(err, before);
}

static int require_name(const char *name, pf_error *err)
{
    g_autoptr(GPtrArray) names = pf_shipped_scenarios();
    pf_suggestion suggestion = {.wanted = name};
    for (guint i = 0; i < names->len; i++) {
        if (g_str_equal(names->pdata[i], name))
            return 0;
        pf_suggestion_offer(&suggestion, names->pdata[i]);
    }
    return pf_fail(err, "no scenario \"%s\" comes with petaflow; %s", name,
                   pf_suggestion_advice(&suggestion));
}

GPtrArray *pf_shipped_copy(const char *name, const char *folder, const char *schema, pf_error *err)
{
    g_autofree char *path = path_of(name);
    g_autofree char *text = NULL;
    g_autoptr(pf_document) document = NULL;
    if (require_name(name, err) < 0 || pf_json_read(&document, path, err) < 0)
        return NULL;
    g_autoptr(GString) scenario =
        g_string_new(g_file_get_contents(path, &text, NULL, NULL) ? text : "");
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) contents = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    g_autofree char *file = g_path_get_basename(path);
    const copier self = {document->directory, folder, scenario, paths, contents};
    add_file(&self, file, "", 0);
    add_named_files(&self, document->root);
    add_file(&self, SCHEMA_FILE, schema, strlen(schema));
    g_string_replace(scenario, "{", "{\n  \"$schema\": \"" SCHEMA_FILE "\",", 1);
    g_bytes_unref(contents->pdata[0]);
    contents->pdata[0] = g_bytes_new(scenario->str, scenario->len);
    return write_files(&self, err) < 0 ? NULL : g_steal_pointer(&paths);
}
