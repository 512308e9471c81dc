tscgrid_library(tscgrid_db FOLDERS . USES tscgrid_cells PkgConfig::pqxx)
tscgrid_embed(tscgrid_db migration_files.cc.in migrations/*.sql STEM)

# See sql.h.
include(CheckCXXSourceCompiles)
set(CMAKE_REQUIRED_LIBRARIES PkgConfig::pqxx)
set(CMAKE_REQUIRED_QUIET ON)
check_cxx_source_compiles([[
  #include <pqxx/except>
  int main() { throw pqxx::argument_error("links"); }
]] TSCGRID_PQXX_LINKS_AS_IS)
if(TSCGRID_PQXX_LINKS_AS_IS)
  target_compile_definitions(tscgrid_db PUBLIC TSCGRID_PQXX_LINKS_AS_IS)
endif()
