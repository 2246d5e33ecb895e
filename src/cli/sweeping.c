#include "cli/sweeping.h"

#include "base/note.h"
#include "cli/print.h"
#include "cli/processes/interrupt.h"
#include "cli/processes/workers.h"
#include "study/sweep/points.h"
#include "study/sweep/sweep_table.h"

#include <unistd.h>

/* Each takes a process and a pipe, and a process may have 1,024 files open. */
enum { MOST_JOBS = 1000, HEADLINES = 4 };

const pf_flag pf_flag_seeds = {
    .name = "--seeds",
    .value = "N",
    .help =
        "Runs at each point, from the scenario's seed upwards. Two or more give 95% intervals."};
const pf_flag pf_flag_jobs = {.name = "--jobs",
                              .alias = "-j",
                              .value = "N",
                              .help = "Runs at once. If left out, one a core; with Slurm, all."};
const pf_flag pf_flag_metric = {.name = "--metric",
                                .value = "NAME",
                                .repeats = true,
                                .help =
                                    "A column of the table: a metric, or one over another as A/B."};
const pf_flag pf_flag_executor = {
    .name = "--executor",
    .value = "local|slurm",
    .help = "Slurm needs a PostgreSQL database, and a working folder that its nodes share."};
const pf_flag pf_flag_partition = {.name = "--partition", .value = "NAME", .help = "For Slurm."};
const pf_flag pf_flag_time = {
    .name = "--time", .value = "LIMIT", .help = "For Slurm: of each run, as sbatch takes it."};
const pf_flag pf_flag_memory = {.name = "--memory",
                                .alias = "--mem",
                                .value = "SIZE",
                                .help = "For Slurm: of each run, such as 2G."};

static int read_count(guint *out, const pf_arguments *arguments, const pf_flag *flag, guint most,
                      pf_error *err)
{
    const char *text = pf_argument(arguments, flag);
    guint64 count = *out;
    if (text && !g_ascii_string_to_unsigned(text, 10, 1, most, &count, NULL))
        return pf_fail(err, "%s %s: is out of range; give a whole number from 1 to %u", flag->name,
                       text, most);
    *out = (guint)count;
    return 0;
}

static void show_progress(guint ended, guint count)
{
    if (isatty(STDERR_FILENO))
        fprintf(stderr, ended < count ? "\r%u of %u runs have ended\033[K" : "\r\033[K", ended,
                count);
}

static void choose_executor(pf_sweeping *self, pf_sweep_terms *terms, pf_error *err)
{
    const char *name = pf_argument(self->arguments, &pf_flag_executor);
    self->slurm = (pf_slurm){pf_slurm_executor, pf_argument(self->arguments, &pf_flag_partition),
                             pf_argument(self->arguments, &pf_flag_time),
                             pf_argument(self->arguments, &pf_flag_memory)};
    terms->executor = g_strcmp0(name, "slurm") == 0 ? &self->slurm.executor : NULL;
    if (name && !terms->executor && !g_str_equal(name, "local"))
        pf_fail(err, "--executor %s: is unknown; give local or slurm", name);
    else if (!terms->executor && (self->slurm.partition || self->slurm.time || self->slurm.memory))
        pf_fail(err, "--partition, --time and --memory are for Slurm; add --executor slurm, or "
                     "leave them out");
    else if (terms->executor && !pf_store_is_server(terms->database))
        pf_fail(err, "--executor slurm: its nodes cannot share a SQLite file; put a postgresql:// "
                     "URL in $PETAFLOW_DB");
}

int pf_sweeping_open(pf_sweeping *self, const pf_arguments *arguments, const char *purpose,
                     pf_error *err)
{
    size_t before = err->count;
    *self = (pf_sweeping){.arguments = arguments, .fixed = pf_argument_assignments(arguments)};
    pf_sweep_terms terms = {.scenario = arguments->operands[0],
                            .registry = arguments->registry,
                            .runner = &pf_workers,
                            .fixed = (const char *const *)self->fixed->pdata,
                            .purpose = purpose,
                            .seeds = 1,
                            .database = pf_argument_database(arguments),
                            .progress = show_progress};
    read_count(&terms.seeds, arguments, &pf_flag_seeds, PF_MOST_RUNS, err);
    read_count(&terms.jobs, arguments, &pf_flag_jobs, MOST_JOBS, err);
    choose_executor(self, &terms, err);
    for (const char *const *name = pf_argument_list(arguments, &pf_flag_metric); *name; name++)
        pf_figure_check(*name, "--metric", err);
    self->sweep = pf_sweep_new(&terms);
    pf_interrupt_catch(true);
    pf_interrupt_be_patient(); /* with its runs, which each end by themselves */
    return pf_error_since(err, before);
}

void pf_sweeping_clear(pf_sweeping *self)
{
    g_clear_pointer(&self->sweep, pf_sweep_free);
    g_clear_pointer(&self->fixed, g_ptr_array_unref);
}

int pf_sweeping_run_grid(const pf_sweeping *self, const char *const *axes, pf_error *err)
{
    for (const char *const *axis = axes; *axis; axis++)
        if (g_str_has_prefix(*axis, "seed=") && self->sweep->terms.seeds > 1)
            return pf_fail(err, "--vary %s: --seeds chooses the seeds too; leave one of them out",
                           *axis);
    g_autoptr(GPtrArray) settings = pf_points_expand(axes, self->sweep->terms.seeds, err);
    return settings ? pf_sweep_run(self->sweep, settings, err) : -1;
}

static GStrv all_figures(const pf_sweeping *self, const char *const *figures)
{
    g_autoptr(GStrvBuilder) all = g_strv_builder_new();
    const char *const *asked = pf_argument_list(self->arguments, &pf_flag_metric);
    g_autoptr(GPtrArray) groups = pf_sweep_groups(self->sweep);
    g_autoptr(GPtrArray) headlines = pf_headlines_of(groups, *figures || *asked ? 0 : HEADLINES);
    g_strv_builder_addv(all, (const char **)figures);
    g_strv_builder_addv(all, (const char **)asked);
    for (guint i = 0; i < headlines->len; i++)
        g_strv_builder_add(all, headlines->pdata[i]);
    return g_strv_builder_end(all);
}

void pf_sweeping_print(const pf_sweeping *self, const GArray *order, const char *const *figures,
                       pf_error *err)
{
    const pf_sweep *sweep = self->sweep;
    g_auto(GStrv) all = all_figures(self, figures);
    guint columns = 0;
    g_autoptr(GPtrArray) cells = pf_sweep_cells(sweep, order, (const char *const *)all, &columns);
    pf_print_cells(cells, columns);
    g_autofree char *footer = pf_sweep_footer(sweep);
    if (footer)
        printf("\n%s\n", footer);
    pf_sweep_tell_notes(sweep, err);
    if (sweep->reused)
        pf_note(err, PF_NOTE_HINT, "%u of the %u runs were in the database already", sweep->reused,
                sweep->points->len * sweep->terms.seeds);
    g_autoptr(GString) choice = g_string_new("");
    bool is_chosen = *figures || pf_argument(self->arguments, &pf_flag_metric);
    for (char **figure = all; is_chosen && *figure; figure++) {
        g_autofree char *quoted = g_shell_quote(*figure);
        g_string_append_printf(choice, " --metric %s", strchr(*figure, '[') ? quoted : *figure);
    }
    pf_note(err, PF_NOTE_HINT, "for its curves: petaflow report --sweep %s%s -o sweep.html",
            sweep->id, choice->str);
}

cJSON *pf_sweeping_as_json(const pf_sweeping *self, const char *const *figures, pf_error *err)
{
    g_auto(GStrv) all = all_figures(self, figures);
    cJSON *tree = cJSON_CreateObject();
    cJSON_AddStringToObject(tree, "sweep", self->sweep->id);
    cJSON_AddNumberToObject(tree, "reused", self->sweep->reused);
    cJSON *points = cJSON_AddArrayToObject(tree, "points");
    for (guint i = 0; i < self->sweep->points->len; i++)
        cJSON_AddItemToArray(
            points, pf_point_as_json(pf_point_at(self->sweep, i), (const char *const *)all));
    pf_sweep_tell_notes(self->sweep, err);
    return tree;
}
