#include "support/support.h"

#define ROUTE_AB "<route src='a' dst='b'><link_ctn id='ab'/></route>\n"
#define ROUTE_BC "<route src='b' dst='c'><link_ctn id='bc'/></route>\n"

static void use_platform(const char *xml)
{
    write_chain_scenario("'workloads': [{'type': 'transfers', 'source': 'A', 'destination': 'C', "
                         "'count': 1, 'size': '1GB'}]");
    write_file("p.xml", xml);
}

static void assert_takes(double seconds)
{
    assert_near(metric(petaflow_json("run s.json"), "transfers.last_end_s"), seconds, 1e-9);
}

static void faults_name_their_line_and_text(void **state)
{
    static const char *const cases[][3] = {
        {"</zone>\n</platform>\n", "<link id='cu", "p.xml:12|<link id='cu"},
        {"100MBps", "100furlongs", "p.xml:8|100furlongs"},
        {"100MBps", "0Bps", "p.xml:8|\"ab\"|0Bps"},
        {"100MBps", "-1Bps", "p.xml:8|-1Bps"},
        {"100MBps'", "100MBps' latency='3 parsecs'", "p.xml:8|3 parsecs"},
        {"100MBps'", "100MBps' sharing_policy='SPLITDUPLEX'", "p.xml:10|direction"},
        {"100MBps'", "100MBps' sharing_policy='WIFI'", "p.xml:8|WIFI"},
        {"100MBps'", "100MBps' bandwidth_file='none.txt'", "p.xml:8|none.txt"},
        {"bandwidth='50", "bandwith='50", "p.xml:9|did you mean \"bandwidth\""},
        {"<link_ctn id='ab'/>", "<link_ctn id='abb'/>",
         "p.xml:10|no link \"abb\"|did you mean \"ab\""},
        {"<link_ctn id='ab'/>", "", "p.xml:10|no link"},
        {"dst='c'", "dst='nowhere'", "p.xml:11|nowhere"},
        {"<host id='c'", "<host id='a'", "p.xml:7|\"a\" is taken on line 5"},
        {"<link id='bc'", "<link id='ab'", "p.xml:9|taken on line 8"},
        {"<host id='c'", "<hots id='c'", "p.xml:7|did you mean \"host\""},
        {"1Gf", "fast", "p.xml:5|fast"},
        {"1Gf'", "1Gf' pstate='9'", "p.xml:5|SimGrid refuses"},
        {"4.1", "3", "p.xml:3|version \"3\"|simgrid_update_xml"},
        {"Floyd", "Fastest", "p.xml:4|Fastest"},
        {ROUTE_BC, ROUTE_BC ROUTE_BC, "p.xml:12|from \"b\" to \"c\"|line 11"},
        {ROUTE_BC, "<route src='b' dst='a'><link_ctn id='bc'/></route>",
         "p.xml:11|line 10|symmetrical"},
        {"</zone>", "<trace_connect kind='BANDWIDTH' trace='t' element='ab'/></zone>",
         "p.xml:12|no trace \"t\""},
        {"</zone>", "<zone id='inner' routing='Full'/></zone>", "either zones or hosts"},
        {"SYSTEM 'https://simgrid.org/simgrid.dtd'", "[<!ENTITY e SYSTEM 's.json'>]",
         "p.xml:2|entities"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        use_platform(replaced(chain_platform, cases[i][0], cases[i][1]));
        assert_refused("check p.xml", cases[i][2]);
        assert_refused("run s.json", cases[i][2]);
    }
    assert_int_equal(remove("p.xml"), 0);
    assert_refused("run s.json", "s.json:1: platform|p.xml");
}

static void a_missing_route_is_refused_under_every_routing(void **state)
{
    static const char *const routings[] = {"Full", "Floyd", "Dijkstra", "DijkstraCache"};
    static const char *const gaps[] = {
        "", "<route src='c' dst='b' symmetrical='NO'><link_ctn id='bc'/></route>"};
    for (size_t i = 0; i < G_N_ELEMENTS(routings) * G_N_ELEMENTS(gaps); i++) {
        use_platform(
            replaced(replaced(chain_platform, ROUTE_BC, gaps[i % 2]), "Floyd", routings[i / 2]));
        assert_int_equal(petaflow("check p.xml").status, 0);
        assert_refused("check s.json",
                       "s.json:3: workloads.0|p.xml has no route from the host \"a\" to \"c\"");
        assert_refused("run s.json --set network=cm02", "no route");
        assert_int_equal(petaflow("run s.json --set workloads.0.destination=B").status, 0);
    }
    /* Here SimGrid aborts inside the look-up. */
    const char *unrouted = replaced(replaced(chain_platform, ROUTE_BC, ""), ROUTE_AB, "");
    use_platform(replaced(unrouted, "Floyd", "Vivaldi"));
    assert_refused("run s.json", "no route");
    use_platform(replaced(unrouted, "Floyd", "None"));
    assert_refused("run s.json", "no route");
}

static void a_clear_meaning_just_loads(void **state)
{
    g_autoptr(GString) windows = g_string_new(chain_platform);
    g_string_replace(windows, "\n", "\r\n", 0);
    g_string_replace(windows, "'ab'", "'Zürich &amp; &lt;Genève&gt;'", 0);
    const char *const forms[] = {
        text_of("\xef\xbb\xbf%s", chain_platform),
        text_of("\n\n%s", chain_platform),
        text_of("<!-- One <note>,\n in two lines. -->\n\n<!---->%s", chain_platform),
        strstr(chain_platform, "<platform"),
        windows->str,
        replaced(replaced(chain_platform, ROUTE_BC, ""), "<host", ROUTE_BC "<host"),
        replaced(replaced(chain_platform, "'1.0'", "'1.0' encoding='ISO-8859-1'"), "'z'", "'\xe9'"),
        replaced(chain_platform, "Floyd", "dijkstra"),
        replaced(chain_platform, "1Gf'", "1Gf' core=' 4'")};
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
        use_platform(forms[i]);
        assert_takes(20);
    }
    gsize length = 0;
    g_autofree char *wide = g_convert(replaced(chain_platform, "'1.0'", "'1.0' encoding='UTF-16'"),
                                      -1, "UTF-16", "UTF-8", NULL, &length, NULL);
    assert_true(g_file_set_contents("p.xml", wide, (gssize)length, NULL));
    assert_takes(20);
}

static void zones_and_clusters_route(void **state)
{
    use_platform(
        "<platform version='4.1'><zone id='top' routing='Dijkstra'><link id='wan' "
        "bandwidth='1GBps' latency='1s'/>"
        "<cluster id='farm' prefix='n' radical='1-3' speed='1f' bw='10MBps' lat='0.5s' "
        "router_id='gate'/>"
        "<zone id='site' routing='Full'><host id='a' speed='1f'/><host id='b' speed='1f'/></zone>"
        "<zoneRoute src='site' dst='farm' gw_src='a' gw_dst='gate'><link_ctn "
        "id='wan'/></zoneRoute></zone></platform>");
    write_file("s.json", replaced(read_file("s.json"), "\"c\"", "\"n2\""));
    assert_takes(101.5);
}

static void only_harmless_settings_reach_simgrid(void **state)
{
    use_platform(replaced(chain_platform, "<zone",
                          "<config><prop id='network/loopback-bw' value='1e8'/><prop id='tracing' "
                          "value='yes'/></config><zone"));
    assert_mentions(petaflow("check p.xml").err, "p.xml:4|\"tracing\" has no effect");
    assert_near(metric(petaflow_json("run s.json --set rses.C.host=a"), "transfers.last_end_s"), 10,
                1e-9);
}

static void links_can_be_overridden(void **state)
{
    use_platform(
        replaced(replaced(chain_platform, "'bc'", "'b.c' bandwidth_file='slow'"), "'bc'", "'b.c'"));
    write_file("slow", "0 1e6");
    assert_takes(1000);
    const cJSON *run = petaflow_json(
        "run s.json --set platform.links.b.c.bandwidth=640Mbps --set platform.links.ab.latency=1s");
    assert_near(metric(run, "transfers.last_end_s"), 13.5, 1e-9);
    assert_refused("run s.json --set platform.links.bc.bandwidth=1Gbps",
                   "no link \"bc\"|did you mean \"b.c\"");
}

static void use_zone(const char *routing, const char *members)
{
    use_platform(text_of("<platform version='4.1'><zone id='z' routing='%s'>%s</zone></platform>",
                         routing, members));
    write_file("s.json", replaced(replaced(replaced(read_file("s.json"), "\"a\"", "\"n1\""),
                                           "\"b\"", "\"n1\""),
                                  "\"c\"", "\"n2\""));
}

static double end_with(const char *change)
{
    return metric(run_with(change), "transfers.last_end_s");
}

static void generated_links_can_be_overridden(void **state)
{
    use_zone("Full", "<cluster id='farm' prefix='n' radical='1-2' speed='1f' bw='100MBps' lat='0s' "
                     "bb_bw='50MBps'/>");
    assert_near(end_with("platform.links.farm_backbone.bandwidth=10MBps"), 100, 1e-9);
    assert_near(end_with("platform.links.farm_link_1.latency=3s"), 23, 1e-9);
    assert_near(end_with("platform.links.farm_link_1_DOWN.bandwidth=1MBps"), 20, 1e-9);
    assert_near(end_with("network=cm02; platform.links.farm_link_1_UP.bandwidth=20MBps; "
                         "platform.links.farm_link_1.bandwidth=1MBps"),
                50, 1e-9);
    assert_refused("check s.json --set platform.links.farm_backbon.latency=1s",
                   "did you mean \"farm_backbone\"");
    use_zone("Cluster",
             "<cabinet id='rack' prefix='n' radical='1-2' speed='1f' bw='1GBps' lat='0s'/>");
    assert_near(end_with("platform.links.link_n2.bandwidth=10MBps"), 100, 1e-9);
    use_zone("Vivaldi",
             "<peer id='n1' speed='1f' bw_in='1GBps' bw_out='1GBps' coordinates='0 0 0'/>"
             "<peer id='n2' speed='1f' bw_in='1GBps' bw_out='1GBps' coordinates='0 0 0'/>");
    assert_near(end_with("platform.links.link_n1_UP.bandwidth=10MBps"), 100, 1e-9);
}

static void one_direction_can_leave_its_profile(void **state)
{
    write_file("slow", "0 1e6");
    use_zone("Full",
             "<host id='n1' speed='1f'/><host id='n2' speed='1f'/>"
             "<link id='l' bandwidth='1GBps' bandwidth_file='slow' sharing_policy='SPLITDUPLEX'/>"
             "<route src='n1' dst='n2'><link_ctn id='l' direction='UP'/></route>");
    assert_near(end_with("platform.links.l_UP.bandwidth=10MBps"), 100, 1e-9);
    assert_near(end_with("platform.links.l_DOWN.bandwidth=10MBps"), 1000, 1e-9);
}

static void what_has_no_effect_is_named(void **state)
{
    static const char *const cases[][4] = {
        {"'c' speed='1Gf'", "'c' speed='2Gf'", "platform_limit", "differ|line 7|sites.N.speed"},
        {"1Gf'", "1Gf,2Gf' pstate='1'", "platform_limit", "power states (line 5)"},
        {"1Gf'", "1Gf' speed_file='load'", "platform_limit", "speed profiles (line 5)"},
        {"1Gf'", "1Gf' coordinates='1 2 3'", "unused_field", "\"coordinates\" (line 5)"},
        {"1Gf'/>",
         "1Gf'><prop id='wattage_off' value='9'/><disk read_bw='1GBps' write_bw='1GBps'>"
         "<prop id='size' value='big'/></disk></host>",
         "unused_field", "\"wattage_off\"|\"size\""},
        {"100MBps'/>", "100MBps'><prop id='mtu' value='9000'/></link>", "unused_field",
         "\"mtu\"|gridsim-packet"},
        {"</zone>", "<link id='spare' bandwidth='1GBps'/><trace id='t'>0 1</trace></zone>",
         "unused_field", "on no route (line 12)|connected to nothing"},
        {"</zone>", "<host_link id='a' up='ab' down='ab'/></zone>", "unused_field",
         "\"host_link\""},
        {"</platform>", "<actor host='a' function='f'/></platform>", "unused_field", "actors"}};
    use_platform(chain_platform);
    assert_string_equal(petaflow("check s.json").err, "");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        use_platform(replaced(chain_platform, cases[i][0], cases[i][1]));
        assert_mentions(notes_of(run_with(""), cases[i][2]), cases[i][3]);
    }
    use_zone("Full", "<cluster id='farm' prefix='n' radical='1-2' speed='1f' bw='100MBps' lat='0s' "
                     "bb_lat='1s' sharing_policy='FATPIPE'/>");
    const cJSON *run = run_with("");
    assert_near(metric(run, "transfers.last_end_s"), 10, 1e-9);
    assert_mentions(notes_of(run, "unused_field"), "\"bb_lat\"|\"sharing_policy\"");
}

static void a_declared_encoding_holds_wherever_its_letters_start(void **state)
{
    g_autofree char *filler = g_strnfill(200000, '\n');
    const char *polish =
        replaced(replaced(chain_platform, "'1.0'", "'1.0' encoding = 'ISO-8859-2'"), "</zone>",
                 "<host id='\xa3\xf3\x64\xbc' speed='1Gf'/><route src='a' "
                 "dst='\xa3\xf3\x64\xbc'><link_ctn id='ab'/></route></zone>");
    const char *const forms[] = {polish, text_of("<!-- A note. -->\n%s", polish),
                                 replaced(polish, "<zone", text_of("%s<zone", filler))};
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
        use_platform(forms[i]);
        assert_near(end_with("rses.C.host=Łódź"), 10, 1e-9);
    }
    use_platform(replaced(polish, "ISO-8859-2", "runic"));
    assert_refused("check p.xml", "\"runic\" is unknown");
}

RUN_TESTS(TEST(a_declared_encoding_holds_wherever_its_letters_start),
          TEST(generated_links_can_be_overridden), TEST(one_direction_can_leave_its_profile),
          TEST(what_has_no_effect_is_named), TEST(faults_name_their_line_and_text),
          TEST(a_missing_route_is_refused_under_every_routing), TEST(a_clear_meaning_just_loads),
          TEST(zones_and_clusters_route), TEST(only_harmless_settings_reach_simgrid),
          TEST(links_can_be_overridden))
