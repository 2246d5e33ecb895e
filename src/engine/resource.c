#include "engine/resource.h"

#include "base/watchers.h"

pf_resource *pf_resource_new(const char *name, pf_resource_kind kind, double capacity)
{
    pf_resource *resource = g_new(pf_resource, 1);
    *resource = (pf_resource){.name = g_strdup(name),
                              .kind = kind,
                              .capacity = capacity,
                              .shared = true,
                              .paths = g_ptr_array_new()};
    return resource;
}

pf_resource *pf_resource_new_port(const char *name, bool is_written, double capacity)
{
    pf_resource *port = pf_resource_new(name, PF_RESOURCE_STORAGE, capacity);
    port->role = is_written ? "writes" : "reads";
    return port;
}

void pf_resource_free(void *resource)
{
    pf_resource *self = resource;
    if (!self)
        return;
    g_ptr_array_unref(self->paths);
    g_clear_pointer(&self->watchers, g_array_unref);
    g_free(self->name);
    g_free(self);
}

void pf_resource_watch(pf_resource *resource, void (*changed)(void *context), void *context)
{
    if (!resource->watchers)
        resource->watchers = pf_watchers_new();
    pf_watchers_add(resource->watchers, changed, context);
}

const char *pf_resource_noun(const pf_resource *resource)
{
    static const char *const nouns[] = {[PF_RESOURCE_LINK] = "link",
                                        [PF_RESOURCE_HOST] = "host",
                                        [PF_RESOURCE_STORAGE] = "storage"};
    return nouns[resource->kind];
}
