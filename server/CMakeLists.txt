tscgrid_library(tscgrid_coordinator FOLDERS coordinator
  USES tscgrid_grid tscgrid_db tscgrid_proto absl::btree PkgConfig::prometheus)
tscgrid_library(tscgrid_web FOLDERS web USES tscgrid_coordinator PkgConfig::httplib)
tscgrid_embed(tscgrid_web web/assets.cc.in web/assets/* FILENAME)
target_compile_options(tscgrid_web PRIVATE -O1)
tscgrid_library(tscgrid_cli FOLDERS cli USES tscgrid_web tscgrid_input)
target_compile_options(tscgrid_cli PRIVATE -O1)

add_executable(tscgrid cli/main.cc)
# The linker keeps the first copy of each inline function, so at -O0 this would slow all the rest.
target_compile_options(tscgrid PRIVATE -O1)
target_link_libraries(tscgrid PRIVATE tscgrid_cli)
