#include "simulation/parts.h"

#include "policy/eviction.h"

#include <dlfcn.h>
#include <float.h>
#include <petaflow/plugin.h>
#include <string.h>

typedef struct foreign_eviction {
    pf_eviction_policy policy;
    double (*rank)(const petaflow_replica *replica);
} foreign_eviction;

static double rank_foreign(const pf_resident *file, const pf_eviction_place *place)
{
    const foreign_eviction *foreign = PF_CONTAINER(place->policy, const foreign_eviction, policy);
    double rank = foreign->rank(&(petaflow_replica){.bytes = file->bytes,
                                                    .created_s = floor(file->created_s),
                                                    .used_s = floor(file->used_s),
                                                    .reads = file->reads,
                                                    .popularity = file->popularity});
    return isnan(rank) ? DBL_MAX : fmin(rank, DBL_MAX);
}

static int add_eviction(pf_registry *registry, foreign_eviction *foreign,
                        const petaflow_eviction *given, const char *path, pf_error *err)
{
    const char *name = given->name;
    if (!name || !*name || !given->rank ||
        name[strspn(name, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_-")])
        return pf_fail(err,
                       "%s: an eviction policy lacks its rank, or a name of letters, digits, _ and "
                       "-; mend the plug-in",
                       path);
    *foreign = (foreign_eviction){
        {.table = {.name = name, .help = given->help ? given->help : "From a plug-in."},
         PF_RANKED(rank_foreign)},
        given->rank};
    if (!pf_registry_add(registry, &pf_eviction_table, &foreign->policy.table))
        return pf_fail(err, "%s: there is an eviction policy \"%s\" already; rename the plug-in's",
                       path, name);
    return 0;
}

int pf_plugin_load(pf_registry *registry, const char *path, pf_error *err)
{
    /* Absolute, or dlopen would search the system's folders for it. */
    g_autofree char *absolute = g_canonicalize_filename(path, NULL);
    if (g_strv_contains(pf_registry_plugins(registry), absolute))
        return 0;
    if (!g_file_test(absolute, G_FILE_TEST_IS_REGULAR))
        return pf_fail(err, "%s: there is no such plug-in; check the path", path);
    void *library = dlopen(absolute, RTLD_NOW | RTLD_LOCAL);
    if (!library)
        return pf_fail(err, "%s: cannot be loaded (%s); name a library built with -shared -fPIC",
                       path, dlerror());
    const petaflow_plugin *(*entry)(void) = NULL;
    *(void **)&entry = dlsym(library, "petaflow_plugin_entry");
    const petaflow_plugin *plugin = entry ? entry() : NULL;
    if (!plugin)
        return pf_fail(err,
                       "%s: is no plug-in, since petaflow_plugin_entry is missing or gives "
                       "nothing; see <petaflow/plugin.h>",
                       path);
    if (plugin->version != PETAFLOW_PLUGIN_VERSION)
        return pf_fail(err,
                       "%s: is a plug-in of version %d, and this petaflow takes version %d; build "
                       "it against this one's header",
                       path, plugin->version, PETAFLOW_PLUGIN_VERSION);
    size_t count = plugin->evictions ? plugin->eviction_count : 0;
    foreign_eviction *evictions = g_new(foreign_eviction, count);
    pf_registry_add_plugin(registry, absolute, evictions);
    for (size_t i = 0; i < count; i++)
        if (add_eviction(registry, &evictions[i], &plugin->evictions[i], path, err) < 0)
            return -1;
    return 0;
}
