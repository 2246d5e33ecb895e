#include "catalog/account.h"
#include "catalog/content.h"
#include "catalog/did.h"
#include "catalog/removal.h"
#include "catalog/replica.h"
#include "catalog/rse.h"
#include "workload/script/steps.h"

#include <math.h>

typedef struct file_config {
    pf_setting name;
    double bytes;
    pf_settings rses;
} file_config;

typedef struct files_config {
    pf_sections files;
} files_config;

static const pf_option file_options[] = {
    {PF_KEY(file_config, name, PF_OPT_TEXT), .required = true,
     .help = "The file's name. If it exists, it gains replicas."},
    {PF_KEY(file_config, bytes, PF_OPT_QUANTITY), .unit = PF_UNIT_BYTES, .required = true,
     .help = "Its size."},
    {PF_KEY(file_config, rses, PF_OPT_TEXTS), .names = PF_NAMES_RSE, .required = true,
     .help = "The storage elements that have it."},
    {0}};
static const pf_table file_table = {.options = file_options, .size = sizeof(file_config)};
static const pf_option files_options[] = {{PF_KEY(files_config, files, PF_OPT_LIST),
                                           .table = &file_table, .required = true,
                                           .help = "The files."},
                                          {0}};

static pf_refusal add_file(pf_catalog *catalog, const file_config *config)
{
    pf_did file = pf_did_find(catalog, config->name.text);
    if (!pf_did_is_file(file))
        return PF_DID_EXISTS;
    file = file ? file : pf_file_add(catalog, config->name.text, llround(config->bytes));
    pf_refusal refusal =
        pf_file_at(catalog, file)->bytes == llround(config->bytes) ? PF_ACCEPTED : PF_SIZE_KEPT;
    for (size_t i = 0; i < config->rses.count; i++) {
        pf_id rse = pf_catalog_find_rse(catalog, config->rses.items[i].text)->id;
        if (pf_replica_find(catalog, file, rse))
            continue;
        pf_id replica = pf_replica_add(catalog, file, rse, PF_FROM_UPLOAD);
        if (pf_replica_claim_space(catalog, replica)) {
            pf_replica_register(catalog, replica);
        } else {
            pf_replica_remove(catalog, replica);
            refusal = PF_RSE_FULL;
        }
    }
    if (!pf_file_at(catalog, file)->first_replica)
        pf_file_remove(catalog, file);
    return refusal;
}

static pf_refusal add_files(pf_catalog *catalog, const pf_services *services, const void *options)
{
    (void)services;
    const pf_sections *files = &((const files_config *)options)->files;
    pf_refusal refusal = PF_ACCEPTED;
    for (size_t i = 0; (!refusal || refusal == PF_SIZE_KEPT) && i < files->count; i++) {
        pf_refusal own = add_file(catalog, files->items[i].values);
        refusal = own ? own : refusal;
    }
    return refusal;
}

PF_STEP(add_files,
        "Registers files with available, unlocked replicas. It stops at one that is refused.",
        files_config, files_options, add_files);

typedef struct collection_config {
    pf_setting name;
    int type;
    double lifetime_s;
    bool purge_replicas;
    pf_setting account;
    pf_attributes metadata;
} collection_config;

static const char *const collection_types[] = {"DATASET", "CONTAINER", NULL};
static const pf_option collection_options[] = {
    {PF_KEY(collection_config, name, PF_OPT_TEXT), .required = true, .help = "As scope:name."},
    {PF_KEY(collection_config, type, PF_OPT_CHOICE), .choices = collection_types,
     .fallback = "DATASET", .help = "A dataset holds files; a container, datasets or containers."},
    {PF_QUANTITY("lifetime", collection_config, lifetime_s, PF_UNIT_SECONDS), .unlimited = true,
     .fallback = "unlimited", .help = "Until the undertaker deletes it and its rules."},
    {PF_KEY(collection_config, purge_replicas, PF_OPT_FLAG), .fallback = "true",
     .help = "Whether those rules then purge."},
    {PF_KEY(collection_config, account, PF_OPT_TEXT), .names = PF_NAMES_ACCOUNT, .fallback = "root",
     .help = "Its owner."},
    {PF_KEY(collection_config, metadata, PF_OPT_ATTRIBUTES), .help = "For filters."},
    {0}};

static pf_refusal add_collection(pf_catalog *catalog, const pf_services *services,
                                 const void *options)
{
    (void)services;
    const collection_config *config = options;
    const pf_collection_terms terms = {config->name.text,
                                       config->type == 1,
                                       !config->purge_replicas,
                                       config->lifetime_s,
                                       pf_catalog_find_account(catalog, config->account.text),
                                       &config->metadata};
    return pf_collection_add(catalog, &terms, &(pf_did){0});
}

PF_STEP(add_collection, "Makes an open dataset or container.", collection_config,
        collection_options, add_collection);

static const pf_option close_options[] = {
    {PF_KEY(collection_config, name, PF_OPT_TEXT), .required = true, .help = "The collection."},
    {0}};

static pf_refusal close_collection(pf_catalog *catalog, const pf_services *services,
                                   const void *options)
{
    (void)services;
    return pf_collection_close(
        catalog, pf_did_find(catalog, ((const collection_config *)options)->name.text));
}

PF_STEP(close, "Nothing can be attached to a closed collection.", collection_config, close_options,
        close_collection);

typedef struct content_config {
    pf_setting parent;
    pf_settings children;
} content_config;

static const pf_option content_options[] = {
    {PF_KEY(content_config, parent, PF_OPT_TEXT), .required = true, .help = "A collection."},
    {PF_KEY(content_config, children, PF_OPT_TEXTS), .required = true,
     .help = "Files, datasets or containers."},
    {0}};

static pf_refusal change_content(pf_catalog *catalog, const content_config *config,
                                 pf_refusal (*change)(pf_catalog *, pf_did, const pf_did *, size_t))
{
    g_autofree pf_did *children = g_new(pf_did, config->children.count);
    for (size_t i = 0; i < config->children.count; i++)
        children[i] = pf_did_find(catalog, config->children.items[i].text);
    return change(catalog, pf_did_find(catalog, config->parent.text), children,
                  config->children.count);
}

static pf_refusal attach(pf_catalog *catalog, const pf_services *services, const void *options)
{
    (void)services;
    return change_content(catalog, options, pf_did_attach);
}

static pf_refusal detach(pf_catalog *catalog, const pf_services *services, const void *options)
{
    (void)services;
    return change_content(catalog, options, pf_did_detach);
}

PF_STEP(attach, "Adds children to a collection.", content_config, content_options, attach);
PF_STEP(detach, "Takes them out.", content_config, content_options, detach);

typedef struct replica_config {
    pf_setting file;
    pf_setting rse;
} replica_config;

static const pf_option replica_options[] = {
    {PF_KEY(replica_config, file, PF_OPT_TEXT), .required = true,
     .help = "A file that add_files has named."},
    {PF_KEY(replica_config, rse, PF_OPT_TEXT), .names = PF_NAMES_RSE, .required = true,
     .help = "Where its replica is."},
    {0}};

static pf_id find_replica(const pf_catalog *catalog, const replica_config *config)
{
    pf_did file = pf_did_find(catalog, config->file.text);
    return file && pf_did_is_file(file)
               ? pf_replica_find(catalog, file, pf_catalog_find_rse(catalog, config->rse.text)->id)
               : PF_NONE;
}

static pf_refusal touch(pf_catalog *catalog, const pf_services *services, const void *options)
{
    (void)services;
    pf_id replica = find_replica(catalog, options);
    if (replica)
        pf_replica_touch(catalog, replica);
    return replica ? PF_ACCEPTED : PF_NOTHING_TO_CHANGE;
}

static pf_refusal lose(pf_catalog *catalog, const pf_services *services, const void *options)
{
    (void)services;
    pf_id replica = find_replica(catalog, options);
    if (!replica)
        return PF_DID_NOT_FOUND;
    if (pf_replica_at(catalog, replica)->state != PF_REPLICA_AVAILABLE)
        return PF_NOTHING_TO_CHANGE;
    pf_replica_lose(catalog, replica);
    return PF_ACCEPTED;
}

PF_STEP(touch, "Records a read of a replica. As in Rucio, one that is not there is no error.",
        replica_config, replica_options, touch);
PF_STEP(lose, "A replica's data is lost.", replica_config, replica_options, lose);
