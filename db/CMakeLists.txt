# The migrations are built in, so that an installed program needs no files beside it.
file(GLOB migrations CONFIGURE_DEPENDS migrations/*.sql)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${migrations})
set(MIGRATION_ROWS "")
foreach(file ${migrations})
  cmake_path(GET file STEM name)
  file(READ ${file} sql)
  string(APPEND MIGRATION_ROWS "{\"${name}\", R\"migration(${sql})migration\"},\n")
endforeach()
configure_file(migration_files.cc.in migration_files.cc @ONLY)

tscgrid_library(tscgrid_db FOLDERS . USES tscgrid_base PkgConfig::pqxx)
target_sources(tscgrid_db PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/migration_files.cc)
