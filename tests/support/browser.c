#include "support/browser.h"

#include <unistd.h>

/* The browser's own errands resolve no name, and so reach nothing. */
#define QUIET                                                                                      \
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "      \
    "--disable-component-update --disable-sync --no-proxy-server --host-resolver-rules='MAP * "    \
    "~NOTFOUND' "

/* A request of the page's has an origin that started it. The browser's own have none. */
static void assert_no_request(void)
{
    g_autoptr(cJSON) log = cJSON_Parse(read_file("network.json"));
    assert_non_null(json_at(log, "events"));
    for (const cJSON *event = json_at(log, "events")->child; event; event = event->next) {
        const char *initiator = cJSON_GetStringValue(json_at(event, "params/initiator"));
        if (initiator && (g_str_equal(initiator, "null") || g_str_has_prefix(initiator, "file:")))
            fail_msg("the page asked for %s", cJSON_GetStringValue(json_at(event, "params/url")));
    }
}

const cJSON *open_report(const char *arguments, const char *titles)
{
    petaflow_json(text_of("report %s -o report.html", arguments));
    write_file("probed.html", text_of("%s<script>{%s}</script>", read_file("report.html"),
                                      read_file(PF_SOURCE_DIR "/tests/support/report_probe.js")));
    outcome shown = run_program(
        "chromium",
        text_of(QUIET "%s --user-data-dir=browser --log-net-log=network.json "
                      "--enable-logging=stderr --window-size=1280,900 --dump-dom probed.html",
                geteuid() == 0 ? "--no-sandbox" : ""));
    /* A request that the page's policy stops is a console message too. */
    if (strstr(shown.err, ":CONSOLE"))
        fail_msg("%.500s", strstr(shown.err, ":CONSOLE"));
    assert_no_request();
    assert_mentions(shown.out, "<html lang=\"en\">FOUND ");
    const char *start = strstr(shown.out, "FOUND ") + strlen("FOUND ");
    g_autofree char *json = g_uri_unescape_segment(start, strchr(start, ' '), NULL);
    static cJSON *page;
    cJSON_Delete(page);
    page = cJSON_Parse(json);
    const char *drawn = "";
    for (const cJSON *chart = json_at(page, "findings")->child; chart; chart = chart->next) {
        if (!(number_at(chart, "pixels") > 100 && number_at(chart, "png") > 5000))
            fail_msg("the chart \"%s\" is blank", chart->string);
        drawn = text_of("%s%s\n", drawn, chart->string);
    }
    assert_mentions(drawn, titles);
    return page;
}
