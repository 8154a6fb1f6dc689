include(${CMAKE_CURRENT_LIST_DIR}/built-with.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/attensim-targets.cmake)

# Only attensim::simulation links yaml-cpp, so it is looked for only on request.
if(DEFINED attensim_FIND_REQUIRED_simulation)  # as 0 for an optional component
  find_package(yaml-cpp QUIET)
  if(yaml-cpp_FOUND AND TARGET attensim::simulation)
    set(attensim_simulation_FOUND TRUE)
  elseif(attensim_FIND_REQUIRED_simulation)
    set(attensim_FOUND FALSE)
    set(attensim_NOT_FOUND_MESSAGE "The component 'simulation' needs yaml-cpp, and an attensim that was built with it.")
  endif()
endif()
