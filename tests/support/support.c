#include "support/support.h"

#include <ftw.h>
#include <glib/gstdio.h>
#include <sys/wait.h>

static char *scratch;

const char chain_platform[] = "<?xml version='1.0'?>\n"
                              "<!DOCTYPE platform SYSTEM 'https://simgrid.org/simgrid.dtd'>\n"
                              "<platform version='4.1'>\n"
                              "<zone id='z' routing='Floyd'>\n"
                              "<host id='a' speed='1Gf'/>\n"
                              "<host id='b' speed='1Gf'/>\n"
                              "<host id='c' speed='1Gf'/>\n"
                              "<link id='ab' bandwidth='100MBps'/>\n"
                              "<link id='bc' bandwidth='50MBps'/>\n"
                              "<route src='a' dst='b'><link_ctn id='ab'/></route>\n"
                              "<route src='b' dst='c'><link_ctn id='bc'/></route>\n"
                              "</zone>\n"
                              "</platform>\n";

int enter_scratch(void **state)
{
    (void)state;
    g_unsetenv("PETAFLOW_DB");
    scratch = g_dir_make_tmp("petaflow-test-XXXXXX", NULL);
    return scratch ? g_chdir(scratch) : -1;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

int leave_scratch(void **state)
{
    (void)state;
    return nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

static void *keep(void *memory)
{
    static GSList *kept;
    kept = g_slist_prepend(kept, memory);
    return memory;
}

const char *text_of(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return keep(text);
}

void write_file(const char *name, const char *text)
{
    FILE *file = fopen(name, "w");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

void write_json(const char *name, const char *text)
{
    write_file(name, g_strdelimit(keep(g_strdup(text)), "'", '"'));
}

const char *read_file(const char *name)
{
    char *text = NULL;
    assert_true(g_file_get_contents(name, &text, NULL, NULL));
    return keep(text);
}

const char *replaced(const char *text, const char *old, const char *replacement)
{
    const char *at = strstr(text, old);
    assert_non_null(at);
    return text_of("%.*s%s%s", (int)(at - text), text, replacement, at + strlen(old));
}

const char *reference_data(const char *path)
{
    const char *folder = g_getenv("PETAFLOW_DATA");
    const char *full = text_of("%s/%s", folder ? folder : PF_SOURCE_DIR "/../shared/data", path);
    return g_file_test(full, G_FILE_TEST_EXISTS) ? full : NULL;
}

void check_near(double obtained, double expected, double tolerance, const char *file, int line)
{
    if (fabs(obtained - expected) <= tolerance * (expected != 0 ? fabs(expected) : 1))
        return;
    print_error("%.12g is not within %g of %.12g\n", obtained, tolerance, expected);
    _fail(file, line);
}

void check_mentions(const char *text, const char *parts, const char *file, int line)
{
    for (char **part = keep(g_strsplit(parts, "|", -1)); *part; part++) {
        if (!text || !strstr(text, *part)) {
            print_error("\"%s\" is not in: %.2000s\n", *part, text ? text : "nothing");
            _fail(file, line);
        }
    }
}

const char *take_problems(pf_error *err)
{
    const char *text = keep(pf_error_text(err));
    pf_error_clear(err);
    return text;
}

outcome run_program(const char *program, const char *arguments)
{
    g_auto(GStrv) words = NULL;
    assert_true(g_shell_parse_argv(
        text_of("%s %s", (char *)keep(g_shell_quote(program)), arguments), NULL, &words, NULL));
    char *out = NULL;
    char *err = NULL;
    int status = 0;
    assert_true(g_spawn_sync(NULL, words, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &out, &err,
                             &status, NULL));
    return (outcome){WIFEXITED(status) ? WEXITSTATUS(status) : -1, keep(out), keep(err)};
}

outcome petaflow(const char *arguments)
{
    return run_program(PF_PROGRAM, arguments);
}

const cJSON *petaflow_json(const char *arguments)
{
    outcome result = petaflow(text_of("%s --json", arguments));
    if (result.status != 0)
        fail_msg("petaflow %s ended with %d: %.2000s", arguments, result.status, result.err);
    cJSON *tree = cJSON_ParseWithOpts(result.out, NULL, true);
    assert_non_null(tree);
    return keep(tree);
}

double metric(const cJSON *run, const char *name)
{
    return cJSON_GetNumberValue(
        cJSON_GetObjectItemCaseSensitive(cJSON_GetObjectItem(run, "metrics"), name));
}

const char *notes_of(const cJSON *run, const char *code)
{
    const cJSON *notes = cJSON_GetObjectItem(run, "notes");
    assert_true(cJSON_IsArray(notes));
    const char *texts = "";
    for (const cJSON *note = notes->child; note; note = note->next)
        if (g_str_equal(cJSON_GetObjectItem(note, "code")->valuestring, code))
            texts = text_of("%s%s\n", texts, cJSON_GetObjectItem(note, "text")->valuestring);
    return texts;
}

const cJSON *json_at(const cJSON *tree, const char *path)
{
    g_auto(GStrv) steps = g_strsplit(path, "/", -1);
    for (char **step = steps; *step; step++)
        tree = cJSON_IsArray(tree) ? cJSON_GetArrayItem(tree, (int)g_ascii_strtoll(*step, NULL, 10))
                                   : cJSON_GetObjectItemCaseSensitive(tree, *step);
    return tree;
}

double number_at(const cJSON *tree, const char *path)
{
    return cJSON_GetNumberValue(json_at(tree, path));
}

const cJSON *rows_of(const char *table)
{
    return cJSON_GetObjectItem(petaflow_json(text_of("export last %s", table)), "rows");
}

double number_in(const cJSON *rows, int row, const char *column)
{
    return cJSON_GetNumberValue(cJSON_GetObjectItem(cJSON_GetArrayItem(rows, row), column));
}

const char *text_in(const cJSON *rows, int row, const char *column)
{
    const char *text =
        cJSON_GetStringValue(cJSON_GetObjectItem(cJSON_GetArrayItem(rows, row), column));
    return text ? text : "";
}

double column_sum(const cJSON *rows, const char *column)
{
    double sum = 0;
    for (const cJSON *row = rows->child; row; row = row->next)
        sum += cJSON_GetNumberValue(cJSON_GetObjectItem(row, column));
    return sum;
}

void check_refused(const char *arguments, const char *parts, const char *file, int line)
{
    outcome result = petaflow(arguments);
    if (result.status != 2) {
        print_error("petaflow %s ended with %d, not 2 with \"%s\": %.2000s\n", arguments,
                    result.status, parts, result.err);
        _fail(file, line);
    }
    check_mentions(result.err, parts, file, line);
}

void write_chain_scenario(const char *keys)
{
    write_file("p.xml", chain_platform);
    write_json("s.json", text_of("{'petaflow': 1, 'platform': 'p.xml',\n"
                                 "'rses': [{'name': 'A', 'host': 'a'}, {'name': 'B', 'host': 'b'}, "
                                 "{'name': 'C', 'host': 'c'}],\n"
                                 "%s}",
                                 keys));
}

void write_tape_scenario(const char *layout, const char *workloads)
{
    write_chain_scenario(text_of("'workloads': [{'name': 'archive', 'type': 'archive', 'rse': 'A', "
                                 "'layout': 'layout.csv'}, %s]",
                                 workloads));
    write_file("layout.csv", text_of("file,size,cartridge\n%s", layout));
    write_json("s.json", replaced(read_file("s.json"), "\"a\"}",
                                  "'a', 'type': 'tape', 'drives': 1, 'model': {'type': "
                                  "'empirical', 'max_loss': 0}, 'drive': {'rate': '10MB/s', "
                                  "'capacity': '10GB', 'load': 10, 'rewind': 15, 'unload': 5}}"));
}

guint32 audit_seeds(guint32 usual)
{
    const char *seeds = g_getenv("PETAFLOW_AUDIT_SEEDS");
    return seeds ? (guint32)g_ascii_strtoull(seeds, NULL, 10) : usual;
}

const char *random_changes(guint32 seed, const char *const *choices, size_t count)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    const char *changes = text_of("seed=%u", seed);
    for (size_t i = 0; i < count; i++) {
        g_auto(GStrv) parts = g_strsplit(choices[i], "|", -1);
        changes = text_of("%s; %s", changes,
                          parts[g_rand_int_range(random, 0, (int)g_strv_length(parts))]);
    }
    return changes;
}

const char *column_of(const char *table, const char *column)
{
    GString *cells = g_string_new("");
    for (const cJSON *row = rows_of(table)->child; row; row = row->next) {
        const cJSON *cell = cJSON_GetObjectItem(row, column);
        if (cJSON_IsNumber(cell))
            g_string_append_printf(cells, "%.9g ", cell->valuedouble);
        else
            g_string_append_printf(cells, "%s ", cJSON_IsString(cell) ? cell->valuestring : "-");
    }
    return g_strchomp(keep(g_string_free(cells, FALSE)));
}

static const char *arguments_for(const char *changes)
{
    g_autofree char *quoted = g_strdelimit(g_strdup(changes), "'", '"');
    g_auto(GStrv) assignments = g_strsplit(quoted, ";", -1);
    const char *arguments = "run s.json";
    for (char **assignment = assignments; *assignment; assignment++)
        arguments = text_of("%s --set '%s'", arguments, g_strstrip(*assignment));
    return arguments;
}

outcome try_with(const char *changes)
{
    return petaflow(arguments_for(changes));
}

const cJSON *run_with(const char *changes)
{
    return petaflow_json(arguments_for(changes));
}

int count_rows(const cJSON *rows, const char *column, const char *text)
{
    int count = 0;
    for (const cJSON *row = rows->child; row; row = row->next)
        count += g_strcmp0(cJSON_GetStringValue(cJSON_GetObjectItem(row, column)), text) == 0;
    return count;
}
