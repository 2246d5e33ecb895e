#include "support/support.h"

/* Site 0 has the files. Site 1 computes, and is one narrow link away, or two wide ones. */
static const char grid[] = "# workers power stores sizes links\n"
                           "0 0 1 5000 0 8 800\n"
                           "10 0.5 1 2000 8. 0 80\n"
                           "0 0 0 800 80 0\n";
static const char jobs[] = "\\begin{filetable}\na 100 0\nb 100 1\n\\end\n"
                           "\\begin{jobtable}\nboth a b\n\\end\n"
                           "\\begin{cescheduletable}\n1 both\n\\end\n"
                           "\\begin{jobselectionprobability}\nboth 1\n\\end\n"
                           "\\begin{jobexecutiontime}\nboth 1000 40\n\\end\n"
                           "\\begin{filesetfraction}\nboth 1\n\\end\n";
static const char parameters[] =
    "grid.configuration.file = grid.conf\njob.configuration.file = jobs.conf\nnumber.jobs = 2\n"
    "job.delay = 100000\nscheduler = 4\noptimiser = 2\naccess.pattern.generator = 1\n"
    "initial.file.distribution = 0\n";

static void write_setup(const char *more)
{
    write_file("grid.conf", grid);
    write_file("jobs.conf", jobs);
    write_file("p.conf", text_of("%s%s", parameters, more));
}

static double mean_job_time(void)
{
    petaflow_json("import p.conf -o s.json");
    return metric(petaflow_json("run s.json"), "jobs.mean_time_s");
}

/* A file takes 10 s to fetch the wide way, and (1000 + 40 * 100) / 5 ms to process. */
static void a_setup_gives_its_closed_form(void **state)
{
    write_setup("");
    assert_near(mean_job_time(), (22 + 2) / 2.0, 1e-9);
    assert_mentions(read_file("s.json"), "\"leak_pins\": true|\"optorsim_ties\": true");
    assert_mentions(read_file("s.json"), "\"duplicate_copies\": true");
    write_setup("gui = yes\nshape = 2\nusres = 2\n");
    assert_mentions(notes_of(petaflow_json("import p.conf -o s.json"), "unused_field"),
                    "not used: |\"gui\", \"shape\"|did you mean \"users\"");
    write_setup("optimiser: 1\n");
    assert_near(mean_job_time(), 22, 1e-9);
    write_setup("computing.element = 2\n");
    assert_near(mean_job_time(), (40 + 20) / 2.0, 1e-9);
    write_setup("optimiser = 4\nauction.flag = yes\ntimeout = 500\n");
    assert_near(mean_job_time(), (23 + 3) / 2.0, 1e-9);
}

static void background_follows_the_time_zone(void **state)
{
    g_autoptr(GString) day = g_string_new(NULL);
    for (int i = 0; i < 48; i++)
        g_string_append_printf(day, "%g,%g,0\n", i / 2.0, i == 46 ? 0.5 : 1);
    write_file("day.dat", day->str);
    write_file("matrix.conf", "-,0 -,0 -,0\n-,0 -,0 -,0\n-,0 day.dat,-3 -,0\n");
    write_setup("background.bandwidth = yes\nbandwidth.configuration.file = matrix.conf\n"
                "data.directory = .\ndefault.background = day.dat\ntime.of.day = 2\n");
    assert_near(mean_job_time(), (42 + 2) / 2.0, 1e-9);
    write_file("matrix.conf", "-,0 -,0 -,0\n-,0 -,0\n-,0 -,0 -,0\n");
    assert_refused("import p.conf -o s.json", "matrix.conf:2|2 fields");
}

static void both_layouts_give_one_platform(void **state)
{
    write_file("new.conf", grid);
    write_file("old.conf", "0 1 5000 0 8 800\r\n10 1 2000 8. 0 80\r\n0 0 800 80 0\r\n");
    petaflow_json("import new.conf -o new.xml");
    petaflow_json("import old.conf -o old.xml");
    assert_string_equal(read_file("new.xml"), read_file("old.xml"));
    assert_mentions(petaflow("check new.xml").out, "2 hosts");
}

static void faults_name_their_line(void **state)
{
    static const char *const cases[][4] = {
        {"grid.conf", " 0 80\n", " 0\n", "grid.conf:3|6 fields, and needs 7"},
        {"grid.conf", "5000", "big", "grid.conf:2|field 4"},
        {"jobs.conf", "1 both", "7 both", "jobs.conf:9|no site \"7\""},
        {"jobs.conf", "1 both", "0 both", "jobs.conf:6|no site with workers"},
        {"jobs.conf", "b 100 1", "b 100", "jobs.conf:3|2 fields"},
        {"jobs.conf", "both a b", "both a c", "jobs.conf:6|no file \"c\""},
        {"jobs.conf", "both 1000", "other 1000", "jobs.conf:15|no job \"other\""},
        {"jobs.conf", "\\end\n", "", "jobs.conf:1|not closed"},
        {"p.conf", "distribution = 0", "distribution = 0,9", "p.conf:8|no site \"9\""},
        {"p.conf", "distribution = 0", "distribution = 2", "p.conf:8|no store"},
        {"p.conf", "scheduler = 4", "scheduler = 5", "p.conf:5|from 1 to 4"},
        {"p.conf", "number.jobs = 2\n", "", "number.jobs has no value"},
        {"p.conf", "jobs.conf", "absent.conf", "p.conf:2|absent.conf"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        write_setup("");
        write_file(cases[i][0], replaced(read_file(cases[i][0]), cases[i][1], cases[i][2]));
        assert_refused("import p.conf -o never.json", cases[i][3]);
    }
    assert_false(g_file_test("never.json", G_FILE_TEST_EXISTS));
}

RUN_TESTS(TEST(a_setup_gives_its_closed_form), TEST(background_follows_the_time_zone),
          TEST(both_layouts_give_one_platform), TEST(faults_name_their_line))
