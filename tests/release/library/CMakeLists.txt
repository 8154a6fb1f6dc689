# Written for attensim 1.0. Never edit this file: see ../README.md.
cmake_minimum_required(VERSION 3.25)
project(every_header LANGUAGES C CXX)

if(ATTENSIM_GIT)
  include(FetchContent)
  FetchContent_Declare(attensim GIT_REPOSITORY ${ATTENSIM_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(attensim)
else()
  find_package(attensim 1.0 REQUIRED)
endif()

add_executable(every_header every_header.cpp)
target_link_libraries(every_header PRIVATE attensim::attensim)
