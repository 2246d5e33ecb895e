/* Option tables. A module declares its scenario keys once, and that table drives parsing,
 * defaults, `check`, `--set`, `help` and the scenario stored with each run. */
#ifndef PF_BASE_OPTIONS_OPTION_H
#define PF_BASE_OPTIONS_OPTION_H

#include "base/error.h"
#include "base/values/units.h"

#include <stdint.h>

/* Each type names the field that it fills. A key that is absent and has no fallback leaves its
 * field zero, except that a quantity becomes NAN. */
typedef enum pf_option_type {
    PF_OPT_TEXT,         /* pf_setting */
    PF_OPT_TEXTS,        /* pf_settings */
    PF_OPT_PATH,         /* pf_setting, with a relative path resolved against the scenario */
    PF_OPT_CHOICE,       /* int, an index into `choices` */
    PF_OPT_FLAG,         /* bool */
    PF_OPT_COUNT,        /* int64_t */
    PF_OPT_QUANTITY,     /* double, in `unit` */
    PF_OPT_DISTRIBUTION, /* pf_distribution, in `unit` */
    PF_OPT_QUANTITIES,   /* pf_quantities, in `unit` */
    PF_OPT_ATTRIBUTES,   /* pf_attributes */
    PF_OPT_SECTION,      /* pf_section of `table` */
    PF_OPT_LIST,         /* pf_sections of `table`, from an array */
    PF_OPT_MAP,          /* pf_sections of `table`, from an object whose keys name them */
} pf_option_type;

/* What a text must name. The scenario checks these, so that modules need not. */
typedef enum pf_referent {
    PF_NAMES_NOTHING,
    PF_NAMES_HOST,
    PF_NAMES_LINK,
    PF_NAMES_RSE,
    PF_NAMES_TAPE, /* a storage element of that type */
    PF_NAMES_RSES, /* by an RSE expression */
    PF_NAMES_ACCOUNT,
    PF_NAMES_SITE
} pf_referent;

/* What must happen in a run for a key to act. The scenario notes those that never could. */
typedef enum pf_occasion {
    PF_ALWAYS,
    PF_ON_QUEUEING,
    PF_ON_TAPE_READS,
    PF_ON_TAPE_WRITES,
    PF_ON_TAPE_USE,
    PF_ON_FILES,
    PF_ON_RULES,
    PF_ON_REQUESTS,
    PF_ON_SOURCE_CHOICE,
    PF_ON_RELAYS,
    PF_ON_JOBS,
    PF_ON_JOB_READS,
    PF_ON_BILLS,
    PF_ON_OUTAGES,
    /* Unlike those above, the reasons of the rest need no "there" for a single section. */
    PF_ON_STAGING,
    PF_ON_TAPE_CONTENTION,
    PF_ON_SEEKS,
    PF_ON_READS,
    PF_ON_WRITES,
    PF_ON_ACCESSES,
    PF_ON_DROPS,
    PF_ON_OVERWRITES,
    PF_ON_LEARNED_TIMES,
    PF_ON_FAILURES,
    PF_ON_FAILED_REQUESTS,
    PF_ON_STUCK_RULES,
    PF_ON_DAEMON_WORK,
    PF_ON_REAPING,
    PF_ON_FORECASTS,
    PF_ON_RATINGS,
    PF_ON_SITE_CHOICE,
    PF_ON_OUTPUTS,
    PF_ON_LEAVING_WINDOW,
    PF_ON_MAKING_ROOM,
    PF_ON_STORE,
    PF_ON_NODE_TRAFFIC,
    PF_ON_REFUSALS,
    PF_ON_PIPELINES,
    PF_OCCASIONS
} pf_occasion;

/* A set of them. */
typedef uint64_t pf_occasions;
#define PF_OCCASION(occasion) ((pf_occasions)1 << (occasion))

typedef struct pf_table pf_table;

typedef struct pf_option {
    const char *key;
    const char *help;
    const char *fallback;       /* the default, as a user would write it after --set KEY= */
    const char *const *choices; /* ends with NULL */
    /* The key that it cannot act without, beside it or after "/" at the top: "model", "/fts" or
     * "mode=random"; "|" parts alternatives. After "!", the key that puts it out of action. */
    const char *needs;
    const pf_table *table;
    size_t offset;
    double max; /* 0 for the unit's own limit. Nothing may be negative. */
    pf_option_type type;
    pf_unit unit;
    pf_referent names;
    pf_occasion occasion;
    bool required;
    bool positive;     /* zero is refused */
    bool unlimited;    /* "unlimited" is allowed, and gives infinity or INT64_MAX */
    bool shapes_flows; /* it limits a rate or changes a link, which not every network model can */
    bool is_pattern;   /* it is only copied from, so the names in it need not exist */
    bool may_stay;     /* a flag without a default, which fills a pf_flag_change */
    bool unit_of_draw; /* a distribution's parameter, in the unit of what it draws */
} pf_option;

/* Text with its place ("file:line: key"), for faults that only a later stage can see. */
typedef struct pf_setting {
    const char *text;
    const char *where;
} pf_setting;

typedef struct pf_flag_change {
    bool value;
    bool is_given;
} pf_flag_change;

typedef struct pf_settings {
    const pf_setting *items;
    size_t count;
} pf_settings;

typedef struct pf_quantities {
    const double *values;
    size_t count;
} pf_quantities;

typedef struct pf_attribute {
    const char *key;
    const char *value; /* numbers and booleans are held as their text */
} pf_attribute;

typedef struct pf_attributes {
    const pf_attribute *items;
    size_t count;
} pf_attributes;

/* One parsed JSON object. */
typedef struct pf_section {
    const void *values; /* the table's struct, or NULL if the section is absent */
    const pf_table *variant;
    const void *variant_values;
    const char *name; /* its key, in a map */
    const char *where;
    const char *path;
    pf_attributes defaults; /* the keys that were left out, with what they stand for */
    bool is_sound;          /* it has no fault, nor has anything in it */
} pf_section;

typedef struct pf_sections {
    const pf_section *items;
    size_t count;
} pf_sections;

struct pf_table {
    const char *name;
    const char *help;
    const pf_option *options; /* ends with {0}; may be NULL */
    size_t size;              /* of the struct that the options fill */
    const char *shorthand;    /* the key that a bare string or number stands for */

    /* The key `selector` picks one of its variants in the registry, whose options join these. A
     * model or policy starts its struct with its table, so that PF_VARIANT finds it again. */
    const char *selector;
    const char *default_variant;

    /* Checks between keys, once each key is sound. May be NULL. */
    void (*check)(const pf_section *section, pf_error *err);
};

#define PF_VARIANT(section, type) ((const type *)(const void *)(section)->variant)

/* The start of a row whose key is the name of its field. */
#define PF_KEY(config, field, option_type)                                                         \
    .key = #field, .offset = offsetof(config, field), .type = (option_type)
/* The start of a row for a quantity, whose field may carry its unit in its name. */
#define PF_QUANTITY(name, config, field, in_unit)                                                  \
    .key = (name), .offset = offsetof(config, field), .type = PF_OPT_QUANTITY, .unit = (in_unit)

/* NULL if there is none. */
const char *pf_attributes_find(const pf_attributes *attributes, const char *key);
/* NULL if the table, which may itself be NULL, has no such key. */
const pf_option *pf_table_option(const pf_table *table, const char *key);
/* What the option takes, in a word or two: "size", "full | summary". The caller frees it. */
char *pf_option_describe(const pf_option *option);

#endif
