# Unicorn is under the GPL, so it stays in a program of its own that links nothing else of ours.
find_library(ATTENSIM_UNICORN unicorn)
find_path(ATTENSIM_UNICORN_INCLUDE unicorn/unicorn.h)
find_library(ATTENSIM_CAPSTONE capstone)
if(NOT ATTENSIM_CAPSTONE OR NOT ATTENSIM_UNICORN OR NOT ATTENSIM_UNICORN_INCLUDE)
  return()
endif()

add_executable(attensim-emulator cycle_model.cpp main.cpp pipeline.cpp)
target_include_directories(attensim-emulator SYSTEM PRIVATE ${ATTENSIM_UNICORN_INCLUDE})
target_link_libraries(attensim-emulator PRIVATE ${ATTENSIM_UNICORN} ${ATTENSIM_CAPSTONE})
attensim_compile_options(attensim-emulator)
install(TARGETS attensim-emulator)
