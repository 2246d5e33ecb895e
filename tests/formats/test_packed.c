/* Compressed files, archives and pipes. */
#include "support/support.h"

#include "formats/io/input.h"

#include <archive.h>
#include <archive_entry.h>
#include <unistd.h>

enum { RAW = ARCHIVE_FORMAT_RAW, TAR = ARCHIVE_FORMAT_TAR_USTAR, ZIP = ARCHIVE_FORMAT_ZIP };

static const int packings[][2] = {{RAW, ARCHIVE_FILTER_GZIP}, {RAW, ARCHIVE_FILTER_BZIP2},
                                  {RAW, ARCHIVE_FILTER_XZ},   {ZIP, ARCHIVE_FILTER_NONE},
                                  {TAR, ARCHIVE_FILTER_GZIP}, {TAR, ARCHIVE_FILTER_NONE},
                                  {RAW, ARCHIVE_FILTER_ZSTD}};
/* The first so many have checksums. */
enum { CHECKED = 5 };

static GString *bytes_of(const char *path)
{
    g_autofree char *data = NULL;
    gsize length = 0;
    assert_true(g_file_get_contents(path, &data, &length, NULL));
    return g_string_new_len(data, (gssize)length);
}

/* Packs the file "f" in place, once under each of the space-separated names. */
static void pack(int format, int filter, const char *names)
{
    g_autoptr(GString) content = bytes_of("f");
    g_auto(GStrv) list = g_strsplit(names, " ", -1);
    struct archive *archive = archive_write_new();
    assert_int_equal(archive_write_set_format(archive, format), ARCHIVE_OK);
    assert_int_equal(archive_write_add_filter(archive, filter), ARCHIVE_OK);
    assert_int_equal(archive_write_open_filename(archive, "f"), ARCHIVE_OK);
    for (char **name = list; *name; name++) {
        struct archive_entry *entry = archive_entry_new();
        archive_entry_set_pathname(entry, *name);
        archive_entry_set_filetype(entry, g_str_has_suffix(*name, "/") ? AE_IFDIR : AE_IFREG);
        archive_entry_set_size(entry, (la_int64_t)content->len);
        archive_write_header(archive, entry);
        archive_write_data(archive, content->str, content->len);
        archive_entry_free(entry);
    }
    assert_int_equal(archive_write_free(archive), ARCHIVE_OK);
}

/* Longer than any buffer. */
static const char *long_text(void)
{
    g_autoptr(GString) text = g_string_new("");
    for (unsigned i = 0; i < 30000; i++)
        g_string_append_printf(text, "%u\n", i * 2654435761U);
    return text_of("%s", text->str);
}

/* The text of "f", or what is wrong with it. */
static const char *unpacked(void)
{
    g_auto(pf_error) err = {0};
    g_autoptr(GString) text = pf_input_read_all("f", &err);
    return text ? text_of("%s", text->str) : take_problems(&err);
}

static void each_packing_is_read_and_must_be_whole(void **state)
{
    const char *text = long_text();
    for (size_t i = 0; i < G_N_ELEMENTS(packings); i++) {
        write_file("f", text);
        pack(packings[i][0], packings[i][1], "a");
        assert_true(g_str_equal(unpacked(), text));
        g_autoptr(GString) bytes = bytes_of("f");
        assert_int_equal(truncate("f", (off_t)bytes->len / 2), 0);
        assert_mentions(unpacked(), "f: its|cut short");
        bytes->str[bytes->len / 2] ^= 1;
        g_file_set_contents("f", bytes->str, (gssize)bytes->len, NULL);
        if (i < CHECKED)
            assert_true(g_str_has_prefix(unpacked(), "f: "));
    }
}

static void joined_streams_are_one_text(void **state)
{
    for (size_t i = 0; i < G_N_ELEMENTS(packings); i++) {
        if (packings[i][0] != RAW)
            continue;
        write_file("f", "row\n");
        pack(RAW, packings[i][1], "a");
        g_autoptr(GString) bytes = bytes_of("f");
        size_t length = bytes->len;
        g_string_append_len(bytes, bytes->str, (gssize)length);
        g_file_set_contents("f", bytes->str, (gssize)bytes->len, NULL);
        assert_string_equal(unpacked(), "row\nrow\n");
        bytes->str[length] = '?';
        g_file_set_contents("f", bytes->str, (gssize)bytes->len, NULL);
        assert_mentions(unpacked(), "damaged");
    }
}

static void an_archive_holds_one_file(void **state)
{
    static const char *const cases[][2] = {{"logs/ logs/a __MACOSX/logs/._a", "row\n"},
                                           {"a b", "several files|\"a\" and \"b\""},
                                           {"[Content_Types].xml xl/a", "save the sheet as CSV"},
                                           {"mimetype content.xml", "save the sheet as CSV"}};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(cases); i++) {
        write_file("f", "row\n");
        pack(i % 2 ? TAR : ZIP, ARCHIVE_FILTER_NONE, cases[i / 2][0]);
        assert_mentions(unpacked(), cases[i / 2][1]);
    }
}

static void nesting_and_growth_have_limits(void **state)
{
    write_file("f", "row\n");
    for (size_t i = 0; i < 4; i++)
        pack(packings[i][0], packings[i][1], "a");
    assert_string_equal(unpacked(), "row\n");
    pack(RAW, ARCHIVE_FILTER_GZIP, "a");
    assert_mentions(unpacked(), "over 4 times");
    g_autofree char *blanks = g_strnfill((gsize)20 * 1000 * 1000, ' ');
    write_file("f", blanks);
    pack(RAW, ARCHIVE_FILTER_ZSTD, "a");
    pack(ZIP, ARCHIVE_FILTER_NONE, "a");
    assert_mentions(unpacked(), "200 times");
}

static void a_pipe_is_read_even_twice(void **state)
{
    write_file("f", "rse,capacity\nA,1TB\nB,2TB\n");
    pack(ZIP, ARCHIVE_FILTER_NONE, "a");
    g_autoptr(GString) bytes = bytes_of("f");
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    assert_int_equal(write(ends[1], bytes->str, bytes->len), bytes->len);
    close(ends[1]);
    g_auto(pf_error) err = {0};
    pf_content content = PF_CONTENT_JSON;
    assert_int_equal(pf_input_recognise(&content, text_of("/dev/fd/%d", ends[0]), &err), 0);
    g_autoptr(GString) text = pf_input_read_all(text_of("/dev/fd/%d", ends[0]), &err);
    assert_string_equal(text->str, "rse,capacity\nA,1TB\nB,2TB\n");
    close(ends[0]);
}

RUN_TESTS(TEST(each_packing_is_read_and_must_be_whole), TEST(joined_streams_are_one_text),
          TEST(an_archive_holds_one_file), TEST(nesting_and_growth_have_limits),
          TEST(a_pipe_is_read_even_twice))
