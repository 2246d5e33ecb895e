#include "base/unicode.h"
#include "baselines/gacs/import/gacs.h"
#include "formats/importer.h"
#include "formats/io/json.h"

#include <string.h>

#define DEFAULT_DURATION_S (30 * 86400.0)

static pf_json_cursor read_document(pf_gacs *gacs, const char *path)
{
    pf_document *document = NULL;
    g_ptr_array_add(gacs->draft->read, g_strdup(path));
    if (pf_json_read(&document, path, gacs->err) < 0)
        return (pf_json_cursor){0};
    g_ptr_array_add(gacs->documents, document);
    return pf_json_root(document, gacs->err);
}

pf_json_cursor pf_gacs_follow(pf_gacs *gacs, pf_json_cursor at, const char *up)
{
    pf_json_cursor reference = pf_json_key(at, "_file_");
    if (!reference.node)
        return at;
    const char *name = pf_json_string(reference, NULL);
    g_autofree char *path = name ? g_build_filename(gacs->folder, up, name, NULL) : NULL;
    pf_json_cursor root = {0};
    g_autofree char *stored = path ? pf_path_as_stored(path) : NULL;
    if (path && !g_file_test(stored, G_FILE_TEST_EXISTS))
        pf_json_fail(reference, "there is no file %s; put it there, or correct the name", path);
    else if (path)
        root = read_document(gacs, stored);
    at.node = NULL;
    return root.node ? root : at;
}

/* GACS itself no longer reads these, and their other faults would only distract. */
static int refuse_obsolete(pf_json_cursor profile)
{
    static const char *const managers[] = {"fixedTime", "batched", NULL};
    size_t before = profile.err->count;
    if (pf_json_key(profile, "cachedTransferGen").node)
        pf_json_fail(pf_json_key(profile, "cachedTransferGen"),
                     "this key is of an obsolete format, which GACS no longer reads; describe the "
                     "generator in transferCfgs");
    PF_EACH_JSON (config, pf_json_key(profile, "transferCfgs"), true) {
        pf_json_cursor type = pf_json_key(pf_json_key(config, "manager"), "type");
        if (g_strv_contains(managers, pf_json_string(type, "")))
            pf_json_fail(type,
                         "the manager \"%s\" is obsolete, and GACS no longer runs it; use "
                         "\"bandwidth\", with a \"fixed\" or \"hcdc\" generator",
                         type.node->valuestring);
    }
    return pf_error_since(profile.err, before);
}

static void read_profile(pf_gacs *gacs, pf_json_cursor profile)
{
    cJSON *scenario = gacs->draft->scenario;
    size_t before = gacs->err->count;
    pf_draft_add(
        scenario, "duration",
        pf_json_number(pf_json_key(profile, "maxTick"), 1, PF_MAX_SECONDS, DEFAULT_DURATION_S),
        PF_UNIT_SECONDS);
    pf_gacs_add_sites(
        gacs, pf_gacs_follow(gacs, pf_json_need(pf_json_need(profile, "rucio"), "config"), "."));
    PF_EACH_JSON (cloud, pf_json_key(profile, "clouds"), true) {
        if (strcmp(pf_json_string(pf_json_need(cloud, "id"), "gcp"), "gcp") != 0)
            pf_json_fail(pf_json_key(cloud, "id"), "GACS knows no such cloud; give \"gcp\"");
        else
            pf_gacs_add_cloud(gacs, pf_gacs_follow(gacs, pf_json_need(cloud, "config"), "."));
    }
    /* Or every use of an element that could not be read would be a fault of its own. */
    if (pf_error_since(gacs->err, before) < 0)
        return;
    pf_gacs_add_links(
        gacs, pf_gacs_follow(gacs, pf_json_need(pf_json_need(profile, "links"), "config"), "."));
    PF_EACH_JSON (generator, pf_json_key(profile, "dataGens"), true)
        pf_gacs_add_files(gacs, generator);
    PF_EACH_JSON (config, pf_json_key(profile, "transferCfgs"), true)
        pf_gacs_add_transfers(gacs, config);
}

static int convert(pf_draft *draft, const char *path, pf_error *err)
{
    bool is_folder = g_file_test(path, G_FILE_TEST_IS_DIR);
    g_autofree char *file =
        is_folder ? g_build_filename(path, "profile.json", NULL) : g_strdup(path);
    g_autofree char *folder = g_path_get_dirname(file);
    g_autofree char *absolute = g_canonicalize_filename(folder, NULL);
    g_autofree char *name = g_path_get_basename(absolute);
    g_autoptr(GPtrArray) documents =
        g_ptr_array_new_with_free_func((GDestroyNotify)pf_document_free);
    g_autoptr(GHashTable) elements = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GHashTable) links = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GString) hosts = g_string_new("");
    pf_gacs gacs = {.draft = draft,
                    .folder = folder,
                    .documents = documents,
                    .elements = elements,
                    .links = links,
                    .hosts = hosts,
                    .err = err};
    size_t before = err->count;
    pf_json_cursor profile = read_document(&gacs, file);
    if (!profile.node || refuse_obsolete(profile) < 0)
        return -1;
    pf_draft_start_scenario(draft, name, "Imported from a profile of GACS.");
    read_profile(&gacs, profile);
    for (guint i = 0; i < documents->len && err->count == before; i++) {
        const pf_document *document = documents->pdata[i];
        pf_json_note_unused(document->root, document->name, err);
    }
    return pf_error_since(err, before);
}

static bool recognises(const char *path, const char *text)
{
    g_autofree char *inside = g_build_filename(path, "profile.json", NULL);
    if (!text)
        return g_file_test(inside, G_FILE_TEST_EXISTS);
    return strstr(text, "\"rucio\"") && strstr(text, "\"links\"") && !strstr(text, "\"petaflow\"");
}

const pf_importer pf_gacs_importer = {
    .table.name = "gacs", .recognises = recognises, .convert = convert};
