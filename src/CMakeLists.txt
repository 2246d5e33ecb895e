# Each folder is a library that sees the headers of those before it, and no others: its include
# path is a folder of links to just them.
function(petaflow_layer folder)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "PUBLIC;PRIVATE")
  cmake_path(ABSOLUTE_PATH folder NORMALIZE)
  cmake_path(GET folder FILENAME name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.c ${folder}/*.cpp)
  add_library(pf_${name} STATIC ${sources})
  set(headers ${CMAKE_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${headers})
  file(CREATE_LINK ${folder} ${headers}/${name} SYMBOLIC)
  target_include_directories(pf_${name} PUBLIC ${headers})
  target_link_libraries(pf_${name} PUBLIC ${layer_below} ${layer_PUBLIC} PRIVATE ${layer_PRIVATE})
  set(layer_below pf_${name} PARENT_SCOPE)
endfunction()

petaflow_layer(base PUBLIC PkgConfig::glib-2.0 PkgConfig::libcjson PkgConfig::gsl m)
petaflow_layer(formats PRIVATE PkgConfig::zlib PkgConfig::libarchive PkgConfig::nettle PkgConfig::libxml-2.0
  PkgConfig::yajl)
petaflow_layer(estimate PRIVATE PkgConfig::xgboost ${openmp_library} ${svm_library} ${fann_library})
petaflow_layer(results PRIVATE PkgConfig::sqlite3 PkgConfig::libpq)
petaflow_layer(policy)
petaflow_layer(engine PRIVATE PkgConfig::simgrid)
file(RELATIVE_PATH helper_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/petaflow)
set_source_files_properties(engine/routes/routers.c PROPERTIES COMPILE_DEFINITIONS
  "PF_HELPER_BUILT=\"${CMAKE_BINARY_DIR}/petaflow-routes\";PF_HELPER_FROM_PROGRAM=\"${helper_from_program}/petaflow-routes\"")
petaflow_layer(network)
petaflow_layer(catalog)
petaflow_layer(storage)
petaflow_layer(transfer)
petaflow_layer(rucio)
petaflow_layer(broker PRIVATE ${glpk_library})
petaflow_layer(compute)
petaflow_layer(workload)
petaflow_layer(simulation PRIVATE ${CMAKE_DL_LIBS})
target_include_directories(pf_simulation PRIVATE ${PROJECT_SOURCE_DIR}/include)
# Asked at every build, since a commit changes no file that CMake watches.
set(commit_header ${CMAKE_CURRENT_BINARY_DIR}/generated/source_commit.h)
add_custom_target(source_commit BYPRODUCTS ${commit_header} VERBATIM
  COMMAND ${CMAKE_COMMAND} -Dsource=${PROJECT_SOURCE_DIR} -Dheader=${commit_header}
    -P ${PROJECT_SOURCE_DIR}/packaging/source_commit.cmake)
add_dependencies(pf_simulation source_commit)
set_source_files_properties(simulation/origin.c PROPERTIES
  INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR}/generated OBJECT_DEPENDS ${commit_header})
petaflow_layer(baselines)
petaflow_layer(study)
file(RELATIVE_PATH data_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/petaflow)
set_source_files_properties(study/shipped.c PROPERTIES COMPILE_DEFINITIONS
  "PF_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";PF_DATA_FROM_PROGRAM=\"${data_from_program}\"")
set(page_parts ${CMAKE_CURRENT_SOURCE_DIR}/study/report)
set_source_files_properties(study/report/page.c PROPERTIES
  COMPILE_DEFINITIONS "PF_CHART_JS=\"${chart_js}\";PF_PAGE_PARTS=\"${page_parts}\""
  OBJECT_DEPENDS "${chart_js};${page_parts}/charts.js;${page_parts}/page.css")
if(PETAFLOW_SANITIZE)
  # The fuzzer is guided through the layers that parse; elsewhere that would only slow the tests.
  foreach(layer base formats baselines)
    target_compile_options(pf_${layer} PRIVATE -fsanitize=fuzzer-no-link)
  endforeach()
endif()
petaflow_layer(../validation/judges)
add_library(petaflow::library ALIAS pf_judges)

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS cli/*.c)
list(FILTER cli_sources EXCLUDE REGEX "/cli/helper/[^/]*$")
add_executable(petaflow ${cli_sources})
add_executable(petaflow-routes cli/helper/routes.c)
target_link_libraries(petaflow-routes PRIVATE pf_engine)
add_dependencies(petaflow petaflow-routes)
target_include_directories(petaflow PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(petaflow PRIVATE petaflow::library)
set_target_properties(petaflow petaflow-routes PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})
