/* The library, in a program that has settings of its own. */
#include "base/note.h"
#include "estimate/fit.h"
#include "formats/io/json.h"
#include "support/support.h"

#include <locale.h>
#include <stdlib.h>

static void choose_decimal_comma(void)
{
    g_autoptr(GString) map = g_string_new("<code_set_name> ANSI_X3.4-1968\nCHARMAP\n");
    for (int code = 0; code < 128; code++)
        g_string_append_printf(map, "<U%04X> \\x%02x\n", code, code);
    write_file("map", g_string_append(map, "END CHARMAP\n")->str);
    write_file("source", "LC_NUMERIC\ndecimal_point \"<U002C>\"\nthousands_sep \"<U002E>\"\n"
                         "grouping 3\nEND LC_NUMERIC\n");
    /* It warns of the categories that are left out. */
    run_program("localedef", "-c -f ./map -i ./source ./comma");
    g_autofree char *here = g_get_current_dir();
    g_setenv("LOCPATH", here, TRUE);
    assert_non_null(setlocale(LC_NUMERIC, "comma"));
    g_unsetenv("LOCPATH");
    assert_string_equal(text_of("%g", 0.5), "0,5");
}

/* Of a line, which it must then come close to. */
static double prediction_by(const pf_estimator *estimator)
{
    enum { ROWS = 200 };
    float x[ROWS], y[ROWS];
    uint8_t strata[ROWS] = {0};
    g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    for (uint32_t i = 0; i < ROWS; i++) {
        x[i] = (float)i / ROWS;
        y[i] = 2 * x[i];
        g_array_append_val(rows, i);
    }
    pf_fit fit = {0};
    assert_true(pf_fit_train(
        &fit, estimator, &(pf_samples){.shape = {1, 0}, .x = x, .y = y, .strata = strata}, rows));
    double predicted = pf_fit_predict(&fit, (pf_shape){1, 0}, (const float[]){0.75F});
    pf_fit_clear(&fit);
    assert_near(predicted, 1.5, 0.15);
    return predicted;
}

static void a_decimal_comma_changes_no_number(void **state)
{
    double boosted = prediction_by(&pf_boost_estimator);
    choose_decimal_comma();
    assert_near(prediction_by(&pf_boost_estimator), boosted, 0);

    g_auto(pf_error) err = {0};
    g_autoptr(pf_document) document = NULL;
    write_file("d.json", "[0.25, 01.5e1]");
    assert_int_equal(pf_json_read(&document, "d.json", &err), 0);
    g_autofree char *printed = pf_json_text(document->root, false);
    assert_string_equal(printed, "[0.25,15]");
    g_autoptr(cJSON) typed = pf_document_value(NULL, "0.75");
    assert_near(typed->valuedouble, 0.75, 0);

    double bytes = 0;
    assert_true(pf_quantity_parse(&bytes, "1.5kB", PF_UNIT_BYTES));
    assert_string_equal(pf_quantity_label(bytes, PF_UNIT_BYTES).text, "1.50 kB");
    pf_note(&err, PF_NOTE_HINT, "%g", 0.5);
    assert_string_equal(pf_note_at(&err, 0)->text, "0.5");
    pf_fail(&err, "%g", 0.5);
    assert_string_equal(take_problems(&err), "0.5");

    assert_string_equal(text_of("%g", 0.5), "0,5");
    setlocale(LC_NUMERIC, "C");
}

static void training_leaves_the_random_numbers_alone(void **state)
{
    srandom(7);
    long first = random();
    srandom(7);
    for (const pf_estimator *const *estimator = pf_estimators; *estimator; estimator++)
        prediction_by(*estimator);
    assert_int_equal(random(), first);
}

RUN_TESTS(TEST(a_decimal_comma_changes_no_number), TEST(training_leaves_the_random_numbers_alone))
