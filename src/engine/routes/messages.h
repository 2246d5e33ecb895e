/* What passes over the socket to a helper: one platform, and then any number of routes. */
#ifndef PF_ENGINE_ROUTES_MESSAGES_H
#define PF_ENGINE_ROUTES_MESSAGES_H

#include <glib.h>
#include <stdbool.h>

#define PF_MESSAGE_LINK "(^&aydbd)"         /* name, bandwidth, whether it is shared, latency */
#define PF_ASK_PLATFORM "(ayaay)"           /* XML, settings */
#define PF_TELL_PLATFORM "(ayuaaya(aydbd))" /* complaint, its line, hosts, links */
#define PF_ASK_ROUTE "(ayay)"               /* source, destination */
#define PF_TELL_ROUTE "(bda(aydbd))"        /* whether there is one, latency, links */

/* False if the other end has gone. */
bool pf_message_send(int socket, GVariant *message);
/* NULL if the other end has gone. */
GVariant *pf_message_receive(int socket, const char *type);

#endif
