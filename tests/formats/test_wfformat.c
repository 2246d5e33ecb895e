#include "support/support.h"

#include "formats/workflows/graph.h"

/* Two tasks of 3 s and 4 s, with those keys, and the files "db" and "part". */
static void write_workflow(const char *first, const char *second)
{
    write_json(
        "w.json",
        text_of(
            "{'schemaVersion': '1.5', 'workflow': {'specification': {'files': [{'id': "
            "'db', 'sizeInBytes': 8}, {'id': 'part', 'sizeInBytes': 2}], 'tasks': "
            "[{'id': 'a', %s}, {'id': 'b', %s}]}, 'execution': {'tasks': [{'id': 'a', "
            "'runtimeInSeconds': 3, 'memoryInBytes': 9}, {'id': 'b', 'runtimeInSeconds': 4}]}}}",
            first, second));
}

static void overwriting_an_input_is_no_cycle(void **state)
{
    static const char *const writers[] = {"'parents': ['a'], 'outputFiles': ['db']",
                                          "'inputFiles': ['db', 'part'], 'outputFiles': ['db']"};
    for (size_t i = 0; i < G_N_ELEMENTS(writers); i++) {
        write_workflow("'inputFiles': ['db'], 'outputFiles': ['part']", writers[i]);
        g_auto(pf_error) err = {0};
        g_autoptr(pf_graph) graph =
            pf_graph_read("w.json", (pf_graph_reading){.size_unit = 1}, &err);
        assert_non_null(graph);
        assert_near(graph->critical_path_s, 7, 0);
        assert_int_equal(pf_task_at(graph, 1)->parents->len, 0);
        assert_int_equal(pf_task_file_at(graph, 1)->writer, PF_NONE);
    }
    write_workflow("'inputFiles': ['db'], 'outputFiles': ['part']",
                   "'inputFiles': ['part'], 'outputFiles': ['db']");
    assert_refused("check w.json", "cycle");
    write_file("io.csv", "task,time,operation,file,size\na,0,read,db,8\na,3,write,part,2\n"
                         "b,4,read,db,8\nb,5,read,part,2\nb,8,write,db,8\n");
    assert_near(metric(petaflow_json("workflow predict io.csv --set storage.type=none"),
                       "workflow.makespan_s"),
                7, 1e-9);
}

static void unused_fields_are_named(void **state)
{
    write_workflow("'priority': 1", "'parents': ['a']");
    assert_mentions(notes_of(petaflow_json("check w.json"), "unused_field"),
                    "are not used: \"workflow.specification.tasks.priority\", "
                    "\"workflow.execution.tasks.memoryInBytes\"");
}

RUN_TESTS(TEST(overwriting_an_input_is_no_cycle), TEST(unused_fields_are_named))
