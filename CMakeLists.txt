cmake_minimum_required(VERSION 3.25)
file(STRINGS src/base/version.h version_line REGEX "define PF_VERSION")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(petaflow VERSION ${version} LANGUAGES C CXX)

option(PETAFLOW_WERROR "Treat warnings as errors" OFF)
option(PETAFLOW_TESTS "Build the tests and benchmarks" OFF)
option(PETAFLOW_SANITIZE "Build with Clang's sanitizers, and the fuzzer" OFF)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(_GNU_SOURCE)
# No fused multiply-add, so that a seed gives the same figures on every processor.
add_compile_options(
  -ffp-contract=off -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wformat=2 -Wundef -Wvla
  -Wwrite-strings "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes>"
  $<$<BOOL:${PETAFLOW_WERROR}>:-Werror>)

if(PETAFLOW_SANITIZE)
  # GLib finds the start of an empty array by adding 0 to a null pointer.
  add_compile_options(-fsanitize=address,undefined -fno-sanitize=pointer-overflow -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(PkgConfig REQUIRED)
foreach(package glib-2.0 libcjson yajl gsl zlib libarchive nettle libxml-2.0 sqlite3 libpq simgrid xgboost)
  pkg_check_modules(${package} REQUIRED IMPORTED_TARGET ${package})
endforeach()
# A newer GLib would advise calls that Debian 12 lacks.
if(glib-2.0_VERSION VERSION_GREATER_EQUAL 2.75)
  add_compile_definitions(GLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74)
endif()

# XGBoost's OpenMP is GCC's, whichever compiler builds petaflow.
find_library(openmp_library NAMES gomp libgomp.so.1 REQUIRED)
find_library(svm_library svm REQUIRED)
find_library(glpk_library glpk REQUIRED)
find_library(fann_library floatfann REQUIRED)
find_file(chart_js chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED)

include(GNUInstallDirs)

add_subdirectory(src)
add_subdirectory(packaging)
if(PETAFLOW_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(validation/benchmarks)
  add_subdirectory(validation/testbed)
  add_subdirectory(examples/plugin)
endif()
