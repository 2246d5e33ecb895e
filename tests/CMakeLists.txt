pkg_check_modules(cmocka REQUIRED IMPORTED_TARGET cmocka)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_support PUBLIC
  PF_SOURCE_DIR="${PROJECT_SOURCE_DIR}" PF_PROGRAM="$<TARGET_FILE:petaflow>"
  PF_IS_SANITIZED=$<BOOL:${PETAFLOW_SANITIZE}>)
target_link_libraries(test_support PUBLIC petaflow::library PkgConfig::cmocka)

set(test_timeout 600)
if(PETAFLOW_SANITIZE)
  set(test_timeout 3600)
endif()

function(petaflow_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES TIMEOUT ${test_timeout} SKIP_RETURN_CODE 77)
endfunction()

# One program a file: FOLDER/test_NAME.c is the test FOLDER.NAME.
file(GLOB test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.c)
foreach(source ${test_sources})
  string(REGEX REPLACE "(.*)/test_(.*)\\.c" "\\1.\\2" name ${source})
  # What needs SimGrid's C++ interface is in FOLDER/test_NAME.cpp.
  file(GLOB companion ${source}pp)
  add_executable(${name} ${source} ${companion})
  if(companion)
    target_link_libraries(${name} PRIVATE PkgConfig::simgrid)
  endif()
  # cmocka hands every test a state that few of them need.
  target_compile_options(${name} PRIVATE -Wno-unused-parameter)
  target_link_libraries(${name} PRIVATE test_support PkgConfig::sqlite3 PkgConfig::zlib)
  add_dependencies(${name} petaflow)
  if(name STREQUAL cli.reference_data)
    # Its cases are whole validations, so each is a test of its own.
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
    file(READ ${source} text)
    string(REGEX MATCHALL "TEST\\([a-z0-9_]+" cases "${text}")
    list(TRANSFORM cases REPLACE "TEST\\(" "")
    foreach(case ${cases})
      petaflow_test(${name}.${case} ${name} ${case})
    endforeach()
  else()
    petaflow_test(${name} ${name})
  endif()
endforeach()

# Each shipped scenario and each validation is a test of its own, with its pinned figures.
add_executable(pins pins/pins.c)
target_compile_options(pins PRIVATE -Wno-unused-parameter)
target_link_libraries(pins PRIVATE test_support)
add_dependencies(pins petaflow)
file(GLOB cases CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
  ${PROJECT_SOURCE_DIR}/workloads/*.json ${PROJECT_SOURCE_DIR}/validation/*/expected.json)
# It has no case without the reference data, with which cli.reference_data runs it.
list(FILTER cases EXCLUDE REGEX optorsim)
foreach(case ${cases})
  if(case MATCHES "^workloads/(.*)\\.json")
    set(kind scenario)
  elseif(case MATCHES "^validation/(.*)/")
    set(kind validation)
  endif()
  petaflow_test(pins.${kind}.${CMAKE_MATCH_1} pins ${kind} ${CMAKE_MATCH_1})
endforeach()

# Only libFuzzer can link it, but every build compiles it.
add_library(fuzz_parsers OBJECT fuzz/parsers.c)
target_link_libraries(fuzz_parsers PUBLIC petaflow::library)
if(PETAFLOW_SANITIZE)
  add_executable(petaflow-fuzz)
  target_link_libraries(petaflow-fuzz PRIVATE fuzz_parsers)
  target_link_options(petaflow-fuzz PRIVATE -fsanitize=fuzzer)
endif()
