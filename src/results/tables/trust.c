/* The tables that say how far a run can be trusted, and what it was made of. */
#include "results/tables/columns.h"

static const pf_column note_columns[] = {
    COLUMN(pf_note_record, code, "The kind of note. `petaflow help notes` lists the codes."),
    COLUMN(pf_note_record, text, "The note, as it was printed."),
    {0}};

const pf_record_type pf_note_records = {.name = "notes",
                                        .help = "What one must know to trust the run's results.",
                                        .columns = note_columns,
                                        .size = sizeof(pf_note_record),
                                        .key_columns = 2,
                                        .added_in = 4};

static const pf_column origin_columns[] = {
    COLUMN(pf_origin_record, experiment,
           "A hash that runs share if they differ only in their seed. It is empty if an input has "
           "no digest."),
    COLUMN(pf_origin_record, source_commit,
           "The git commit that petaflow was built from, with -dirty if files had been changed. It "
           "is empty for a build without git."),
    COLUMN(pf_origin_record, program, "The SHA-256 digest of petaflow's own file."),
    {0}};

const pf_record_type pf_origin_records = {
    .name = "origins",
    .help = "One row a run, which names its experiment and the build that ran it.",
    .columns = origin_columns,
    .size = sizeof(pf_origin_record),
    .key_columns = 1,
    .added_in = 4};

static const pf_column input_columns[] = {
    COLUMN(pf_input_record, id, "From 1, in order of reading."),
    COLUMN(pf_input_record, role,
           "scenario (with every --set, but no defaults), file, plugin, or derived (the platform "
           "that was made from a trace)."),
    COLUMN(pf_input_record, path, "The absolute path of a file or plug-in."),
    COLUMN(pf_input_record, bytes, "The input's size."),
    COLUMN(pf_input_record, digest,
           "The input's SHA-256 digest. It is empty for a pipe, and for a file that changed while "
           "it was read."),
    {0}};

const pf_record_type pf_input_records = {
    .name = "inputs",
    .help = "Everything that the run read. The table input_contents holds small inputs whole, by "
            "their digest.",
    .columns = input_columns,
    .size = sizeof(pf_input_record),
    .key_columns = 1,
    .added_in = 4};
