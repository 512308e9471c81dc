# The checker of certificates shares nothing with the rest, and uses only the standard library,
# and zlib to open a library.
tscgrid_library(tscgrid_check FOLDERS .)

add_executable(tscgrid-check main.cc)
target_compile_definitions(tscgrid-check PRIVATE TSCGRID_VERSION="${PROJECT_VERSION}")
target_link_libraries(tscgrid-check PRIVATE tscgrid_check ZLIB::ZLIB)
