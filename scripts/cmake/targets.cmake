function(attensim_compile_options target)
  set_target_properties(${target} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF CXX_EXTENSIONS OFF UNITY_BUILD_BATCH_SIZE 32
                                             RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  # Another project then builds the library as it is tested, and in a fraction of the time.
  if(NOT DEFINED CMAKE_UNITY_BUILD)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON)
  endif()
  target_compile_features(${target} PUBLIC cxx_std_20)
  # Fused multiply-adds would make traces depend on the host's processor.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                                           -ffp-contract=off $<$<BOOL:${ATTENSIM_WERROR}>:-Werror>)
  # GCC 12 reports overlapping copies inside std::string that cannot happen.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
  if(ATTENSIM_SANITIZE)
    # These two checks of every pointer triple the time to compile Eigen, and a null pointer faults without them.
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize=null,alignment
                                             -fno-sanitize-recover=all)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  endif()
endfunction()

# For code that runs once a command: the higher levels would only slow the build, and under the sanitizers any would.
function(attensim_optimise_lightly)
  foreach(target IN LISTS ARGN)
    target_compile_options(${target} PRIVATE $<IF:$<BOOL:${ATTENSIM_SANITIZE}>,-O0,$<$<CONFIG:Release>:-O1>>)
  endforeach()
endfunction()

# The linker keeps the first copy that it meets of each of Eigen's templates. One from lightly optimised code would slow
# a design down many times.
function(attensim_prefer_optimised_eigen target)
  target_link_options(${target} PRIVATE LINKER:--whole-archive,$<TARGET_FILE:attensim_robust>,--no-whole-archive)
endfunction()

# A library that is loaded at run time, by the name that carries its major version: ATTENSIM_<NAME>_LIBRARY.
function(attensim_load_late target name)
  string(TOUPPER ${name} capitals)
  find_library(ATTENSIM_${capitals} ${name} REQUIRED)
  file(REAL_PATH ${ATTENSIM_${capitals}} file)
  string(REGEX MATCH "lib${name}\\.so\\.[0-9]+" soname ${file})
  target_compile_definitions(${target} PRIVATE ATTENSIM_${capitals}_LIBRARY="${soname}")
  set_property(GLOBAL APPEND PROPERTY ATTENSIM_LATE_LIBRARIES ${file})
endfunction()

# attensim_library(NAME SOURCES file... [PUBLIC target...] [PRIVATE target...])
# Builds the folder NAME. Its headers are visible as <attensim/NAME/...> only to targets that link it, so an include
# against the direction of the dependencies does not compile.
function(attensim_library name)
  cmake_parse_arguments(ARG "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  list(TRANSFORM ARG_SOURCES PREPEND ${name}/)
  add_library(attensim_${name} STATIC ${ARG_SOURCES})
  add_library(attensim::${name} ALIAS attensim_${name})
  set_target_properties(attensim_${name} PROPERTIES EXPORT_NAME ${name})

  set(view ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${view}/attensim)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${name} ${view}/attensim/${name} SYMBOLIC)
  target_include_directories(attensim_${name} PUBLIC $<BUILD_INTERFACE:${view}>)
  if(IS_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/${name}/c99)
    target_include_directories(attensim_${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/${name}/c99>)
  endif()
  target_link_libraries(attensim_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
  attensim_compile_options(attensim_${name})
endfunction()
