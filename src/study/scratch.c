#include "study/scratch.h"

#include <ftw.h>
#include <stdio.h>

const char *pf_scratch_path(pf_scratch *scratch, const char *suffix, pf_error *err)
{
    g_autoptr(GError) fault = NULL;
    if (!scratch->folder && !(scratch->folder = g_dir_make_tmp("petaflow-XXXXXX", &fault))) {
        pf_fail_as(err, PF_ERROR_SYSTEM, "%s; set TMPDIR to a folder that can be written",
                   fault->message);
        return NULL;
    }
    if (!scratch->paths)
        scratch->paths = g_ptr_array_new_with_free_func(g_free);
    char *path = g_strdup_printf("%s/%u%s", scratch->folder, scratch->paths->len, suffix);
    g_ptr_array_add(scratch->paths, path);
    return path;
}

const char *pf_scratch_keep(pf_scratch *scratch, pf_draft *draft, pf_error *err)
{
    const char *path = pf_scratch_path(scratch, ".json", err);
    return path && pf_draft_write(draft, path, err) == 0 ? path : NULL;
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place)
{
    (void)facts, (void)kind, (void)place;
    remove(path);
    return 0;
}

void pf_scratch_clear(pf_scratch *scratch)
{
    if (!scratch->folder)
        return;
    enum { OPEN_FOLDERS = 8 };
    nftw(scratch->folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    g_clear_pointer(&scratch->folder, g_free);
    g_clear_pointer(&scratch->paths, g_ptr_array_unref);
}
