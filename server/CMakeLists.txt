tscgrid_library(tscgrid_coordinator FOLDERS coordinator
  USES tscgrid_grid tscgrid_db tscgrid_proto absl::btree absl::synchronization)
tscgrid_library(tscgrid_cli FOLDERS cli USES tscgrid_coordinator)

add_executable(tscgrid cli/main.cc)
target_link_libraries(tscgrid PRIVATE tscgrid_cli)
