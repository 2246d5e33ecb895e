#include "support/random_scenario.h"

#include "support/forms.h"
#include "support/support.h"

/* The most that a link with a profile has from its slow_from_s on. */
#define SLOW_RATE "8e6"

enum { HOSTS = 4, RSES = 5, REPEATS = 400, MOST_FTS_STREAMS = 16, MOST_ROW_STREAMS = 4 };

const char random_scenario_tables[] =
    "CREATE TEMP TABLE links(link, host, bandwidth, latency, policy, slow_from_s, slow_rate);"
    "CREATE TEMP TABLE elements(rse, host, capacity, read_rate, write_rate, endpoint, "
    "uses_disk);"
    "CREATE TEMP TABLE streams(rse, reads, rate, scaling);"
    "CREATE TEMP TABLE checksums(rse, time_s, rate);"
    "CREATE TEMP TABLE windows(rse, window_bytes);"
    "CREATE TEMP TABLE connections(setup_s, stream_gain);"
    "CREATE TEMP TABLE broken_pairs(source, destination);"
    "CREATE TEMP TABLE disks(host, rate);"
    "CREATE TEMP TABLE drives(rse, drives, rate);"
    "CREATE TEMP TABLE sites(site, host, slots);"
    /* `kind` is link, host, rse, or for an element's switch read or write. */
    "CREATE TEMP TABLE stops(kind, name, from_s, to_s);"
    "CREATE TEMP TABLE births(rse);"
    "CREATE TEMP TABLE grains(grain_s, packet_bytes, truncates);"
    "CREATE TEMP TABLE limits(name, value);";

typedef struct draft {
    random_scenario made;
    GString *json;
    bool has_fixed_links; /* the model knows no caps, disks, profiles or outages */
    bool has_duration;
    bool has_tape; /* R0 is one */
    bool has_sites;
    bool has_broker;
    bool has_tcp;
    int most_streams;     /* of any one transfer */
    const char *exponent; /* of sizes, for each $; packets need small ones */
    char hosts[RSES];
} draft;

G_GNUC_PRINTF(2, 3)
static void add(draft *self, const char *form, ...)
{
    va_list arguments;
    va_start(arguments, form);
    g_autoptr(GString) text = g_string_new("");
    g_string_vprintf(text, form, arguments);
    va_end(arguments);
    g_string_assign(text, fill(text->str));
    g_string_replace(text, "$", self->exponent, 0);
    g_string_append(self->json, text->str);
}

#define FACT(self, table, ...)                                                                     \
    (g_string_append((self)->made.facts, "INSERT INTO " table " VALUES ("),                        \
     g_string_append_printf((self)->made.facts, __VA_ARGS__),                                      \
     g_string_append((self)->made.facts, ");\n"))

static const char *source_policy(const draft *self)
{
    return fill(
        text_of("<rucio~least_latency~least_loaded~cheapest~nearest~quickest~oldest~random%s>",
                self->has_broker ? "~forecast" : ""));
}

static bool one_in(int count)
{
    return below(count) == 0;
}

/* Half of the readers that can have a policy of their own get one. */
static const char *own_sources(const draft *self)
{
    return one_in(2) ? text_of("'source_selection': '%s', ", source_policy(self)) : "";
}

/* Returns the attribute that names its file. */
static const char *state_profile(draft *self, const char *kind, const char *name)
{
    if (self->has_fixed_links || !one_in(12))
        return "";
    int from_s = below(900), to_s = from_s + 1 + below(2000);
    write_file(text_of("%s.state", name), text_of("%d 0\n%d 1\n", from_s, to_s));
    FACT(self, "stops", "'%s', '%s', %d, %d", kind, name, from_s, to_s);
    return text_of(" state_file='%s.state'", name);
}

static void add_link(draft *self, GString *xml, char host, const char *policy)
{
    const char *name = text_of("l%c", host), *bandwidth = fill("<10e6~25e6~100e6~1e9>");
    const char *latency = fill(self->has_fixed_links ? "<0.001~0.005>" : "<0~0.001~0.04>");
    bool has_profile = !self->has_fixed_links && one_in(8);
    int slow_from_s = has_profile ? 1 + below(300) : G_MAXINT;
    if (has_profile)
        write_file(text_of("%s.rate", name), text_of("%d 3e6\n%d " SLOW_RATE "\n", slow_from_s,
                                                     slow_from_s + 1 + below(900)));
    g_string_append_printf(
        xml, "<link id='%s' bandwidth='%sBps' latency='%ss' sharing_policy='%s'%s%s/>\n", name,
        bandwidth, latency, policy, state_profile(self, "link", name),
        has_profile ? text_of(" bandwidth_file='%s.rate'", name) : "");
    FACT(self, "links", "'%s', '%c', %s, %s, '%s', %d, " SLOW_RATE, name, host, bandwidth, latency,
         policy, slow_from_s);
}

static void write_platform(draft *self)
{
    g_autoptr(GString) xml =
        g_string_new("<?xml version='1.0'?>\n<!DOCTYPE platform SYSTEM "
                     "'https://simgrid.org/simgrid.dtd'>\n<platform version='4.1'>"
                     "<zone id='z' routing='Floyd'><router id='r'/>\n");
    const char *policies[HOSTS];
    for (int i = 0; i < HOSTS; i++) {
        char host = (char)('a' + i);
        bool has_disk = !self->has_fixed_links && one_in(6);
        g_string_append_printf(xml, "<host id='%c' speed='1Gf' core='4'%s>%s</host>\n", host,
                               state_profile(self, "host", text_of("%c", host)),
                               has_disk ? "<disk id='k' read_bw='30MBps' write_bw='30MBps'/>" : "");
        if (has_disk)
            FACT(self, "disks", "'%c', 30e6", host);
        policies[i] =
            self->has_fixed_links ? "SHARED" : fill("<SHARED~SHARED~SPLITDUPLEX~FATPIPE>");
        add_link(self, xml, host, policies[i]);
    }
    for (int i = 0; i < HOSTS; i++)
        g_string_append_printf(xml, "<route src='%c' dst='r'><link_ctn id='l%c'%s/></route>\n",
                               'a' + i, 'a' + i,
                               g_str_equal(policies[i], "SPLITDUPLEX") ? " direction='UP'" : "");
    write_json("p.xml", text_of("%s</zone></platform>\n", xml->str));
}

static void add_library(draft *self, int index)
{
    int drives = 1 + below(3);
    add(self,
        "'type': 'tape', 'drives': %d, 'drive': {'rate': 50e6, 'capacity': 200e$}, 'robot_time': "
        "<0~7>, 'retention': <0~0~300>, 'model': '<positional~empirical>', 'queue': "
        "<'unlimited'~'unlimited'~20>, 'scheduler': <'oldest'~'oldest'~{'policy': 'dcache', "
        "'max_wait': 900}~{'policy': 'cta', 'read_age': 300, 'write_age': 300}~{'policy': 'endit', "
        "'remount_delay': 600, 'write_age': 600}>, 'buffer': {'size': <'unlimited'~400e$>, 'keep': "
        "<true~false>, 'share_stages': <true~true~false>}, 'flush': {<~'age': 500~'classes': "
        "'dataset'>}, <~~'failures': {'interval': 900, 'repair': 400},>",
        drives);
    FACT(self, "drives", "'R%d', %d, 50e6", index, drives);
}

/* Makes the open element a striped one, and returns its members, which must follow it. */
static const char *add_stripes(draft *self, int index)
{
    const char *members = "";
    add(self, "'type': 'striped', 'members': ['M%d0', 'M%d1'], 'replicas': <1~2>,", index, index);
    for (int i = 0; i < 2; i++) {
        char host = (char)('a' + below(HOSTS));
        members = text_of("%s{'name': 'M%d%d', 'host': '%c'},\n", members, index, i, host);
        FACT(self, "elements", "'M%d%d', '%c', NULL, NULL, NULL, 'M%d%d', 1", index, i, host, index,
             i);
    }
    return members;
}

/* The keys of the open disk that bound each of its transfers. */
static void add_streams(draft *self, int index)
{
    const char *usual = fill("<5e6~500e6>");
    add(self, "'stream_rate': %s,", usual);
    for (int reads = 0; reads < 2; reads++) {
        const char *way = reads ? "read" : "write", *rate = usual,
                   *scaling = fill("<1~1~0.7~0.3~0>");
        if (one_in(3)) {
            rate = fill("<3e6~12e6>");
            add(self, "'%s_stream_rate': %s,", way, rate);
        }
        add(self, "'%s_scaling': %s,", way, scaling);
        FACT(self, "streams", "'R%d', %d, %s, %s", index, reads, rate, scaling);
    }
}

/* The keys of the open element that act on what it receives. */
static void add_reception(draft *self, int index)
{
    if (one_in(4)) {
        const char *time_s = fill("<0~3~40>"), *rate = fill("<2e$~1e12>");
        add(self, "'checksum_time': %s, 'checksum_rate': %s,", time_s, rate);
        FACT(self, "checksums", "'R%d', %s, %s", index, time_s,
             *rate == '2' ? text_of("2e%s", self->exponent) : rate);
    }
    if (self->has_tcp && one_in(3)) {
        const char *window = fill("<2e5~4e6>");
        add(self, "'window': %s,", window);
        FACT(self, "windows", "'R%d', %s", index, window);
    }
}

static void add_element(draft *self, int index)
{
    const char *capacity = index < 2 || one_in(2) ? "NULL" : fill("<150~400>");
    const char *reads = "NULL", *writes = "NULL", *members = "";
    const char *endpoint = one_in(3) ? "door" : text_of("R%d", index);
    self->hosts[index] = (char)('a' + (self->has_fixed_links ? index % HOSTS : below(HOSTS)));
    add(self,
        "{'name': 'R%d', 'host': '%c', 'endpoint': '%s', 'access_latency': <0~0~2>, <~'eviction': "
        "'<tombstone~lru~lfu~fifo~largest~popularity>', >'attributes': {'available_for_multihop': "
        "<true~false>, 'greedyDeletion': <true~false~false>, 'tombstone_delay': <0~0~0~1#900>"
        "<~~~, 'archive_timeout': <100~9000>><~~~~, 'staging_required': true>},",
        index, self->hosts[index], endpoint);
    if (*capacity != 'N') {
        add(self, "'capacity': %se$, 'min_free': <0~40e$>,", capacity);
        capacity = text_of("%se%s", capacity, self->exponent);
    }
    add_reception(self, index);
    int kind = below(self->has_fixed_links ? 2 : 8);
    bool is_plain = (kind == 0 || kind == 3 || kind == 4) && !(index == 0 && self->has_tape);
    if (index == 0 && self->has_tape) {
        add_library(self, index);
    } else if (kind == 1) {
        add(self, "'type': 'cloud', 'region': 'europe', 'class': '<standard~nearline>',");
    } else if (kind == 2) {
        add(self, "'model': '%s/workloads/synthetic.model', 'noise': <true~false>,", PF_SOURCE_DIR);
    } else if (kind == 4 && one_in(2)) {
        members = add_stripes(self, index);
    } else if (kind > 4) {
        reads = fill("<20e6~200e6>"), writes = fill("<15e6~150e6>");
        add(self, "'read_bandwidth': %s, 'write_bandwidth': %s,", reads, writes);
        add_streams(self, index);
    }
    add(self, "},\n%s", members);
    FACT(self, "elements", "'R%d', '%c', %s, %s, %s, '%s', %d", index, self->hosts[index], capacity,
         reads, writes, endpoint, is_plain && !*members);
}

static void add_services(draft *self)
{
    int slots = 1 + below(12);
    if (one_in(2)) {
        add(self,
            "'fts': {'inbound': %d, 'max_active': <2~5~130>, 'retries': #3, 'vo_shares': "
            "{<~'atlas': 3, 'public': 1>}, 'staging': {'bulk': <5~200>, 'bulk_wait': 30, "
            "'first_poll': 60, 'poll': 90<~, 'pin': 120~, 'timeout': 400>}},",
            slots);
        FACT(self, "limits", "'inbound', %d", slots);
        self->most_streams = MOST_FTS_STREAMS;
    } else {
        add(self, "'transfers': {'slots': %d, 'on_outage': '<wait~wait~fail>'", slots);
        /* Its factors are all above 1, so the elements' rates still bound a transfer. */
        if (!self->has_fixed_links && one_in(4))
            add(self,
                ", 'correction': '%s/tests/timing/format-2/correction.model', 'noise': "
                "<true~false>",
                PF_SOURCE_DIR);
        add(self, "%s", "},");
        FACT(self, "limits", "'slots', %d", slots);
    }
    add(self,
        "'rucio': {'source_selection': '%s', 'use_poller': "
        "<true~false>, 'submitter': {'interval': <0~60~600>}, 'reaper': {'delete_time': <0~1~60>}, "
        "'limits': [<~~{'destination': '*', 'max_transfers': 4}>], 'distances': [<~{'source': "
        "'R#2', 'destination': 'R<2~3~4>', 'distance': 'unlimited'}>]},\n",
        source_policy(self));
    if (self->has_broker)
        add(self, "'broker': {'period': 1800, 'rule_placement': '<weight~current~forecast>'},");
    if (!self->has_fixed_links && one_in(4))
        add(self, "'background': [{'link': 'l<a~b~c~d>', 'interval': 200, 'load': "
                  "<0.5~{'distribution': 'uniform', 'min': 0, 'max': 0.9}>}],");
}

static void add_sites(draft *self)
{
    add(self, "'sites': [");
    for (int i = 0, count = 1 + below(2); i < count; i++) {
        int rse = 2 + below(RSES - 2), slots = 1 + below(8);
        char host = (char)(self->has_fixed_links ? 'b' : 'a' + below(HOSTS));
        add(self,
            "{%s'name': 'S%d', 'rse': 'R%d', 'host': '%c', 'slots': %d, 'lookup_time': <0~1>, "
            "'max_queue': <'unlimited'~5>, 'staging': <'direct'~'carousel'~{'policy': 'carousel', "
            "'cold': 'R1', 'linger': #100}~{'policy': 'on_access', 'strategy': "
            "'<lru~lfu~binomial~zipf>'}>},",
            own_sources(self), i, rse, host, slots);
        FACT(self, "sites", "'S%d', '%c', %d", i, host, slots);
    }
    add(self, "],\n");
}

static void add_outage(draft *self)
{
    const char *kind = fill("<link~host~rse~rse>");
    const char *name = fill(*kind == 'l' ? "l<a~b~c~d>" : *kind == 'h' ? "<a~b~c~d>" : "R#5");
    int from_s = below(1500), length_s = 1 + below(2000), gap_s = one_in(4) ? 3000 : 0;
    bool is_final = !gap_s && one_in(15);
    bool is_announced = *kind == 'r' && one_in(3) && (!gap_s || self->has_duration);
    self->made.may_stick = self->made.may_stick || is_final;
    add(self, "{'%s': '%s', 'start': %d, 'duration': %s, 'interval': %s, 'announced': %s},",
        *kind == 'r' ? "rse_expression" : kind, name, from_s,
        is_final ? "'unlimited'" : text_of("%d", length_s), gap_s ? "3000" : "'unlimited'",
        is_announced ? "true" : "false");
    for (int i = 0; i < (gap_s ? REPEATS : 1); i++, from_s += length_s + gap_s)
        FACT(self, "stops", "'%s', '%s', %d, %.17g", kind, name, from_s,
             is_final ? 1e99 : from_s + length_s);
}

static void add_faults(draft *self)
{
    add(self, "'faults': {'failures': [<~~{<'link': 'l<a~b~c~d>'~'rse_expression': 'R#5'>, "
              "'probability': 0.#4},>");
    if (one_in(3)) {
        int source = below(2), destination = 2 + below(RSES - 2);
        /* Rules would try a broken pair for ever. */
        bool is_broken = self->has_duration;
        add(self, "{'source': 'R%d', 'destination': 'R%d', 'probability': %s},", source,
            destination, is_broken ? "1" : "0.#4");
        if (is_broken)
            FACT(self, "broken_pairs", "'R%d', 'R%d'", source, destination);
    }
    add(self, "], 'outages': [");
    for (int left = self->has_fixed_links ? 0 : below(3); left; left--)
        add_outage(self);
    add(self, "], 'losses': [<~~{'rse_expression': 'R#5', 'start': #1500, <'count': "
              "1#9~'fraction': 1>}>");
    add(self, "]},\n");
}

#define SIZE "<1#9e$~{'distribution': 'exponential', 'mean': 5e$, 'max': 30e$}>"
#define PACE "'count': 1#20, 'interval': <0~#60~{'distribution': 'exponential', 'mean': 30}>"
#define RULE                                                                                       \
    "{'rse_expression': '<*~R#5~R#5|R#5|R#5>', 'copies': <1~1~2>, 'grouping': '<DATASET~NONE>', "  \
    "'lifetime': <'unlimited'~'unlimited'~1#900~#4000>, 'purge_replicas': <true~false>, "          \
    "'priority': <1~3~5>}"

/* Only R0 and R1 get files without a transfer. */
static void add_data(draft *self)
{
    if (self->has_tape)
        add(self, "{'type': 'archive', 'rse': 'R0', 'generate': {'files': 1#9, 'datasets': 3, "
                  "'size': " SIZE "}, 'rules': [<~" RULE ">]},\n");
    else
        add(self,
            "{'type': 'files', 'rses': ['R0', 'R1'], 'copies': [1, 1], 'count': 1#9, 'size': " SIZE
            ", 'lifetime': <'unlimited'~'unlimited'~#3000>},\n");
    int gap_s = one_in(3) ? 200 : 0;
    add(self,
        "{'type': 'data_taking', 'rse_expression': 'R1', 'prefix': 'raw:run', 'count': <2~4>, "
        "'interval': %d, 'files': <1~5>, 'size': " SIZE ", 'lifetime': "
        "<'unlimited'~'unlimited'~#5000>, 'rules': [<~" RULE "~" RULE ", " RULE ">]},\n",
        gap_s);
    FACT(self, "births", "%s", "'R0'), ('R1'");
}

static void add_script(draft *self)
{
    int rse = below(RSES), from_s = below(900), to_s = from_s + 1 + below(2000);
    const char *right = fill("<read~write~deletion>");
    bool is_final = one_in(5);
    self->made.may_stick = self->made.may_stick || is_final;
    add(self,
        "{'type': 'script', 'steps': [{'at': %d, 'op': 'set_availability', 'rse_expression': "
        "'R%d', '%s': 'off'},",
        from_s, rse, right);
    if (!is_final)
        add(self, "{'at': %d, 'op': 'set_availability', 'rse_expression': 'R%d', '%s': 'on'},",
            to_s, rse, right);
    FACT(self, "stops", "'%s', 'R%d', %d, %.17g", right, rse, from_s, is_final ? 1e99 : to_s);
    if (one_in(4)) {
        add(self, "{'at': #900, 'op': 'drain', 'rse_expression': 'R<1~2~3~4>', 'to': '*'},");
        self->made.may_stick = true;
    }
    add(self, "]},\n");
}

static void add_users(draft *self)
{
    const char *cap = self->has_fixed_links ? "" : "<~, 'max_rate': 4e6>";
    if (one_in(2))
        add(self,
            "{'type': 'transfers', 'source': 'R#5', 'destination': 'KEPT', 'activity': 'bulk', "
            "'vo': '<atlas~cms>', "
            "'size': " SIZE ", " PACE "%s},\n",
            cap);
    if (one_in(4))
        add(self, "{'type': 'copies', 'source': 'R#2', 'destination': 'R<2~3>', " PACE "},\n");
    if (one_in(3))
        add(self, "{'type': 'downloads', 'rse': 'R<2~3~4>', 'client': 'b', 'cache': <true~false>, "
                  "'files': <1~3>, 'start': #900, " PACE "},\n");
    if (one_in(5))
        add(self, "{'type': 'uploads', 'rse_expression': 'R<0~2~3>', 'client': 'b', 'prefix': "
                  "'user:up', 'count': 2, 'interval': 100, 'files': 3, 'size': " SIZE
                  ", 'rules': [" RULE "]},\n");
    if (self->has_tape && one_in(2))
        add(self,
            "{'type': 'recall', 'rse': 'R0', 'list': <1~100>, 'order': '<dataset~random~tapes>', "
            "<'pin': 300~'destination': 'R<1~2~3>'>},\n");
    if (self->has_sites)
        add(self,
            "{'type': 'jobs', " PACE ", 'duration': #400, 'read': '<download~in_turn%s>', "
            "'scheduler': "
            "'<shortest_queue~random~access_cost~queue_access_cost~most_free~locality>', 'inputs': "
            "<{'rse': 'R#2', 'count': <1~3>}~{'from': 'datasets', 'files': 2}>, 'outputs': #3, "
            "'output_size': 1e$, 'keep_outputs': <true~false>},\n",
            self->has_fixed_links ? "" : "~stream");
    if (self->has_broker && one_in(2))
        add(self,
            "{%s'type': 'brokered_files', 'client': '<a~d>', 'count': 3, 'interval': 100, 'size': "
            "9e$, 'client_rate': 1e8, 'replicas': <1~2>, 'read_interval': 400, "
            "'overwrite_every': #3, 'mode': '<random~decision~prediction>'},\n",
            own_sources(self));
    if (!self->has_fixed_links && one_in(8)) {
        add(self,
            "{'type': 'workflow', 'inputs_from': 'R#5', 'nodes': 2, 'input_retries': <0~30>, "
            "'generator': {'shape': '<reduce~pipeline>', 'width': 2, 'size': 1e$, 'runtime': "
            "20}, 'scheduler': '<most_free~locality~random>', 'storage': {'replicas': <1~2>}},\n");
        self->made.may_stick = true;
    }
    if (!self->has_fixed_links && one_in(self->has_tcp ? 2 : 8)) {
        write_file(
            "t.csv",
            fill("t_start,file,source,destination,size,files,concurrency,streams,pipelining\n"
                 "#90,,R1,R2,#9e7,,,,\n#900,t,R0,R3,1e8,1,,<1~4>,\n9#99,t,,R4,1e8,,,,\n"
                 "#500,<~t>,R<0~1>,R<2~3>,#9e7,<2~7>,<~1~3>,<~4>,<~8>\n"));
        self->most_streams = MAX(self->most_streams, MOST_ROW_STREAMS);
        add(self, "{%s'type': 'trace', 'file': 't.csv', 'queue': <true~false>},\n",
            own_sources(self));
        FACT(self, "births", "%s", "'R2'), ('R3'), ('R4'");
    }
    if (one_in(3))
        add_script(self);
}

static void add_network(draft *self)
{
    if (!self->has_tcp) {
        add(self, "'network': '%s',", self->made.model);
        FACT(self, "connections", "%s", "0, 1");
        return;
    }
    int setup_s = below(3);
    double exponent = below(3) / 2.0;
    add(self,
        "'network': {'model': 'tcp', 'setup_time': %d, 'stream_exponent': %g, 'rtt_exponent': "
        "<0~0.9~2>, 'queue_delay': <0~0.04~0.5>, 'setup_round_trips': <0~6>, 'initial_window': "
        "<1~10>},",
        setup_s, exponent);
    FACT(self, "connections", "%d, %.17g", setup_s, pow(self->most_streams, exponent));
}

random_scenario write_random_scenario(guint32 seed)
{
    seed_forms(seed);
    draft self = {.made = {.model = fill("<flow~flow~flow~flow~flow~tcp~tcp~tcp~cm02~lv08~lv08~"
                                         "<gridsim-flow~optorsim>~<optorsim~gridsim-flow~"
                                         "gridsim-packet~gridsim-packet~ns-3>>"),
                           .facts = g_string_new("")},
                  .json = g_string_new(""),
                  .most_streams = 1};
    self.has_tcp = g_str_equal(self.made.model, "tcp");
    self.has_fixed_links = g_str_equal(self.made.model, "ns-3");
    self.exponent = self.has_fixed_links || strstr(self.made.model, "packet") ? "3" : "8";
    /* OptorSim ends each transfer on the nearest millisecond. GridSim's ports send a packet before
     * they spend its time, and its flows drop the fraction of a byte whenever their rate changes.
     */
    FACT(&self, "grains", "%.17g, %d, %d", g_str_equal(self.made.model, "optorsim") ? 0.0005 : 0,
         g_str_equal(self.made.model, "gridsim-packet") ? 1500 : 0,
         g_str_equal(self.made.model, "gridsim-flow"));
    self.has_duration = one_in(4);
    self.has_tape = one_in(2);
    self.has_sites = one_in(2);
    self.has_broker = !self.has_fixed_links && one_in(5);
    write_platform(&self);
    add(&self, "{'petaflow': 1, 'platform': 'p.xml', 'seed': %u, 'duration': %s,\n'rses': [", seed,
        self.has_duration ? "1#9000" : "'unlimited'");
    for (int i = 0; i < RSES; i++)
        add_element(&self, i);
    add(&self, "{'name': 'KEPT', 'host': 'd'}],\n");
    FACT(&self, "elements", "%s", "'KEPT', 'd', NULL, NULL, NULL, 'KEPT', 1");
    add_services(&self);
    if (self.has_sites)
        add_sites(&self);
    add_faults(&self);
    add(&self, "'workloads': [");
    add_data(&self);
    add_users(&self);
    add(&self, "],\n");
    add_network(&self);
    add(&self, "}\n");
    write_json("s.json", self.json->str);
    g_string_free(self.json, TRUE);
    return self.made;
}
