cmake_minimum_required(VERSION 3.25)
project(tscgrid VERSION 0.1.0 LANGUAGES C CXX)

option(TSCGRID_TESTS "Build the tests and benchmarks" OFF)
option(TSCGRID_WERROR "Treat compiler warnings as errors" OFF)
set(TSCGRID_SANITIZE "" CACHE STRING "Sanitizers to build with, as for -fsanitize")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
# Most of the time of a build or a lint goes on library headers, so files are compiled in batches.
# Private names must therefore be distinct within a folder.
set(CMAKE_UNITY_BUILD ON CACHE BOOL "Compile source files in batches")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 12)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

find_package(Threads REQUIRED)
find_package(absl REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(Protobuf REQUIRED)
find_package(PkgConfig REQUIRED)
find_library(CADICAL_LIBRARY cadical REQUIRED)
find_library(CSV_LIBRARY csv REQUIRED)
pkg_check_modules(hwy REQUIRED IMPORTED_TARGET libhwy)
pkg_check_modules(grpc REQUIRED IMPORTED_TARGET grpc++)
pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)
pkg_check_modules(prometheus REQUIRED IMPORTED_TARGET prometheus-cpp-core)
pkg_check_modules(pqxx REQUIRED IMPORTED_TARGET libpqxx)

include_directories(${PROJECT_SOURCE_DIR})
# Designated initialisers leave fields to their defaults on purpose.
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers)
if(TSCGRID_WERROR)
  add_compile_options(-Werror)
endif()
# Fused multiply-adds would make a seeded search differ from one processor to another.
add_compile_options(-ffp-contract=off)
# Both programs face the network. Each keeps only the code and the libraries that it uses.
add_compile_options(-ffunction-sections -fdata-sections)
add_link_options(LINKER:-z,relro,-z,now,--as-needed,--gc-sections)
if(TSCGRID_SANITIZE)
  add_compile_options(-fsanitize=${TSCGRID_SANITIZE} -fno-sanitize-recover=all -g1)
  add_link_options(-fsanitize=${TSCGRID_SANITIZE})
endif()

# A library of every source file in the given folders, apart from a main.cc and tests.
function(tscgrid_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "FOLDERS;USES")
  list(TRANSFORM arg_FOLDERS APPEND /*.cc)
  file(GLOB sources CONFIGURE_DEPENDS ${arg_FOLDERS})
  list(FILTER sources EXCLUDE REGEX "(/main|_test)\\.cc$")
  add_library(${name} STATIC ${sources})
  target_link_libraries(${name} PUBLIC ${arg_USES})
endfunction()

# Builds text files into a target, so that an installed program needs none beside it. The template
# gets @ROWS@, with each file's name (its `part`, as for cmake_path) and text.
function(tscgrid_embed target template pattern part)
  file(GLOB files CONFIGURE_DEPENDS ${pattern})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  set(ROWS "")
  foreach(file ${files})
    cmake_path(GET file ${part} name)
    file(READ ${file} text)
    string(APPEND ROWS "{\"${name}\", R\"embedded(${text})embedded\"},\n")
  endforeach()
  configure_file(${template} ${target}_files.cc @ONLY)
  target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${target}_files.cc)
  set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/${target}_files.cc PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()

add_subdirectory(common)
add_subdirectory(proto)
add_subdirectory(db)
add_subdirectory(server)
add_subdirectory(worker)
add_subdirectory(deploy/packaging)

if(TSCGRID_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
