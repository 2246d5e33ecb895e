#include "study/report/report.h"

#include "cli/command.h"
#include "cli/print.h"
#include "formats/io/output.h"
#include "study/figures.h"

static const pf_flag output_flag = {.name = "--output",
                                    .alias = "-o",
                                    .is_required = true,
                                    .value = "FILE.html",
                                    .help = "Where to write it. Required."};
static const pf_flag sweep_flag = {.name = "--sweep",
                                   .value = "ID",
                                   .help =
                                       "In place of runs: the id that sweep or search printed."};

static const pf_flag metric_flag = {
    .name = "--metric",
    .value = "NAME",
    .repeats = true,
    .help = "What to lead with, in place of the usual: a metric, or one over another as A/B."};

static void run(const pf_arguments *arguments, pf_error *err)
{
    const char *path = pf_argument(arguments, &output_flag);
    const char *sweep = pf_argument(arguments, &sweep_flag);
    const char *database = pf_argument_database(arguments);
    if (pf_same_file(path, database))
        pf_fail(err, "%s: this would overwrite the database; name another output", path);
    else if (sweep && arguments->operands[0])
        pf_fail(err, "report takes runs or --sweep; leave one of them out");
    const char *const *figures = pf_argument_list(arguments, &metric_flag);
    for (const char *const *figure = figures; *figure; figure++)
        pf_figure_check(*figure, metric_flag.name, err);
    g_autoptr(pf_store) store =
        err->count ? NULL : pf_argument_store(arguments, PF_STORE_READ, err);
    g_auto(pf_output) output = {0};
    if (!store || pf_output_open(&output, path, err) < 0 ||
        pf_report_write(output.stream, store,
                        &(pf_report_terms){arguments->operands, sweep, figures}, err) < 0 ||
        pf_output_commit(&output, err) < 0)
        return;
    g_autofree char *name = g_filename_display_name(path);
    if (pf_argument(arguments, &pf_flag_json)) {
        cJSON *tree = cJSON_CreateObject();
        cJSON_AddStringToObject(tree, "file", name);
        pf_print_json(tree, err);
    } else {
        printf("The report is in %s. Any browser opens it, with no network.\n", name);
    }
}

static const pf_flag *const flags[] = {&output_flag, &sweep_flag,   &metric_flag,
                                       &pf_flag_db,  &pf_flag_json, NULL};

const pf_command pf_command_report = {
    .name = "report",
    .operands = "[RUN...]",
    .summary = "Write one HTML file with the answer, the bottleneck and charts",
    .details = "Without a run, it takes the last, or the whole sweep that this belongs to. Several "
               "runs are also compared.",
    .flags = flags,
    .most_operands = G_MAXUINT,
    .run = run};
