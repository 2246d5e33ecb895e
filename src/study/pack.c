/* The files keep their places relative to each other, since a platform finds its profiles so. */
#include "study/pack.h"

#include "base/note.h"
#include "formats/io/digest.h"
#include "formats/io/json.h"
#include "formats/io/output.h"

#include <string.h>

#define SCENARIO "scenario.json"
#define INPUTS "inputs"

typedef struct packer {
    const pf_stored_run *run;
    const char *folder;
    char *roots[PF_ROLES]; /* the deepest folder that holds all of a role's files, with its "/" */
    GString *command;
    GString *list; /* of the inputs, for people */
    pf_error *err;
} packer;

static char *root_of(const pf_run_origin *origin, pf_input_role role)
{
    char *root = NULL;
    for (guint i = 0; i < origin->inputs->len; i++) {
        const pf_ingredient *input = pf_run_origin_input(origin, i);
        if (input->role != role)
            continue;
        root = root ? root : g_strdup(input->path);
        size_t shared = 0;
        while (root[shared] && root[shared] == input->path[shared])
            shared++;
        root[shared] = '\0';
        strrchr(root, '/')[1] = '\0';
    }
    return root;
}

/* Where the file with this path lies in the pack. */
static char *place_of(const packer *self, pf_input_role role, const char *path)
{
    g_assert(self->roots[role]);
    return g_build_filename(role == PF_ROLE_PLUGIN ? "plugins" : INPUTS,
                            path + strlen(self->roots[role]), NULL);
}

/* Its path, in a folder that is there. The caller frees it. NULL on failure. */
static char *make_room(const packer *self, const char *place)
{
    g_autofree char *path = g_build_filename(self->folder, place, NULL);
    g_autofree char *parent = g_path_get_dirname(path);
    int status = g_file_test(path, G_FILE_TEST_EXISTS)
                     ? pf_fail(self->err, "%s: two inputs have this name; pack another run", path)
                     : pf_make_folder(parent, 0777, self->err);
    return status < 0 ? NULL : g_steal_pointer(&path);
}

static int write_file(const packer *self, const char *place, const void *data, size_t length)
{
    g_autofree char *path = make_room(self, place);
    return path ? pf_write_file(path, data, length, self->err) : -1;
}

/* The way from one file's folder to another file. */
static char *way_between(const packer *self, const char *from, const char *to)
{
    size_t root = strlen(self->roots[PF_ROLE_FILE]);
    GString *way = g_string_new(to + root);
    for (const char *slash = strchr(from + root, '/'); slash; slash = strchr(slash + 1, '/'))
        g_string_prepend(way, "../");
    return g_string_free(way, FALSE);
}

/* A platform may name a profile by its absolute path, which no other machine has. */
static void relocate_profiles(const packer *self, const char *platform, GString *xml)
{
    for (guint i = 0; i < self->run->origin->inputs->len; i++) {
        const pf_ingredient *input = pf_run_origin_input(self->run->origin, i);
        for (const char *quote = "\"'"; input->role == PF_ROLE_FILE && *quote; quote++) {
            g_autofree char *way = way_between(self, platform, input->path);
            g_autofree char *old = g_markup_printf_escaped("%s", input->path);
            g_autofree char *new = g_markup_printf_escaped("%s", way);
            g_autofree char *old_value = g_strdup_printf("%c%s%c", *quote, old, *quote);
            g_autofree char *new_value = g_strdup_printf("%c%s%c", *quote, new, *quote);
            g_string_replace(xml, old_value, new_value, 0);
        }
    }
}

static int relocate_platform(const packer *self, const pf_ingredient *input, const char *place)
{
    const cJSON *file =
        cJSON_GetObjectItem(cJSON_GetObjectItem(self->run->scenario, "platform"), "file");
    g_autofree char *path = g_build_filename(self->folder, place, NULL);
    g_autofree char *text = NULL;
    gsize length = 0;
    if (g_strcmp0(cJSON_GetStringValue(file), input->path) != 0 ||
        !g_file_get_contents(path, &text, &length, NULL) || strlen(text) != length)
        return 0;
    g_autoptr(GString) xml = g_string_new(text);
    relocate_profiles(self, input->path, xml);
    if (g_str_equal(xml->str, text))
        return 0;
    g_string_append(self->list, "  (the digest is from before its paths were made relative)");
    return pf_write_file(path, xml->str, xml->len, self->err);
}

/* 0 if the file is no longer what it was, 1 if it is copied, or -1. */
static int copy_file(const packer *self, const pf_ingredient *input, const char *place)
{
    if (input->content)
        return write_file(self, place, g_bytes_get_data(input->content, NULL),
                          g_bytes_get_size(input->content)) < 0
                   ? -1
                   : 1;
    g_auto(pf_output) output = {0};
    g_autofree char *path = make_room(self, place);
    if (!path || pf_output_open(&output, path, self->err) < 0)
        return -1;
    g_autofree char *digest = input->digest ? pf_digest_of_file(input->path, output.stream) : NULL;
    if (!digest || !g_str_equal(digest, input->digest))
        return 0;
    return pf_output_commit(&output, self->err) < 0 ? -1 : 1;
}

static int add_file(const packer *self, const pf_ingredient *input)
{
    g_autofree char *place = place_of(self, input->role, input->path);
    g_autofree char *quoted = g_shell_quote(place);
    const char *digest = input->digest ? input->digest : "unknown";
    if (input->role == PF_ROLE_PLUGIN)
        g_string_append_printf(self->command, " --plugin %s", quoted);
    int copied = copy_file(self, input, place);
    g_string_append_printf(self->list, "\n%s  %s%s", digest, place,
                           copied ? "" : "  (MISSING: put it here)");
    if (!input->digest)
        pf_note(self->err, PF_NOTE_PARTIAL_INPUT,
                "%s was a pipe, or changed while it was read, so the pack lacks it; put the same "
                "data at %s/%s",
                input->path, self->folder, place);
    else if (!copied)
        pf_note(self->err, PF_NOTE_PARTIAL_INPUT,
                "%s is gone or has changed, so the pack lacks it; put the file with the SHA-256 "
                "digest %s at %s/%s",
                input->path, digest, self->folder, place);
    return copied > 0 ? relocate_platform(self, input, place) : copied;
}

static bool names_input(const packer *self, const char *text)
{
    for (guint i = 0; i < self->run->origin->inputs->len; i++) {
        const pf_ingredient *input = pf_run_origin_input(self->run->origin, i);
        if (input->role == PF_ROLE_FILE && g_str_equal(input->path, text))
            return true;
    }
    /* A generated grid's pattern, such as /data/{site}.csv. */
    return self->roots[PF_ROLE_FILE] && g_str_has_prefix(text, self->roots[PF_ROLE_FILE]) &&
           strchr(text, '{');
}

static void relocate_paths(const packer *self, cJSON *node)
{
    for (cJSON *child = node->child; child; child = child->next)
        relocate_paths(self, child);
    if (cJSON_IsString(node) && names_input(self, node->valuestring)) {
        g_autofree char *place = place_of(self, PF_ROLE_FILE, node->valuestring);
        cJSON_SetValuestring(node, place);
    }
}

static int add_inputs(const packer *self)
{
    for (guint i = 0; i < self->run->origin->inputs->len; i++) {
        const pf_ingredient *input = pf_run_origin_input(self->run->origin, i);
        if (input->path && add_file(self, input) < 0)
            return -1;
        if (input->role != PF_ROLE_DERIVED || !input->content)
            continue;
        if (copy_file(self, input, "derived-platform.xml") < 0)
            return -1;
        g_string_append_printf(self->list,
                               "\n%s  derived-platform.xml  (to read; the run derives it again)",
                               input->digest);
    }
    return 0;
}

static int write_all(const packer *self, cJSON *scenario)
{
    const pf_stored_run *run = self->run;
    if (add_inputs(self) < 0)
        return -1;
    relocate_paths(self, scenario);
    g_autofree char *text = pf_json_layout(scenario);
    g_autofree char *guide = g_strdup_printf(
        "This folder repeats run %" G_GINT64_FORMAT
        ", whose status was %s. Give this command here:\n\n    %s\n\n"
        "It was made by petaflow %s, built from the commit %s.\nAnother build may give other "
        "figures.\n\nIts inputs, with their SHA-256 digests:\n%s\n",
        run->id, run->status, self->command->str, run->version,
        run->origin->source_commit ? run->origin->source_commit : "unknown", self->list->str);
    return write_file(self, "README.txt", guide, strlen(guide)) < 0
               ? -1
               : write_file(self, SCENARIO, text, strlen(text));
}

/* NULL if it was not stored. */
static cJSON *given_scenario(const pf_run_origin *origin)
{
    const pf_ingredient *first = origin->inputs->len ? pf_run_origin_input(origin, 0) : NULL;
    return first && first->role == PF_ROLE_SCENARIO && first->content
               ? cJSON_ParseWithLength(g_bytes_get_data(first->content, NULL),
                                       g_bytes_get_size(first->content))
               : NULL;
}

static int make_empty_folder(const char *folder, pf_error *err)
{
    if (pf_make_folder(folder, 0777, err) < 0)
        return -1;
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    return entries && !g_dir_read_name(entries)
               ? 0
               : pf_fail(err,
                         "%s: is not an empty folder, and nothing in it may be overwritten; name a "
                         "new one",
                         folder);
}

char *pf_pack_write(pf_store *store, const pf_stored_run *run, const char *folder, pf_error *err)
{
    if (pf_store_fill_contents(store, run->origin, err) < 0)
        return NULL;
    g_autoptr(cJSON) scenario = given_scenario(run->origin);
    if (!cJSON_IsObject(scenario)) {
        pf_fail(err,
                "%s: run %" G_GINT64_FORMAT " was stored without its inputs, so it cannot be "
                "packed; run its scenario again, and pack that",
                pf_store_name(store), run->id);
        return NULL;
    }
    if (make_empty_folder(folder, err) < 0)
        return NULL;
    g_autofree char *files = root_of(run->origin, PF_ROLE_FILE);
    g_autofree char *plugins = root_of(run->origin, PF_ROLE_PLUGIN);
    g_autoptr(GString) command = g_string_new("petaflow run " SCENARIO);
    g_autoptr(GString) list = g_string_new("");
    const packer self = {run,     folder, {[PF_ROLE_FILE] = files, [PF_ROLE_PLUGIN] = plugins},
                         command, list,   err};
    return write_all(&self, scenario) < 0 ? NULL : g_strdup(command->str);
}
