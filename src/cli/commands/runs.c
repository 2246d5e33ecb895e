#include "cli/command.h"
#include "cli/print.h"

typedef struct table {
    GPtrArray *cells;
    size_t columns;
} table;

static void add_header(void *context, const pf_cell *cells)
{
    table *own = context;
    for (; cells->column; cells++, own->columns++)
        pf_cells_add(own->cells, cells->column, NULL);
}

static void add_row(void *context, const pf_cell *cells)
{
    for (size_t i = 0; cells[i].column; i++)
        pf_cells_add(((table *)context)->cells, cells[i].text ? cells[i].text : "", NULL);
}

static void run(const pf_arguments *arguments, pf_error *err)
{
    g_autoptr(pf_store) store = pf_argument_store(arguments, PF_STORE_READ, err);
    if (!store)
        return;
    if (pf_argument(arguments, &pf_flag_json)) {
        pf_rows rows;
        pf_rows_begin(&rows, "runs");
        const pf_row_visitor visitor = pf_rows_visitor(&rows);
        pf_store_list_runs(store, &visitor, err);
        pf_store_close(g_steal_pointer(&store));
        pf_rows_end(&rows, err);
        return;
    }
    g_autoptr(GPtrArray) cells = pf_cells_new();
    table runs = {cells, 0};
    pf_store_list_runs(store, &(pf_row_visitor){add_header, add_row, &runs}, err);
    pf_store_close(g_steal_pointer(&store));
    pf_print_cells(cells, runs.columns);
}

static const pf_flag *const flags[] = {&pf_flag_db, &pf_flag_json, NULL};

const pf_command pf_command_runs = {.name = "runs",
                                    .operands = "",
                                    .summary = "List the stored runs",
                                    .details = "A run whose process has died shows as \"failed\".",
                                    .flags = flags,
                                    .run = run};
