#include "compute/cluster/cluster.h"
#include "compute/figures.h"

#include <math.h>

static bool add_node(pf_cluster *cluster, pf_compute *compute, const pf_cluster_terms *terms,
                     guint index, pf_error *err)
{
    const pf_grid *grid = cluster->grid;
    pf_node *node = &cluster->nodes[index];
    g_autofree char *name = g_strdup_printf("%snode%u", terms->prefix, index + 1);
    node->host = pf_platform_add_node(grid->platform, name, terms->gateway, &terms->network);
    if (!node->host) {
        pf_fail(err, "%s: there is a host \"%s\" already; give this workload a name of its own",
                terms->where, name);
        return false;
    }
    const pf_setting own = {node->host->name, terms->where};
    node->site_config = (pf_site_config){.name = own,
                                         .host = own,
                                         .slots = g_array_index(terms->cores, uint32_t, index),
                                         .speed = terms->speed,
                                         .max_queue = INT64_MAX};
    if (node->site_config.slots) {
        node->site = pf_compute_add_node(compute, &node->site_config, err);
        node->client = node->site->workers;
    } else {
        node->client = pf_storages_add_sink(grid->storages, &own, node->host, err);
    }
    return node->client != NULL;
}

pf_cluster *pf_cluster_new(pf_compute *compute, const pf_cluster_terms *terms, pf_error *err)
{
    pf_cluster *cluster = g_malloc0(sizeof *cluster + terms->cores->len * sizeof(pf_node));
    *cluster = (pf_cluster){compute->grid, terms->network, terms->where, terms->cores->len};
    for (guint i = 0; i < cluster->count; i++) {
        if (!add_node(cluster, compute, terms, i, err)) {
            g_free(cluster);
            return NULL;
        }
    }
    return cluster;
}

/* `node` is NULL for the total, to which every cluster of the run adds. */
static void add_energy(pf_metrics *metrics, pf_compute *totals, const char *node,
                       const pf_power *joules)
{
    const pf_figure phases[] = {{&pf_energy_metrics.total_j, joules->idle + joules->compute +
                                                                 joules->storage + joules->network},
                                {&pf_energy_metrics.idle_j, joules->idle},
                                {&pf_energy_metrics.compute_j, joules->compute},
                                {&pf_energy_metrics.storage_j, joules->storage},
                                {&pf_energy_metrics.network_j, joules->network}};
    for (size_t i = 0; i < G_N_ELEMENTS(phases); i++) {
        if (node)
            pf_metrics_set_for(metrics, phases[i].metric, node, phases[i].value);
        else
            pf_compute_add_total(totals, metrics, phases[i].metric, phases[i].value);
    }
}

void pf_cluster_report_energy(const pf_cluster *cluster, const pf_power *power, double span_s,
                              double manager_s, pf_compute *totals, pf_metrics *metrics)
{
    pf_power total = {0};
    if (!isnan(manager_s))
        total = (pf_power){.idle = power->idle * span_s, .storage = power->storage * manager_s};
    g_autofree pf_power *joules = g_new(pf_power, cluster->count);
    for (guint i = 0; i < cluster->count; i++) {
        const pf_node *node = &cluster->nodes[i];
        double network_s = (node->host->out->moved_bytes + node->host->in->moved_bytes) /
                           cluster->network.bandwidth;
        joules[i] = (pf_power){power->idle * span_s,
                               power->compute * (node->site ? node->site->computing_s : 0),
                               power->storage * fmin(node->storage_s, span_s),
                               power->network * fmin(network_s, span_s)};
        pf_tally_add(&total, &joules[i], sizeof total, sizeof total);
    }
    if (totals)
        add_energy(metrics, totals, NULL, &total);
    for (guint i = 0; i < cluster->count; i++)
        add_energy(metrics, NULL, cluster->nodes[i].host->name, &joules[i]);
}
