# What `cmake --install` installs, and the two Debian packages that `cpack` makes of it.
include(GNUInstallDirs)

foreach(program tscgrid tscgrid-worker)
  set(page ${CMAKE_CURRENT_BINARY_DIR}/${program}.1)
  set(completion ${CMAKE_CURRENT_BINARY_DIR}/completions/${program})
  add_custom_command(
    OUTPUT ${page}.gz ${completion}
    COMMAND ${CMAKE_COMMAND} -E make_directory completions
    COMMAND ${program} --print-completion > ${completion}
    COMMAND ${program} --print-manual > ${page}
    COMMAND gzip --best --no-name --force ${page}
    DEPENDS ${program})
  add_custom_target(${program}-manual ALL DEPENDS ${page}.gz ${completion})

  install(TARGETS ${program} COMPONENT ${program})
  install(FILES ${page}.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT ${program})
  install(FILES ${completion} DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
    COMPONENT ${program})
endforeach()
install(TARGETS tscgrid-check COMPONENT tscgrid)
# An assessor gets its source too.
install(DIRECTORY ${PROJECT_SOURCE_DIR}/check ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples
  DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/tscgrid COMPONENT tscgrid)
install(PROGRAMS ../install-yosys-slang
  DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/tscgrid/deploy COMPONENT tscgrid)
install(DIRECTORY ../yosys-slang
  DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/tscgrid/deploy COMPONENT tscgrid)
install(FILES ${PROJECT_SOURCE_DIR}/README.md
  DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/tscgrid COMPONENT tscgrid)
install(FILES ${PROJECT_SOURCE_DIR}/docs/volunteer.md
  DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/tscgrid-worker COMPONENT tscgrid-worker)

# The services need accounts and fixed places, so only the packages have them.
install(FILES tscgrid-worker.service tscgrid_idle.slice DESTINATION /lib/systemd/system
  COMPONENT service EXCLUDE_FROM_ALL)
install(FILES worker.conf DESTINATION /etc/tscgrid COMPONENT service EXCLUDE_FROM_ALL)
install(FILES tscgrid.service DESTINATION /lib/systemd/system COMPONENT coordinator EXCLUDE_FROM_ALL)
install(FILES coordinator.env DESTINATION /etc/default RENAME tscgrid
  COMPONENT coordinator EXCLUDE_FROM_ALL)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "tscgrid <root@localhost>" CACHE STRING "The packages' maintainer")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "search for totally self-checking circuits")
# A sanitizer's suppressions go by the names of functions.
if(NOT TSCGRID_SANITIZE)
  set(CPACK_STRIP_FILES ON)
endif()
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_COMPONENTS_ALL tscgrid coordinator tscgrid-worker service)
set(CPACK_COMPONENT_COORDINATOR_GROUP main)
set(CPACK_COMPONENT_TSCGRID_GROUP main)
set(CPACK_COMPONENT_TSCGRID-WORKER_GROUP worker)
set(CPACK_COMPONENT_SERVICE_GROUP worker)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

set(CPACK_DEBIAN_MAIN_PACKAGE_NAME tscgrid)
set(CPACK_DEBIAN_MAIN_PACKAGE_DEPENDS "tscgrid-worker (= ${PROJECT_VERSION}), adduser, postgresql")
set(CPACK_DEBIAN_MAIN_PACKAGE_RECOMMENDS "graphviz, yosys")
set(CPACK_DEBIAN_MAIN_DESCRIPTION
  "Finds small circuits that raise an alarm on their own faults, and proves\nthem, on one machine or as the coordinator of a grid.")
file(GLOB CPACK_DEBIAN_MAIN_PACKAGE_CONTROL_EXTRA coordinator/*)

set(CPACK_DEBIAN_WORKER_PACKAGE_NAME tscgrid-worker)
set(CPACK_DEBIAN_WORKER_PACKAGE_DEPENDS "adduser, ca-certificates")
set(CPACK_DEBIAN_WORKER_DESCRIPTION
  "Donates this machine's idle time to a tscgrid coordinator. It does nothing\nuntil `tscgrid-worker join` is given a join string.")
file(GLOB CPACK_DEBIAN_WORKER_PACKAGE_CONTROL_EXTRA worker/*)

set(CPACK_OUTPUT_CONFIG_FILE ${PROJECT_BINARY_DIR}/CPackConfig.cmake)
include(CPack)
