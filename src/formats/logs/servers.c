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

/* As text, or as the JSON that dCache writes to its billing files and to Kafka. */
static bool is_billing(const pf_entry *entry)
{
    return (pf_entry_knows(entry, "cell_type") && pf_entry_knows(entry, "cell")) ||
           (pf_entry_knows(entry, "msgType") && pf_entry_knows(entry, "cellName"));
}

/* Of "host:port" and more. All doors but NFS write all eight groups of an IPv6 address. */
static size_t host_length(const char *address)
{
    size_t run = strspn(address, "0123456789abcdefABCDEF:"), last_colon = 0;
    int colons = 0;
    for (size_t i = 0; i < run && colons < 8; i++) {
        colons += address[i] == ':';
        last_colon = address[i] == ':' ? i : last_colon;
    }
    if (colons < 7 && !g_strstr_len(address, (gssize)run, "::"))
        return strcspn(address, ": ");
    if (address[run] == '.')
        return run + strcspn(address + run, ": ");
    bool has_port = colons == 8 || (!address[run] && strstr(address, "::"));
    return has_port ? last_colon : run;
}

/* After the protocol's name comes an address, or the URL of a third-party copy. */
static const char *find_client(const char *protocol, size_t *length)
{
    const char *client = protocol + strcspn(protocol, ",: ");
    client += *client != '\0';
    client += strspn(client, " ");
    if (*client == '[' || g_str_has_prefix(client + strcspn(client, ":"), "://"))
        return pf_url_host(client, length);
    /* Java writes an address as "name/number", where the name may be missing. */
    client += *client == '/';
    size_t name = strcspn(client, "/: ");
    name = client[name] == '/' ? name + 1 : 0;
    *length = name + host_length(client + name);
    return client;
}

static const char *read_billing(pf_entry *entry)
{
    if (!g_str_equal(pf_entry_peek(entry, "event msgType"), "transfer"))
        return "not a pool's transfer";
    bool has_failed = pf_entry_knows(entry, "code status.code") &&
                      !g_str_equal(pf_entry_peek(entry, "code status.code"), "0");
    const char *pool = pf_entry_peek(entry, "cell cellName");
    const char *protocol = pf_entry_peek(entry, "protocolInfo.protocol client");
    const char *client = pf_entry_peek(entry, "protocolInfo.host");
    const char *direction = pf_entry_peek(entry, "is_write");
    size_t length = strcspn(client, "%");
    client = *client ? client : find_client(protocol, &length);
    if (!*direction)
        return has_failed ? "failed" : "without a direction";
    put_ends(entry, g_ascii_strcasecmp(direction, "true") == 0 || g_str_equal(direction, "write"),
             pool, strcspn(pool, "@"), client, length);
    if (has_failed)
        return "failed";
    pf_entry_put(entry, PF_FIELD_PROTOCOL, protocol, (gssize)strcspn(protocol, "-,: "));
    pf_entry_take(entry, PF_FIELD_FILE,
                  *pf_entry_peek(entry, "path billingPath") == '/' ? "path billingPath" : "pnfsid");
    pf_entry_take(entry, PF_FIELD_SIZE, "transferSize transferred");
    pf_entry_take(entry, PF_FIELD_END, "date");
    pf_entry_take(entry, PF_FIELD_DURATION, "connection_ms transferTime");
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
    client += *client == '[';
    put_ends(entry, is_write, host, strlen(host), client, strcspn(client, "],"));
    if (pf_entry_knows(entry, "CODE") && !g_str_equal(pf_entry_peek(entry, "CODE"), "226"))
        return "failed";
    pf_entry_put(entry, PF_FIELD_PROTOCOL, "gsiftp", -1);
    pf_entry_take(entry, PF_FIELD_STREAMS, "STREAMS");
    pf_entry_take(entry, PF_FIELD_FILE, "FILE");
    pf_entry_take(entry, PF_FIELD_SIZE, "NBYTES");
    pf_entry_take(entry, PF_FIELD_START, "START");
    pf_entry_take(entry, PF_FIELD_END, "DATE");
    return NULL;
}

const pf_log_format pf_gridftp_format = {"gridftp", is_gridftp, read_gridftp};
