#include "baselines/optorsim/history.h"

const pf_replication pf_no_replication = {
    .table = {.name = "none", .help = "Never copies, and reads the cheapest replica."}};
