#include "support/background.h"

#include <glib/gstdio.h>
#include <sys/wait.h>

const char *start_postgres(void)
{
    g_setenv("PETAFLOW_POSTGRES_DIR", "server", TRUE);
    if (g_chmod(".", 0755) < 0)
        return NULL;
    outcome started = run_program(POSTGRES, "start");
    print_message("%s", started.err);
    return started.status ? NULL : text_of("%.*s", (int)strcspn(started.out, "\n"), started.out);
}

const char *server_url;

int start_server(void **state)
{
    return enter_scratch(state) < 0 || !(server_url = start_postgres());
}

int stop_server(void **state)
{
    return run_program(POSTGRES, "stop").status || leave_scratch(state);
}

GPid start_petaflow(const char *arguments)
{
    GPid child = 0;
    g_auto(GStrv) words = NULL;
    g_autofree char *program = g_shell_quote(PF_PROGRAM);
    assert_true(g_shell_parse_argv(text_of("%s %s", program, arguments), NULL, &words, NULL));
    assert_true(g_spawn_async(NULL, words, NULL,
                              G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_STDOUT_TO_DEV_NULL |
                                  G_SPAWN_STDERR_TO_DEV_NULL,
                              NULL, NULL, &child, NULL));
    return child;
}

int status_of(GPid child)
{
    int status = 0;
    waitpid(child, &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

void await_output(const char *arguments, const char *text)
{
    for (int tries = 0; !strstr(petaflow(arguments).out, text); tries++) {
        if (tries == 1500)
            fail_msg("petaflow %s never printed \"%s\"", arguments, text);
        g_usleep(20000);
    }
}
