#include "cli/command.h"
#include "cli/print.h"
#include "simulation/components.h"

static void add_header(void *context, const pf_cell *cells, size_t count)
{
    pf_text_table **table = context;
    *table = pf_text_table_new(count);
    for (size_t i = 0; i < count; i++)
        pf_text_table_add(*table, cells[i].column);
}

static void add_row(void *context, const pf_cell *cells, size_t count)
{
    for (size_t i = 0; i < count; i++)
        pf_text_table_add(*(pf_text_table **)context, cells[i].text ? cells[i].text : "");
}

static void run(const pf_arguments *arguments, pf_error *err)
{
    g_autoptr(pf_store) store = NULL;
    if (pf_store_open(&store, pf_whole_schema(), pf_argument_database(arguments), PF_STORE_READ,
                      err) < 0)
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
    pf_text_table *table = NULL;
    pf_store_list_runs(store, &(pf_row_visitor){add_header, add_row, &table}, err);
    pf_store_close(g_steal_pointer(&store));
    if (table)
        pf_text_table_print(table);
}

static const pf_flag *const flags[] = {&pf_flag_db, &pf_flag_json, NULL};

const pf_command pf_command_runs = {.name = "runs",
                                    .operands = "",
                                    .summary = "List the stored runs",
                                    .details = "A run whose process has died shows as \"failed\".",
                                    .flags = flags,
                                    .run = run};
