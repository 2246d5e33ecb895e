#include "simulation/disturbances/faults.h"

#include <math.h>

#define TARGET_KEYS                                                                                \
    {PF_KEY(pf_fault_target, link, PF_OPT_TEXT), .names = PF_NAMES_LINK,                           \
     .help = "A link of the platform."},                                                           \
        {PF_KEY(pf_fault_target, host, PF_OPT_TEXT), .names = PF_NAMES_HOST,                       \
         .help = "Or a host."},                                                                    \
    {                                                                                              \
        PF_KEY(pf_fault_target, rse_expression, PF_OPT_TEXT),                                      \
            .names = PF_NAMES_RSES, .help = "Or each storage element that matches."                \
    }

#define TIME(field) PF_KEY(pf_incident_config, field, PF_OPT_DISTRIBUTION), .unit = PF_UNIT_SECONDS

static void check_target(const pf_section *section, pf_error *err)
{
    const pf_fault_target *target = section->values;
    if ((target->link.text != NULL) + (target->host.text != NULL) +
            (target->rse_expression.text != NULL) !=
        1)
        pf_fail(err, "%s: a fault takes \"link\", \"host\" or \"rse_expression\"; give exactly one",
                section->where);
}

static const pf_option failure_options[] = {
    TARGET_KEYS,
    {PF_KEY(pf_failure_config, source, PF_OPT_TEXT), .names = PF_NAMES_RSE,
     .help = "The storage element that failing transfers come from. It goes with \"destination\", "
             "in place of a link, a host or an expression."},
    {PF_KEY(pf_failure_config, destination, PF_OPT_TEXT), .names = PF_NAMES_RSE,
     .help = "The storage element that failing transfers go to. It goes with \"source\"."},
    {PF_KEY(pf_failure_config, probability, PF_OPT_QUANTITY), .max = 1, .required = true,
     .help = "That a transfer through it fails, at a random point of the file."},
    {0}};

static void check_failure(const pf_section *section, pf_error *err)
{
    const pf_failure_config *failure = section->values;
    const pf_fault_target *target = &failure->target;
    if (!failure->source.text && !failure->destination.text)
        check_target(section, err);
    else if (!failure->source.text || !failure->destination.text || target->link.text ||
             target->host.text || target->rse_expression.text)
        pf_fail(err,
                "%s: the failures of a pair take \"source\" and \"destination\"; give both, and no "
                "other target",
                section->where);
}

static const pf_table failure_table = {
    .options = failure_options, .size = sizeof(pf_failure_config), .check = check_failure};

static const pf_option outage_options[] = {
    TARGET_KEYS,
    {TIME(start), .required = true, .help = "Of the first outage."},
    {TIME(duration), .positive = true, .unlimited = true, .required = true, .help = "Of each."},
    {TIME(interval), .positive = true, .unlimited = true, .fallback = "unlimited",
     .help = "From the end of one to the next. If unlimited, there is only one."},
    {PF_KEY(pf_incident_config, announced, PF_OPT_FLAG), .fallback = "false",
     .help =
         "For storage elements: Rucio knows of it, and neither reads, writes nor deletes there."},
    {0}};

static void check_outage(const pf_section *section, pf_error *err)
{
    const pf_incident_config *outage = section->values;
    check_target(section, err);
    if (outage->announced && !outage->target.rse_expression.text)
        pf_fail(
            err,
            "%s: only outages of storage can be announced; name the elements in \"rse_expression\"",
            section->where);
}

static const pf_table outage_table = {
    .options = outage_options, .size = sizeof(pf_incident_config), .check = check_outage};

static const pf_option loss_options[] = {
    {PF_KEY(pf_fault_target, rse_expression, PF_OPT_TEXT), .names = PF_NAMES_RSES, .required = true,
     .help = "Each element that matches has such losses."},
    {TIME(start), .required = true, .help = "The time of the first."},
    {TIME(interval), .positive = true, .unlimited = true, .fallback = "unlimited",
     .help = "Between them. If unlimited, there is only one."},
    {PF_KEY(pf_incident_config, count, PF_OPT_COUNT), .positive = true,
     .help = "Replicas lost each time, drawn at random."},
    {PF_KEY(pf_incident_config, fraction, PF_OPT_QUANTITY), .max = 1,
     .help = "Or the chance of each replica to be lost."},
    {0}};

static void check_loss(const pf_section *section, pf_error *err)
{
    const pf_incident_config *loss = section->values;
    if (!loss->count == !!isnan(loss->fraction))
        pf_fail(err, "%s: a loss takes \"count\" or \"fraction\"; give exactly one",
                section->where);
}

static const pf_table loss_table = {
    .options = loss_options, .size = sizeof(pf_incident_config), .check = check_loss};

static const pf_option faults_options[] = {
    {PF_KEY(pf_faults_config, failures, PF_OPT_LIST), .table = &failure_table,
     .help = "Transfers that fail by chance."},
    {PF_KEY(pf_faults_config, outages, PF_OPT_LIST), .table = &outage_table, .shapes_flows = true,
     .help = "Times when nothing passes. See transfers.on_outage."},
    {PF_KEY(pf_faults_config, losses, PF_OPT_LIST), .table = &loss_table,
     .help = "Replicas that vanish, and that their rules then restore."},
    {0}};

const pf_table pf_faults_table = {.options = faults_options, .size = sizeof(pf_faults_config)};
