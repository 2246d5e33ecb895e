#include "support/support.h"

#include <glib/gstdio.h>

static const char *succeed(const char *program, const char *arguments)
{
    outcome result = run_program(program, arguments);
    if (result.status)
        fail_msg("%s %s ended with %d: %.2000s", program, arguments, result.status, result.err);
    return result.out;
}

static double hit_rate(const char *program, const char *arguments)
{
    g_autoptr(cJSON) run = cJSON_Parse(
        succeed(program, text_of("run full-cache.json --json --set duration=1d %s", arguments)));
    return metric(run, "downloads.hit_rate");
}

static void assert_works_from(const char *prefix)
{
    const char *program = text_of("%s/bin/petaflow", prefix);
    /* Which shows that it reads its own copies, and not the checkout's. */
    assert_int_equal(g_remove(text_of("%s/share/petaflow/workloads/dumbbell.json", prefix)), 0);
    assert_null(strstr(succeed(program, "init"), "dumbbell"));
    succeed(program, "init full-cache");
    succeed(program, "validate flow");
    assert_mentions(
        succeed(program, text_of("replay %s/share/petaflow/workloads/synthetic-trace.csv", prefix)),
        "replay.median_error");
    succeed(program, "report -o replay.html");
    /* The tutorial's first step. */
    succeed(program,
            text_of("import %s/share/petaflow/validation/testbed/grids/cedar/history/measured.csv "
                    "-o log.csv",
                    prefix));
    assert_mentions(read_file(text_of("%s/share/man/man1/petaflow.1", prefix)), ".TH PETAFLOW");
    assert_mentions(read_file(text_of("%s/share/bash-completion/completions/petaflow", prefix)),
                    "complete ");

    const char *flags = succeed(
        "env", text_of("PKG_CONFIG_PATH=%s/share/pkgconfig pkg-config --cflags petaflow", prefix));
    succeed("cc",
            text_of("-shared -fPIC %s %s/share/petaflow/examples/plugin/thrifty.c -o thrifty.so",
                    flags, prefix));
    assert_true(fabs(hit_rate(program, "--plugin thrifty.so --set rses.CACHE.eviction=thrifty") -
                     hit_rate(program, "")) > 1e-3);
    assert_mentions(succeed(program, "help policies --plugin thrifty.so"), "thrifty");
    assert_mentions(succeed(program, "help schema --plugin thrifty.so"), "thrifty");
}

static void the_package_works_wherever_it_is_unpacked(void **state)
{
    const char *package = succeed(PF_SOURCE_DIR "/deploy/package", ".");
    package = text_of("'%.*s'", (int)strcspn(package, "\n"), package);
    assert_mentions(
        succeed("dpkg-deb", text_of("--field %s Depends", package)),
        "libc6|libsimgrid|libglib2.0|libsqlite3|libpq5|libxml2|libgsl|libsvm|libfann|xgboost");
    succeed("dpkg-deb", text_of("--extract %s unpacked", package));
    assert_works_from("unpacked/usr");
}

static void an_installation_outlives_its_clone(void **state)
{
    if (!g_file_test(PF_SOURCE_DIR "/.git", G_FILE_TEST_EXISTS))
        skip();
    succeed("git", "clone --quiet --depth 1 'file://" PF_SOURCE_DIR "' clone");
    succeed("clone/deploy/build", "-DCMAKE_BUILD_TYPE=None");
    succeed("cmake", "--install clone/build --prefix installed");
    succeed("rm", "-rf clone");
    assert_works_from("installed");
}

static void build_plugin(const char *old, const char *replacement)
{
    write_file("other.c",
               replaced(read_file(PF_SOURCE_DIR "/examples/plugin/thrifty.c"), old, replacement));
    succeed("cc", "-shared -fPIC '-I" PF_SOURCE_DIR "/include' other.c -o other.so");
}

static void an_unfit_plugin_is_refused(void **state)
{
    write_chain_scenario("'seed': 1");
    build_plugin("= PETAFLOW_PLUGIN_VERSION", "= 99");
    assert_refused("run s.json --plugin other.so", "other.so|version 99|version 1");
    build_plugin("\"thrifty\"", "\"lru\"");
    assert_refused("run s.json --plugin other.so", "\"lru\" already");
    build_plugin("*petaflow_plugin_entry", "*another_entry");
    assert_refused("run s.json --plugin other.so", "is no plug-in");
    assert_refused("run s.json --plugin s.json", "cannot be loaded");
    assert_refused("run s.json --plugin absent.so", "no such plug-in");
    assert_refused("run s.json --set rses.A.eviction=thrifty", "thrifty");
}

RUN_TESTS(TEST(the_package_works_wherever_it_is_unpacked), TEST(an_installation_outlives_its_clone),
          TEST(an_unfit_plugin_is_refused))
