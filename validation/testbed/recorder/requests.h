/* A case's requests.csv, and the measured.csv that adds two times to each of its rows. */
#ifndef TESTBED_REQUESTS_H
#define TESTBED_REQUESTS_H

#include <glib.h>
#include <sys/types.h>

typedef struct {
    const char *row;
    const char *source, *destination; /* interned, so that equal names are equal pointers */
    guint64 size_bytes;
    guint64 streams;
    double submit_s, start_s, end_s;
    pid_t client; /* 0 until it starts */
} tb_request;

typedef struct {
    char **lines; /* the first is the header */
    tb_request *requests;
    unsigned count;
} tb_requests;

/* Reads requests that are in the order of their submission, or fails. */
tb_requests tb_requests_read(const char *path);
void tb_requests_print_measured(const tb_requests *log);
void tb_requests_clear(tb_requests *log);

#endif
