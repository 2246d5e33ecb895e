#include "support/forms.h"

#include "base/chance/random.h"

#include <glib.h>
#include <stdlib.h>

static pf_random random_source;
static GPtrArray *texts;

void seed_forms(uint64_t seed)
{
    random_source = pf_random_stream(seed, "tests", "forms");
    if (texts)
        g_ptr_array_unref(texts);
    texts = g_ptr_array_new_with_free_func(g_free);
}

int below(int bound)
{
    return (int)pf_random_below(&random_source, (uint64_t)bound);
}

/* The ~ or > that ends the alternative. */
static const char *end_of(const char *alternative)
{
    for (int depth = 0; depth || (*alternative != '~' && *alternative != '>'); alternative++)
        depth += (*alternative == '<') - (*alternative == '>');
    return alternative;
}

static void expand(GString *text, const char *form, const char *end)
{
    for (char *after = NULL; form < end; form++) {
        if (*form == '#') {
            g_string_append_printf(text, "%d", below((int)strtol(form + 1, &after, 10)));
            form = after - 1;
        } else if (*form == '<') {
            const char *chosen = form + 1;
            for (int seen = 1; *form != '>'; form = end_of(form + 1), seen++)
                chosen = below(seen) == 0 ? form + 1 : chosen;
            expand(text, chosen, end_of(chosen));
        } else {
            g_string_append_c(text, *form);
        }
    }
}

const char *fill(const char *form)
{
    GString *text = g_string_new("");
    expand(text, form, form + strlen(form));
    g_ptr_array_add(texts, g_string_free(text, FALSE));
    return texts->pdata[texts->len - 1];
}
