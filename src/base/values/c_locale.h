/* A host program may have chosen a locale whose decimal mark is a comma. Errors, notes and labels
 * are safe from that, as are GLib's g_ascii_ functions. Any other function that prints a fraction,
 * or hands one as text to another library, starts with PF_IN_C_LOCALE. */
#ifndef PF_BASE_VALUES_C_LOCALE_H
#define PF_BASE_VALUES_C_LOCALE_H

#include <glib.h>
#include <locale.h>

static inline void pf_locale_restore(const locale_t *host)
{
    freelocale(uselocale(*host));
}

/* For this thread, until the end of the block. */
#define PF_IN_C_LOCALE                                                                             \
    G_GNUC_UNUSED __attribute__((cleanup(pf_locale_restore))) const locale_t host_locale =         \
        uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0))

#endif
