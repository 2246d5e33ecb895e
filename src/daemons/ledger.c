#include "daemons/ledger.h"

#include "base/note.h"
#include "catalog/did.h"
#include "catalog/replica.h"
#include "catalog/rule.h"

#include <math.h>

/* The summary names this many refused rules, and as many stuck ones. */
enum { MOST_LISTED = 8 };

struct pf_ledger {
    const pf_grid *grid;
    GPtrArray *refusals; /* the first ones, in words */
    int64_t refused, ok, ever_stuck;
    double completion_sum_s, longest_completion_s;
    int64_t deletion_rows, deleted, last_copies, lost_replicas, rejected_files;
    double deleted_bytes;
};

static pf_rule_record describe(const pf_catalog *catalog, const char *did,
                               const pf_rule_terms *terms)
{
    return (pf_rule_record){.name = terms->label,
                            .did = did,
                            .account = pf_account_at(catalog, terms->account)->name,
                            .expression = terms->expression,
                            .copies = terms->copies,
                            .activity = terms->activity,
                            .created_s = *catalog->now_s,
                            .completed_s = NAN,
                            .removed_s = NAN};
}

static char *name_rule(const char *did, const pf_rule_terms *terms)
{
    return g_strdup_printf("the rule %s%sfor %" G_GINT64_FORMAT " of %s on %s",
                           terms->label ? terms->label : "", terms->label ? " " : "", terms->copies,
                           did, terms->expression);
}

void pf_ledger_note_refusal(pf_ledger *ledger, const char *did, const pf_rule_terms *terms,
                            pf_refusal refusal)
{
    pf_rule_record record = describe(ledger->grid->catalog, did, terms);
    record.id = -++ledger->refused;
    record.state = "REFUSED";
    record.error = pf_refusal_text(refusal);
    pf_recorder_add(ledger->grid->recorder, &pf_rule_records, &record);
    if (ledger->refusals->len < MOST_LISTED) {
        g_autofree char *rule = name_rule(did, terms);
        g_ptr_array_add(ledger->refusals,
                        g_strdup_printf("%s was refused at %s: %s", rule,
                                        pf_quantity_label(record.created_s, PF_UNIT_SECONDS).text,
                                        record.error));
    }
}

pf_id pf_ledger_add_rule(pf_ledger *ledger, pf_did did, const pf_rule_terms *terms)
{
    pf_id rule = PF_NONE;
    pf_label spare;
    pf_refusal refusal = pf_rule_add(ledger->grid->catalog, did, terms, &rule);
    if (refusal)
        pf_ledger_note_refusal(ledger, pf_did_name(ledger->grid->catalog, did, &spare), terms,
                               refusal);
    return rule;
}

void pf_ledger_note_rejected_file(pf_ledger *ledger)
{
    ledger->rejected_files++;
}

static void record_rule(pf_ledger *ledger, const pf_rule *rule, double removed_s)
{
    pf_label spare;
    pf_rule_record record = describe(
        ledger->grid->catalog, pf_did_name(ledger->grid->catalog, rule->did, &spare), &rule->terms);
    record.id = rule->serial;
    record.state = pf_rule_state_names[rule->state];
    record.error = rule->error;
    record.created_s = rule->created_s;
    record.completed_s = rule->completed_s;
    record.removed_s = removed_s;
    record.locks_ok = rule->locks[PF_LOCK_OK];
    record.locks_replicating = rule->locks[PF_LOCK_REPLICATING];
    record.locks_stuck = rule->locks[PF_LOCK_STUCK];
    pf_recorder_add(ledger->grid->recorder, &pf_rule_records, &record);
    ledger->ever_stuck += rule->was_stuck;
    if (rule->state == PF_RULE_OK) {
        ledger->ok++;
        ledger->completion_sum_s += rule->completed_s - rule->created_s;
        ledger->longest_completion_s =
            fmax(ledger->longest_completion_s, rule->completed_s - rule->created_s);
    }
}

static void on_rule_leaving(void *ledger, pf_id rule)
{
    const pf_catalog *catalog = ((pf_ledger *)ledger)->grid->catalog;
    record_rule(ledger, pf_rule_at(catalog, rule), *catalog->now_s);
}

static void record_deletion(pf_ledger *ledger, pf_id id, const char *cause)
{
    static const char *const origins[PF_ORIGINS] = {"upload", "rule", "multihop", "cache"};
    const pf_catalog *catalog = ledger->grid->catalog;
    const pf_replica *replica = pf_replica_at(catalog, id);
    if (!pf_recorder_wants(ledger->grid->recorder, &pf_deletion_records))
        return;
    pf_label spare;
    const pf_deletion_record record = {.id = ++ledger->deletion_rows,
                                       .time_s = *catalog->now_s,
                                       .rse = pf_rse_at(catalog, replica->rse)->name,
                                       .file = pf_did_name(catalog, replica->file, &spare),
                                       .bytes = pf_file_at(catalog, replica->file)->bytes,
                                       .cause = cause,
                                       .origin = origins[replica->origin],
                                       .reads = replica->reads,
                                       .copies_left = pf_file_copies(catalog, replica->file, id)};
    pf_recorder_add(ledger->grid->recorder, &pf_deletion_records, &record);
}

static void on_reaping(void *context, pf_id id)
{
    pf_ledger *ledger = context;
    const pf_catalog *catalog = ledger->grid->catalog;
    const pf_replica *replica = pf_replica_at(catalog, id);
    if (!replica->takes_space)
        return;
    ledger->deleted++;
    ledger->deleted_bytes += (double)pf_file_at(catalog, replica->file)->bytes;
    ledger->last_copies +=
        pf_file_at(catalog, replica->file)->first_replica == id && !replica->next;
    record_deletion(ledger, id, pf_tombstone(replica) == PF_EPOCH ? "purged" : "evicted");
}

static void on_lost(void *ledger, pf_id replica)
{
    ((pf_ledger *)ledger)->lost_replicas++;
    record_deletion(ledger, replica, "lost");
}

pf_ledger *pf_ledger_new(const pf_grid *grid)
{
    pf_ledger *ledger = g_new(pf_ledger, 1);
    *ledger = (pf_ledger){.grid = grid,
                          .refusals = g_ptr_array_new_with_free_func(g_free),
                          .longest_completion_s = NAN};
    pf_catalog_listen(grid->catalog, PF_RULE_LEAVING, on_rule_leaving, ledger);
    pf_catalog_listen(grid->catalog, PF_REPLICA_REAPING, on_reaping, ledger);
    pf_catalog_listen(grid->catalog, PF_REPLICA_LOST, on_lost, ledger);
    return ledger;
}

void pf_ledger_free(pf_ledger *ledger)
{
    g_ptr_array_unref(ledger->refusals);
    g_free(ledger);
}

static void note_unmet(const pf_catalog *catalog, const pf_rule *rule, pf_error *err)
{
    pf_label spare;
    g_autofree char *name = name_rule(pf_did_name(catalog, rule->did, &spare), &rule->terms);
    pf_note(err, PF_NOTE_WORK_UNFINISHED, "%s is %s, with %u of %u locks OK: %s", name,
            pf_rule_state_names[rule->state], rule->locks[PF_LOCK_OK], rule->replicas->len,
            rule->error ? rule->error
                        : "its destination may not be written, or its transfers cannot end");
}

static void report_rules(pf_ledger *ledger, bool ran_dry, pf_metrics *metrics, pf_error *err)
{
    const pf_catalog *catalog = ledger->grid->catalog;
    int64_t counts[PF_RULE_STATES] = {0};
    int64_t unmet = 0;
    for (size_t i = 0; i < ledger->refusals->len; i++)
        pf_note(err, PF_NOTE_WORK_REFUSED, "%s", (char *)ledger->refusals->pdata[i]);
    for (pf_id id = 1; id <= catalog->rules.last; id++) {
        const pf_rule *rule = pf_rule_at(catalog, id);
        if (rule->state == PF_RULE_GONE)
            continue;
        record_rule(ledger, rule, NAN);
        counts[rule->state]++;
        if ((rule->state >= PF_RULE_STUCK || (ran_dry && rule->state != PF_RULE_OK)) &&
            ++unmet <= MOST_LISTED)
            note_unmet(catalog, rule, err);
    }
    if (unmet > MOST_LISTED || ledger->refused > MOST_LISTED)
        pf_note(err, PF_NOTE_WORK_UNFINISHED, "%s",
                "more rules are stuck or were refused; the table rules has them all");
    pf_metrics_set(metrics, "rules.created", catalog->rules_created);
    pf_metrics_set(metrics, "rules.refused", (double)ledger->refused);
    pf_metrics_set(metrics, "rules.ok", (double)ledger->ok);
    pf_metrics_set(metrics, "rules.replicating",
                   (double)(counts[PF_RULE_REPLICATING] + counts[PF_RULE_INJECT]));
    pf_metrics_set(metrics, "rules.stuck",
                   (double)(counts[PF_RULE_STUCK] + counts[PF_RULE_SUSPENDED]));
    pf_metrics_set(metrics, "rules.ever_stuck", (double)ledger->ever_stuck);
    pf_metrics_set(metrics, "rules.mean_completion_s",
                   ledger->completion_sum_s / (double)ledger->ok);
    pf_metrics_set(metrics, "rules.max_completion_s", ledger->longest_completion_s);
}

void pf_ledger_report(pf_ledger *ledger, bool ran_dry, pf_metrics *metrics, pf_error *err)
{
    const pf_catalog *catalog = ledger->grid->catalog;
    if (catalog->rules_created || ledger->refused)
        report_rules(ledger, ran_dry, metrics, err);
    if (!catalog->files_created)
        return;
    if (ledger->rejected_files)
        pf_note(err, PF_NOTE_WORK_REFUSED,
                "%" G_GINT64_FORMAT " new files were dropped: their storage element was full or "
                "closed, or their upload failed",
                ledger->rejected_files);
    pf_metrics_set(metrics, "files.created",
                   (double)(catalog->files_created - ledger->rejected_files));
    pf_metrics_set(metrics, "files.rejected", (double)ledger->rejected_files);
    pf_metrics_set(metrics, "files.lost", (double)catalog->files_lost);
    pf_metrics_set(metrics, "replicas.lost", (double)ledger->lost_replicas);
    pf_metrics_set(metrics, "deletions.done", (double)ledger->deleted);
    pf_metrics_set(metrics, "deletions.bytes", ledger->deleted_bytes);
    pf_metrics_set(metrics, "deletions.last_copies", (double)ledger->last_copies);
}
