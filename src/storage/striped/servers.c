#include "storage/striped/servers.h"

#include <math.h>

static double serving_s(const pf_servers *servers, pf_direction direction, pf_stripe_part piece)
{
    return piece.blocks * servers->times.request_s + piece.bytes / servers->times.rates[direction];
}

/* What a server gives while it has whole blocks to work on. */
static double steady_rate(const pf_servers *servers, pf_direction direction)
{
    double bytes = servers->block_bytes;
    return bytes / serving_s(servers, direction, (pf_stripe_part){bytes, 1});
}

static void free_server(void *server)
{
    g_clear_pointer(&((pf_server *)server)->queue, pf_resource_free);
    g_free(server);
}

pf_server *pf_servers_add(pf_servers *servers, pf_storage *member, pf_storage *outlet)
{
    if (!servers->by_member)
        servers->by_member = g_hash_table_new_full(NULL, NULL, NULL, free_server);
    pf_server *server = g_new(pf_server, 1);
    *server = (pf_server){.member = member, .outlet = outlet};
    g_hash_table_insert(servers->by_member, member, server);
    if (servers->follows_blocks)
        return server;
    double fastest = fmax(steady_rate(servers, PF_READ), steady_rate(servers, PF_WRITE));
    server->queue = pf_resource_new(member->rse->name, PF_RESOURCE_STORAGE, fastest);
    for (pf_direction direction = PF_READ; direction <= PF_WRITE; direction++) {
        member->devices[direction] = server->queue;
        if (steady_rate(servers, direction) < fastest)
            member->ports[direction]->capacity = steady_rate(servers, direction);
    }
    return server;
}

pf_server *pf_server_of(const pf_servers *servers, const pf_storage *member)
{
    return g_hash_table_lookup(servers->by_member, member);
}

void pf_servers_clear(pf_servers *servers)
{
    g_clear_pointer(&servers->by_member, g_hash_table_unref);
}

double pf_servers_ask_manager(pf_servers *servers, double asked_s)
{
    servers->manager_free_s =
        fmax(servers->manager_free_s, asked_s + servers->way_s) + servers->times.manager_s;
    servers->manager_work_s += servers->times.manager_s;
    return servers->manager_free_s + servers->way_s;
}

/* Returns when the server has spent `alone_s` on nothing else. */
static double serve_alone(pf_server *server, double from_s, double alone_s)
{
    return alone_s > 0 ? server->free_s = fmax(server->free_s, from_s) + alone_s : from_s;
}

pf_booking pf_server_book(const pf_servers *servers, pf_server *server, pf_direction direction,
                          pf_stripe_part piece, double from_s, double link_rate, double latency_s)
{
    double work_s = serving_s(servers, direction, piece);
    server->work_s += work_s;
    if (servers->follows_blocks)
        return (pf_booking){serve_alone(server, from_s, work_s), INFINITY};
    /* A flow runs at the rate of whole blocks. So it first waits for what a short block costs
     * beyond that, and for the one block that is served before any can be sent. */
    double rate = steady_rate(servers, direction);
    double first_bytes = fmin(piece.bytes, servers->block_bytes);
    double served_s = first_bytes / rate, sent_s = first_bytes / link_rate;
    double window = fmin(servers->times.in_flight, piece.blocks);
    double round_s = served_s + sent_s + (piece.blocks > 1 ? latency_s : 0);
    double cap = window > 1 || piece.blocks > 1 ? window * first_bytes / round_s : INFINITY;
    double start_s = serve_alone(server, from_s, work_s - piece.bytes / rate);
    bool overlaps = window > 1 || isinf(cap);
    return (pf_booking){start_s + (overlaps ? fmin(served_s, sent_s) : 0), cap};
}
