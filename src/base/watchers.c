#include "base/watchers.h"

typedef struct watcher {
    void (*call)(void *context);
    void *context;
} watcher;

GArray *pf_watchers_new(void)
{
    return g_array_new(FALSE, FALSE, sizeof(watcher));
}

void pf_watchers_add(GArray *watchers, void (*call)(void *context), void *context)
{
    const watcher added = {call, context};
    g_array_append_val(watchers, added);
}

void pf_watchers_tell(const GArray *watchers)
{
    for (guint i = 0; i < watchers->len; i++)
        g_array_index(watchers, watcher, i).call(g_array_index(watchers, watcher, i).context);
}
