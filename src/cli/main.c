#include "base/text.h"
#include "base/version.h"
#include "baselines/parts.h"
#include "cli/command.h"
#include "cli/print.h"
#include "engine/engine.h"
#include "simulation/parts.h"

#include <errno.h>
#include <malloc.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

enum { SUCCESS = 0, RUN_FAILED = 1, BAD_INPUT = 2 };

const pf_command *const pf_commands[] = {&pf_command_init,
                                         &pf_command_run,
                                         &pf_command_sweep,
                                         &pf_command_search,
                                         &pf_command_compare,
                                         &pf_command_report,
                                         &pf_command_replay,
                                         &pf_command_calibrate,
                                         &pf_command_train,
                                         &pf_command_fit,
                                         &pf_command_import,
                                         &pf_command_workflow,
                                         &pf_command_check,
                                         &pf_command_rses,
                                         &pf_command_runs,
                                         &pf_command_export,
                                         &pf_command_validate,
                                         &pf_command_help,
                                         NULL};

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

/* Moves the command's name in front of any --db, --plugin and --json that come before it. */
static void bring_command_forward(char **words)
{
    size_t at = 0;
    while (words[at] &&
           (g_str_has_prefix(words[at], "--db") || g_str_has_prefix(words[at], "--plugin") ||
            strcmp(words[at], "--json") == 0))
        at +=
            (strcmp(words[at], "--db") == 0 || strcmp(words[at], "--plugin") == 0) && words[at + 1]
                ? 2
                : 1;
    char *name = words[at];
    if (name) {
        memmove(words + 1, words, at * sizeof *words);
        words[0] = name;
    }
}

static const pf_command *find_command(const char *word, pf_error *err)
{
    /* What follows an "=" may be a password. */
    g_autofree char *name = g_strndup(word, strcspn(word, "="));
    pf_suggestion suggestion = {.wanted = name};
    for (const pf_command *const *command = pf_commands; *command; command++) {
        if (strcmp((*command)->name, word) == 0)
            return *command;
        pf_suggestion_offer(&suggestion, (*command)->name);
    }
    pf_fail(err, "there is no command \"%s\"; %s", name, pf_suggestion_advice(&suggestion));
    return NULL;
}

static void dispatch(char **words, pf_error *err)
{
    bring_command_forward(words);
    if (!words[0]) {
        pf_fail(err, "no command was given; `petaflow help` lists them");
        return;
    }
    if (strcmp(words[0], "--version") == 0) {
        printf("petaflow %s (SimGrid %s)\n", PF_VERSION, pf_engine_simgrid_version());
        return;
    }
    const pf_command *command =
        asks_for_help(words[0]) ? &pf_command_help : find_command(words[0], err);
    if (!command)
        return;
    for (char **word = words + 1; *word && strcmp(*word, "--") != 0; word++) {
        if (asks_for_help(*word)) {
            pf_print_command_help(command);
            return;
        }
    }
    pf_speak_of_flags(command->flags);
    pf_arguments arguments;
    pf_arguments_parse(&arguments, command, words + 1, err);
    g_autoptr(pf_registry) registry = arguments.registry = pf_standard_registry();
    for (const char *const *path = pf_argument_list(&arguments, &pf_flag_plugin);
         *path && !err->count; path++)
        pf_plugin_load(registry, *path, err);
    if (!err->count)
        command->run(&arguments, err);
    pf_arguments_clear(&arguments);
}

/* GLib would abort. Whatever is stored by then is committed, and outputs have no name yet. */
static void on_fatal(const char *domain, GLogLevelFlags level, const char *message, void *context)
{
    if (!strstr(message, "allocat") && !strstr(message, "overflow")) {
        g_log_default_handler(domain, level, message, context);
        return;
    }
    fputs("petaflow: out of memory; simulate fewer files or rows, or give it more\n", stderr);
    _exit(RUN_FAILED);
}

int main(int argc, char **argv)
{
    /* Fixed, so that a large array that grows is moved by the kernel and leaves no hole behind. */
    mallopt(M_MMAP_THRESHOLD, 64 * 1024);
    /* A write past the file size limit then fails like any other, and is reported. */
    signal(SIGXFSZ, SIG_IGN);
    g_log_set_handler("GLib", G_LOG_LEVEL_ERROR | G_LOG_FLAG_FATAL | G_LOG_FLAG_RECURSION, on_fatal,
                      NULL);
    g_auto(pf_error) err = {0};
    dispatch(argv + MIN(argc, 1), &err);
    if (fflush(stdout) != 0 || ferror(stdout))
        pf_fail_as(&err, PF_ERROR_SYSTEM, "writing to standard output failed: %s",
                   g_strerror(errno));
    pf_print_notes(&err);
    if (!err.count)
        return SUCCESS;
    g_autofree char *problems = pf_error_text(&err);
    g_autofree char *text = pf_with_flags(problems);
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    for (char **line = lines; *line; line++)
        fprintf(stderr, "petaflow: %s\n", *line);
    return pf_error_is_failure(&err) ? RUN_FAILED : BAD_INPUT;
}
