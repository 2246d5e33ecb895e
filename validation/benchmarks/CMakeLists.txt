file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(petaflow-benchmarks ${sources})
target_link_libraries(petaflow-benchmarks PRIVATE petaflow::library)
set_target_properties(petaflow-benchmarks PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})
