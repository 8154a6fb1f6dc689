find_package(CLI11 REQUIRED)

add_executable(attensim design.cpp diff.cpp main.cpp options.cpp run.cpp)
target_link_libraries(attensim PRIVATE attensim::run CLI11::CLI11)
target_compile_definitions(attensim PRIVATE ATTENSIM_VERSION="${PROJECT_VERSION}")
attensim_compile_options(attensim)
attensim_optimise_lightly(attensim)
