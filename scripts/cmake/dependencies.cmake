# What the library needs. The installed CMake package includes this file too.
if(TARGET attensim::systemc)
  return()
endif()

find_package(PkgConfig REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE GLOBAL)
find_package(fmt REQUIRED GLOBAL)

pkg_check_modules(ATTENSIM_SYSTEMC REQUIRED IMPORTED_TARGET GLOBAL systemc)
add_library(attensim::systemc INTERFACE IMPORTED GLOBAL)
target_link_libraries(attensim::systemc INTERFACE PkgConfig::ATTENSIM_SYSTEMC)
# Debian builds SystemC as C++17, and its ABI check must be told so.
target_compile_definitions(attensim::systemc INTERFACE SC_CPLUSPLUS=201703L)

find_library(ATTENSIM_LP_SOLVE NAMES lpsolve55_pic lpsolve55 REQUIRED)
find_library(ATTENSIM_COLAMD colamd REQUIRED)
add_library(attensim::lp_solve INTERFACE IMPORTED GLOBAL)
target_link_libraries(attensim::lp_solve INTERFACE ${ATTENSIM_LP_SOLVE} ${ATTENSIM_COLAMD} ${CMAKE_DL_LIBS})

# The static reference LAPACK, not whichever tuned one the system selects: a design must have the same bits on every
# machine.
find_library(ATTENSIM_LAPACKE liblapacke.a REQUIRED)
find_library(ATTENSIM_LAPACK lapack/liblapack.a REQUIRED)
find_library(ATTENSIM_BLAS blas/libblas.a REQUIRED)
find_library(ATTENSIM_GFORTRAN libgfortran.so.5 REQUIRED)
add_library(attensim::lapack INTERFACE IMPORTED GLOBAL)
target_link_libraries(attensim::lapack INTERFACE ${ATTENSIM_LAPACKE} ${ATTENSIM_LAPACK} ${ATTENSIM_BLAS} ${ATTENSIM_GFORTRAN})
