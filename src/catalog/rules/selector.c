#include "catalog/rules/selector.h"

#include "catalog/account.h"
#include "catalog/expression.h"
#include "catalog/rse.h"

#include <math.h>
#include <stdlib.h>

#define EACH_CANDIDATE(item, selector)                                                             \
    for (pf_candidate * (item) = (void *)(selector)->candidates->data,                             \
                        *end = (item) + (selector)->candidates->len;                               \
         (item) < end; (item)++)

static pf_candidate describe(const pf_account *account, const pf_rse *rse, double weight)
{
    pf_candidate candidate = {.rse = rse->id,
                              .weight = fmax(weight, 0),
                              .quota_bytes = INFINITY,
                              .global_bytes = INFINITY,
                              .space_bytes = INFINITY};
    if (account->is_admin)
        return candidate;
    candidate.quota_bytes = account->quota_bytes[rse->id] - account->counted_bytes[rse->id];
    if (rse->max_space_bytes != INT64_MAX)
        candidate.space_bytes = (double)rse->max_space_bytes - rse->counted_bytes;
    for (size_t i = 0; i < account->global_quotas->len; i++) {
        const pf_global_quota *quota = &g_array_index(account->global_quotas, pf_global_quota, i);
        if (quota->rses->contains[rse->id])
            candidate.global_bytes =
                fmin(candidate.global_bytes, pf_account_global_room(account, quota));
    }
    return candidate;
}

static pf_refusal list_candidates(pf_selector *selector, const pf_rse_set *targets,
                                  const pf_rule_terms *terms)
{
    const pf_account *account = pf_account_at(selector->catalog, terms->account);
    int64_t usable = 0;
    for (size_t i = 0; i < targets->ids->len; i++) {
        const pf_rse *rse = pf_rse_at(selector->catalog, PF_ID_AT(targets->ids, i));
        if (!pf_rse_may(rse, PF_MAY_WRITE) ||
            (terms->weight && !pf_rse_attribute(rse, terms->weight)))
            continue;
        double weight = terms->weight ? pf_rse_number(rse, terms->weight, NAN) : 1;
        if (isnan(weight))
            return PF_INVALID_WEIGHT;
        usable++;
        if (selector->catalog->weigh_rse)
            weight *= selector->catalog->weigh_rse(selector->catalog->weigher, rse->id);
        pf_candidate candidate = describe(account, rse, weight);
        if (candidate.quota_bytes > 0 && candidate.global_bytes > 0)
            g_array_append_val(selector->candidates, candidate);
    }
    if (usable < terms->copies)
        return PF_TOO_FEW_RSES;
    return selector->candidates->len < terms->copies ? PF_OVER_ACCOUNT_LIMIT : PF_ACCEPTED;
}

pf_refusal pf_selector_open(pf_selector *selector, pf_catalog *catalog, const pf_rule_terms *terms)
{
    *selector = (pf_selector){catalog, g_array_new(FALSE, FALSE, sizeof(pf_candidate)),
                              pf_ids_new(), NULL, terms->seeks_room};
    pf_account_at(catalog, terms->account)->has_sought_rules = true;
    if (terms->copies < 1)
        return PF_INVALID_VALUE;
    const pf_rse_set *targets = pf_expression_resolve(catalog, terms->expression);
    size_t writable = 0;
    for (size_t i = 0; i < targets->ids->len; i++)
        writable += pf_rse_may(pf_rse_at(catalog, PF_ID_AT(targets->ids, i)), PF_MAY_WRITE);
    if (!writable)
        return targets->ids->len ? PF_WRITE_BLOCKED : PF_INVALID_EXPRESSION;
    selector->sources = pf_expression_resolve(catalog, terms->source_expression);
    if (selector->sources && !selector->sources->ids->len)
        return PF_INVALID_SOURCE_EXPRESSION;
    return list_candidates(selector, targets, terms);
}

void pf_selector_clear(pf_selector *selector)
{
    if (selector->candidates) {
        g_array_unref(selector->candidates);
        g_array_unref(selector->chosen);
    }
    *selector = (pf_selector){0};
}

static int by_rse(const void *rse, const void *candidate)
{
    return (int)*(const pf_id *)rse - (int)((const pf_candidate *)candidate)->rse;
}

pf_candidate *pf_selector_find(const pf_selector *selector, pf_id rse)
{
    return bsearch(&rse, selector->candidates->data, selector->candidates->len,
                   sizeof(pf_candidate), by_rse);
}

/* Excludes those that the unit does not fit, and says which limit leaves too few. */
static pf_refusal narrow(const pf_selector *selector, double bytes, int64_t copies)
{
    int64_t allowed = 0;
    int64_t with_space = 0;
    int64_t with_quota = 0;
    EACH_CANDIDATE (item, selector) {
        allowed += !item->is_excluded;
        item->is_excluded = item->is_excluded || item->space_bytes < bytes - item->held_bytes;
        with_space += !item->is_excluded;
        item->is_excluded =
            item->is_excluded || item->quota_bytes <= bytes || item->global_bytes < bytes;
        with_quota += !item->is_excluded;
    }
    if (allowed < copies)
        return PF_TOO_FEW_RSES;
    if (with_space < copies)
        return PF_RSE_OVER_QUOTA;
    return with_quota < copies ? PF_OVER_ACCOUNT_LIMIT : PF_ACCEPTED;
}

static bool has_room(const pf_selector *selector, const pf_candidate *item, double bytes)
{
    const pf_rse *rse = pf_rse_at(selector->catalog, item->rse);
    return bytes <= item->held_bytes ||
           bytes - item->held_bytes <=
               (double)(rse->capacity_bytes - rse->untracked_bytes) - rse->registered_bytes;
}

/* If too few have room, all stay: the reaper may yet make some. */
static void exclude_full(const pf_selector *selector, double bytes, int64_t copies)
{
    int64_t roomy = 0;
    EACH_CANDIDATE (item, selector)
        roomy += !item->is_excluded && has_room(selector, item, bytes);
    EACH_CANDIDATE (item, selector)
        if (roomy >= copies && !has_room(selector, item, bytes))
            item->is_excluded = true;
}

/* Draws by weight in one pass. Where all weigh nothing, all are equally likely. */
static pf_candidate *draw(const pf_selector *selector, bool among_preferred)
{
    pf_random *random = &selector->catalog->random;
    pf_candidate *drawn = NULL;
    double total = 0;
    uint64_t weightless = 0;
    EACH_CANDIDATE (item, selector) {
        if (item->is_excluded || (among_preferred && !item->is_preferred))
            continue;
        total += item->weight;
        if (total > 0 ? !drawn || pf_random_uniform(random) * total < item->weight
                      : pf_random_below(random, ++weightless) == 0)
            drawn = item;
    }
    return drawn;
}

static pf_candidate *fullest_preferred(const pf_selector *selector)
{
    pf_candidate *fullest = NULL;
    EACH_CANDIDATE (item, selector)
        if (!item->is_excluded && item->is_preferred &&
            (!fullest || item->held_bytes > fullest->held_bytes ||
             (item->held_bytes == fullest->held_bytes && item->sighting < fullest->sighting)))
            fullest = item;
    return fullest;
}

pf_refusal pf_selector_choose(pf_selector *selector, double bytes, int64_t copies, bool by_holding)
{
    g_array_set_size(selector->chosen, 0);
    pf_refusal refusal = narrow(selector, bytes, copies);
    if (selector->seeks_room)
        exclude_full(selector, bytes, copies);
    while (!refusal && selector->chosen->len < copies) {
        pf_candidate *next = by_holding ? fullest_preferred(selector) : draw(selector, true);
        next = next ? next : draw(selector, false);
        g_assert(next);
        next->is_excluded = true;
        next->quota_bytes -= bytes;
        next->global_bytes -= bytes;
        pf_ids_add(selector->chosen, next->rse);
    }
    EACH_CANDIDATE (item, selector) {
        item->held_bytes = 0;
        item->sighting = 0;
        item->is_preferred = item->is_excluded = false;
    }
    return refusal;
}
