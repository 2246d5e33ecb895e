/* Holds one shipped scenario or validation to the figures that it gave before. Pins catch change
 * and not error: when a change is right, say why, and write the pin again with PETAFLOW_REPIN=1.
 *
 * usage: pins scenario|validation NAME */
#include "engine/simgrid/packets.h"
#include "formats/io/json.h"
#include "support/support.h"

/* Those that take minutes at their full size. */
static const char *const abridgements[][2] = {{"atlas-day", "--set grid.sites=15"},
                                              {"carousel-bucket", "--set duration=30d"},
                                              {"carousel-tape", "--set duration=30d"},
                                              {"carousel-year", "--set duration=60d"},
                                              {"cloud-jobs", "--set duration=30d"}};

static const char *kind, *name;

static void add_figure(cJSON *figures, const char *key, double value)
{
    cJSON *known = cJSON_GetObjectItemCaseSensitive(figures, key);
    if (known)
        cJSON_SetNumberValue(known, known->valuedouble + value);
    else
        cJSON_AddNumberToObject(figures, key, value);
}

/* A metric that each element has is pinned as its sum. */
static void add_metrics(cJSON *figures)
{
    const char *changes = "";
    for (size_t i = 0; i < G_N_ELEMENTS(abridgements); i++)
        changes = g_str_equal(abridgements[i][0], name) ? abridgements[i][1] : changes;
    const cJSON *run =
        petaflow_json(text_of("run '%s/workloads/%s.json' --set results.detail=summary %s",
                              PF_SOURCE_DIR, name, changes));
    for (const cJSON *own = json_at(run, "metrics")->child; own; own = own->next) {
        int length = (int)strcspn(own->string, "[");
        if (!g_str_equal(own->string, "run.cpu_s") && !g_str_equal(own->string, "run.peak_bytes"))
            add_figure(figures,
                       text_of("%.*s%s", length, own->string, own->string[length] ? "[*]" : ""),
                       own->valuedouble);
    }
}

static void add_checks(cJSON *figures)
{
    /* Calibrations are slow, so the testbed's one run also judges the outside data, unpinned. */
    bool has_data =
        g_str_equal(name, "testbed") && reference_data("testbed") && !g_getenv("PETAFLOW_REPIN");
    const char *data = has_data ? text_of("--data '%s'", reference_data("")) : "";
    const cJSON *checks = json_at(petaflow_json(text_of("validate %s %s", name, data)), "checks");
    for (const cJSON *check = checks->child; check; check = check->next) {
        assert_true(cJSON_IsTrue(json_at(check, "ok")) ||
                    cJSON_IsTrue(json_at(check, "known_miss")));
        if (!isnan(number_at(check, "obtained")))
            add_figure(figures, json_at(check, "name")->valuestring, number_at(check, "obtained"));
    }
}

static void its_figures_are_as_pinned(void **state)
{
    g_autoptr(cJSON) figures = cJSON_CreateObject();
    (g_str_equal(kind, "scenario") ? add_metrics : add_checks)(figures);
    const char *path = text_of("%s/tests/pins/%ss/%s.json", PF_SOURCE_DIR, kind, name);
    if (g_getenv("PETAFLOW_REPIN")) {
        g_autofree char *text = pf_json_text(figures, true);
        write_file(path, text_of("%s\n", text));
    }
    g_autoptr(cJSON) pins = cJSON_Parse(read_file(path));
    assert_true(cJSON_GetArraySize(pins) > 0);
    int moved = 0;
    /* A new metric needs no new pin. */
    for (const cJSON *pin = pins->child; pin; pin = pin->next) {
        double value = cJSON_GetNumberValue(cJSON_GetObjectItemCaseSensitive(figures, pin->string));
        if (!(fabs(value - pin->valuedouble) <= 1e-9 * fabs(pin->valuedouble))) {
            print_error("%s was %.12g, and is %.12g\n", pin->string, pin->valuedouble, value);
            moved++;
        }
    }
    assert_int_equal(moved, 0);
}

int main(int count, char **arguments)
{
    if (count != 3)
        return 2;
    kind = arguments[1];
    name = arguments[2];
    if (g_str_equal(name, "packet") && !pf_sg_has_ns3())
        return SKIPPED;
    const struct CMUnitTest tests[] = {TEST(its_figures_are_as_pinned)};
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
