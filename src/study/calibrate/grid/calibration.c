#include "study/calibrate/grid/steps.h"

#include "formats/io/output.h"
#include "formats/platforms/derive.h"
#include "simulation/fitted/fitted.h"

enum { MOST_FILES = 30000, DIGITS = 2 };

/* In simulated files. */
#define FINAL_WORK (70.0 * MOST_FILES)

int pf_calibration_report(const pf_evidence *evidence, double share, pf_error *err)
{
    const pf_calibration_request *request = evidence->request;
    if (!request->progress || request->progress(request->context, share))
        return 0;
    return pf_fail_as(err, PF_ERROR_INTERRUPTED, "%s",
                      "the calibration was interrupted, and nothing was written");
}

/* The evidence is brought to what the first `rows` show. */
static void look_at(pf_evidence *evidence, const cJSON *given, size_t rows, pf_calibration *account)
{
    cJSON_Delete(evidence->base);
    evidence->base = cJSON_Duplicate(given, true);
    pf_evidence_derive_star(evidence, rows);
    pf_measure_checksums(evidence->base, evidence, rows, account);
}

/* Not GRID.model, which may well be a model that the user has trained. */
static char *correction_path(const char *output)
{
    return pf_draft_path_beside(output, ".correction.model");
}

static void add_share(cJSON *object, const char *key, double share)
{
    if (isfinite(share))
        cJSON_AddItemToObject(object, key, pf_draft_quantity(share, PF_UNIT_NONE, DIGITS));
}

/* A new endpoint gets the widest link, as under a trained model. */
static void welcome_new_endpoints(cJSON *scenario, const pf_evidence *evidence)
{
    g_autoptr(GArray) links = pf_platform_peaks(evidence->trace);
    pf_platform_widen(links);
    double widest = pf_platform_widest(links);
    if (!cJSON_HasObjectItem(pf_draft_object(scenario, "unlisted"), "bandwidth"))
        cJSON_AddItemToObject(pf_draft_object(scenario, "unlisted"), "bandwidth",
                              pf_draft_quantity(widest, PF_UNIT_RATE, DIGITS));
}

static int write_up(pf_calibration *out, const pf_evidence *evidence, const pf_knobs *knobs,
                    pf_error *err)
{
    g_autoptr(GPtrArray) keys = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_set_size(keys, (int)knobs->all->len);
    cJSON *scenario = out->draft->scenario =
        pf_knobs_scenario(knobs, evidence, (char **)keys->pdata);
    out->draft->platform = g_strdup(evidence->star);
    if (pf_learn_correction(&out->correction, evidence, knobs, evidence->trace->count, err) < 0)
        return -1;
    if (evidence->star)
        welcome_new_endpoints(scenario, evidence);
    pf_account_knobs(out, evidence, knobs, (char **)keys->pdata);
    pf_measure_slots(scenario, evidence, evidence->trace->count, out);
    pf_measure_failures(scenario, evidence, out);
    pf_account_peaks(out, evidence, knobs);
    if (out->correction) {
        g_autofree char *path = correction_path(evidence->request->output);
        g_autofree char *name = g_path_get_basename(path);
        cJSON_AddStringToObject(pf_draft_object(scenario, "transfers"), "correction", name);
    }
    cJSON_DeleteItemFromObject(scenario, "fitted");
    cJSON_AddItemReferenceToObject(scenario, "fitted", out->fitted);
    return 0;
}

static int calibrate(pf_calibration *out, pf_evidence *evidence, pf_error *err)
{
    size_t rows = evidence->trace->count, known = (size_t)(PF_KNOWN_SHARE * (double)rows);
    g_autoptr(cJSON) given = cJSON_Duplicate(evidence->base, true);
    g_autofree double *residuals = g_new(double, rows);
    for (size_t i = 0; i < rows; i++)
        residuals[i] = NAN;
    g_auto(pf_knobs) knobs = {0};
    look_at(evidence, given, known, NULL);
    if (pf_choose_method(&knobs, evidence, known, residuals, err) < 0 ||
        pf_fit_knobs(&knobs, evidence, &(pf_fit_terms){known, MOST_FILES, FINAL_WORK, 1, false},
                     err) < 0 ||
        pf_calibration_report(evidence, 0.55, err) < 0 ||
        pf_test_blind(out, evidence, &knobs, known, residuals, err) < 0 ||
        pf_calibration_report(evidence, 0.7, err) < 0)
        return -1;
    out->method = pf_method_words(knobs.method);
    cJSON_AddNumberToObject(out->fitted, "version", PF_FITTED_VERSION);
    cJSON_AddNumberToObject(out->fitted, "rows", (double)evidence->timed);
    add_share(out->fitted, "blind_error", out->blind.median_error);
    add_share(out->fitted, "drift", pf_drift_of(evidence, residuals));
    look_at(evidence, given, rows, out);
    if (pf_fit_knobs(&knobs, evidence, &(pf_fit_terms){rows, MOST_FILES, FINAL_WORK, 2, true},
                     err) < 0 ||
        pf_calibration_report(evidence, 0.85, err) < 0)
        return -1;
    return write_up(out, evidence, &knobs, err);
}

static int check_outputs(const pf_calibration *out, const pf_calibration_request *request,
                         pf_error *err)
{
    g_autofree char *platform = request->platform ? NULL : pf_draft_platform_path(request->output);
    g_autofree char *correction = correction_path(request->output);
    const char *const paths[] = {request->output, correction, platform, NULL};
    for (const char *const *path = paths; *path; path++) {
        g_auto(pf_output) output = {0};
        if (pf_draft_open(&output, out->draft, *path, err) < 0)
            return -1;
    }
    return 0;
}

int pf_calibrate(pf_calibration *out, const pf_calibration_request *request, pf_error *err)
{
    *out = (pf_calibration){.draft = pf_draft_new(),
                            .fitted = cJSON_CreateObject(),
                            .values = cJSON_CreateObject(),
                            .labels = g_ptr_array_new_with_free_func(g_free)};
    for (const char *const *log = request->logs; *log; log++)
        g_ptr_array_add(out->draft->read, g_strdup(*log));
    if (request->platform)
        g_ptr_array_add(out->draft->read, g_strdup(request->platform));
    g_auto(pf_evidence) evidence = {0};
    /* First, so that a wrong path costs no fit. */
    if (check_outputs(out, request, err) < 0 || pf_evidence_gather(&evidence, request, err) < 0)
        return -1;
    out->rows = evidence.timed;
    out->endpoints = pf_endpoint_count(&evidence);
    return calibrate(out, &evidence, err);
}

int pf_calibration_write(const pf_calibration *calibration, const char *output, pf_error *err)
{
    g_auto(pf_output) correction = {0};
    if (calibration->correction) {
        g_autofree char *path = correction_path(output);
        if (pf_draft_open(&correction, calibration->draft, path, err) < 0)
            return -1;
        pf_model_write(correction.stream, calibration->correction);
        if (pf_output_commit(&correction, err) < 0)
            return -1;
    }
    return pf_draft_write(calibration->draft, output, err);
}

void pf_calibration_clear(pf_calibration *calibration)
{
    g_clear_pointer(&calibration->draft, pf_draft_free);
    g_clear_pointer(&calibration->correction, pf_model_free);
    g_clear_pointer(&calibration->fitted, cJSON_Delete);
    g_clear_pointer(&calibration->labels, g_ptr_array_unref);
    g_clear_pointer(&calibration->values, cJSON_Delete);
}
