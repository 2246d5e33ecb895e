/* GACS on its own profiles, against petaflow on the import of the same files. */
#include "benchmark.h"

#include "formats/draft.h"
#include "formats/io/json.h"

#include <stdlib.h>
#include <unistd.h>

enum { MESH_SITES = 20, MESH_DAYS = 3 };

static char *find_config(void)
{
    g_autofree char *folder = g_path_get_dirname(bench.gacs);
    for (int up = 0; up < 2; up++) {
        g_autofree char *config = g_build_filename(folder, up ? ".." : ".", "config", NULL);
        g_autofree char *profile = g_build_filename(config, "profiles", "simEval", NULL);
        if (g_file_test(profile, G_FILE_TEST_IS_DIR))
            return g_steal_pointer(&config);
    }
    return NULL;
}

static cJSON *read_profile(const char *name)
{
    g_autofree char *path = g_build_filename("config/profiles/simEval", name, NULL);
    g_autoptr(pf_document) document = NULL;
    g_auto(pf_error) err = {0};
    if (pf_json_read(&document, path, &err) < 0)
        g_error("%s", pf_error_text(&err));
    return cJSON_Duplicate(document->root, true);
}

static void write_profile(const char *name, cJSON *tree)
{
    g_autofree char *path = g_build_filename("config/profiles/mesh", name, NULL);
    g_autofree char *text = pf_json_layout(tree);
    bench_write(path, text);
    cJSON_Delete(tree);
}

/* Empties the list, and returns what was first in it. */
static cJSON *take_pattern(cJSON *list)
{
    cJSON *first = cJSON_DetachItemFromArray(list, 0);
    while (list->child)
        cJSON_DeleteItemFromArray(list, 0);
    return first;
}

static cJSON *add_copy(cJSON *list, const cJSON *pattern, const char *key, const char *name)
{
    cJSON *copy = cJSON_Duplicate(pattern, true);
    cJSON_ReplaceItemInObject(copy, key, cJSON_CreateString(name));
    cJSON_AddItemToArray(list, copy);
    return copy;
}

static pf_label element_name(int site)
{
    pf_label name;
    g_snprintf(name.text, sizeof name.text, "SITE%d_DATADISK", site);
    return name;
}

/* simEval, with every site and link like its first. */
static void write_mesh(void)
{
    cJSON *profile = read_profile("profile.json");
    cJSON *rucio = read_profile("rucio.json");
    cJSON *links = read_profile("links.json");
    cJSON *sites = pf_draft_list(pf_draft_object(rucio, "rucio"), "sites");
    cJSON *makers = pf_draft_list(profile, "dataGens");
    cJSON *senders = pf_draft_list(
        pf_draft_object(pf_draft_list(profile, "transferCfgs")->child, "generator"), "infos");
    g_autoptr(cJSON) site = take_pattern(sites);
    g_autoptr(cJSON) maker = take_pattern(makers);
    g_autoptr(cJSON) sender = take_pattern(senders);
    g_autoptr(cJSON) demand = take_pattern(pf_draft_object(sender, "destinations"));
    g_autoptr(cJSON) first_links = take_pattern(links);
    cJSON_SetNumberHelper(cJSON_GetObjectItem(profile, "maxTick"), MESH_DAYS * 86400);
    for (int from = 0; from < MESH_SITES; from++) {
        const pf_label name = element_name(from);
        cJSON *elements =
            pf_draft_list(add_copy(sites, site, "name", name.text), "storageElements");
        cJSON_SetValuestring(cJSON_GetObjectItem(elements->child, "name"), name.text);
        cJSON_SetValuestring(
            pf_draft_list(add_copy(makers, maker, "name", name.text), "storageElements")->child,
            name.text);
        cJSON *destinations =
            pf_draft_object(add_copy(senders, sender, "storageElement", name.text), "destinations");
        for (int to = 0; to < MESH_SITES; to++) {
            if (to != from)
                cJSON_AddItemToObject(destinations, element_name(to).text,
                                      cJSON_Duplicate(demand, true));
            if (to > from)
                cJSON_AddItemToObject(pf_draft_object(links, name.text), element_name(to).text,
                                      cJSON_Duplicate(first_links->child, true));
        }
    }
    write_profile("profile.json", profile);
    write_profile("rucio.json", rucio);
    write_profile("links.json", links);
}

static void compare(const char *title, const char *profile, const char *speed, const char *memory)
{
    g_autofree char *folder = g_build_filename("config/profiles", profile, NULL);
    bench_command(BENCH_LIST(PF_PROGRAM, "import", folder, "-o", "imported.json"));
    bench_cost costs[2];
    bench_interleave(
        (const char *const *[]){BENCH_LIST(bench.gacs, profile),
                                BENCH_LIST(PF_PROGRAM, "run", "imported.json", "--db", "gacs.db",
                                           "--set", "results.detail=summary")},
        2, costs);
    printf("  %s\n", title);
    bench_report("  GACS", costs[0].cpu_s, "s", NULL);
    bench_report("  petaflow", costs[1].cpu_s, "s", NULL);
    bench_report("  GACS over petaflow", costs[0].cpu_s / costs[1].cpu_s, "times", speed);
    if (memory) {
        bench_report("  petaflow's memory", costs[1].peak_bytes / 1e6, "MB", NULL);
        bench_report("  GACS's memory over that", costs[0].peak_bytes / costs[1].peak_bytes,
                     "times", memory);
    }
}

void bench_gacs(void)
{
    g_autofree char *config = bench.gacs ? find_config() : NULL;
    if (!config) {
        bench_skip("HCDC and the meshes, against GACS",
                   bench.gacs ? "there is no config/profiles by that binary" : "give --gacs PATH");
        return;
    }
    bench_command(BENCH_LIST("cp", "-rL", config, "config"));
    /* It names no database, so GACS discards its rows. */
    bench_write("config/simconfig.json", "{\"output\": {\"insertQueryBufferLen\": 8192}}");
    write_mesh();
    compare("HCDC I", "dcHotCold1", "4 or more", "3 or more");
    compare("HCDC II", "dcHotCold2", "4 or more", "3 or more");
    compare("HCDC III", "dcHotCold3", "4 or more", "3 or more");
    compare("Three days on a mesh of 20 sites", "mesh", "5 or more", NULL);
    compare("Two months on 3 sites", "simEval", "1 or more", NULL);
}
