/* The logs of single servers, whose other end is a client: dCache's pools, and GridFTP. */
#include "formats/logs/format.h"

#include <string.h>

static void put_ends(pf_entry *entry, bool is_write, const char *server, size_t server_length,
                     const char *client, size_t client_length)
{
    pf_entry_put(entry, PF_FIELD_TYPE, is_write ? "upload" : "download", -1);
    pf_entry_put(entry, is_write ? PF_FIELD_DESTINATION : PF_FIELD_SOURCE, server,
                 (gssize)server_length);
    pf_entry_put(entry, is_write ? PF_FIELD_SOURCE : PF_FIELD_DESTINATION, client,
                 (gssize)client_length);
}

static bool is_billing(const pf_entry *entry)
{
    return pf_entry_knows(entry, "cell_type") && pf_entry_knows(entry, "cell");
}

/* Of "host:port" and more. Java writes all eight groups of an IPv6 address. */
static size_t host_length(const char *address)
{
    if (*address == '[')
        return strcspn(address, "]") + (strchr(address, ']') != NULL);
    const char *at = address;
    int groups = 0;
    for (size_t digits = 0; groups < 8; groups++, at += digits + 1) {
        digits = strspn(at, "0123456789abcdefABCDEF");
        if (!digits || digits > 4 ||
            (at[digits] != ':' && (groups < 7 || !strchr(" %", at[digits]))))
            return strcspn(address, ": ");
    }
    return (size_t)(at - address - 1);
}

static const char *read_billing(pf_entry *entry)
{
    if (!g_str_equal(pf_entry_peek(entry, "event"), "transfer"))
        return "not a pool's transfer";
    if (!g_str_equal(pf_entry_peek(entry, "code"), "0"))
        return "failed";
    const char *pool = pf_entry_peek(entry, "cell"), *protocol = pf_entry_peek(entry, "client");
    const char *client = protocol + strcspn(protocol, ",: ");
    client += strspn(client, ",: ");
    put_ends(entry, g_str_equal(pf_entry_peek(entry, "is_write"), "true"), pool, strcspn(pool, "@"),
             client, host_length(client));
    pf_entry_put(entry, PF_FIELD_PROTOCOL, protocol, (gssize)strcspn(protocol, "-,: "));
    pf_entry_take(entry, PF_FIELD_FILE, *pf_entry_peek(entry, "path") == '/' ? "path" : "pnfsid");
    pf_entry_take(entry, PF_FIELD_SIZE, "transferred");
    pf_entry_take(entry, PF_FIELD_END, "date");
    pf_entry_take(entry, PF_FIELD_DURATION, "connection_ms");
    entry->feeds[PF_FIELD_DURATION].scale = 1e-3;
    return NULL;
}

const pf_log_format pf_dcache_format = {"dcache", is_billing, read_billing};

static bool is_gridftp(const pf_entry *entry)
{
    return pf_entry_knows(entry, "NBYTES") && pf_entry_knows(entry, "DEST") &&
           pf_entry_knows(entry, "HOST");
}

static const char *read_gridftp(pf_entry *entry)
{
    const char *type = pf_entry_peek(entry, "TYPE"), *host = pf_entry_peek(entry, "HOST");
    const char *client = pf_entry_peek(entry, "DEST");
    bool is_write = g_ascii_strcasecmp(type, "STOR") == 0 || g_ascii_strcasecmp(type, "ESTO") == 0;
    if (!is_write && g_ascii_strcasecmp(type, "RETR") != 0 && g_ascii_strcasecmp(type, "ERET") != 0)
        return "not a download or an upload";
    if (pf_entry_knows(entry, "CODE") && !g_str_equal(pf_entry_peek(entry, "CODE"), "226"))
        return "failed";
    client += *client == '[';
    put_ends(entry, is_write, host, strlen(host), client, strcspn(client, "],"));
    pf_entry_put(entry, PF_FIELD_PROTOCOL, "gsiftp", -1);
    pf_entry_take(entry, PF_FIELD_FILE, "FILE");
    pf_entry_take(entry, PF_FIELD_SIZE, "NBYTES");
    pf_entry_take(entry, PF_FIELD_START, "START");
    pf_entry_take(entry, PF_FIELD_END, "DATE");
    return NULL;
}

const pf_log_format pf_gridftp_format = {"gridftp", is_gridftp, read_gridftp};
