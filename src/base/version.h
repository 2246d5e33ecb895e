#ifndef PF_BASE_VERSION_H
#define PF_BASE_VERSION_H

/* CMakeLists.txt reads the version from here. */
#define PF_VERSION "0.1.0"

#endif
