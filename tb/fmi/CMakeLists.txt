# An FMU is other people's code, so it is unpacked, read and run in a program of its own.
find_package(PkgConfig REQUIRED)
pkg_check_modules(ATTENSIM_FMI QUIET IMPORTED_TARGET libzip pugixml)
if(NOT ATTENSIM_FMI_FOUND)
  return()
endif()

add_executable(attensim-fmu archive.cpp description.cpp instance.cpp main.cpp selection.cpp steppers.cpp)
target_link_libraries(attensim-fmu PRIVATE attensim::io Eigen3::Eigen PkgConfig::ATTENSIM_FMI ${CMAKE_DL_LIBS})
# Only headers of these: linking them would bring SystemC.
target_include_directories(attensim-fmu PRIVATE ${PROJECT_BINARY_DIR}/include/control ${PROJECT_BINARY_DIR}/include/physics)
attensim_compile_options(attensim-fmu)
attensim_optimise_lightly(attensim-fmu)
install(TARGETS attensim-fmu)
