tscgrid_library(tscgrid_worker FOLDERS . USES tscgrid_grid tscgrid_proto)
target_compile_options(tscgrid_worker PRIVATE -O1)

add_executable(tscgrid-worker main.cc)
target_compile_options(tscgrid-worker PRIVATE -O1)
target_link_libraries(tscgrid-worker PRIVATE tscgrid_worker)
