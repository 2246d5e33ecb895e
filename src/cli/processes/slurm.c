#include "cli/processes/slurm.h"

#include "baselines/parts.h"
#include "cli/processes/interrupt.h"
#include "cli/processes/workers.h"
#include "formats/io/json.h"
#include "formats/io/output.h"
#include "simulation/parts.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

/* Slurm counts each task against MaxJobCount, which is 10,000 for all users unless it is raised. */
enum { MOST_TASKS = 1000 };
/* A controller that restarts or is busy refuses for a while. */
enum { MOST_REFUSALS = 20 };
#define FIRST_PAUSE_S 0.5
#define LONGEST_PAUSE_S 15.0

/* A user's defaults for squeue and scancel would hide our tasks, or ask before each cancellation.
 */
static char **plain_environment(void)
{
    g_auto(GStrv) names = g_listenv();
    char **environment = g_get_environ();
    for (char **name = names; *name; name++)
        if (g_str_has_prefix(*name, "SQUEUE_") || g_str_has_prefix(*name, "SCANCEL_"))
            environment = g_environ_unsetenv(environment, *name);
    return environment;
}

/* Its standard output, which the caller frees; or NULL. `environment` may be NULL. */
static char *ask(const char *const *command, char **environment, pf_error *err)
{
    g_autofree char *output = NULL;
    g_autofree char *complaint = NULL;
    g_autoptr(GError) fault = NULL;
    g_auto(GStrv) plain = plain_environment();
    int status = 0;
    if (!g_spawn_sync(NULL, (char **)command, environment ? environment : plain,
                      G_SPAWN_SEARCH_PATH, NULL, NULL, &output, &complaint, &status, &fault))
        pf_fail(err,
                "%s cannot be started (%s); run this on a login node of the cluster, or leave "
                "--executor out",
                command[0], fault->message);
    else if (status != 0)
        pf_fail(err, "%s refused: %s; check the cluster, --partition, --time and --memory",
                command[0], g_strdelimit(g_strstrip(complaint), "\n", ' '));
    return fault || status ? NULL : g_steal_pointer(&output);
}

static guint64 setting_in(const char *config, const char *pattern)
{
    g_autoptr(GRegex) regex = g_regex_new(pattern, 0, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    g_autofree char *number =
        g_regex_match(regex, config, 0, &match) ? g_match_info_fetch(match, 1) : NULL;
    return number ? g_ascii_strtoull(number, NULL, 10) : G_MAXUINT64;
}

/* 0 on failure. */
static guint array_limit(pf_error *err)
{
    g_autofree char *config =
        ask((const char *const[]){"scontrol", "show", "config", NULL}, NULL, err);
    if (!config)
        return 0;
    guint64 limit = MIN(setting_in(config, "MaxArraySize\\s*=\\s*(\\d+)"),
                        setting_in(config, "max_array_tasks=(\\d+)"));
    if (!limit)
        pf_fail(err, "the cluster allows no job arrays, since MaxArraySize is 0; have it raised, "
                     "or leave --executor out");
    limit = MIN(limit, setting_in(config, "MaxJobCount\\s*=\\s*(\\d+)") / 2 + 1);
    return (guint)MIN(limit, MOST_TASKS);
}

static char *name_of(const pf_sweep *sweep)
{
    return g_strconcat("petaflow-", sweep->id, NULL);
}

static int wait_for_tasks(const pf_sweep *sweep, int most_refusals, pf_error *err)
{
    g_autofree char *name = name_of(sweep);
    g_autofree char *user = g_strdup_printf("%u", getuid());
    bool is_cancelled = false;
    int refusals = 0;
    for (double pause_s = FIRST_PAUSE_S;; pause_s = MIN(pause_s * 1.2, LONGEST_PAUSE_S)) {
        g_auto(pf_error) refusal = {0};
        if (pf_is_interrupted() && !is_cancelled) {
            g_free(ask((const char *const[]){"scancel", "--name", name, "--user", user, NULL}, NULL,
                       &refusal));
            is_cancelled = true;
            pause_s = FIRST_PAUSE_S;
        }
        g_autofree char *jobs =
            ask((const char *const[]){"squeue", "--noheader", "--all",
                                      "--states=PD,CF,R,S,ST,CG,RQ,RF,RS,SI,SO", "--format=%i",
                                      "--name", name, "--user", user, NULL},
                NULL, &refusal);
        if (jobs && !*g_strstrip(jobs))
            return 0;
        refusals = jobs ? 0 : refusals + 1;
        if (refusals > most_refusals) {
            pf_error_copy(err, &refusal, "");
            return -1;
        }
        usleep((useconds_t)(pause_s * 1e6)); /* which a signal ends */
    }
}

static int settle(const pf_executor *executor, const pf_sweep *sweep, pf_error *err)
{
    (void)executor;
    return wait_for_tasks(sweep, 0, err);
}

static cJSON *texts_as_json(const char *const *texts)
{
    return cJSON_CreateStringArray(texts, (int)g_strv_length((char **)texts));
}

static char *plan_for(const pf_sweep *sweep, pf_trial *const *trials, guint count)
{
    g_autoptr(cJSON) plan = cJSON_CreateObject();
    g_autofree char *folder = g_get_current_dir();
    cJSON_AddStringToObject(plan, "folder", folder);
    cJSON_AddStringToObject(plan, "scenario", sweep->terms.scenario);
    cJSON_AddStringToObject(plan, "sweep", sweep->id);
    cJSON_AddItemToObject(plan, "plugins",
                          texts_as_json(pf_registry_plugins(sweep->terms.registry)));
    cJSON *list = cJSON_AddArrayToObject(plan, "trials");
    for (guint i = 0; i < count; i++) {
        cJSON *item = cJSON_CreateObject();
        cJSON_AddItemToObject(item, "set", texts_as_json(trials[i]->request.assignments));
        cJSON_AddNumberToObject(item, "point", (double)trials[i]->point.point);
        cJSON_AddStringToObject(item, "settings", trials[i]->point.settings);
        cJSON_AddStringToObject(item, "fingerprint", trials[i]->point.fingerprint);
        cJSON_AddItemToArray(list, item);
    }
    return pf_json_text(plan, true);
}

static void add_option(GStrvBuilder *command, const char *name, const char *value)
{
    g_autofree char *option = g_strconcat(name, "=", value, NULL);
    if (value)
        g_strv_builder_add(command, option);
}

/* Returns the array's id, which the caller frees; or NULL. */
static char *submit(const pf_slurm *slurm, const pf_sweep *sweep, const char *folder, guint count,
                    pf_error *err)
{
    g_autofree char *name = name_of(sweep);
    g_autofree char *script = g_build_filename(folder, "task.sh", NULL);
    g_autofree char *tasks =
        g_strdup_printf("0-%u%%%u", count - 1, sweep->terms.jobs ? sweep->terms.jobs : count);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_strv_builder_add_many(builder, "sbatch", "--parsable", "--export=ALL", "--ntasks=1",
                            "--output=%A_%a.log", "--error=%A_%a.log", NULL);
    add_option(builder, "--job-name", name);
    add_option(builder, "--chdir", folder);
    add_option(builder, "--array", tasks);
    add_option(builder, "--partition", slurm->partition);
    add_option(builder, "--time", slurm->time);
    add_option(builder, "--mem", slurm->memory);
    g_strv_builder_add(builder, script);
    g_auto(GStrv) command = g_strv_builder_end(builder);
    g_auto(GStrv) environment =
        g_environ_setenv(g_get_environ(), "PETAFLOW_DB", sweep->terms.database, TRUE);
    char *answer = ask((const char *const *)command, environment, err);
    if (answer)
        answer[strspn(answer, G_CSET_DIGITS)] = '\0';
    return answer;
}

/* A task says nothing unless it fails, or Slurm ends it. */
static void read_logs(const char *folder, const char *array, pf_trial *const *trials, guint count)
{
    for (guint i = 0; i < count; i++) {
        g_autofree char *path = g_strdup_printf("%s/%s_%u.log", folder, array, i);
        g_autofree char *log = NULL;
        bool has_log = g_file_get_contents(path, &log, NULL, NULL);
        trials[i]->failure =
            has_log && *g_strstrip(log)
                ? g_strdup(log)
                : g_strdup_printf("Slurm's task %s_%u left no word; it was cancelled or killed, or "
                                  "its node cannot reach %s",
                                  array, i, folder);
        g_remove(path);
    }
}

static int run_array(const pf_slurm *slurm, const pf_sweep *sweep, const char *folder,
                     pf_trial *const *trials, guint count, pf_error *err)
{
    g_autofree char *plan_path = g_build_filename(folder, "plan.json", NULL);
    g_autofree char *script_path = g_build_filename(folder, "task.sh", NULL);
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *quoted = g_shell_quote(program ? program : "petaflow");
    g_autofree char *script =
        g_strdup_printf("#!/bin/sh\nexec %s sweep --task plan.json\n", quoted);
    g_autofree char *plan = plan_for(sweep, trials, count);
    g_autofree char *array = pf_write_file(plan_path, plan, strlen(plan), err) == 0 &&
                                     pf_write_file(script_path, script, strlen(script), err) == 0
                                 ? submit(slurm, sweep, folder, count, err)
                                 : NULL;
    if (array && wait_for_tasks(sweep, MOST_REFUSALS, err) < 0)
        return pf_fail_as(err, PF_ERROR_SYSTEM,
                          "Slurm's array %s may still be running; the same command waits for it",
                          array);
    if (array)
        read_logs(folder, array, trials, count);
    g_remove(plan_path);
    g_remove(script_path);
    return array ? 0 : -1;
}

static int run(const pf_executor *executor, const pf_sweep *sweep, const GPtrArray *trials,
               pf_error *err)
{
    guint limit = array_limit(err);
    g_autofree char *name = name_of(sweep);
    g_autofree char *folder = g_canonicalize_filename(name, NULL);
    if (!limit || pf_make_folder(folder, 0700, err) < 0)
        return -1;
    int status = 0;
    for (guint first = 0; status == 0 && first < trials->len && !pf_is_interrupted();
         first += limit) {
        guint count = MIN(limit, trials->len - first);
        status = run_array((const pf_slurm *)executor, sweep, folder,
                           (pf_trial *const *)trials->pdata + first, count, err);
        if (status == 0 && sweep->terms.progress)
            sweep->terms.progress(first + count, trials->len);
    }
    g_rmdir(folder);
    return status;
}

const pf_executor pf_slurm_executor = {settle, run};

static const char *text_in(const cJSON *object, const char *key)
{
    const char *text = cJSON_GetStringValue(cJSON_GetObjectItem(object, key));
    return text ? text : "";
}

static GStrv texts_in(const cJSON *object, const char *key)
{
    g_autoptr(GStrvBuilder) texts = g_strv_builder_new();
    const cJSON *item = NULL;
    cJSON_ArrayForEach(item, cJSON_GetObjectItem(object, key))
        g_strv_builder_add_many(texts, cJSON_GetStringValue(item), NULL);
    return g_strv_builder_end(texts);
}

int pf_slurm_run_task(const char *plan, const char *database, pf_error *err)
{
    size_t before = err->count;
    g_autoptr(pf_document) document = NULL;
    const char *task = g_getenv("SLURM_ARRAY_TASK_ID");
    guint64 index = 0;
    if (pf_json_read(&document, plan, err) < 0)
        return -1;
    const cJSON *root = document->root;
    const cJSON *item = task && g_ascii_string_to_unsigned(task, 10, 0, MOST_TASKS, &index, NULL)
                            ? cJSON_GetArrayItem(cJSON_GetObjectItem(root, "trials"), (int)index)
                            : NULL;
    if (!item || !(pf_json_number_of(item, "point") >= 1 && pf_json_number_of(item, "point") < 1e9))
        return pf_fail(
            err, "%s: has no trial for $SLURM_ARRAY_TASK_ID; only Slurm's tasks use --task", plan);
    if (g_chdir(text_in(root, "folder")) < 0)
        return pf_fail(err, "%s: %s; start the sweep in a folder that the nodes share",
                       text_in(root, "folder"), g_strerror(errno));
    g_auto(GStrv) plugins = texts_in(root, "plugins");
    g_auto(GStrv) assignments = texts_in(item, "set");
    g_autoptr(pf_registry) registry = pf_standard_registry();
    for (char **path = plugins; *path; path++)
        if (pf_plugin_load(registry, *path, err) < 0)
            return -1;
    const pf_trial *trial = &(pf_trial){
        .request = {text_in(root, "scenario"), (const char *const *)assignments, NULL, registry},
        .point = {text_in(root, "sweep"), (int64_t)pf_json_number_of(item, "point"),
                  text_in(item, "settings"), text_in(item, "fingerprint")},
        .database = database};
    cJSON_Delete(pf_trial_run(&trial, &pf_workers, err));
    return pf_error_since(err, before);
}
