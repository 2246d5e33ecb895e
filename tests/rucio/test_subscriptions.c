#include "support/support.h"

static void write_subscription(void)
{
    write_chain_scenario(
        "'accounts': [{'name': 'ann', 'quotas': [{'rse_expression': '*', 'bytes': '25MB'}]}],"
        "'subscriptions': [{'name': 's', 'rules': [{'rse_expression': 'B|C'}]}],"
        "'workloads': [{'type': 'data_taking', 'rse_expression': 'A', 'prefix': 'raw:run', "
        "'metadata': {'stream': 'main'},"
        "'count': 12, 'interval': '1h', 'files': 10, 'size': '1MB'}]");
}

static double rules_with_filter(const char *filter)
{
    double rules = metric(run_with(text_of("subscriptions.s.filter=%s", filter)), "rules.ok");
    return isnan(rules) ? 0 : rules;
}

static void every_key_of_a_filter_must_hold(void **state)
{
    write_subscription();
    assert_near(rules_with_filter("{'scope': ['mc', 'ra'], 'metadata': {'stream': 'ma'}, "
                                  "'account': 'root', 'did_type': 'DATASET'}"),
                12, 0);
    assert_near(rules_with_filter("run.1"), 4, 0);
    assert_near(rules_with_filter("un"), 0, 0);
    assert_near(rules_with_filter("{'pattern': 'run.1', 'excluded_pattern': '.*2'}"), 3, 0);
    assert_near(rules_with_filter("{'metadata': {'stream': 'express'}}"), 0, 0);
    assert_near(rules_with_filter("{'account': 'ann'}"), 0, 0);
    assert_near(rules_with_filter("{'did_type': 'CONTAINER'}"), 0, 0);
    assert_near(rules_with_filter("{'min_avg_file_size': '2MB'}"), 0, 0);
    assert_near(rules_with_filter("{'max_avg_file_size': '2MB'}"), 12, 0);
    assert_refused("run s.json --set 'subscriptions.s.filter=*.root'",
                   "\"*.root\" is not a regular expression");
}

static void rules_can_go_everywhere_be_split_and_be_chained(void **state)
{
    write_subscription();
    assert_near(metric(run_with("subscriptions.s.rules.0.copies=*"), "transfers.done"), 240, 0);
    run_with("subscriptions.s.rules.0.copies=2; subscriptions.s.rules.0.split_rule=true");
    assert_int_equal(count_rows(rows_of("rules"), "expression", "B"), 12);
    const cJSON *run =
        run_with("rses.B.attributes.partner=C; subscriptions.s.rules=[{'rse_expression': 'B', "
                 "'split_rule': true},"
                 "{'rse_expression': '*', 'chained_by': 'partner'}]");
    assert_near(metric(run, "storage.used_bytes[C]"), 120e6, 0);
}

static void weights_decide_where_datasets_go(void **state)
{
    write_subscription();
    const cJSON *run =
        run_with("workloads.0.count=2000; workloads.0.files=1; rses.B.attributes.w=1; "
                 "rses.C.attributes.w=3; subscriptions.s.rules.0.weight=w");
    assert_near(metric(run, "storage.used_bytes[C]"), 1500e6, 0.04);
}

static void quotas_refuse_what_does_not_fit(void **state)
{
    write_subscription();
    const char *as_ann = "subscriptions.s.rules.0.account=ann";
    assert_near(metric(run_with(as_ann), "rules.ok"), 4, 0);
    assert_mentions(text_in(rows_of("rules"), 0, "error"), "InsufficientAccountLimit");
    assert_near(
        metric(run_with(text_of("%s; accounts.ann.quotas=[{'rse_expression': '*', 'bytes': '1GB'},"
                                "{'rse_expression': 'B|C', 'bytes': '30MB', 'global': true}]",
                                as_ann)),
               "rules.ok"),
        3, 0);
    assert_near(
        metric(run_with(text_of("%s; rses.B.max_space=10MB; rses.C.max_space=10MB", as_ann)),
               "rules.ok"),
        2, 0);
    assert_mentions(text_in(rows_of("rules"), 0, "error"), "RSEOverQuota");
    assert_refused("run s.json --set subscriptions.s.rules.0.account=anne", "did you mean \"ann\"");
}

static void a_rule_grows_with_an_open_dataset(void **state)
{
    write_subscription();
    const cJSON *run = run_with("workloads.0.count=1; workloads.0.file_interval=20min");
    assert_near(metric(run, "transfers.done"), 10, 0);
    assert_near(metric(run, "storage.used_bytes[B]") * metric(run, "storage.used_bytes[C]"), 0, 0);
}

static void expressions_are_checked_and_listed(void **state)
{
    write_subscription();
    assert_string_equal(petaflow("rses s.json '*\\B'").out, "A\nC\n");
    assert_refused("rses s.json 'A|(B&'", "invalid|column 6");
    assert_refused("rses s.json 'A |B'", "column 2 is a space");
    assert_refused("rses s.json 'A&tier=1'", "empty|A matches 1, tier=1 matches 0");
    assert_refused("check s.json --set 'subscriptions.s.rules.0.rse_expression=B>=1'",
                   "subscriptions.s.rules.0.rse_expression|column 3");
    g_autofree char *brackets = g_strnfill(50000, '(');
    assert_refused(text_of("rses s.json '%s'", brackets), "column 201");
}

RUN_TESTS(TEST(every_key_of_a_filter_must_hold),
          TEST(rules_can_go_everywhere_be_split_and_be_chained),
          TEST(weights_decide_where_datasets_go), TEST(quotas_refuse_what_does_not_fit),
          TEST(a_rule_grows_with_an_open_dataset), TEST(expressions_are_checked_and_listed))
