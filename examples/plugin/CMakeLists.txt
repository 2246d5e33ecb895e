add_library(thrifty MODULE thrifty.c)
target_include_directories(thrifty PRIVATE ${PROJECT_SOURCE_DIR}/include)
set_target_properties(thrifty PROPERTIES PREFIX "")
