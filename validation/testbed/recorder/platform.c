#include "platform.h"

#include "fail.h"

typedef struct {
    tb_platform *platform;
    const char *path;
    double depth_s;
    tb_route *route;            /* the one that is being read */
    const char **keys, **texts; /* the attributes of the element that is being read */
} reader;

static const char *attribute(const reader *in, const char *key)
{
    for (size_t i = 0; in->keys[i]; i++)
        if (g_str_equal(in->keys[i], key))
            return in->texts[i];
    tb_fail("%s: an element lacks the attribute %s, which the testbed needs.", in->path, key);
}

static void expect(const reader *in, const char *key, const char *text)
{
    if (!g_str_equal(attribute(in, key), text))
        tb_fail("%s: the testbed needs %s=\"%s\".", in->path, key, text);
}

static double quantity(const reader *in, const char *key, const char *unit)
{
    char *end;
    double value = g_ascii_strtod(attribute(in, key), &end);
    if (!(value > 0 && value < 1e6) || !g_str_equal(end, unit))
        tb_fail("%s: the %s '%s' must be a positive number of %s.", in->path, key,
                attribute(in, key), unit);
    return value;
}

static unsigned declare(const reader *in, GPtrArray *names, unsigned most)
{
    if (names->len == most)
        tb_fail("%s: '%s' is one more than the %u of its kind that fit.", in->path,
                attribute(in, "id"), most);
    g_ptr_array_add(names, g_strdup(attribute(in, "id")));
    return names->len - 1;
}

static unsigned look_up(const reader *in, GPtrArray *names, const char *key)
{
    unsigned index;
    if (!g_ptr_array_find_with_equal_func(names, attribute(in, key), g_str_equal, &index))
        tb_fail("%s: a route names '%s', which is not declared before it.", in->path,
                attribute(in, key));
    return index;
}

static void read_link(const reader *in)
{
    expect(in, "sharing_policy", "SPLITDUPLEX");
    size_t link = declare(in, in->platform->links, TB_MOST_LINKS);
    tb_queue lane = {.bytes_per_s = quantity(in, "bandwidth", "Mbps") * 1e6 / 8,
                     .delay_s = quantity(in, "latency", "ms") / 1e3,
                     .depth_s = in->depth_s};
    in->platform->lanes[2 * link] = in->platform->lanes[2 * link + 1] = lane;
}

static void read_route(reader *in)
{
    expect(in, "symmetrical", "NO");
    GPtrArray *sites = in->platform->sites;
    in->route = &in->platform->routes[look_up(in, sites, "src")][look_up(in, sites, "dst")];
}

static void read_hop(const reader *in)
{
    if (!in->route || in->route->hops == TB_MOST_HOPS)
        tb_fail("%s: a link_ctn must be in a route of at most %d links.", in->path, TB_MOST_HOPS);
    bool is_down = g_str_equal(attribute(in, "direction"), "DOWN");
    if (!is_down)
        expect(in, "direction", "UP");
    in->route->lanes[in->route->hops++] = 2 * look_up(in, in->platform->links, "id") + is_down;
}

static void read_element(GMarkupParseContext *context, const char *name, const char **keys,
                         const char **texts, void *data, GError **error)
{
    (void)context, (void)error;
    reader *in = data;
    in->keys = keys;
    in->texts = texts;
    if (g_str_equal(name, "host"))
        declare(in, in->platform->sites, TB_MOST_SITES);
    else if (g_str_equal(name, "link"))
        read_link(in);
    else if (g_str_equal(name, "route"))
        read_route(in);
    else if (g_str_equal(name, "link_ctn"))
        read_hop(in);
    else if (g_str_equal(name, "prop"))
        expect(in, "id", "mtu"); /* deploy/testbed gives it to the devices */
    else if (g_str_equal(name, "zone"))
        expect(in, "routing", "Full");
    else if (!g_str_equal(name, "platform"))
        tb_fail("%s: the testbed cannot emulate a <%s>.", in->path, name);
}

void tb_platform_read(tb_platform *platform, const char *path, double depth_s)
{
    platform->sites = g_ptr_array_new_with_free_func(g_free);
    platform->links = g_ptr_array_new_with_free_func(g_free);
    reader in = {.platform = platform, .path = path, .depth_s = depth_s};
    const GMarkupParser parser = {.start_element = read_element};
    g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&parser, 0, &in, NULL);
    g_autofree char *text = NULL;
    GError *error = NULL;
    if (!g_file_get_contents(path, &text, NULL, &error) ||
        !g_markup_parse_context_parse(context, text, -1, &error) ||
        !g_markup_parse_context_end_parse(context, &error))
        tb_fail("%s: %s", path, error->message);
}
