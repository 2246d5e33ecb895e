/* An element's server as FTS names it: the scheme and host of the protocol that copies use. */
#include "formats/listings/listing.h"

#include <math.h>
#include <string.h>

#define FOR_COPIES "third_party_copy_write third_party_copy third_party_copy_read"

/* `address` is a URL, or a host and perhaps a port. NULL for a path alone. */
static char *endpoint_at(const char *scheme, const char *address)
{
    const char *mark = strstr(address, "://"), *host = mark ? mark + strlen("://") : address;
    size_t length = *host == '[' ? strcspn(host, "/]") : strcspn(host, ":/");
    g_autofree char *own = mark ? g_strndup(address, (size_t)(mark - address)) : g_strdup(scheme);
    return length ? g_strdup_printf("%s%s%.*s", own, *own ? "://" : "",
                                    (int)length + (host[length] == ']'), host)
                  : NULL;
}

static char *endpoint_of(const cJSON *protocol)
{
    const cJSON *address = pf_field_peek(protocol, "hostname se endpoint");
    const char *text = cJSON_GetStringValue(address);
    char *endpoint = text ? endpoint_at(pf_field_text(protocol, "scheme flavour"), text) : NULL;
    if (endpoint)
        pf_json_mark(address, PF_JSON_FIELD);
    return endpoint;
}

/* Rucio marks what a protocol cannot do with null, and counts from 0. Older releases mark it with
 * 0, and count from 1. */
static bool counts_from_zero(const cJSON *protocols)
{
    for (const cJSON *protocol = protocols->child; protocol; protocol = protocol->next) {
        const cJSON *wan = pf_field_peek(pf_field_peek(protocol, "domains"), "wan");
        for (const cJSON *priority = wan ? wan->child : NULL; priority; priority = priority->next)
            if (cJSON_IsNull(priority))
                return true;
    }
    return false;
}

/* The first, if none has a priority for copies. */
static const cJSON *preferred(const cJSON *protocols)
{
    const cJSON *best = protocols->child;
    double least = counts_from_zero(protocols) ? 0 : 1, lowest = INFINITY;
    for (const cJSON *protocol = protocols->child; protocol; protocol = protocol->next) {
        const cJSON *wan = pf_field_peek(pf_field_peek(protocol, "domains"), "wan");
        double priority = cJSON_GetNumberValue(pf_field_peek(wan, FOR_COPIES));
        if (priority >= least && priority < lowest) {
            lowest = priority;
            best = protocol;
        }
    }
    return best;
}

/* CRIC lists each activity's protocols in order: by name, or as lists that open with a URL. */
static const char *first_for_copies(const cJSON *activities)
{
    const cJSON *first = pf_field_peek(activities, FOR_COPIES " write_wan read_wan");
    while (first && cJSON_IsArray(first))
        first = first->child;
    return cJSON_GetStringValue(cJSON_IsObject(first) ? pf_field_peek(first, "endpoint") : first);
}

char *pf_listed_endpoint(const cJSON *item)
{
    const cJSON *protocols = pf_field_peek(item, "protocols");
    const cJSON *activities = pf_field_peek(item, "aprotocols");
    const char *chosen = first_for_copies(activities);
    const cJSON *protocol = chosen ? cJSON_GetObjectItemCaseSensitive(protocols, chosen) : NULL;
    protocol = protocol || !protocols ? protocol : preferred(protocols);
    const char *url = chosen && strstr(chosen, "://") ? chosen : protocol ? protocol->string : NULL;
    char *endpoint = url && strstr(url, "://") ? endpoint_at("", url) : endpoint_of(protocol);
    if (!endpoint)
        return endpoint_of(item);
    pf_json_mark(protocols, PF_JSON_WHOLE);
    pf_json_mark(activities, PF_JSON_WHOLE);
    return endpoint;
}
