/* The catalogue's modules, each a source with its header, include one another in no cycle. */
#include "support/support.h"

enum { DEEPEST = 50 };

/* Keeps in `known` the modules from which no cycle can be reached. */
static void descend(const char *module, int depth, GHashTable *known)
{
    if (depth > DEEPEST)
        fail_msg("catalog/%s lies on a cycle of includes", module);
    if (g_hash_table_contains(known, module))
        return;
    for (const char *kind = "ch"; *kind; kind++) {
        const char *path = text_of(PF_SOURCE_DIR "/src/catalog/%s.%c", module, *kind);
        const char *text = g_file_test(path, G_FILE_TEST_EXISTS) ? read_file(path) : "";
        while ((text = strstr(text, "#include \"catalog/"))) {
            text = strchr(text, '/') + 1;
            const char *used = text_of("%.*s", (int)strcspn(text, "."), text);
            if (!g_str_equal(used, module))
                descend(used, depth + 1, known);
        }
    }
    g_hash_table_add(known, (char *)module);
}

static void no_module_uses_one_above_it(void **state)
{
    g_autoptr(GHashTable) known = g_hash_table_new(g_str_hash, g_str_equal);
    descend("removal", 0, known);
    assert_true(g_hash_table_contains(known, "rules/lock"));
    assert_true(g_hash_table_contains(known, "account"));
}

RUN_TESTS(TEST(no_module_uses_one_above_it))
