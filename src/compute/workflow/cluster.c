#include "compute/workflow/cluster.h"

#include "compute/figures.h"

#include <math.h>

static int add_node(pf_cluster *cluster, pf_compute *compute, const pf_setting *prefix,
                    const pf_host *gateway, pf_error *err)
{
    const pf_grid *grid = compute->grid;
    const pf_workflow_setup *setup = cluster->setup;
    guint index = cluster->count++;
    pf_node *node = &cluster->nodes[index];
    g_autofree char *name = g_strdup_printf("%snode%u", prefix->text, index + 1);
    node->host = pf_platform_add_node(grid->platform, name, gateway, &setup->hardware.network);
    if (!node->host)
        return pf_fail(err,
                       "%s: there is a host \"%s\" already; give this workload a name of its own",
                       prefix->where, name);
    const pf_setting own = {node->host->name, prefix->where};
    node->site_config = (pf_site_config){.name = own,
                                         .host = own,
                                         .slots = g_array_index(setup->cores, uint32_t, index),
                                         .speed = setup->seeding.speed};
    if (node->site_config.slots) {
        node->site = pf_compute_add(compute, &node->site_config, prefix->where, err);
        node->site->number = index;
        node->client = node->site->workers;
        g_ptr_array_add(cluster->sites, node->site);
    } else {
        node->client = pf_storages_add_sink(grid->storages, &own, node->host, err);
    }
    return node->client ? 0 : -1;
}

static int open_striping(pf_cluster *cluster, const pf_grid *grid, const char *where, pf_error *err)
{
    const pf_workflow_setup *setup = cluster->setup;
    cluster->servers = (pf_servers){.times = setup->hardware.times,
                                    .block_bytes = setup->storage.chunk_bytes,
                                    .way_s = 2 * setup->hardware.network.latency_s,
                                    .follows_blocks = setup->storage.follow_chunks};
    GPtrArray *members = g_ptr_array_new();
    cluster->placer = (pf_file_placer){setup,
                                       {members, setup->storage.chunk_bytes, 0, NULL},
                                       g_new0(uint32_t, setup->graph->tasks->len + 1)};
    for (guint i = setup->storage.nodes ? cluster->sites->len : 0; i < cluster->count; i++) {
        pf_node *node = &cluster->nodes[i];
        g_autofree char *name = g_strconcat("store@", node->host->name, NULL);
        pf_storage *member =
            pf_storages_add_sink(grid->storages, &(pf_setting){name, where}, node->host, err);
        if (!member)
            return -1;
        g_ptr_array_add(members, member);
        node->server = pf_servers_add(&cluster->servers, member, node->client);
    }
    cluster->striping = pf_striping_new(grid, &(pf_striped_terms){.lay_out = pf_file_placer_lay_out,
                                                                  .name_of = pf_file_placer_name_of,
                                                                  .chooser = &cluster->placer,
                                                                  .servers = &cluster->servers});
    for (guint i = 0; i < cluster->sites->len; i++)
        cluster->nodes[i].site->striping = cluster->striping;
    return 0;
}

int pf_cluster_open(pf_cluster **out, pf_compute *compute, const pf_workflow_setup *setup,
                    const pf_setting *prefix, const pf_host *gateway, pf_error *err)
{
    pf_cluster *cluster = *out = g_malloc0(sizeof *cluster + setup->cores->len * sizeof(pf_node));
    *cluster = (pf_cluster){.setup = setup, .sites = g_ptr_array_new()};
    while (cluster->count < setup->cores->len)
        if (add_node(cluster, compute, prefix, gateway, err) < 0)
            return -1;
    return setup->has_storage ? open_striping(cluster, compute->grid, prefix->where, err) : 0;
}

void pf_cluster_free(pf_cluster *cluster)
{
    if (!cluster)
        return;
    pf_striping_free(cluster->striping);
    pf_dealer_clear(&cluster->placer.dealer);
    g_free(cluster->placer.homes);
    pf_servers_clear(&cluster->servers);
    g_ptr_array_unref(cluster->sites);
    g_free(cluster);
}

void pf_tasks_submit(pf_dispatcher *dispatcher, const pf_graph *graph, const pf_job_terms *terms,
                     double start_s, bool awaits_inputs)
{
    for (pf_id id = 1; id <= graph->tasks->len; id++) {
        const pf_task *task = pf_task_at(graph, id);
        pf_job_request job = {.terms = terms,
                              .name = task->name,
                              .slots = task->cores,
                              .duration_s = task->runtime_s,
                              .ready_s = start_s,
                              .uses = {task->reads, task->writes},
                              .id = id,
                              .awaits = task->parents->len,
                              .dependents = task->children};
        for (guint i = 0; awaits_inputs && i < task->reads->len; i++)
            job.awaits +=
                !pf_task_file_at(graph, g_array_index(task->reads, pf_file_use, i).file)->writer;
        pf_job_submit(dispatcher, &job, 1);
    }
}

void pf_energy_report(const pf_power *joules, const char *node, pf_metrics *metrics)
{
    pf_metrics_set_for(metrics, &pf_energy_metrics.total_j, node,
                       joules->idle + joules->compute + joules->storage + joules->network);
    pf_metrics_set_for(metrics, &pf_energy_metrics.idle_j, node, joules->idle);
    pf_metrics_set_for(metrics, &pf_energy_metrics.compute_j, node, joules->compute);
    pf_metrics_set_for(metrics, &pf_energy_metrics.storage_j, node, joules->storage);
    pf_metrics_set_for(metrics, &pf_energy_metrics.network_j, node, joules->network);
}

pf_power pf_cluster_report_energy(const pf_cluster *cluster, double span_s, pf_metrics *metrics)
{
    const pf_power *power = &cluster->setup->seeding.power;
    pf_power total = {0};
    /* The store's manager has a further node. */
    if (cluster->striping)
        total = (pf_power){.idle = power->idle * span_s,
                           .storage = power->storage * cluster->servers.manager_work_s};
    for (guint i = 0; i < cluster->count; i++) {
        const pf_node *node = &cluster->nodes[i];
        if (node->site)
            pf_site_account(node->site);
        double network_s = (node->host->out->moved_bytes + node->host->in->moved_bytes) /
                           cluster->setup->hardware.network.bandwidth;
        const pf_power joules = {
            power->idle * span_s, power->compute * (node->site ? node->site->computing_s : 0),
            power->storage * fmin(node->server ? node->server->work_s : 0, span_s),
            power->network * fmin(network_s, span_s)};
        pf_tally_add(&total, &joules, sizeof total, sizeof total);
        pf_energy_report(&joules, node->host->name, metrics);
    }
    return total;
}
