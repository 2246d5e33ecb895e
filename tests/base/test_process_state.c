/* The layers below the command are a library, so they keep no state of the process's, and change
 * none. SimGrid does both, and so the code that wraps it may too. */
#include "formats/io/input.h"
#include "support/support.h"

static bool wraps_simgrid(const char *object)
{
    return g_file_test(
        text_of(PF_SOURCE_DIR "/src/engine/simgrid/%.*s", (int)(strlen(object) - 2), object),
        G_FILE_TEST_EXISTS);
}

/* "OBJECT: SYMBOL" for each symbol of the archive whose name and section match, one a line. */
static const char *symbols_in(const char *archive, const char *name, const char *section)
{
    outcome listing = run_program("nm", text_of("--print-file-name --format=sysv '%s'", archive));
    assert_int_equal(listing.status, 0);
    g_autoptr(GRegex) row =
        g_regex_new(text_of("([^:\n]+\\.o): *(%s) *\\|.*\\|(?:%s)$", name, section),
                    G_REGEX_MULTILINE, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    g_autoptr(GString) found = g_string_new("");
    for (g_regex_match(row, listing.out, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        g_auto(GStrv) groups = g_match_info_fetch_all(match);
        if (!wraps_simgrid(groups[1]))
            g_string_append_printf(found, "%s: %s\n", groups[1], groups[2]);
    }
    return text_of("%s", found->str);
}

static const char *symbols_of_library(const char *name, const char *section)
{
    g_autofree char *build = g_path_get_dirname(PF_PROGRAM);
    g_autoptr(GPtrArray) layers = pf_list_files(text_of("%s/src", build), ".a");
    const char *found = "";
    for (guint i = 0; i < layers->len; i++)
        found = text_of(
            "%s%s", found,
            symbols_in(text_of("%s/src/%s", build, (char *)layers->pdata[i]), name, section));
    return found;
}

static void no_static_is_writable(void **state)
{
    /* The sanitizers add their own. */
    if (PF_IS_SANITIZED)
        skip();
    assert_mentions(symbols_of_library("pf_note_kinds", "\\.data\\S*|\\.rodata\\S*"), "note.c.o");
    assert_string_equal(
        symbols_of_library("[^ |]+", "\\.t?bss\\S*|\\.t?data(?!\\.rel\\.ro)\\S*|\\*COM\\*"), "");
}

static void nothing_forks_or_changes_the_process(void **state)
{
    assert_mentions(symbols_of_library("uselocale", "\\*UND\\*"), "error.c.o");
    assert_string_equal(
        symbols_of_library("v?fork|g_spawn_sync|signal|sigaction|alarm|(?:g_|f)?chdir|umask|"
                           "(?:g_)?(?:un)?setenv|setlocale|mallopt|setrlimit|atexit|srand|srandom|"
                           "gsl_set_error_handler\\w*",
                           "\\*UND\\*"),
        "");
}

RUN_TESTS(TEST(no_static_is_writable), TEST(nothing_forks_or_changes_the_process))
