#include "study/sweep/search.h"

#include "base/note.h"
#include "cli/print.h"
#include "cli/sweeping.h"
#include "study/sweep/points.h"

#include <math.h>
#include <string.h>

static const pf_flag vary_flag = {
    .name = "--vary",
    .setting = "vary",
    .value = "KEY=LOW..HIGH",
    .repeats = true,
    .help = "The range to search, or KEY=V1,V2,... A front takes such lists, of several keys."};
static const pf_flag goal_flag = {
    .name = "--goal",
    .setting = "goal",
    .value = "CONDITION",
    .help = "Such as 'jobs.done_share>=99%' or 'transfers.last_end_s<=2d'."};
static const pf_flag precision_flag = {.name = "--precision",
                                       .value = "SHARE",
                                       .help = "To which a range is narrowed; 0.01 if left out."};
static const pf_flag minimise_flag = {
    .name = "--minimise",
    .alias = "--minimize",
    .value = "METRIC",
    .repeats = true,
    .help = "For a front: a metric, or A/B, of which less is better."};
static const pf_flag maximise_flag = {
    .name = "--maximise",
    .alias = "--maximize",
    .value = "METRIC",
    .repeats = true,
    .help = "For a front: a metric, or A/B, of which more is better."};

static const pf_point *point_in(const pf_sweeping *self, const pf_finding *finding, int place)
{
    return pf_point_at(self->sweep, g_array_index(finding->order, guint, (guint)place));
}

static bool has_figure(const pf_sweep *sweep, const char *figure)
{
    for (guint i = 0; i < sweep->points->len; i++)
        if (pf_figure_interval(figure, pf_point_at(sweep, i)->metrics).count)
            return true;
    return false;
}

static void note_doubts(const pf_sweeping *self, const pf_finding *finding, const pf_goal *goal,
                        pf_error *err)
{
    const pf_interval found =
        pf_figure_interval(goal->figure, point_in(self, finding, finding->least)->metrics);
    if (finding->least == 0)
        pf_note(err, PF_NOTE_UNCERTAIN_ANSWER,
                "the lowest value meets the goal, so a lower one may too");
    if (fabs(found.mean - goal->value) < found.reach)
        pf_note(
            err, PF_NOTE_UNCERTAIN_ANSWER,
            "the goal lies within the answer's 95%% interval, so other seeds may move the answer");
    for (int place = finding->least; place < (int)finding->order->len; place++)
        if (!pf_point_meets(point_in(self, finding, place), goal))
            pf_note(err, PF_NOTE_UNCERTAIN_ANSWER,
                    "%s misses the goal again, so more is not always better here",
                    point_in(self, finding, place)->settings[0]);
}

static void print_finding(const pf_sweeping *self, const pf_finding *finding, const pf_goal *goal,
                          pf_error *err)
{
    const char *const figures[] = {goal->figure, NULL};
    const char *setting =
        finding->least < 0 ? NULL : point_in(self, finding, finding->least)->settings[0];
    const char *condition = pf_argument(self->arguments, &goal_flag);
    g_auto(pf_error) failures = {0};
    pf_sweep_name_failures(self->sweep, &failures);
    for (guint i = 0; failures.problems && i < failures.problems->len; i++)
        pf_note(err, PF_NOTE_RUNS_LEFT_OUT, "%s; that counts as a miss",
                (const char *)failures.problems->pdata[i]);
    if (setting)
        note_doubts(self, finding, goal, err);
    if (pf_argument(self->arguments, &pf_flag_json)) {
        cJSON *tree = pf_sweeping_as_json(self, figures, err);
        cJSON_AddItemToObject(tree, "least",
                              setting ? cJSON_CreateString(strchr(setting, '=') + 1)
                                      : cJSON_CreateNull());
        pf_print_json(tree, err);
    } else {
        pf_sweeping_print(self, finding->order, figures, err);
        if (setting)
            printf("\nThe least that meets %s: %s\n", condition, setting);
    }
    if (setting)
        return;
    if (has_figure(self->sweep, goal->figure))
        pf_fail_run(err, "no value that was tried meets %s; widen the range, or ease the goal",
                    condition);
    else
        pf_fail_run(err,
                    "no run has %s; choose a metric that `petaflow run` prints for this scenario",
                    goal->figure);
}

static void find_least(const pf_arguments *arguments, pf_error *err)
{
    const char *const *axes = pf_argument_list(arguments, &vary_flag);
    const char *given = pf_argument(arguments, &precision_flag);
    double precision = 0.01;
    if (axes[1])
        pf_fail(err, "--vary %s: a goal is met by one key; fix the others with --set", axes[1]);
    if (given &&
        !(pf_quantity_parse(&precision, given, PF_UNIT_NONE) && precision >= 1e-9 && precision < 1))
        pf_fail(err, "--precision %s: is out of range; give a share from 1e-9 to below 1", given);
    g_auto(pf_goal) goal = {0};
    g_auto(pf_sweeping) self = {0};
    g_auto(pf_finding) finding = {0};
    g_autofree char *purpose = g_strjoin(" ", pf_argument(arguments, &goal_flag), given, NULL);
    if (!err->count && pf_goal_parse(&goal, pf_argument(arguments, &goal_flag), err) == 0 &&
        pf_sweeping_open(&self, arguments, purpose, err) == 0 &&
        pf_search_least(&finding, self.sweep, axes[0], &goal, precision, err) == 0)
        print_finding(&self, &finding, &goal, err);
}

static void print_front(const pf_sweeping *self, const GArray *front, const char *const *figures,
                        pf_error *err)
{
    if (!pf_argument(self->arguments, &pf_flag_json)) {
        pf_sweeping_print(self, front, figures, err);
        printf("\nOf %u points, these %u are on the front: no other is as good in every aim.\n",
               self->sweep->points->len, front->len);
        return;
    }
    cJSON *tree = pf_sweeping_as_json(self, figures, err);
    cJSON *list = cJSON_AddArrayToObject(tree, "front");
    for (guint i = 0; i < front->len; i++)
        cJSON_AddItemToArray(
            list, cJSON_Duplicate(cJSON_GetArrayItem(cJSON_GetObjectItem(tree, "points"),
                                                     (int)g_array_index(front, guint, i)),
                                  true));
    pf_print_json(tree, err);
}

static void find_front(const pf_arguments *arguments, pf_error *err)
{
    g_autoptr(GArray) aims = g_array_new(FALSE, FALSE, sizeof(pf_aim));
    g_autoptr(GPtrArray) figures = g_ptr_array_new_null_terminated(2, NULL, TRUE);
    for (int wants_more = 0; wants_more < 2; wants_more++) {
        const pf_flag *flag = wants_more ? &maximise_flag : &minimise_flag;
        for (const char *const *figure = pf_argument_list(arguments, flag); *figure; figure++) {
            pf_figure_check(*figure, flag->name, err);
            g_array_append_vals(aims, &(pf_aim){*figure, wants_more}, 1);
            g_ptr_array_add(figures, (char *)*figure);
        }
    }
    if (pf_argument(arguments, &precision_flag))
        pf_note(err, PF_NOTE_UNUSED_KEY, "--precision has no effect on a front");
    g_auto(pf_sweeping) self = {0};
    if (err->count || pf_sweeping_open(&self, arguments, NULL, err) < 0 ||
        pf_sweeping_run_grid(&self, pf_argument_list(arguments, &vary_flag), err) < 0)
        return;
    g_autofree double *scores = pf_sweep_scores(self.sweep, (const void *)aims->data, aims->len);
    g_autoptr(GArray) front = pf_front(scores, self.sweep->points->len, aims->len);
    print_front(&self, front, (const char *const *)figures->pdata, err);
    if (pf_sweep_name_failures(self.sweep, err) == 0 && !front->len)
        pf_fail_run(err, "no point has all of these metrics; choose ones that `petaflow run` "
                         "prints for this scenario");
}

static void run(const pf_arguments *arguments, pf_error *err)
{
    bool has_goal = pf_argument(arguments, &goal_flag) != NULL;
    bool has_aims =
        pf_argument(arguments, &minimise_flag) || pf_argument(arguments, &maximise_flag);
    if (!pf_argument(arguments, &vary_flag))
        pf_fail(err, "search has nothing to vary; add --vary KEY=LOW..HIGH");
    else if (has_goal == has_aims)
        pf_fail(err, "search needs one question; give --goal, or else --minimise and --maximise");
    else if (has_goal)
        find_least(arguments, err);
    else
        find_front(arguments, err);
}

static const pf_flag *const flags[] = {
    &vary_flag,        &goal_flag, &precision_flag, &minimise_flag, &maximise_flag,
    PF_SWEEPING_FLAGS, NULL};

const pf_command pf_command_search = {
    .name = "search",
    .operands = "SCENARIO",
    .summary = "Find the least value that meets a goal, or the front between metrics",
    .details = "Narrowing a range assumes that the goal, once met, stays met as the value rises. "
               "Runs are stored and reused as in a sweep.",
    .flags = flags,
    .least_operands = 1,
    .most_operands = 1,
    .run = run};
