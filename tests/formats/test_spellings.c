/* A name is the same however Unicode spells it. */
#include "support/support.h"

#include "formats/io/input.h"

#define WHOLE "Gen\u00e8ve"
#define APART "Gene\u0300ve"

static void an_accent_joins_its_letter_across_buffers(void **state)
{
    for (size_t blanks = 65525; blanks < 65540; blanks++) {
        g_autofree char *lead = g_strnfill(blanks, ' ');
        write_file("f", text_of("%s" APART " \u1112\u1161", lead));
        g_auto(pf_error) err = {0};
        g_autoptr(GString) text = pf_input_read_all("f", &err);
        assert_string_equal(text->str + blanks, WHOLE " \ud558");
    }
}

static void inputs_and_arguments_agree(void **state)
{
    write_file("a.csv", "rse,site\n" APART "," APART "\n");
    write_json("b.json", "{'Gene\\u0300ve': {'rse_type': 'DISK', 'site': '" WHOLE "'}}");
    write_file("r" APART ".csv",
               "file,location,size\n" APART "," WHOLE ",5\n" WHOLE "," APART ",5\n");
    const cJSON *account = petaflow_json("import a.csv b.json r" APART ".csv -o s.json");
    assert_near(number_at(account, "counts/storage_elements"), 1, 0);
    assert_near(number_at(account, "counts/sites"), 1, 0);
    /* The scenario is composed as it is read, and the table's name on the disk is not. */
    const cJSON *run = petaflow_json("run s.json");
    assert_near(metric(run, "files.created"), 1, 0);
    assert_near(metric(run, "storage.used_bytes[" WHOLE "]"), 5, 0);
    petaflow_json("import a.csv -o " APART ".json");
    petaflow_json("run " APART ".json --set rses." APART ".capacity=1GB");
}

RUN_TESTS(TEST(an_accent_joins_its_letter_across_buffers), TEST(inputs_and_arguments_agree))
