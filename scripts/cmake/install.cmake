include(CMakePackageConfigHelpers)

# The library's interface. Every other header may change between releases.
set(public_headers
    core/random core/time
    kernel/clock kernel/initiator kernel/releases kernel/shared_resource kernel/subscriber
    cpu/cpu cpu/cpu_config cpu/periodic_task
    bus/bus bus/bus_config bus/periodic_message
    control/law control/law_config control/linear_system control/signals
    laws/own_law
    synthesis/certificate synthesis/design
    plant/plant plant/plant_config
    controller/control_loop controller/loop_config)
foreach(header IN LISTS public_headers)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES models/${header}.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/attensim/${folder})
endforeach()

# Appends `target` to the list named `list`, and every target of ours that it links, however indirectly.
function(attensim_collect_libraries list target)
  if(NOT TARGET ${target})
    return()
  endif()
  get_target_property(imported ${target} IMPORTED)
  get_target_property(name ${target} NAME)  # not that of an alias
  if(imported OR name IN_LIST ${list})
    return()
  endif()
  list(APPEND ${list} ${name})
  get_target_property(linked ${name} INTERFACE_LINK_LIBRARIES)
  # Private links are there too, inside $<LINK_ONLY:...>.
  string(REGEX MATCHALL "attensim(::|_)[a-z0-9_]+" linked "${linked}")
  foreach(dependency IN LISTS linked)
    attensim_collect_libraries(${list} ${dependency})
  endforeach()
  return(PROPAGATE ${list})
endfunction()

set(libraries "")
attensim_collect_libraries(libraries attensim::attensim)
if(TARGET attensim::simulation)
  attensim_collect_libraries(libraries attensim::simulation)
  install(FILES tb/simulation/simulation.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/attensim/simulation)
endif()
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/attensim)
install(TARGETS ${libraries} EXPORT attensim-targets)
install(EXPORT attensim-targets NAMESPACE attensim:: DESTINATION ${package_folder})
# A later release keeps every earlier program working.
write_basic_package_version_file(attensim-config-version.cmake COMPATIBILITY AnyNewerVersion)
file(CONFIGURE OUTPUT built-with.cmake @ONLY CONTENT [[
set_property(GLOBAL PROPERTY ATTENSIM_BUILT_SYSTEMC_ABI "@ATTENSIM_SYSTEMC_ABI@")
set_property(GLOBAL PROPERTY ATTENSIM_BUILT_SYSTEMC_TARGET "@ATTENSIM_SYSTEMC_TARGET@")
]])
install(FILES scripts/cmake/attensim-config.cmake scripts/cmake/dependencies.cmake scripts/cmake/systemc.cmake
              ${PROJECT_BINARY_DIR}/built-with.cmake
              ${PROJECT_BINARY_DIR}/attensim-config-version.cmake DESTINATION ${package_folder})
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC)
if(ATTENSIM_PROGRAM)
  install(DIRECTORY scripts/python/attensim DESTINATION lib/python3/dist-packages PATTERN __pycache__ EXCLUDE)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The attensim contributors")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3, python3-pandas, pkg-config, libsystemc-dev, libeigen3-dev, libfmt-dev, \
liblpsolve55-dev, liblapacke-dev, liblapack-dev, libblas-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "libyaml-cpp-dev, libmuparser-dev, libmd-dev, zlib1g-dev, gtkwave, gcc, gcc-arm-none-eabi, libnewlib-arm-none-eabi, slurm-client")
set(CPACK_PROJECT_CONFIG_FILE ${PROJECT_SOURCE_DIR}/scripts/cmake/debian-depends.cmake)
set(CPACK_ATTENSIM_PROGRAMS ${PROJECT_BINARY_DIR}/bin)
get_property(CPACK_ATTENSIM_LATE_LIBRARIES GLOBAL PROPERTY ATTENSIM_LATE_LIBRARIES)
include(CPack)
