/* The reading that all tables share. */
#include "base/note.h"
#include "formats/io/csv.h"
#include "formats/records/records.h"
#include "formats/tables/layout.h"
#include "formats/tables/load_series.h"
#include "formats/tables/mount_log.h"
#include "support/support.h"

#define MARCH_14 1710374400.0

static const char *notes;

static void keep_notes(const pf_error *err)
{
    notes = "";
    for (guint i = 0; i < pf_note_count(err); i++)
        notes = text_of("%s%s: %s\n", notes, pf_note_kinds[pf_note_at(err, i)->code].name,
                        pf_note_at(err, i)->text);
}

typedef const char *cell_reader(pf_records *row, int column);

static const char *as_text(pf_records *row, int column)
{
    return pf_records_text(row, column);
}

static const char *as_quantity(pf_records *row, int column, pf_unit unit)
{
    double value = 0;
    const char *fault = pf_records_quantity(row, column, unit, NAN, &value);
    return fault ? fault : text_of("%.15g", value);
}

static const char *as_bytes(pf_records *row, int column)
{
    return as_quantity(row, column, PF_UNIT_BYTES);
}

static const char *as_seconds(pf_records *row, int column)
{
    return as_quantity(row, column, PF_UNIT_SECONDS);
}

static const char *as_rate(pf_records *row, int column)
{
    return as_quantity(row, column, PF_UNIT_RATE);
}

/* Seconds after the start of 14 March 2024. */
static const char *as_time(pf_records *row, int column)
{
    pf_timestamp time = 0;
    const char *fault = pf_records_time(row, column, NAN, &time);
    return fault ? fault : text_of("%.15g", pf_timestamp_seconds_between(0, time) - MARCH_14);
}

static const char *as_state(pf_records *row, int column)
{
    return text_of("%c", "-SFUX"[pf_records_state(row, column, &(pf_state_words){"a", NULL})]);
}

/* A column's values, each followed by a space. */
static const char *column(const char *table, const char *name, cell_reader *read)
{
    write_file("t.csv", table);
    g_auto(pf_error) err = {0};
    g_autoptr(pf_records) row = NULL;
    const char *const names[] = {name, NULL};
    int index = -1;
    const char *values = "";
    assert_int_equal(pf_records_open_columns(&row, "t.csv", names, 1, &index, &err), 0);
    while (pf_records_next(row, &err, &err) > 0)
        values = text_of("%s%s ", values, read(row, index));
    assert_int_equal(err.count, 0);
    keep_notes(&err);
    return values;
}

static void a_name_may_carry_the_unit(void **state)
{
    static const char *const names[] = {
        "Size (GB)", "SIZE [gb]",          "size_gb", "sizeGB", "Size in GB",
        "Size / GB", "Size (in gigabytes)"};
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
        assert_string_equal(column(text_of("x,%s\na,2.5\nb,3kB\n", names[i]), "size", as_bytes),
                            "2500000000 3000 ");
    assert_string_equal(column("size_gb,size\n1,7\n", "size", as_bytes), "7 ");
    assert_string_equal(column("x,duration_ms\na,250\n", "duration", as_seconds), "0.25 ");
    assert_string_equal(column("x,speed_gbps\na,8\n", "speed", as_rate), "1000000000 ");
    assert_string_equal(column("x,size\n-,GB\na,2\n", "size", as_bytes), "2000000000 ");
    assert_string_equal(column("rse,site\nB,T\n", "rse", as_text), "B ");
    assert_mentions(column("x,Size (blocks)\na,2\n", "size", as_bytes), "unit \"blocks\"");
}

static void quantities_have_short_forms(void **state)
{
    assert_string_equal(column("x,size\na,1.5G\nb,2Ki\n", "size", as_bytes), "1500000000 2048 ");
    assert_mentions(notes, "input_reading: t.csv:2: size: \"1.5G\"|powers of 1000");
    assert_string_equal(column("x,d\na,01:30\n", "d", as_seconds), "90 ");
    assert_mentions(notes, "input_reading|minutes and seconds");
    assert_string_equal(column("x,d (hh:mm)\na,01:30\n", "d", as_seconds), "5400 ");
    assert_null(strstr(notes, "input_reading"));
    assert_string_equal(
        column("x;d\na;1:00:01,5\nb;1h 30m\nc;2 days, 0:00:01\nd;00:02.5\n", "d", as_seconds),
        "3601.5 5400 172801 2.5 ");
    assert_string_equal(column("x;d\n0,5;1.200\n", "d", as_seconds), "1200 ");
    assert_string_equal(column("x;d\n5;1.200\n", "d", as_seconds), "1.2 ");
    assert_mentions(notes, "input_reading|decimal point");
    assert_mentions(column("x,d\na,1:99\n", "d", as_seconds), "is not a time");
}

static void totals_are_skipped_but_not_their_namesakes(void **state)
{
    assert_string_equal(column("rse,site,size\nA,X,2TB\nX Total,,2TB\nB,Y,3TB\nSubtotal,Y,3TB\n"
                               "Grand total,,5TB\nSum:,5TB\n",
                               "rse", as_text),
                        "A B ");
    assert_mentions(notes, "rows_left_out: t.csv: rows that hold totals|4, the first on line 3");
    assert_string_equal(column("rse,size\nA,2TB\nB,3TB\nTOTAL,5TB\n", "rse", as_text), "A B ");
    assert_string_equal(column("rse,size\nA,2TB\nTOTAL_DISK,2TB\nSUM,1TB\n", "rse", as_text),
                        "A TOTAL_DISK SUM ");
    assert_mentions(notes, "t.csv:4: rse: \"SUM\" is read as a name");
    assert_string_equal(column("x,y,z,file,rse\n,,,total,A\n", "file", as_text), "total ");
}

static void unused_columns_are_named(void **state)
{
    column("size,Owner,,Tier\n1,me,x,\n", "size", as_bytes);
    assert_mentions(notes, "unused_field|\"Owner\", number 3, which has no name, \"Tier\"");
    assert_null(strstr(notes, "size"));
}

static void only_a_word_for_success_is_one(void **state)
{
    assert_string_equal(
        column("x,s\n1,Done\n1,A\n1,\n1,Timed out\n1,404\n1,ACTIVE\n1,F\n1,f\n", "s", as_state),
        "S S - F F U X X ");
    assert_mentions(notes, "1 \"Timed out\", 1 \"404\", 1 \"ACTIVE\", 2 \"F\" (an unknown word)");
    assert_string_equal(column("x,Success\na,0\nb,1\n", "success", as_state), "F S ");
}

static void dates_have_one_reading(void **state)
{
    static const char *const tables[] = {"Date,Time\n45365,0.375\n",
                                         "Date,Time\n20240314,090000\n",
                                         "Date,Time\n2024-03-14,09.00.00\n",
                                         "Date,Time\n2024-03-14,9 am\n",
                                         "Date,Time\n2024-03-14,09:00:00\n",
                                         "Date,Time\n14/03/2024,9:00 AM\n",
                                         "Date,Time\n20240314,09:00\n",
                                         "Date,Time\n45365,09:00\n",
                                         "Date,Time (CET)\n2024-03-14,10:00\n",
                                         "Date,Time\n2024-03-14 00:00:00,09:00\n"};
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++) {
        assert_string_equal(column(tables[i], "date", as_time), "32400 ");
        assert_string_equal(column(tables[i], "time", as_time), "32400 ");
    }
    assert_string_equal(column("x,t\na,20240314\nb,202403150001\n", "t", as_time), "0 86460 ");
    assert_string_equal(column("x,t\na,20240314 00:01\n", "t", as_time), "60 ");
    assert_string_equal(column("Date,Time\n2024-03-14,noon\n", "date", as_time), "0 ");
    assert_mentions(notes, "\"noon\" is no time of day");
    column("x,Date\na,14032024\n", "date", as_time);
    assert_mentions(notes, "seconds since 1970");
    /* One number that is no date makes seconds of them all. */
    assert_string_equal(column("x,t\na,20240314\nb,20240399\n", "t", as_time),
                        "-1690134086 -1690134001 ");
    assert_mentions(column("x,t\na,09:00:00\n", "t", as_time), "without a date");
}

static double days_between_mounts(const char *table)
{
    write_file("m.csv", table);
    g_auto(pf_error) err = {0};
    g_autoptr(GArray) mounts = g_array_new(FALSE, FALSE, sizeof(pf_logged_mount));
    pf_names *cartridges = pf_names_new();
    assert_int_equal(pf_mount_log_read(mounts, cartridges, "m.csv", &err), 0);
    pf_names_free(cartridges);
    keep_notes(&err);
    const pf_logged_mount *both = (void *)mounts->data;
    assert_int_equal(mounts->len, 2);
    assert_near(both[1].duration_s, 120, 0);
    return pf_timestamp_seconds_between(both[0].time, both[1].time) / 86400;
}

static void mounts_layouts_and_loads_share_it(void **state)
{
    const char *mounts = "time,cartridge,Duration (min)\n45300.5,V1,1\n45303.5,V2,2\nTotal,,3\n";
    assert_near(days_between_mounts(mounts), 3, 0);
    assert_mentions(notes, "spreadsheet's date|totals");
    assert_near(days_between_mounts(replaced(mounts, "time", "time (s)")), 3.0 / 86400, 0);
    assert_near(days_between_mounts("Date,VID,Elapsed\n20240314,V1,1\n20240316,V2,PT2M\n"), 2, 0);

    g_auto(pf_error) err = {0};
    write_file("l.csv", "File,Size (GB),Cartridge\na,1.5,V1\nb,2,V1\nTotal,3.5,\n");
    pf_layout *layout = pf_layout_new();
    assert_int_equal(pf_layout_read(layout, "l.csv", INT64_MAX, &err), 0);
    assert_int_equal(layout->files->len, 2);
    assert_int_equal(g_array_index(layout->files, pf_layout_file, 1).offset, 1500000000);
    pf_layout_free(layout);

    static const char *const loads[] = {"time,load\n01:30,55%\n", "Time (h),Load %\n1.5,55\n"};
    for (size_t i = 0; i < G_N_ELEMENTS(loads); i++) {
        write_file("s.csv", loads[i]);
        g_autoptr(GArray) steps = pf_load_series_read("s.csv", &err);
        assert_near(g_array_index(steps, pf_load_step, 0).time_s, 5400, 0);
        assert_near(g_array_index(steps, pf_load_step, 0).load, 0.55, 0);
    }
    write_file("s.csv", "Date,Time,Load\n2024-03-14,23:00,0.5\n2024-03-15,01:00,0.1\n");
    g_autoptr(GArray) days = pf_load_series_read("s.csv", &err);
    assert_near(g_array_index(days, pf_load_step, 1).time_s, 25 * 3600, 0);
}

static void a_formula_behind_blanks_stays_text(void **state)
{
    static const char *const texts[] = {" =1+1", "\u00a0@x", "\n-2", " '+1", "' =1", "\uff1d1"};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        FILE *stream = fopen("w.csv", "w");
        assert_non_null(stream);
        pf_csv_write_text(stream, texts[i]);
        fclose(stream);
        const char *cell = read_file("w.csv");
        assert_int_equal(cell[*cell == '"'], '\'');
        assert_string_equal(column(text_of("x,y\n1,%s\n", cell), "y", as_text),
                            text_of("%s ", texts[i]));
    }
    assert_false(pf_csv_looks_like_formula(" a=1"));
}

RUN_TESTS(TEST(a_name_may_carry_the_unit), TEST(quantities_have_short_forms),
          TEST(totals_are_skipped_but_not_their_namesakes), TEST(unused_columns_are_named),
          TEST(only_a_word_for_success_is_one), TEST(dates_have_one_reading),
          TEST(mounts_layouts_and_loads_share_it), TEST(a_formula_behind_blanks_stays_text))
