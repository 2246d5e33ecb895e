#include "simulation/origin.h"

#include "base/note.h"
#include "formats/io/digest.h"
#include "formats/io/json.h"
#include "source_commit.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Of the contents that are kept whole: of one input, and of all. */
enum { LARGEST_KEPT = 1 << 20, MOST_KEPT = 16 << 20 };

static void add_text(pf_run_origin *origin, pf_input_role role, const char *text)
{
    GBytes *content = g_bytes_new(text, strlen(text));
    const pf_ingredient input = {role, NULL, (int64_t)strlen(text), pf_digest_of_bytes(content),
                                 content};
    g_array_append_val(origin->inputs, input);
}

/* Parsing has made the paths absolute. Its defaults stay out, so that a repeat can still tell which
 * keys were given. */
static void take_resolved_texts(cJSON *given, const cJSON *resolved)
{
    /* A shorthand has become the first member of an object. */
    while (resolved && cJSON_IsString(given) && cJSON_IsObject(resolved))
        resolved = resolved->child;
    if (!resolved)
        return;
    if (cJSON_IsString(given) && cJSON_IsString(resolved))
        cJSON_SetValuestring(given, resolved->valuestring);
    const cJSON *item = cJSON_IsArray(resolved) ? resolved->child : NULL;
    for (cJSON *child = given->child; child; child = child->next) {
        take_resolved_texts(child, cJSON_IsObject(given)
                                       ? cJSON_GetObjectItemCaseSensitive(resolved, child->string)
                                       : item);
        item = item ? item->next : NULL;
    }
}

static void add_scenario(pf_run_origin *origin, const pf_simulation *simulation)
{
    g_autoptr(cJSON) given = cJSON_Duplicate(simulation->given, true);
    take_resolved_texts(given, simulation->document->root);
    g_autofree char *text = pf_json_text(given, false);
    add_text(origin, PF_ROLE_SCENARIO, text);
}

typedef struct gathering {
    pf_run_origin *origin;
    GHashTable *names; /* a file's absolute path to what stands for it wherever it is moved */
    GHashTable *seen;
    GString *identity;
    bool is_known;
    int64_t kept_bytes;
    int64_t read_since_us;
    pf_error *err;
} gathering;

static bool has_changed(const gathering *self, const char *path)
{
    struct stat status;
    if (stat(path, &status) < 0)
        return true;
    int64_t changed_us = status.st_mtim.tv_sec * G_USEC_PER_SEC + status.st_mtim.tv_nsec / 1000;
    return changed_us > self->read_since_us && changed_us <= g_get_real_time();
}

static void read_file(gathering *self, pf_ingredient *input, const char *path)
{
    struct stat status;
    if (stat(path, &status) < 0 || !S_ISREG(status.st_mode))
        return;
    input->bytes = status.st_size;
    char *data = NULL;
    gsize length = 0;
    if (input->bytes <= MIN(LARGEST_KEPT, MOST_KEPT - self->kept_bytes) &&
        g_file_get_contents(path, &data, &length, NULL)) {
        input->content = g_bytes_new_take(data, length);
        self->kept_bytes += input->bytes;
    }
    input->digest =
        input->content ? pf_digest_of_bytes(input->content) : pf_digest_of_file(path, NULL);
    if (!has_changed(self, path))
        return;
    g_clear_pointer(&input->digest, g_free);
    g_clear_pointer(&input->content, g_bytes_unref);
    pf_note(self->err, PF_NOTE_INPUT_READING,
            "%s: changed while it was being read, so the run cannot be repeated", path);
}

static void add_file(gathering *self, pf_input_role role, const char *path)
{
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    g_autofree char *valid = g_utf8_make_valid(absolute, -1);
    /* After a symbolic link, ".." leads elsewhere, so two files can share that path. */
    g_autofree char *real = realpath(path, NULL);
    if (!g_hash_table_add(self->seen, g_strjoin("\n", valid, real, NULL)))
        return;
    pf_ingredient input = {.role = role, .path = g_steal_pointer(&valid)};
    read_file(self, &input, path);
    g_array_append_val(self->origin->inputs, input);
    char *name = g_strconcat(strrchr(input.path, '/'), " ", input.digest, NULL);
    g_hash_table_insert(self->names, input.path, name);
    g_string_append_printf(self->identity, "%s\n", name);
    self->is_known = self->is_known && input.digest;
}

static int by_key(const void *a, const void *b)
{
    return strcmp((*(const cJSON *const *)a)->string, (*(const cJSON *const *)b)->string);
}

/* NULL unless it is the path of an input. */
static const char *name_of(const gathering *self, const char *text)
{
    const char *name = g_hash_table_lookup(self->names, text);
    /* A generated grid's pattern, such as /data/{site}.csv, stands for inputs that are listed. */
    return name || *text != '/' ? name : strchr(text, '{');
}

/* Neither the order of keys nor the folder of a file makes another experiment. */
static void describe(const gathering *self, const cJSON *node, const cJSON *left_out)
{
    if (!node->child) {
        const char *name = cJSON_IsString(node) ? name_of(self, node->valuestring) : NULL;
        g_autofree char *text = cJSON_IsNumber(node)
                                    ? g_strdup(pf_number_label(node->valuedouble).text)
                                    : pf_json_text(node, false);
        g_string_append(self->identity, name ? name : text);
        return;
    }
    g_autoptr(GPtrArray) children = g_ptr_array_new();
    for (cJSON *child = node->child; child; child = child->next)
        if (child != left_out)
            g_ptr_array_add(children, child);
    if (cJSON_IsObject(node))
        g_ptr_array_sort(children, by_key);
    for (guint i = 0; i < children->len; i++) {
        const cJSON *child = children->pdata[i];
        g_string_append_printf(self->identity, "(%s:", cJSON_IsObject(node) ? child->string : "");
        describe(self, child, left_out);
        g_string_append_c(self->identity, ')');
    }
}

char *pf_program_digest(void)
{
    return pf_digest_of_file("/proc/self/exe", NULL);
}

pf_run_origin *pf_origin_of(const pf_simulation *simulation, const char *program, pf_error *err)
{
    pf_run_origin *origin = pf_run_origin_new();
    origin->source_commit = *PF_SOURCE_COMMIT ? g_strdup(PF_SOURCE_COMMIT) : NULL;
    origin->program = program ? g_strdup(program) : pf_program_digest();
    add_scenario(origin, simulation);

    g_autoptr(GHashTable) names = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GString) identity = g_string_new(origin->program);
    g_string_append(identity, pf_engine_simgrid_version());
    gathering self = {origin, names, seen, identity, true, 0, simulation->read_since_us, err};
    for (guint i = 0; i < simulation->paths->len; i++)
        add_file(&self, PF_ROLE_FILE, simulation->paths->pdata[i]);
    for (const char *const *path = pf_registry_plugins(simulation->document->registry); *path;
         path++)
        add_file(&self, PF_ROLE_PLUGIN, *path);
    if (simulation->inputs.derived_xml && strlen(simulation->inputs.derived_xml) <= LARGEST_KEPT)
        add_text(origin, PF_ROLE_DERIVED, simulation->inputs.derived_xml);

    const cJSON *root = simulation->document->root;
    describe(&self, root, cJSON_GetObjectItemCaseSensitive(root, "seed"));
    if (self.is_known)
        origin->experiment = g_compute_checksum_for_string(G_CHECKSUM_SHA256, identity->str, -1);
    return origin;
}
