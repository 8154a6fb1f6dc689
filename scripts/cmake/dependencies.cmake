# What the library needs. The installed CMake package includes this file too.
if(TARGET attensim::systemc)
  return()
endif()

find_package(Eigen3 3.4 REQUIRED NO_MODULE GLOBAL)
find_package(fmt REQUIRED GLOBAL)
include(${CMAKE_CURRENT_LIST_DIR}/systemc.cmake)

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
