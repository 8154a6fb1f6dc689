cmake_minimum_required(VERSION 3.25)
project(own_master LANGUAGES C CXX)

set(ATTENSIM_GIT "" CACHE STRING "Build attensim from this git repository, instead of using an installed one")
if(ATTENSIM_GIT)
  set(ATTENSIM_SIMULATION ON)  # only own_scenario needs it, and the component below
  include(FetchContent)
  FetchContent_Declare(attensim GIT_REPOSITORY ${ATTENSIM_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(attensim)
else()
  find_package(attensim 1.0 REQUIRED COMPONENTS simulation)
endif()

add_executable(own_master own_master.cpp)
target_link_libraries(own_master PRIVATE attensim::attensim)

add_executable(own_scenario own_scenario.cpp)
target_link_libraries(own_scenario PRIVATE attensim::simulation)
