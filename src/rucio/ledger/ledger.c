#include "rucio/ledger/ledger.h"

#include "base/note.h"
#include "catalog/family.h"
#include "catalog/replica.h"
#include "catalog/rules/rule.h"
#include "rucio/figures.h"

#include <math.h>

/* The summary names this many refused rules, and as many stuck ones. */
enum { MOST_LISTED = 8 };

G_STATIC_ASSERT((int)PF_DELIVERED == (int)PF_ARRIVED && (int)PF_UNTRIED > (int)PF_OUTCOMES);

/* Files or rules that met one fate, for a note. */
typedef struct toll {
    int64_t count;
    double bytes;
    double copies_asked, copies_missing; /* of rules */
    char *first;                         /* in words */
} toll;

struct pf_ledger {
    const pf_grid *grid;
    GPtrArray *refusals; /* the first ones, in words */
    int64_t refused, ok, ever_stuck;
    double completion_sum_s, longest_completion_s;
    int64_t deletion_rows, deleted, lost_replicas, rejected_files;
    double deleted_bytes;
    toll expired, removed, unfinished, never_expiring, last_copies, lost_files;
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

static void count_rule(toll *of, const pf_catalog *catalog, const pf_rule *rule)
{
    pf_label spare;
    if (!of->count++)
        of->first = name_rule(pf_did_name(catalog, rule->did, &spare), &rule->terms);
    /* Its locks would not do: one that waits for the injector or for quota has too few. */
    g_auto(pf_file_runs) runs = pf_file_runs_new();
    pf_file_runs_add(&runs, catalog, rule->did, 0);
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < runs.files->len; i++) {
        pf_id file = PF_ID_AT(runs.files, i);
        if (!g_hash_table_add(seen, GUINT_TO_POINTER(file)))
            continue;
        int64_t missing = rule->terms.copies;
        PF_EACH_REPLICA (id, catalog, file)
            PF_EACH_LOCK (lock, catalog, id)
                missing -= missing &&
                           pf_rule_at(catalog, pf_lock_at(catalog, lock)->rule) == rule &&
                           pf_replica_has_data(catalog, id);
        of->copies_asked += (double)rule->terms.copies;
        of->copies_missing += (double)missing;
        of->bytes += (double)missing * (double)pf_file_at(catalog, file)->bytes;
    }
}

static void count_file(toll *of, const pf_catalog *catalog, const pf_replica *replica)
{
    pf_label spare;
    if (!of->count++)
        of->first = g_strdup_printf("%s, on %s at %s", pf_did_name(catalog, replica->file, &spare),
                                    pf_rse_at(catalog, replica->rse)->name,
                                    pf_quantity_label(*catalog->now_s, PF_UNIT_SECONDS).text);
    of->bytes += (double)pf_file_at(catalog, replica->file)->bytes;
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

static void on_rule_leaving(void *context, pf_id id)
{
    pf_ledger *ledger = context;
    const pf_catalog *catalog = ledger->grid->catalog;
    const pf_rule *rule = pf_rule_at(catalog, id);
    record_rule(ledger, rule, *catalog->now_s);
    if (rule->state != PF_RULE_OK && rule->end != PF_END_REPLACED)
        count_rule(rule->end == PF_END_EXPIRED ? &ledger->expired : &ledger->removed, catalog,
                   rule);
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
    bool is_last = true;
    PF_EACH_REPLICA (other, catalog, replica->file)
        is_last = is_last && (other == id || !pf_replica_has_data(catalog, other));
    if (is_last)
        count_file(&ledger->last_copies, catalog, replica);
    record_deletion(ledger, id, pf_tombstone(replica) == PF_EPOCH ? "purged" : "evicted");
}

static void on_lost(void *context, pf_id replica)
{
    pf_ledger *ledger = context;
    const pf_catalog *catalog = ledger->grid->catalog;
    ledger->lost_replicas++;
    if (ledger->lost_files.count < catalog->files_lost)
        count_file(&ledger->lost_files, catalog, pf_replica_at(catalog, replica));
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
    const toll *const tolls[] = {&ledger->expired,     &ledger->removed,
                                 &ledger->unfinished,  &ledger->never_expiring,
                                 &ledger->last_copies, &ledger->lost_files};
    for (size_t i = 0; i < G_N_ELEMENTS(tolls); i++)
        g_free(tolls[i]->first);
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

static void note_rules(const toll *of, pf_note_code code, const char *fate, pf_error *err)
{
    if (of->count && of->copies_missing == 0)
        pf_note(err, code,
                "%" G_GINT64_FORMAT " %s %s, with all copies there but some not yet confirmed, and "
                "the completion times leave %s out. The first is %s",
                of->count, of->count == 1 ? "rule" : "rules", fate, of->count == 1 ? "it" : "them",
                of->first);
    else if (of->count)
        pf_note(err, code,
                "%" G_GINT64_FORMAT " %s %s: %.0f of %.0f copies (%s) had not arrived, and the "
                "completion times leave %s out. The first is %s",
                of->count, of->count == 1 ? "rule" : "rules", fate, of->copies_missing,
                of->copies_asked, pf_quantity_label(of->bytes, PF_UNIT_BYTES).text,
                of->count == 1 ? "it" : "them", of->first);
}

static void note_files(const toll *of, pf_note_code code, const char *fate, pf_error *err)
{
    if (of->count)
        pf_note(err, code, "%s %" G_GINT64_FORMAT " %s (%s). The first was %s", fate, of->count,
                of->count == 1 ? "file" : "files", pf_quantity_label(of->bytes, PF_UNIT_BYTES).text,
                of->first);
}

static void report_endings(const pf_ledger *ledger, pf_metrics *metrics, pf_error *err)
{
    note_rules(&ledger->expired, PF_NOTE_RULES_EXPIRED, "expired unfinished", err);
    note_rules(&ledger->removed, PF_NOTE_RULES_EXPIRED, "ended unfinished, by being deleted", err);
    note_rules(&ledger->unfinished, PF_NOTE_WORK_UNFINISHED, "had not finished when the run ended",
               err);
    if (ledger->grid->catalog->locks_detached_unmet)
        pf_note(err, PF_NOTE_RULES_EXPIRED,
                "%" G_GINT64_FORMAT " copies that rules asked for were given up, since their files "
                "were detached or their datasets expired first; those rules may still count as OK",
                ledger->grid->catalog->locks_detached_unmet);
    if (ledger->never_expiring.count)
        pf_note(err, PF_NOTE_UNUSED_KEY,
                "the lifetime of %s had no effect, since a locked rule does not expire",
                ledger->never_expiring.first);
    pf_metrics_set(metrics, &pf_rucio_metrics.rules_expired_unfinished,
                   (double)ledger->expired.count);
    pf_metrics_set(metrics, &pf_rucio_metrics.rules_deleted_unfinished,
                   (double)ledger->removed.count);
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
        if (rule->terms.is_locked && isfinite(rule->expires_s) && !ledger->never_expiring.count)
            count_rule(&ledger->never_expiring, catalog, rule);
        if (rule->state == PF_RULE_OK)
            continue;
        if (rule->state < PF_RULE_STUCK && !ran_dry)
            count_rule(&ledger->unfinished, catalog, rule);
        else if (++unmet <= MOST_LISTED)
            note_unmet(catalog, rule, err);
    }
    if (unmet > MOST_LISTED || ledger->refused > MOST_LISTED)
        pf_note(err, PF_NOTE_WORK_UNFINISHED, "%s",
                "more rules are stuck or were refused; the table rules has them all");
    pf_metrics_set(metrics, &pf_rucio_metrics.rules_created, catalog->rules_created);
    pf_metrics_set(metrics, &pf_rucio_metrics.rules_refused, (double)ledger->refused);
    pf_metrics_set(metrics, &pf_rucio_metrics.rules_ok, (double)ledger->ok);
    pf_metrics_set(metrics, &pf_rucio_metrics.rules_replicating,
                   (double)(counts[PF_RULE_REPLICATING] + counts[PF_RULE_INJECT]));
    pf_metrics_set(metrics, &pf_rucio_metrics.rules_stuck,
                   (double)(counts[PF_RULE_STUCK] + counts[PF_RULE_SUSPENDED]));
    pf_metrics_set(metrics, &pf_rucio_metrics.rules_ever_stuck, (double)ledger->ever_stuck);
    report_endings(ledger, metrics, err);
    pf_metrics_set(metrics, &pf_rucio_metrics.rules_mean_completion_s,
                   ledger->completion_sum_s / (double)ledger->ok);
    pf_metrics_set(metrics, &pf_rucio_metrics.rules_max_completion_s, ledger->longest_completion_s);
}

void pf_ledger_report(pf_ledger *ledger, bool ran_dry, pf_metrics *metrics, pf_error *err)
{
    const pf_catalog *catalog = ledger->grid->catalog;
    if (catalog->rules_created || ledger->refused)
        report_rules(ledger, ran_dry, metrics, err);
    if (ran_dry && (catalog->expiring_rules.count || catalog->expiring_collections.count))
        pf_note(
            err, PF_NOTE_UNUSED_KEY,
            "the run did not wait for the lifetimes of %u rules and %u collections, since their "
            "end would delete nothing; give the scenario a \"duration\" to go on",
            catalog->expiring_rules.count, catalog->expiring_collections.count);
    if (catalog->datasets_left_loose)
        pf_note(err, PF_NOTE_WORK_REFUSED,
                "%" G_GINT64_FORMAT
                " datasets were not attached to their workload's \"container\", "
                "which was closed or is no container",
                catalog->datasets_left_loose);
    if (!catalog->files_created)
        return;
    if (ledger->rejected_files)
        pf_note(err, PF_NOTE_WORK_REFUSED,
                "%" G_GINT64_FORMAT " new files were dropped: their storage element was full or "
                "closed, or their upload failed",
                ledger->rejected_files);
    note_files(&ledger->last_copies, PF_NOTE_LAST_COPIES_DELETED, "deletions took the last copy of",
               err);
    note_files(&ledger->lost_files, PF_NOTE_FILES_LOST, "faults destroyed every copy of", err);
    pf_metrics_set(metrics, &pf_rucio_metrics.files_created,
                   (double)(catalog->files_created - ledger->rejected_files));
    pf_metrics_set(metrics, &pf_rucio_metrics.files_rejected, (double)ledger->rejected_files);
    pf_metrics_set(metrics, &pf_rucio_metrics.files_lost, (double)catalog->files_lost);
    pf_metrics_set(metrics, &pf_rucio_metrics.replicas_lost, (double)ledger->lost_replicas);
    pf_metrics_set(metrics, &pf_rucio_metrics.deletions_done, (double)ledger->deleted);
    pf_metrics_set(metrics, &pf_rucio_metrics.deletions_bytes, ledger->deleted_bytes);
    pf_metrics_set(metrics, &pf_rucio_metrics.deletions_last_copies,
                   (double)ledger->last_copies.count);
}
