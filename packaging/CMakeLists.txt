# What `cmake --install` and the Debian package hold. No file names the prefix, so both can be moved.
set(data ${CMAKE_INSTALL_DATADIR}/petaflow)
install(TARGETS petaflow)
install(TARGETS petaflow-routes DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/petaflow)
install(DIRECTORY ../include/petaflow TYPE INCLUDE)
install(DIRECTORY ../workloads ../platforms ../examples ../validation DESTINATION ${data}
  PATTERN benchmarks EXCLUDE PATTERN judges EXCLUDE PATTERN CMakeLists.txt EXCLUDE
  REGEX "/validation/testbed/(recorder|designs)$" EXCLUDE)
install(DIRECTORY ../docs TYPE DOC)
install(FILES ../README.md ../LICENSE copyright TYPE DOC)

file(RELATIVE_PATH include_from_pkgconfig
  ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(petaflow.pc.in petaflow.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/petaflow.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)

function(install_help topic file destination)
  add_custom_command(OUTPUT ${file} COMMAND petaflow help ${topic} > ${file} DEPENDS petaflow)
  add_custom_target(help_${topic} ALL DEPENDS ${CMAKE_CURRENT_BINARY_DIR}/${file})
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${file} DESTINATION ${destination} ${ARGN})
endfunction()

install_help(manpage petaflow.1 ${CMAKE_INSTALL_MANDIR}/man1)
install_help(schema petaflow.schema.json ${data})
install_help(completion petaflow.bash ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
  RENAME petaflow)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The petaflow project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "simulator of scientific data grids")
set(CPACK_PACKAGE_DESCRIPTION
  "It predicts transfers, tape recalls, jobs and cloud bills from a scenario or a log.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "tzdata, tzdata-legacy")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "postgresql, slurm-client")
include(CPack)
