/* Striped storage: files that lie in parts and replicas on other elements, its members. This is
 * where they lie and what space they take; transfer/striping.h moves their bytes.
 *
 * An element of the type "striped", a workflow's store and the broker's files are each one of
 * these. They differ in who chooses the layouts, and in their overheads. */
#ifndef PF_STORAGE_STRIPED_STRIPED_H
#define PF_STORAGE_STRIPED_STRIPED_H

#include "storage/striped/servers.h"

typedef struct pf_striped_access {
    pf_direction direction;
    size_t file;  /* any number by which the store's users tell their files apart */
    double bytes; /* from the file's start */
    /* A write that lays the file out anew. The old layout serves until the new one is whole. */
    bool replaces;
    pf_storage *client;
    guint client_number; /* spreads readers over replicas */
} pf_striped_access;

typedef struct pf_striped_terms {
    /* A layout, which the store frees. Only a write that replaces may get NULL, for no room. */
    GArray *(*lay_out)(void *chooser, const pf_striped_access *access);
    /* Which holder of a part is read, or is overwritten while the others become obsolete. If NULL,
     * the nearest that works is read, and all are overwritten. */
    guint (*pick)(void *chooser, const pf_part *part, pf_direction direction);
    /* For the rows of its transfers. May be NULL. */
    const char *(*name_of)(void *chooser, size_t file);
    void *chooser;
    double overhead_s;   /* of each access */
    pf_servers *servers; /* NULL if members take only their own time, and pass nothing on */
    /* Each part is a file like any other, which faults can lose and the reaper deletes. If not, it
     * only takes space. */
    bool lists_parts;
} pf_striped_terms;

typedef struct pf_striped {
    pf_catalog *catalog;
    pf_striped_terms terms;
    GHashTable *layouts; /* by file; it unrefs them */
    int64_t obsolete;    /* replicas of parts that it has given up */
    int64_t replaced;    /* layouts */
} pf_striped;

/* The file's layout. A file that it has not met is laid out, and is there at once. */
GArray *pf_striped_find(pf_striped *striped, const pf_striped_access *access);
/* A new layout that takes its space, or NULL. The caller then adopts or discards it. */
GArray *pf_striped_reserve(pf_striped *striped, const pf_striped_access *access);
void pf_striped_adopt(pf_striped *striped, size_t file, GArray *layout);
void pf_striped_discard(pf_striped *striped, GArray *layout);
/* Does nothing if the file is not there. No access of it may be under way but reads. */
void pf_striped_remove(pf_striped *striped, size_t file);

/* Which of the part's holders take part in an access: from `first` to before `end`. */
typedef struct pf_holder_range {
    guint first, end;
} pf_holder_range;

pf_holder_range pf_striped_choose(pf_striped *striped, const pf_part *part,
                                  const pf_striped_access *access);

#endif
