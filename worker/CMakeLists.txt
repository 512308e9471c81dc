tscgrid_library(tscgrid_worker FOLDERS . USES tscgrid_grid tscgrid_proto)
target_compile_options(tscgrid_worker PRIVATE -O1)

add_library(tscgrid_worker_main OBJECT main.cc)
target_compile_options(tscgrid_worker_main PRIVATE -O1)
target_link_libraries(tscgrid_worker_main PUBLIC tscgrid_worker)

add_executable(tscgrid-worker)
target_link_libraries(tscgrid-worker PRIVATE tscgrid_worker_main)

# The same, needing nothing but a kernel. Our libraries are named by their files, since as targets
# they would bring the shared ones with them.
add_executable(tscgrid-worker-static EXCLUDE_FROM_ALL
  static/name_services.cc $<TARGET_OBJECTS:tscgrid_worker_main>)
set(archives)
foreach(part worker proto generated grid search proof sim formats cells cost circuit base)
  list(APPEND archives $<TARGET_FILE:tscgrid_${part}>)
  add_dependencies(tscgrid-worker-static tscgrid_${part})
endforeach()
pkg_check_modules(static QUIET
  grpc++ protobuf re2 absl_statusor absl_flat_hash_map absl_flat_hash_set)
target_link_options(tscgrid-worker-static PRIVATE -static-pie)
target_link_libraries(tscgrid-worker-static PRIVATE
  -Wl,--start-group ${archives} ${static_STATIC_LIBRARIES} -lcadical -lcsv -Wl,--end-group)
