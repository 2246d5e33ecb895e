#include "engine/routes/messages.h"

#include <errno.h>
#include <sys/socket.h>

static bool pass(int socket, void *data, size_t size, bool is_sent)
{
    for (char *rest = data; size;) {
        ssize_t count =
            is_sent ? send(socket, rest, size, MSG_NOSIGNAL) : recv(socket, rest, size, 0);
        if (count == 0 || (count < 0 && errno != EINTR))
            return false;
        rest += MAX(count, 0);
        size -= (size_t)MAX(count, 0);
    }
    return true;
}

bool pf_message_send(int socket, GVariant *message)
{
    g_autoptr(GVariant) held = g_variant_ref_sink(message);
    size_t size = g_variant_get_size(held);
    return pass(socket, &size, sizeof size, true) &&
           pass(socket, (void *)g_variant_get_data(held), size, true);
}

GVariant *pf_message_receive(int socket, const char *type)
{
    size_t size = 0;
    g_autofree char *data = pass(socket, &size, sizeof size, false) ? g_try_malloc(size) : NULL;
    if (!data || !pass(socket, data, size, false))
        return NULL;
    g_autoptr(GBytes) bytes = g_bytes_new_take(g_steal_pointer(&data), size);
    return g_variant_ref_sink(g_variant_new_from_bytes(G_VARIANT_TYPE(type), bytes, FALSE));
}
