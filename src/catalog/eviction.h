/* Until storage/storages.c includes the next itself. */
#include "policy/eviction.h"
