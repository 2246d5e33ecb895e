/* Programs that go on while a test does something else. */
#ifndef PF_TESTS_BACKGROUND_H
#define PF_TESTS_BACKGROUND_H

#include "support/support.h"

#define POSTGRES PF_SOURCE_DIR "/deploy/postgres"

/* A server in the scratch folder. Returns its URL, or NULL. */
const char *start_postgres(void);
/* A group's set-up and tear-down: a scratch folder with such a server, which is at `server_url`. */
extern const char *server_url;
int start_server(void **state);
int stop_server(void **state);
/* Its output is dropped. */
GPid start_petaflow(const char *arguments);
/* Waits for it. -1 after a signal. */
int status_of(GPid child);
/* Runs petaflow again and again until it prints `text`. */
void await_output(const char *arguments, const char *text);

#endif
