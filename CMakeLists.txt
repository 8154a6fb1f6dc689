cmake_minimum_required(VERSION 3.25)
project(attensim VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Co-simulator of control loops that share a CPU and a bus")

option(ATTENSIM_PROGRAM "Build the attensim program, not only the library" ${PROJECT_IS_TOP_LEVEL})
option(ATTENSIM_TESTS "Build the tests" OFF)
option(ATTENSIM_WERROR "Treat warnings as errors" OFF)
option(ATTENSIM_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

include(GNUInstallDirs)
include(scripts/cmake/dependencies.cmake)
include(scripts/cmake/targets.cmake)

add_subdirectory(models)
if(ATTENSIM_PROGRAM)
  add_subdirectory(tb)
  add_subdirectory(sc_main)
  if(ATTENSIM_TESTS)
    enable_testing()
    add_subdirectory(tests)
  endif()
endif()
