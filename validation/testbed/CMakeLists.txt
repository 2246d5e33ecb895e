# The programs that deploy/testbed runs. They share no code with the simulator that their logs check.
add_library(testbed_queue STATIC recorder/queue.c)
target_include_directories(testbed_queue PUBLIC recorder)
target_link_libraries(testbed.queue PRIVATE testbed_queue)

add_executable(testbed-emulator recorder/emulator.c recorder/platform.c recorder/site.c recorder/fail.c)
target_link_libraries(testbed-emulator PRIVATE testbed_queue)
add_executable(testbed-driver recorder/driver.c recorder/requests.c recorder/site.c recorder/fail.c)
add_executable(testbed-generator recorder/generator.c recorder/fail.c)
target_link_libraries(testbed-generator PRIVATE PkgConfig::gsl)

set(programs testbed-emulator testbed-driver testbed-generator)
foreach(program ${programs})
  target_link_libraries(${program} PRIVATE PkgConfig::glib-2.0 m)
endforeach()
add_custom_target(testbed DEPENDS ${programs})
