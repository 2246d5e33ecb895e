#include "storage/tape/scheduler.h"

const pf_tape_scheduler pf_oldest_scheduler = {
    .table = {.name = "oldest",
              .help = "A free drive takes the cartridge with the oldest request."}};
