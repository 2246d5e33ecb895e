#include "cli/command.h"
#include "cli/print.h"
#include "formats/csv.h"

static void print_header(void *context, const pf_cell *cells, size_t count)
{
    (void)context;
    for (size_t i = 0; i < count; i++)
        printf("%s%c", cells[i].column, i + 1 < count ? ',' : '\n');
}

static void print_row(void *context, const pf_cell *cells, size_t count)
{
    (void)context;
    for (size_t i = 0; i < count; i++) {
        if (cells[i].is_number)
            fputs(cells[i].text, stdout);
        else if (cells[i].text)
            pf_csv_write_text(stdout, cells[i].text);
        putchar(i + 1 < count ? ',' : '\n');
    }
}

static void run(const pf_arguments *arguments, pf_error *err)
{
    g_autoptr(pf_store) store = NULL;
    int64_t id = 0;
    if (pf_store_open(&store, pf_argument_database(arguments), PF_STORE_READ, err) < 0 ||
        pf_store_find_run(store, arguments->operands[0], &id, err) < 0)
        return;
    bool as_json = pf_argument(arguments, &pf_flag_json) != NULL;
    pf_json_rows rows = {.key = "rows"};
    const pf_row_visitor visitor =
        as_json ? pf_json_rows_visitor(&rows) : (pf_row_visitor){print_header, print_row, NULL};
    if (pf_store_export(store, id, arguments->operands[1], &visitor, err) == 0 && as_json)
        pf_json_rows_end(&rows);
}

static const pf_flag *const flags[] = {&pf_flag_db, &pf_flag_json, NULL};

const pf_command pf_command_export = {
    .name = "export",
    .operands = "RUN TABLE",
    .summary = "Print one run's rows of a table as CSV",
    .details = "RUN is an id, or \"last\". `petaflow help tables` lists the tables. Text that a "
               "spreadsheet would run as a formula gets a leading apostrophe.",
    .flags = flags,
    .least_operands = 2,
    .most_operands = 2,
    .run = run};
