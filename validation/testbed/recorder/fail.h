#ifndef TESTBED_FAIL_H
#define TESTBED_FAIL_H

#include <glib.h>

/* Prints the message and exits with status 2. A recording cannot go on after any fault. */
G_NORETURN void tb_fail(const char *format, ...) G_GNUC_PRINTF(1, 2);

#endif
