/* JSON, read by YAJL into a cJSON tree, with a pause at each bracket. So a log can take its rows
 * out of the tree as they end, and go on after one that is broken.
 *
 * It also takes what people write and the standard forbids: comments, trailing commas, numbers such
 * as 01 and 1., and tabs in texts. A whole number that is too long for a double keeps its digits in
 * `valuestring`. */
#ifndef PF_FORMATS_IO_JSON_STREAM_H
#define PF_FORMATS_IO_JSON_STREAM_H

#include "base/options/document.h"
#include "formats/io/input.h"

enum { PF_JSON_DEEPEST = 64 };

typedef enum pf_json_event {
    PF_JSON_FAILED = -1, /* the file cannot be read or passes a limit, as the error says */
    PF_JSON_MOVED,       /* to no bracket */
    PF_JSON_OPENED,      /* open[depth - 1] */
    PF_JSON_CLOSED,      /* open[depth] is complete */
    PF_JSON_INVALID,     /* what stands at `at` */
    PF_JSON_CUT,         /* a quoted text runs into the end of its line, which is at `at` */
    PF_JSON_ENDED
} pf_json_event;

typedef struct pf_json_place {
    size_t offset; /* in `text` */
    unsigned line;
    size_t column; /* from 0 */
} pf_json_place;

/* Start from {.path, .text}, and either `lines` for a document or `log` for a log. */
typedef struct pf_json_stream {
    const char *path;
    GString *text; /* a whole document, or a window on the log; it is freed with the stream */
    GArray *lines; /* unsigned: gets the line of each value, or of its key, in their order */
    pf_input *log; /* whose texts cannot span lines, and whose NaN and Infinity are null */

    size_t at;                        /* how much of `text` is read */
    cJSON *open[PF_JSON_DEEPEST + 1]; /* from the root inwards */
    int depth;
    bool has_voids;     /* a NaN or an Infinity was read */
    bool is_marked;     /* the window then keeps all from `mark` on, up to 1 MB */
    pf_json_place mark; /* from pf_json_stream_place */

    /* Its own: */
    char *key; /* whose value comes next */
    unsigned key_line;
    bool is_after_value, has_ended;
    size_t values;
    pf_json_place counted;
    GRegex *leniency, *piece;
} pf_json_stream;

pf_json_event pf_json_stream_next(pf_json_stream *self, pf_error *err);
/* Says why the text is PF_JSON_INVALID, or that it has PF_JSON_ENDED too early. Gives -1. */
int pf_json_stream_refuse(pf_json_stream *self, pf_json_event event, pf_error *err);
/* Steps over what is invalid, to the next bracket or quoted text, and takes that. */
pf_json_event pf_json_stream_recover(pf_json_stream *self, pf_error *err);
/* Deletes open[depth], whole or not. Reading goes on as if the list around it had just begun. */
void pf_json_stream_drop(pf_json_stream *self, int depth);
/* Moves the window on. Returns 1, 0 at the end, or -1. */
int pf_json_stream_refill(pf_json_stream *self, pf_error *err);
/* That of `at`, which may only grow, or be put back to `mark`. */
pf_json_place pf_json_stream_place(pf_json_stream *self);
void pf_json_stream_clear(pf_json_stream *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(pf_json_stream, pf_json_stream_clear)

#endif
