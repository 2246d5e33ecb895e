file(GLOB sources CONFIGURE_DEPENDS *.c)
# They run their simulations in the command's workers.
set(processes ${PROJECT_SOURCE_DIR}/src/cli/processes)
add_executable(petaflow-benchmarks ${sources} ${processes}/workers.c ${processes}/interrupt.c)
target_include_directories(petaflow-benchmarks PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(petaflow-benchmarks PRIVATE petaflow::library)
set_target_properties(petaflow-benchmarks PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})
target_compile_definitions(petaflow-benchmarks PRIVATE PF_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  PF_PROGRAM="$<TARGET_FILE:petaflow>")
add_dependencies(petaflow-benchmarks petaflow)
