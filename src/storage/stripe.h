#include "storage/striped/layout.h"
