/* A SimGrid platform needs no conversion. It is checked and copied. */
#include "base/note.h"
#include "formats/importer.h"
#include "formats/io/input.h"
#include "formats/platforms/file.h"

#include <string.h>

static bool recognises(const char *path, const char *head)
{
    (void)path;
    return head && strstr(head, "<platform");
}

static int convert(pf_draft *draft, const char *path, pf_error *err)
{
    g_autoptr(pf_platform_file) file = NULL;
    g_autoptr(GString) text = pf_input_read_all(path, err);
    if (!text ||
        pf_platform_file_parse(&file, text->str, &(pf_platform_config){.file.text = path}, err) < 0)
        return -1;
    if (strstr(text->str, "_file=") || strstr(text->str, " file="))
        pf_note(err, PF_NOTE_HINT, "%s: the files that it names must lie beside the copy too",
                path);
    /* The copy is UTF-8, whatever the original declares. */
    g_autoptr(GRegex) encoding =
        g_regex_new("(<\\?xml[^>]*?)\\s+encoding=.[\\w-]+.", G_REGEX_RAW, 0, NULL);
    draft->platform = g_regex_replace(encoding, text->str, -1, 0, "\\1", 0, NULL);
    g_ptr_array_add(draft->read, g_strdup(path));
    return 0;
}

const pf_importer pf_simgrid_importer = {
    .table.name = "simgrid", .recognises = recognises, .convert = convert};
