/* What tests share. Each test program works in a scratch folder of its own. */
#ifndef PF_TESTS_SUPPORT_H
#define PF_TESTS_SUPPORT_H

#include "base/options/document.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

#define RUN_TESTS(...)                                                                             \
    int main(void)                                                                                 \
    {                                                                                              \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);                        \
    }
#define TEST(function) cmocka_unit_test(function)
#define SKIPPED 77
#define SHIPPED(name) "'" PF_SOURCE_DIR "/workloads/" name "'"

#define SAMPLE(name) "'" PF_SOURCE_DIR "/tests/samples/" name "'"

int enter_scratch(void **state);
int leave_scratch(void **state);

/* Returns a text that lives until the program ends. */
const char *text_of(const char *format, ...) G_GNUC_PRINTF(1, 2);
void write_file(const char *name, const char *text);
/* The same with " for each ', so that JSON needs no backslashes. */
void write_json(const char *name, const char *text);
const char *read_file(const char *name);
/* `text` with its first `old`, which must be there, replaced. */
const char *replaced(const char *text, const char *old, const char *replacement);
/* A path under the folder of reference data, or NULL if that is not there. */
const char *reference_data(const char *path);

#define assert_near(obtained, expected, tolerance)                                                 \
    check_near(obtained, expected, tolerance, __FILE__, __LINE__)
/* `parts` are separated by |, and each must be in the text. */
#define assert_mentions(text, parts) check_mentions(text, parts, __FILE__, __LINE__)
void check_near(double obtained, double expected, double tolerance, const char *file, int line);
void check_mentions(const char *text, const char *parts, const char *file, int line);
/* The error's text. It is then cleared. */
const char *take_problems(pf_error *err);

typedef struct outcome {
    int status; /* -1 after a signal */
    const char *out;
    const char *err;
} outcome;

/* Splits the line as a shell would, and runs it without one. */
outcome run_program(const char *program, const char *arguments);
outcome petaflow(const char *arguments);
/* Runs petaflow with --json, requires success, and returns the tree. */
const cJSON *petaflow_json(const char *arguments);
/* NAN if the run has no such metric. */
double metric(const cJSON *run, const char *name);
/* The texts of its notes with that code, one a line; "" if there is none. */
const char *notes_of(const cJSON *run, const char *code);
/* By a path of keys and indices, such as "points/0/runs". NULL if there is none. */
const cJSON *json_at(const cJSON *tree, const char *path);
double number_at(const cJSON *tree, const char *path);
/* The last run's rows of a table. */
const cJSON *rows_of(const char *table);
double number_in(const cJSON *rows, int row, const char *column);
const char *text_in(const cJSON *rows, int row, const char *column);
int count_rows(const cJSON *rows, const char *column, const char *text);
double column_sum(const cJSON *rows, const char *column);

#define assert_refused(arguments, parts) check_refused(arguments, parts, __FILE__, __LINE__)
void check_refused(const char *arguments, const char *parts, const char *file, int line);

/* Hosts a, b and c: a to b over the link ab (100 MB/s), and on to c over bc (50 MB/s). */
extern const char chain_platform[];
/* Writes p.xml from it, and s.json: elements A, B and C on its hosts, and then `keys`. */
void write_chain_scenario(const char *keys);

/* The same, with A as tape: one drive of 10 MB/s that seeks in no time, loads in 10 s and rewinds
 * and unloads in 20 s, and cartridges of 10 GB. `layout` is the rows of file, size and cartridge
 * that the workload "archive" puts there, before `workloads`. */
void write_tape_scenario(const char *layout, const char *workloads);
/* $PETAFLOW_AUDIT_SEEDS, or else `usual`. */
guint32 audit_seeds(guint32 usual);
/* For run_with: the seed, and one of each list of changes, whose items are separated by |. */
const char *random_changes(guint32 seed, const char *const *choices, size_t count);
/* A column's cells, separated by spaces. */
const char *column_of(const char *table, const char *column);
/* Runs s.json with changes such as "a.b=1; c={'d': 2}". */
outcome try_with(const char *changes);
/* The same, requiring success. */
const cJSON *run_with(const char *changes);

#endif
