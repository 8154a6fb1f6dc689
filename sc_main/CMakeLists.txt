find_package(CLI11 REQUIRED)

add_executable(attensim compare.cpp design.cpp diff.cpp examples.cpp export.cpp main.cpp options.cpp run.cpp
               schema.cpp sweep.cpp)
target_link_libraries(attensim PRIVATE attensim::study CLI11::CLI11)
target_compile_definitions(attensim PRIVATE ATTENSIM_VERSION="${PROJECT_VERSION}")
attensim_compile_options(attensim)
if(TARGET attensim-emulator)
  add_dependencies(attensim attensim-emulator)
endif()
attensim_optimise_lightly(attensim)
attensim_prefer_optimised_eigen(attensim)
set_target_properties(attensim PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
install(TARGETS attensim)
