# Each library uses only those above it.
tscgrid_library(tscgrid_base FOLDERS base
  USES absl::statusor absl::str_format absl::time absl::flat_hash_map absl::flat_hash_set
       OpenSSL::Crypto Threads::Threads ZLIB::ZLIB)
tscgrid_library(tscgrid_circuit FOLDERS circuit USES tscgrid_base)
tscgrid_library(tscgrid_cost FOLDERS cost USES tscgrid_circuit)
tscgrid_library(tscgrid_cells FOLDERS cells USES tscgrid_circuit)
tscgrid_library(tscgrid_formats FOLDERS formats formats/liberty USES tscgrid_circuit ${CSV_LIBRARY})
tscgrid_library(tscgrid_sim FOLDERS sim USES tscgrid_circuit PkgConfig::hwy)
tscgrid_library(tscgrid_proof FOLDERS proof proof/sat proof/clocked USES tscgrid_cells tscgrid_formats ${CADICAL_LIBRARY})
tscgrid_library(tscgrid_input FOLDERS input/audit input/verilog input/files USES tscgrid_proof)
tscgrid_library(tscgrid_search
  FOLDERS search/options search/island search/encoding search/mapping search/moves search/checker search/walk
          search/seed search/memetic search/paper search/blocks search/rewiring search/sampled
          search/parts search/clocked search/problem
  USES tscgrid_cost tscgrid_sim tscgrid_proof)
tscgrid_library(tscgrid_grid FOLDERS grid USES tscgrid_search)

set_source_files_properties(base/program.cc PROPERTIES
  COMPILE_DEFINITIONS TSCGRID_VERSION="${PROJECT_VERSION}")
# Highway includes a source file once for each target.
set_source_files_properties(sim/kernels.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
foreach(hot tscgrid_circuit tscgrid_sim tscgrid_proof tscgrid_search)
  target_compile_options(${hot} PRIVATE $<$<CONFIG:Release>:-O3>)
endforeach()
