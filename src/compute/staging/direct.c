#include "compute/staging.h"

const pf_staging pf_direct_staging = {
    .table = {.name = "direct",
              .help = "Jobs read the site's own replica, or else the nearest. Nothing is copied."}};
