#include "study/sweep/sweep.h"

#include "base/note.h"
#include "formats/io/json.h"
#include "results/notes.h"
#include "results/queries.h"
#include "simulation/components.h"
#include "simulation/origin.h"
#include "study/run_notes.h"

#include <math.h>
#include <string.h>

enum { ID_LENGTH = 10 };

static pf_point *add_point(pf_sweep *sweep, GStrv settings)
{
    pf_point *point = g_new(pf_point, 1);
    *point = (pf_point){settings, g_ptr_array_new_with_free_func(pf_trial_free),
                        g_ptr_array_new_with_free_func((GDestroyNotify)pf_metrics_free)};
    g_ptr_array_add(sweep->points, point);
    return point;
}

static void add_trial(pf_point *point, const pf_trial *trial)
{
    g_ptr_array_add(point->trials, g_memdup2(trial, sizeof *trial));
    g_ptr_array_add(point->metrics, NULL);
}

static void free_point(void *memory)
{
    pf_point *point = memory;
    g_strfreev(point->settings);
    g_ptr_array_unref(point->trials);
    g_ptr_array_unref(point->metrics);
    g_free(point);
}

pf_sweep *pf_sweep_new(const pf_sweep_terms *terms)
{
    return g_memdup2(
        &(pf_sweep){.terms = *terms, .points = g_ptr_array_new_with_free_func(free_point)},
        sizeof(pf_sweep));
}

void pf_sweep_free(pf_sweep *sweep)
{
    if (!sweep)
        return;
    g_ptr_array_unref(sweep->points);
    g_free(sweep->id);
    g_free(sweep->program);
    g_free(sweep);
}

/* `last` may be NULL. */
static pf_run_request request_for(const pf_sweep_terms *terms, GStrv settings, const char *last)
{
    g_autoptr(GStrvBuilder) all = g_strv_builder_new();
    if (terms->fixed)
        g_strv_builder_addv(all, (const char **)terms->fixed);
    g_strv_builder_addv(all, (const char **)settings);
    g_strv_builder_add_many(all, last, NULL);
    return (pf_run_request){terms->scenario, (const char *const *)g_strv_builder_end(all),
                            terms->tree, terms->registry};
}

static char *settings_as_json(GStrv settings)
{
    g_autoptr(cJSON) object = cJSON_CreateObject();
    for (; *settings; settings++) {
        g_autofree char *key = g_strndup(*settings, strcspn(*settings, "="));
        cJSON_AddStringToObject(object, key, *settings + strlen(key) + 1);
    }
    return pf_json_text(object, false);
}

/* The points and trials that one call adds. */
typedef struct batch {
    pf_sweep *sweep;
    guint first_point;
    GPtrArray *pending; /* pf_trial * */
    guint ended;
    pf_error *err;
} batch;

static void on_checked(void *context, guint index, const cJSON *result, const pf_error *problems)
{
    const batch *own = context;
    const pf_sweep_terms *terms = &own->sweep->terms;
    pf_point *point = pf_point_at(own->sweep, own->first_point + index);
    /* An interrupt ends the checks too, and is reported once. */
    if (!pf_runner_is_stopped(terms->runner))
        pf_error_copy(own->err, problems, "");
    for (guint i = 0; result && i < terms->seeds; i++) {
        int64_t seed = (int64_t)pf_json_number_of(result, "seed") + i;
        g_autofree char *choice = g_strdup_printf("seed=%" G_GINT64_FORMAT, seed);
        const char *experiment = cJSON_GetObjectItem(result, "experiment")->valuestring;
        add_trial(point,
                  &(pf_trial){.request = request_for(terms, point->settings, choice),
                              .point = {.point = own->first_point + index + 1,
                                        .settings = settings_as_json(point->settings),
                                        .fingerprint = pf_trial_fingerprint(experiment, seed)},
                              .database = terms->database,
                              .program = own->sweep->program,
                              .seed = seed});
    }
}

static int check_points(batch *own, const GPtrArray *settings)
{
    size_t before = own->err->count;
    const pf_sweep_terms *terms = &own->sweep->terms;
    g_autoptr(GPtrArray) checks = g_ptr_array_new_with_free_func(pf_trial_free);
    for (guint i = 0; i < settings->len; i++) {
        const pf_trial check = {.request = request_for(terms, settings->pdata[i], NULL),
                                .program = own->sweep->program};
        g_ptr_array_add(checks, g_memdup2(&check, sizeof check));
        add_point(own->sweep, g_strdupv(settings->pdata[i]));
    }
    pf_runner_each(terms->runner,
                   &(pf_task_list){pf_trial_check, checks->pdata, sizeof(pf_trial *), checks->len,
                                   terms->executor ? 0 : terms->jobs, on_checked, own});
    return pf_error_since(own->err, before);
}

static void list_trials(batch *own)
{
    pf_sweep *sweep = own->sweep;
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);
    for (guint i = own->first_point; i < sweep->points->len; i++)
        g_ptr_array_extend(own->pending, pf_point_at(sweep, i)->trials, NULL, NULL);
    for (guint i = 0; i < own->pending->len; i++) {
        const pf_point_record *point = &((pf_trial *)own->pending->pdata[i])->point;
        g_checksum_update(sum, (const guchar *)point->fingerprint, -1);
        g_checksum_update(sum, (const guchar *)point->settings, -1);
    }
    if (sweep->terms.purpose)
        g_checksum_update(sum, (const guchar *)sweep->terms.purpose, -1);
    if (!sweep->id && sweep->terms.database)
        sweep->id = g_strndup(g_checksum_get_string(sum), ID_LENGTH);
    for (guint i = 0; i < own->pending->len; i++)
        ((pf_trial *)own->pending->pdata[i])->point.sweep = sweep->id;
}

static pf_metrics **metrics_of(const pf_sweep *sweep, const pf_trial *trial)
{
    const pf_point *point = pf_point_at(sweep, (guint)trial->point.point - 1);
    const pf_trial *first = point->trials->pdata[0];
    return (pf_metrics **)&point->metrics->pdata[trial->seed - first->seed];
}

/* What the database knows of the runs that it has made for any sweep. */
typedef struct ledger {
    GHashTable *done;     /* fingerprint to run */
    GHashTable *linked;   /* "SWEEP POINT FINGERPRINT" of those */
    GHashTable *failures; /* fingerprint to the latest message */
} ledger;

static void enter_row(void *context, const pf_cell *row)
{
    const ledger *known = context;
    const char *fingerprint = row[PF_AT_FINGERPRINT].text;
    if (!fingerprint)
        return;
    if (g_strcmp0(row[PF_AT_STATUS].text, "done") != 0) {
        g_hash_table_insert(known->failures, g_strdup(fingerprint),
                            g_strdup(row[PF_AT_MESSAGE].text));
        return;
    }
    g_hash_table_insert(known->done, g_strdup(fingerprint),
                        GSIZE_TO_POINTER((gsize)pf_cell_integer(&row[PF_AT_RUN])));
    g_hash_table_add(known->linked, g_strjoin(" ", fingerprint, row[PF_AT_SWEEP].text,
                                              row[PF_AT_POINT].text, NULL));
}

static int adopt(const batch *own, pf_store *store, const ledger *known, pf_trial *trial)
{
    g_autofree char *link = g_strdup_printf("%s %s %" G_GINT64_FORMAT, trial->point.fingerprint,
                                            trial->point.sweep, trial->point.point);
    g_clear_pointer(&trial->failure, g_free);
    pf_metrics *metrics = *metrics_of(own->sweep, trial) =
        pf_store_metrics(store, trial->run, own->err);
    if (!metrics || !(trial->notes = pf_store_notes(store, trial->run, own->err)))
        return -1;
    return g_hash_table_contains(known->linked, link)
               ? 0
               : pf_store_append(store, trial->run, &pf_point_records, &trial->point, 1, own->err);
}

/* Takes each trial that is done off the pending ones. The store is closed again, since a connection
 * must not pass through a fork. */
static int collect(batch *own, bool has_run)
{
    g_autoptr(pf_store) store = NULL;
    g_autoptr(GHashTable) done = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) linked = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GHashTable) failures = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    ledger known = {done, linked, failures};
    if (pf_store_open(&store, pf_whole_schema(), own->sweep->terms.database, PF_STORE_WRITE,
                      own->err) < 0 ||
        pf_store_all_points(store, &(pf_row_visitor){.row = enter_row, .context = &known},
                            own->err) < 0)
        return -1;
    guint kept = 0;
    for (guint i = 0; i < own->pending->len; i++) {
        pf_trial *trial = own->pending->pdata[i];
        const char *message =
            has_run ? g_hash_table_lookup(failures, trial->point.fingerprint) : NULL;
        trial->run = (int64_t)GPOINTER_TO_SIZE(g_hash_table_lookup(done, trial->point.fingerprint));
        if (trial->run && adopt(own, store, &known, trial) < 0)
            return -1;
        if (!trial->run && message) {
            g_free(trial->failure);
            trial->failure = g_strdup(message);
        }
        if (!trial->run)
            own->pending->pdata[kept++] = trial;
    }
    own->sweep->reused += has_run ? 0 : own->pending->len - kept;
    g_ptr_array_set_size(own->pending, (int)kept);
    return 0;
}

static void on_ended(void *context, guint index, const cJSON *result, const pf_error *problems)
{
    batch *own = context;
    pf_trial *trial = own->pending->pdata[index];
    trial->run = result ? (int64_t)pf_json_number_of(result, "run") : 0;
    trial->failure = problems->count ? pf_error_text(problems) : NULL;
    trial->notes = pf_notes_as_json(problems);
    *metrics_of(own->sweep, trial) = pf_metrics_from_json(cJSON_GetObjectItem(result, "metrics"));
    if (own->sweep->terms.progress)
        own->sweep->terms.progress(++own->ended, own->pending->len);
}

static int execute(batch *own)
{
    const pf_sweep_terms *terms = &own->sweep->terms;
    const pf_executor *executor = terms->executor;
    list_trials(own);
    if ((executor && executor->settle(executor, own->sweep, own->err) < 0) ||
        (terms->database && collect(own, false) < 0))
        return -1;
    if (!own->pending->len)
        return 0;
    if (executor)
        return executor->run(executor, own->sweep, own->pending, own->err) < 0 ? -1
                                                                               : collect(own, true);
    pf_runner_each(terms->runner,
                   &(pf_task_list){pf_trial_run, own->pending->pdata, sizeof(pf_trial *),
                                   own->pending->len, terms->jobs, on_ended, own});
    /* Opening it marks the runs whose process has died. */
    g_autoptr(pf_store) store = NULL;
    g_auto(pf_error) unused = {0};
    if (terms->database &&
        pf_store_open(&store, pf_whole_schema(), terms->database, PF_STORE_READ, &unused) == 0)
        pf_store_gather(store, own->err);
    return 0;
}

/* A search adds points in rounds, all of which must come from the same files. */
static int require_unchanged(const batch *own)
{
    if (!own->first_point)
        return 0;
    const pf_trial *first = pf_point_at(own->sweep, 0)->trials->pdata[0];
    g_auto(pf_error) remarks = {0};
    g_autoptr(cJSON) result =
        pf_runner_call(own->sweep->terms.runner, pf_trial_check, &first, &remarks);
    pf_error_copy(own->err, &remarks, "");
    if (!result)
        return pf_error_since(&remarks, 0);
    return pf_trial_require_experiment(
        first, cJSON_GetObjectItem(result, "experiment")->valuestring, first->seed, own->err);
}

int pf_sweep_run(pf_sweep *sweep, const GPtrArray *settings, pf_error *err)
{
    g_autoptr(GPtrArray) pending = g_ptr_array_new();
    batch own = {sweep, sweep->points->len, pending, 0, err};
    const pf_runner *runner = sweep->terms.runner;
    sweep->program = sweep->program ? sweep->program : pf_program_digest();
    if (check_points(&own, settings) < 0 ||
        (!pf_runner_is_stopped(runner) && (require_unchanged(&own) < 0 || execute(&own) < 0))) {
        /* It is too late to refuse the input once a search has stored its first runs. */
        pf_error_raise(err, own.first_point ? PF_ERROR_RUN : PF_ERROR_NONE);
        return -1;
    }
    return pf_runner_is_stopped(runner)
               ? pf_fail_as(err, PF_ERROR_INTERRUPTED,
                            "interrupted; the same command goes on from the runs that are done")
               : 0;
}

int pf_sweep_name_failures(const pf_sweep *sweep, pf_error *err)
{
    size_t before = err->count;
    for (guint i = 0; i < sweep->points->len; i++) {
        const pf_point *point = pf_point_at(sweep, i);
        g_autofree char *name = g_strjoinv(" ", point->settings);
        for (guint j = 0; j < point->trials->len; j++) {
            const pf_trial *trial = point->trials->pdata[j];
            const char *cause = trial->failure ? trial->failure : "it did not end";
            if (!point->metrics->pdata[j])
                pf_fail_run(err, "%s%sseed %" G_GINT64_FORMAT " failed: %.*s", name,
                            *name ? ", " : "", trial->seed, (int)strcspn(cause, "\n"), cause);
        }
    }
    return pf_error_since(err, before);
}

guint pf_point_done(const pf_point *point)
{
    guint done = 0;
    for (guint i = 0; i < point->metrics->len; i++)
        done += point->metrics->pdata[i] != NULL;
    return done;
}

void pf_sweep_tell_notes(const pf_sweep *sweep, pf_error *err)
{
    g_autoptr(pf_run_notes) notes = pf_run_notes_new();
    guint runs = 0, done = 0;
    for (guint i = 0; i < sweep->points->len; i++) {
        const pf_point *point = pf_point_at(sweep, i);
        g_autofree char *name = g_strjoinv(" ", point->settings);
        for (guint j = 0; j < point->trials->len; j++)
            if (point->metrics->pdata[j])
                pf_run_notes_add(notes, ((const pf_trial *)point->trials->pdata[j])->notes, name);
        runs += MAX(point->trials->len, sweep->terms.seeds);
        done += pf_point_done(point);
    }
    if (done < runs)
        pf_note(err, PF_NOTE_RUNS_LEFT_OUT,
                "%u of the %u runs did not finish, and are left out of the figures", runs - done,
                runs);
    pf_run_notes_tell(notes, err);
    pf_sweep_note_idle_axes(sweep, err);
}

static GStrv settings_from_json(const char *text)
{
    g_autoptr(cJSON) object = cJSON_Parse(text);
    g_autoptr(GStrvBuilder) settings = g_strv_builder_new();
    for (const cJSON *item = object ? object->child : NULL; item; item = item->next) {
        g_autofree char *setting =
            g_strconcat(item->string ? item->string : "", "=", item->valuestring, NULL);
        g_strv_builder_add(settings, setting);
    }
    return g_strv_builder_end(settings);
}

/* The rows come point by point, and seed by seed with one that is done first. */
static void read_trial(void *context, const pf_cell *row)
{
    pf_sweep *sweep = context;
    bool is_done = g_strcmp0(row[PF_AT_STATUS].text, "done") == 0;
    pf_trial trial = {.point.point = pf_cell_integer(&row[PF_AT_POINT]),
                      .seed = pf_cell_integer(&row[PF_AT_SEED]),
                      .run = pf_cell_integer(&row[PF_AT_RUN])};
    pf_point *point = sweep->points->len ? pf_point_at(sweep, sweep->points->len - 1) : NULL;
    const pf_trial *last = point ? point->trials->pdata[point->trials->len - 1] : NULL;
    if (!last || last->point.point != trial.point.point)
        point = add_point(sweep, settings_from_json(row[PF_AT_SETTINGS].text));
    else if (last->seed == trial.seed)
        return;
    trial.failure =
        is_done ? NULL
                : g_strdup(row[PF_AT_MESSAGE].text ? row[PF_AT_MESSAGE].text : "it did not end");
    add_trial(point, &trial);
}

pf_sweep *pf_sweep_read(pf_store *store, const char *id, pf_error *err)
{
    g_autoptr(pf_sweep) sweep = pf_sweep_new(&(pf_sweep_terms){0});
    sweep->id = g_strdup(id);
    if (pf_store_sweep_points(store, id, &(pf_row_visitor){.row = read_trial, .context = sweep},
                              err) < 0)
        return NULL;
    if (!sweep->points->len) {
        pf_fail(err, "%s: there is no sweep \"%s\"; give the id that sweep or search printed",
                pf_store_name(store), id);
        return NULL;
    }
    for (guint i = 0; i < sweep->points->len; i++) {
        const pf_point *point = pf_point_at(sweep, i);
        sweep->terms.seeds = MAX(sweep->terms.seeds, point->trials->len);
        for (guint j = 0; j < point->trials->len; j++) {
            pf_trial *trial = point->trials->pdata[j];
            if (!trial->failure &&
                (!(point->metrics->pdata[j] = pf_store_metrics(store, trial->run, err)) ||
                 !(trial->notes = pf_store_notes(store, trial->run, err))))
                return NULL;
        }
    }
    return g_steal_pointer(&sweep);
}

GPtrArray *pf_sweep_groups(const pf_sweep *sweep)
{
    GPtrArray *groups = g_ptr_array_new();
    for (guint i = 0; i < sweep->points->len; i++)
        g_ptr_array_add(groups, pf_point_at(sweep, i)->metrics);
    return groups;
}

double *pf_sweep_scores(const pf_sweep *sweep, const pf_aim *aims, guint count)
{
    double *scores = g_new(double, (size_t)sweep->points->len *count + 1);
    for (guint i = 0; i < sweep->points->len * count; i++) {
        const GPtrArray *runs = pf_point_at(sweep, i / count)->metrics;
        const pf_interval interval = pf_figure_interval(aims[i % count].figure, runs);
        scores[i] = interval.count < runs->len   ? NAN
                    : aims[i % count].wants_more ? -interval.mean
                                                 : interval.mean;
    }
    return scores;
}
