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

tscgrid_library(tscgrid_proto FOLDERS . USES tscgrid_base PkgConfig::grpc protobuf::libprotobuf)
target_sources(tscgrid_proto PRIVATE ${generated})
set_source_files_properties(${generated} PROPERTIES COMPILE_OPTIONS -w)
target_include_directories(tscgrid_proto SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
