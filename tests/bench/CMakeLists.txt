option(ATTENSIM_BENCHMARKS "Build the benchmarks and the calibration program" OFF)
if(NOT ATTENSIM_BENCHMARKS)
  return()
endif()

add_executable(attensim_calibrate EXCLUDE_FROM_ALL calibrate.cpp)
target_link_libraries(attensim_calibrate PRIVATE attensim_fixtures attensim::controller)
attensim_compile_options(attensim_calibrate)

find_package(benchmark REQUIRED)
find_library(ATTENSIM_GLPK glpk REQUIRED)
pkg_check_modules(ATTENSIM_CLP REQUIRED IMPORTED_TARGET clp)
add_executable(attensim_bench EXCLUDE_FROM_ALL decisions.cpp main.cpp peers.cpp simulator.cpp as_written.cpp)
target_link_libraries(attensim_bench PRIVATE attensim_fixtures attensim::run attensim::lp_solve benchmark::benchmark
                                             ${ATTENSIM_GLPK} PkgConfig::ATTENSIM_CLP)
target_compile_definitions(attensim_bench PRIVATE ATTENSIM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
attensim_compile_options(attensim_bench)
