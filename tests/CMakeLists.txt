find_package(Boost REQUIRED COMPONENTS unit_test_framework)

set(ATTENSIM_REFERENCE_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH "Reference data and audit for the tests labelled external")

add_library(attensim_fixtures STATIC support/agreement.cpp support/plants.cpp)
target_include_directories(attensim_fixtures PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(attensim_fixtures PUBLIC attensim::laws)
attensim_compile_options(attensim_fixtures)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS models/*_test.cpp tb/*_test.cpp runs/*_test.cpp)
add_executable(attensim_tests support/main.cpp support/program.cpp support/random_scenario.cpp ${test_sources})
target_link_libraries(attensim_tests PRIVATE attensim_fixtures attensim::matrix attensim::simulation attensim::study
                                             Boost::unit_test_framework)
target_compile_definitions(attensim_tests PRIVATE ATTENSIM_PROGRAM="$<TARGET_FILE:attensim>"
                           ATTENSIM_SOURCE_DIR="${PROJECT_SOURCE_DIR}" ATTENSIM_REFERENCE_DIR="${ATTENSIM_REFERENCE_DIR}")
attensim_compile_options(attensim_tests)
# Compiling the tests takes far longer than running them.
target_compile_options(attensim_tests PRIVATE -O0)
attensim_prefer_optimised_eigen(attensim_tests)
add_dependencies(attensim_tests attensim)

# A process sets its time resolution once, and attensim_tests has done so before its first case.
add_executable(at_resolution support/at_resolution.cpp)
target_link_libraries(at_resolution PRIVATE attensim::simulation)
attensim_compile_options(at_resolution)
target_compile_options(at_resolution PRIVATE -O0)
add_dependencies(attensim_tests at_resolution)

# A process can elaborate SystemC only once, so each case is a test of its own.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${test_sources})
foreach(source IN LISTS test_sources)
  file(STRINGS ${source} declarations REGEX "^BOOST_AUTO_TEST_(SUITE|CASE)\\(")
  foreach(declaration IN LISTS declarations)
    string(REGEX MATCH "(SUITE|CASE)\\(([a-z0-9_]+)" _ "${declaration}")
    if(CMAKE_MATCH_1 STREQUAL "SUITE")
      set(suite ${CMAKE_MATCH_2})
      continue()
    endif()
    set(test ${suite}/${CMAKE_MATCH_2})
    add_test(NAME ${test} COMMAND attensim_tests --run_test=${test})
    set_tests_properties(${test} PROPERTIES TIMEOUT 600)
    if(suite MATCHES "^external")
      set_tests_properties(${test} PROPERTIES LABELS external SKIP_RETURN_CODE 77)
    endif()
  endforeach()
endforeach()

# Built here too, so that the compiler's warnings and the linters cover them.
add_executable(own_master ../docs/library-example/own_master.cpp)
target_link_libraries(own_master PRIVATE attensim::attensim)
attensim_compile_options(own_master)
add_executable(own_scenario ../docs/library-example/own_scenario.cpp)
target_link_libraries(own_scenario PRIVATE attensim::simulation)
attensim_compile_options(own_scenario)
add_test(NAME simulation/the_example_passes
         COMMAND own_scenario ${PROJECT_SOURCE_DIR}/docs/library-example/own_scenario.yaml own_scenario)
add_library(attensim_fuzz_target OBJECT fuzz/parsers.cpp)
target_link_libraries(attensim_fuzz_target PRIVATE attensim::matrix attensim::scenario)
attensim_compile_options(attensim_fuzz_target)
target_link_libraries(attensim_tests PRIVATE attensim_fuzz_target)
attensim_optimise_lightly(own_master own_scenario attensim_fuzz_target)

if(ATTENSIM_FUZZER)
  add_executable(attensim_fuzz)
  target_link_libraries(attensim_fuzz PRIVATE attensim_fuzz_target -fsanitize=fuzzer -Wl,--defsym=sc_main=abort)
  attensim_compile_options(attensim_fuzz)
endif()

add_executable(every_header release/library/every_header.cpp)
target_link_libraries(every_header PRIVATE attensim::attensim)
attensim_compile_options(every_header)
target_compile_options(every_header PRIVATE -O0)
add_test(NAME release/library COMMAND every_header ${CMAKE_CURRENT_SOURCE_DIR}/release/library/expected.txt)

foreach(script slurm package python own_systemc manual)
  add_test(NAME system/${script} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/system/${script}.sh ${PROJECT_BINARY_DIR})
  set_tests_properties(system/${script} PROPERTIES LABELS system TIMEOUT 900 COST 100)
endforeach()

add_subdirectory(bench)
