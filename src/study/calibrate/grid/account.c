/* What a calibration says about itself: the range of each value, and what the logs left open. */
#include "study/calibrate/grid/steps.h"

/* The rows have said little about a value whose spread they have not narrowed to this share. */
#define NARROWED 0.7

void pf_account_value(pf_calibration *account, const pf_fitted_value *fitted)
{
    const double ends[] = {fitted->low, fitted->high};
    cJSON *range = pf_draft_item(account->fitted, "ranges");
    cJSON_AddStringToObject(range, "key", fitted->key);
    g_ptr_array_add(account->labels, fitted->owner
                                         ? g_strdup_printf("%s (%s)", fitted->key, fitted->owner)
                                         : g_strdup(fitted->key));
    for (int end = 0; end < 2; end++) {
        g_autoptr(cJSON) value = pf_rounded_json(ends[end], fitted->unit);
        cJSON_AddStringToObject(range, end ? "high" : "low",
                                cJSON_IsString(value) ? value->valuestring
                                                      : pf_number_label(value->valuedouble).text);
    }
    cJSON_AddItemToObject(account->values, fitted->key,
                          pf_rounded_json(fitted->value, fitted->unit));
}

static void note_idle_knobs(pf_calibration *account, const pf_evidence *evidence)
{
    if (!evidence->request->platform)
        pf_draft_assume(account->draft,
                        "Links: without a platform, each endpoint has its own, too wide to have "
                        "held the log back. Give a platform to ask about bandwidth or latency.",
                        NULL);
    else if (evidence->uses_tcp && !evidence->has_latency)
        pf_draft_assume(account->draft,
                        "Round trips, slow start and windows: no route of the log has a latency.",
                        NULL);
    if (evidence->uses_tcp && !evidence->has_streams)
        pf_draft_assume(account->draft,
                        "The gain from parallel streams: no row has more than one, so "
                        "network.stream_exponent keeps its default.",
                        NULL);
}

/* The rows of an element whose link carries no others look the same either way. */
static void note_twins(pf_calibration *account, const pf_evidence *evidence, const pf_knobs *knobs,
                       const pf_knob *knob, const char *key)
{
    bool is_ceiling = knob->kind == PF_READ_CEILING || knob->kind == PF_WRITE_CEILING;
    for (uint32_t i = knobs->first[PF_READ_CEILING];
         (is_ceiling || knob->kind == PF_LINK_LOAD) && i < knobs->all->len; i++) {
        const pf_knob *other = pf_knob_at(knobs, i);
        bool is_twin = other->id &&
                       (is_ceiling ? other->kind == PF_LINK_LOAD : other->kind <= PF_WRITE_CEILING);
        for (guint way = 0; is_twin && way < evidence->ways->len; way++)
            is_twin = pf_knob_touches(knob, pf_way_at(evidence, way)) ==
                      pf_knob_touches(other, pf_way_at(evidence, way));
        if (is_twin) {
            pf_draft_assume(account->draft,
                            "Whether these limits are the storage's or other traffic on its link: "
                            "the same rows pass both.",
                            key);
            return;
        }
    }
}

void pf_account_knobs(pf_calibration *account, const pf_evidence *evidence, const pf_knobs *knobs,
                      char *const *keys)
{
    note_idle_knobs(account, evidence);
    for (uint32_t i = 1; i < knobs->all->len; i++) {
        const pf_knob *knob = pf_knob_at(knobs, i);
        if (!keys[i])
            continue;
        double position = pf_knob_speaker(knobs, knob)->position,
               reach = PF_DEVIATIONS_OF_A_RANGE * knob->deviation;
        pf_account_value(account, &(pf_fitted_value){keys[i], pf_knob_kinds[knob->kind].unit,
                                                     pf_value_at(knob->kind, position),
                                                     pf_value_at(knob->kind, position - reach),
                                                     pf_value_at(knob->kind, position + reach),
                                                     knob->kind == PF_LINK_LOAD
                                                         ? pf_names_text(evidence->links, knob->id)
                                                         : NULL});
        note_twins(account, evidence, knobs, knob,
                   account->labels->pdata[account->labels->len - 1]);
        if (knob->is_tied)
            pf_draft_assume(account->draft,
                            "Values with too few rows of their own: they are those of the "
                            "element's site, or of the grid.",
                            keys[i]);
        else if (knob->deviation > NARROWED * knob->spread)
            pf_draft_assume(account->draft,
                            "Values that the rows hardly narrowed: they stay near what is usual.",
                            keys[i]);
    }
    if (knobs->method.rates_everywhere)
        pf_draft_assume(account->draft,
                        "Which end of a transfer was slow: only the slower end's stream rate "
                        "shows, and the other's may be higher than fitted.",
                        NULL);
    if (knobs->method.rates_everywhere && !knobs->method.has_scaling)
        pf_draft_assume(account->draft,
                        "Diminishing returns: the log does not show transfers slowing each other, "
                        "so more slots may gain less than the scenario says.",
                        NULL);
}

static cJSON *add_peak(pf_calibration *account, const char *key, const char *name,
                       const char *rate_key, double rate, cJSON *entry)
{
    if (!entry) {
        entry = pf_draft_item(account->fitted, "peaks");
        cJSON_AddStringToObject(entry, key, name);
    }
    cJSON_AddItemToObject(entry, rate_key, pf_rounded_json(rate, PF_UNIT_RATE));
    return entry;
}

static void note_peak(pf_calibration *account, const char *sentence, const char *name,
                      const char *role, double rate)
{
    g_autofree char *text =
        g_strdup_printf("%s%s %s", name, role, pf_quantity_label(rate, PF_UNIT_RATE).text);
    pf_draft_assume(account->draft, sentence, text);
}

void pf_account_peaks(pf_calibration *account, const pf_evidence *evidence, const pf_knobs *knobs)
{
    double interval_s = PF_BRIEF_PEAK * evidence->usual_s;
    g_auto(pf_peaks) peaks = pf_peaks_of(evidence, evidence->trace->count, PF_BRIEF_PEAK);
    cJSON_AddItemToObject(account->fitted, "interval",
                          pf_rounded_json(interval_s, PF_UNIT_SECONDS));
    for (pf_id id = 1; id <= pf_endpoint_count(evidence); id++) {
        const char *name = pf_names_text(evidence->trace->endpoints, id);
        cJSON *entry = NULL;
        for (pf_direction direction = PF_READ; direction <= PF_WRITE; direction++) {
            const pf_knob *ceiling = pf_knob_of(knobs, PF_READ_CEILING + direction, id);
            if (ceiling->is_on || ceiling->is_barred)
                continue;
            double rate = peaks.ends[direction][id];
            entry = add_peak(account, "rse", name, direction == PF_READ ? "read" : "write", rate,
                             entry);
            note_peak(account,
                      "Ceilings of storage that the log never reached: each is known only to lie "
                      "above its peak.",
                      name, direction == PF_READ ? " reads" : " writes", rate);
        }
    }
    for (pf_id id = 1; id <= pf_names_count(evidence->links); id++) {
        const pf_knob *load = pf_knob_of(knobs, PF_LINK_LOAD, id);
        if (load->is_on || load->is_barred || pf_link_was_full(evidence, &peaks, id))
            continue;
        add_peak(account, "link", pf_names_text(evidence->links, id), "rate", peaks.links[id],
                 NULL);
        note_peak(account,
                  "Other traffic on links that the log never filled: it is known only to leave "
                  "them their peak.",
                  pf_names_text(evidence->links, id), "", peaks.links[id]);
    }
}
