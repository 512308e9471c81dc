find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

add_custom_target(test-programs)

# The tests spend their time in the libraries, so their own code is built for a quick compile.
function(tscgrid_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "FOLDERS;USES")
  list(TRANSFORM arg_FOLDERS APPEND /*_test.cc)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${arg_FOLDERS})
  add_executable(${name} ${sources})
  target_compile_options(${name} PRIVATE -O0)
  target_link_libraries(${name} PRIVATE tscgrid_test_support GTest::gtest_main ${arg_USES})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_dependencies(test-programs ${name})
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 600)
endfunction()

tscgrid_library(tscgrid_test_support FOLDERS support
  USES tscgrid_grid tscgrid_input tscgrid_check tscgrid_db GTest::gmock rapidcheck)
target_compile_options(tscgrid_test_support PRIVATE -O0)
target_compile_definitions(tscgrid_test_support PRIVATE
  TSCGRID_SOURCE_DIR="${PROJECT_SOURCE_DIR}" TSCGRID_BIN_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")

tscgrid_library(tscgrid_fuzzing FOLDERS fuzz
  USES tscgrid_test_support tscgrid_coordinator tscgrid_worker)
target_compile_options(tscgrid_fuzzing PRIVATE -O0)
if(TSCGRID_SANITIZE MATCHES fuzzer)
  add_executable(tscgrid-fuzz fuzz/main.cc)
  target_link_libraries(tscgrid-fuzz PRIVATE tscgrid_fuzzing -fsanitize=fuzzer)
else()
  # Compiled all the same, so that it is checked and linted.
  add_library(tscgrid-fuzz OBJECT fuzz/main.cc)
  target_link_libraries(tscgrid-fuzz PRIVATE tscgrid_fuzzing)
endif()

tscgrid_tests(common_tests FOLDERS common check)
tscgrid_tests(service_tests FOLDERS proto db server worker fuzz USES tscgrid_web tscgrid_fuzzing)
tscgrid_tests(e2e_tests FOLDERS e2e compatibility USES tscgrid_proto)
add_dependencies(e2e_tests tscgrid-check tscgrid-manual tscgrid-worker-manual)
if(NOT TSCGRID_SANITIZE)
  add_dependencies(e2e_tests tscgrid-worker-static)
endif()

add_test(NAME Dashboard COMMAND node tests/web/dashboard_test.js WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(Dashboard PROPERTIES TIMEOUT 600 ENVIRONMENT TSCGRID_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY})

# The baselines get the same optimisation as the simulator.
find_package(benchmark REQUIRED)
add_library(tscgrid_baselines STATIC benchmarks/baselines.cc)
target_compile_options(tscgrid_baselines PRIVATE -O3)
target_link_libraries(tscgrid_baselines PUBLIC tscgrid_sim)
tscgrid_tests(benchmark_tests FOLDERS benchmarks USES tscgrid_baselines)

add_executable(tscgrid-bench benchmarks/main.cc benchmarks/cells.cc benchmarks/limit.cc
  benchmarks/workloads.cc)
target_link_libraries(tscgrid-bench PRIVATE tscgrid_baselines tscgrid_grid tscgrid_input benchmark::benchmark)

add_executable(tscgrid-transform benchmarks/transform.cc)
target_compile_options(tscgrid-transform PRIVATE -O1)
target_link_libraries(tscgrid-transform PRIVATE tscgrid_test_support)

add_executable(tscgrid-load load/main.cc load/simulated_workers.cc)
target_compile_options(tscgrid-load PRIVATE -O1)
target_link_libraries(tscgrid-load PRIVATE tscgrid_test_support tscgrid_proto)
add_dependencies(tscgrid-load tscgrid tscgrid-worker)
