/* Runs each page's blocks of shell commands, in order, in a folder laid out like the checkout. */
#include "formats/io/input.h"
#include "support/support.h"

#include <sys/stat.h>

static const char opening[] =
    "set -eo pipefail\n"
    "mkdir build\n"
    "ln -s '" PF_PROGRAM "' build/petaflow\n"
    "ln -s '" PF_SOURCE_DIR "'/{workloads,platforms,tests,deploy,examples,include,validation} .\n"
    "export PETAFLOW_POSTGRES_DIR=$PWD/postgres PETAFLOW_SLURM_DIR=$PWD/slurm\n"
    "trap 'deploy/postgres stop; deploy/slurm stop' ERR\n"
    "set -x\n";

/* Returns the number of commands. */
static int run_page(const char *path, const char *folder)
{
    g_auto(GStrv) lines = g_strsplit(read_file(path), "\n", -1);
    g_autoptr(GString) script = g_string_new(text_of("cd '%s'\n%s", folder, opening));
    const char *block = NULL;
    int count = 0;
    for (char **line = lines; *line; line++) {
        if (g_str_has_prefix(*line, "```")) {
            block = block ? NULL : *line;
        } else if (g_strcmp0(block, "```sh") == 0) {
            g_string_append_printf(script, "%s\n", *line);
            count++;
        } else if (block && g_regex_match_simple("^(build/)?petaflow ", *line, 0, 0)) {
            fail_msg("%s: mark the block of \"%s\" as sh, so that it is run", path, *line);
        }
    }
    assert_int_equal(mkdir(folder, 0755), 0);
    write_file("script", script->str);
    outcome result = run_program("bash", "script");
    if (result.status != 0)
        fail_msg("%s: %s", path, result.err + MAX(strlen(result.err), 900) - 900);
    return count;
}

static void every_command_works(void **state)
{
    assert_int_equal(chmod(".", 0755), 0);
    g_autoptr(GPtrArray) pages = pf_list_files(PF_SOURCE_DIR "/docs", ".md");
    int count = run_page(PF_SOURCE_DIR "/README.md", "README");
    for (guint i = 0; i < pages->len; i++)
        count +=
            run_page(text_of(PF_SOURCE_DIR "/docs/%s", (char *)pages->pdata[i]), pages->pdata[i]);
    assert_true(count > 60);
}

RUN_TESTS(TEST(every_command_works))
