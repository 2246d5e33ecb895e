/* A SimGrid platform file, checked and rewritten into the strict form that SimGrid's parser takes.
 *
 * SimGrid aborts on several faults and refuses several files whose meaning is clear, so libxml2
 * reads the file first. That also gives line numbers, and a place to apply overrides. */
#ifndef PF_FORMATS_PLATFORMS_FILE_H
#define PF_FORMATS_PLATFORMS_FILE_H

#include "base/options/option.h"
#include "formats/platforms/profile.h"

typedef enum pf_profile_target {
    PF_PROFILE_BANDWIDTH,
    PF_PROFILE_LATENCY,
    PF_PROFILE_LINK_STATE,
    PF_PROFILE_HOST_STATE
} pf_profile_target;

typedef struct pf_platform_profile {
    pf_profile_target target;
    const char *element;
    const char *where;
    pf_profile *profile;
} pf_platform_profile;

typedef struct pf_platform_disk {
    const char *host;
    const char *name;
    double read_rate;
    double write_rate;
    double size_bytes; /* NAN if it has no such property */
} pf_platform_disk;

typedef struct pf_platform_mtu {
    const char *link;
    double bytes;
} pf_platform_mtu;

typedef struct pf_platform_setting {
    const char *key; /* as in <config>: "network/loopback-bw" */
    double value;
} pf_platform_setting;

/* The scenario's change to a link, or to one direction of it. */
typedef struct pf_link_change {
    pf_setting link;
    double bandwidth; /* NAN to keep it */
    double latency_s; /* likewise */
} pf_link_change;

typedef struct pf_platform_file {
    const char *name;
    GString *xml;         /* without the profiles and settings below */
    GArray *source_lines; /* unsigned: for each line of `xml`, its line in the user's file */
    GArray *profiles;     /* pf_platform_profile */
    GArray *disks;        /* pf_platform_disk */
    GArray *settings;     /* pf_platform_setting */
    GArray *mtus;         /* pf_platform_mtu */
    GArray *changes;      /* pf_link_change: for links that `xml` does not declare by that id */
    GHashTable *cores;    /* a host's name to its count, if the file gives one */
    GStringChunk *texts;
} pf_platform_file;

/* The scenario's "platform". */
typedef struct pf_platform_config {
    pf_setting file;
    pf_sections links;
} pf_platform_config;

extern const pf_table pf_platform_table;

/* Reads config->file. The caller frees *out. On failure it is NULL. */
int pf_platform_file_read(pf_platform_file **out, const pf_platform_config *config, pf_error *err);
/* The same for XML in memory; config->file only names it. */
int pf_platform_file_parse(pf_platform_file **out, const char *xml,
                           const pf_platform_config *config, pf_error *err);
/* The last value that <config> gives the key, or else `usual`. */
double pf_platform_setting_or(const pf_platform_file *platform, const char *key, double usual);
void pf_platform_file_free(pf_platform_file *platform);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(pf_platform_file, pf_platform_file_free)

#endif
