find_program(GRPC_CPP_PLUGIN grpc_cpp_plugin REQUIRED)

set(generated)
foreach(name grid operator)
  set(stem ${CMAKE_CURRENT_BINARY_DIR}/tscgrid/v1/${name})
  add_custom_command(
    OUTPUT ${stem}.pb.cc ${stem}.pb.h ${stem}.grpc.pb.cc ${stem}.grpc.pb.h
    COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR}
            --cpp_out=${CMAKE_CURRENT_BINARY_DIR} --grpc_out=${CMAKE_CURRENT_BINARY_DIR}
            --plugin=protoc-gen-grpc=${GRPC_CPP_PLUGIN} tscgrid/v1/${name}.proto
    DEPENDS tscgrid/v1/${name}.proto
    VERBATIM)
  list(APPEND generated ${stem}.pb.cc ${stem}.grpc.pb.cc)
endforeach()

add_custom_target(tscgrid_protos DEPENDS ${generated})
add_library(tscgrid_generated STATIC ${generated})
add_dependencies(tscgrid_generated tscgrid_protos)
set_target_properties(tscgrid_generated PROPERTIES UNITY_BUILD OFF)
target_compile_options(tscgrid_generated PRIVATE -w -O1)
target_include_directories(tscgrid_generated SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(tscgrid_generated PUBLIC PkgConfig::grpc protobuf::libprotobuf)

tscgrid_library(tscgrid_proto FOLDERS . USES tscgrid_cost tscgrid_generated absl::synchronization)
