/* Absurd input is refused under a cap on memory and CPU time. */
#include "support/support.h"

#include <zlib.h>

static outcome capped(const char *arguments)
{
    /* The address sanitizer reserves terabytes. */
    write_file("capped",
               text_of("%s exec '%s' %s", PF_IS_SANITIZED ? "" : "ulimit -v 1500000; ulimit -t 30;",
                       PF_PROGRAM, arguments));
    return run_program("sh", "capped");
}

static void assert_capped_refusal(const char *arguments, const char *parts)
{
    outcome result = capped(arguments);
    assert_mentions(result.err, parts);
    assert_int_equal(result.status, 2);
}

static void write_repeats(const char *path, const char *opening, const char *piece,
                          size_t megabytes, const char *mode)
{
    g_autoptr(GString) block = g_string_new("");
    while (block->len < 1000000)
        g_string_append(block, piece);
    gzFile file = gzopen(path, mode);
    gzputs(file, opening);
    for (size_t i = 0; i < megabytes; i++)
        gzwrite(file, block->str, (unsigned)block->len);
    gzclose(file);
}

static void a_gzip_bomb_is_refused(void **state)
{
    write_repeats("bomb", "{\"petaflow\": 1,", " ", 40, "wb");
    assert_capped_refusal("run bomb", "bomb|200 times");
    write_repeats("bomb", "source,destination,size,t_start\n", "\n", 40, "wb");
    assert_capped_refusal("replay bomb", "bomb|200 times");
}

static void depth_and_length_have_limits(void **state)
{
    write_repeats("deep", "", "[", 1, "wT");
    assert_capped_refusal("run deep", "deep:1|nested");
    assert_capped_refusal("replay deep", "deep:1|nested");
    write_repeats("deep", "<graphml>", "<a>", 1, "wT");
    assert_capped_refusal("import deep -o p.xml", "deep:1|depth");
    write_repeats("wide", "{\"petaflow\": [", "1,", 11, "wT");
    assert_capped_refusal("run wide", "wide:1|5 million values");
    write_repeats("long", "source,destination,size,t_start\n", "x", 2, "wT");
    assert_capped_refusal("replay long", "long:2|1 MB");
    assert_capped_refusal("replay /dev/zero", "binary");
    write_file("sheet.xlsx", "PK\3\4");
    assert_capped_refusal("replay sheet.xlsx", "save the sheet as CSV");
}

static void no_entity_is_expanded(void **state)
{
    write_file("secret", "hunter2");
    static const char *const entities[] = {"<!ENTITY e SYSTEM 'secret'>",
                                           "<!ENTITY % p SYSTEM 'secret'> %p;",
                                           "<!ENTITY a 'aaaa'><!ENTITY e '&a;&a;&a;'>"};
    for (size_t i = 0; i < G_N_ELEMENTS(entities); i++) {
        for (const char *const *root = (const char *const[]){"graphml", "platform", NULL}; *root;
             root++) {
            write_file("e.xml",
                       text_of("<!DOCTYPE x [%s]><%s>&e;</%s>", entities[i], *root, *root));
            assert_capped_refusal("import e.xml -o p.xml", "e.xml:1|entities");
        }
    }
    /* If the DTD were read, it would be refused. */
    write_file(
        "e.xml",
        "<!DOCTYPE graphml SYSTEM 'secret'><graphml><graph><node id='a'/></graph></graphml>");
    assert_int_equal(capped("import e.xml -o p.xml").status, 0);
}

static void absurd_counts_are_refused(void **state)
{
    static const char *const keys[] = {"workloads.past.generate.files", "workloads.detector.files",
                                       "workloads.analysis.count", "rses.TAPE.drives"};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        assert_capped_refusal(text_of("run " SHIPPED("flagship.json") " --set %s=1e15", keys[i]),
                              "too large; give at most");
}

static void running_out_of_memory_is_no_crash(void **state)
{
    if (PF_IS_SANITIZED)
        skip();
    outcome result = capped(
        "run " SHIPPED("carousel-bucket.json") " --set workloads.files.count=1e9 --db memory.db");
    assert_mentions(result.err, "out of memory");
    assert_int_equal(result.status, 1);
    assert_null(strstr(petaflow("runs --db memory.db").out, "done"));
}

RUN_TESTS(TEST(a_gzip_bomb_is_refused), TEST(depth_and_length_have_limits),
          TEST(no_entity_is_expanded), TEST(absurd_counts_are_refused),
          TEST(running_out_of_memory_is_no_crash))
