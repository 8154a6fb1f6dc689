find_package(yaml-cpp REQUIRED)
find_package(nlohmann_json REQUIRED)

attensim_library(io
  SOURCES json.cpp output_file.cpp output_folder.cpp text.cpp text_file.cpp
  PUBLIC attensim::core nlohmann_json::nlohmann_json)

attensim_library(scenario
  SOURCES check.cpp dbc.cpp document.cpp field.cpp matrix_field.cpp quantity.cpp read_bus.cpp read_cpu.cpp read_loop.cpp read_plant.cpp requirements.cpp scenario.cpp
          write.cpp
  PUBLIC attensim::controller attensim::io attensim::synthesis
  PRIVATE yaml-cpp)

attensim_library(design
  SOURCES design_json.cpp design_text.cpp design_verdict.cpp system_design.cpp timing_analysis.cpp
  PUBLIC attensim::analysis attensim::scenario)

attensim_library(system
  SOURCES bench.cpp loop_monitor.cpp performance.cpp resource_monitors.cpp simulate.cpp verdict.cpp
  PUBLIC attensim::design)

attensim_library(trace
  SOURCES csv_traces.cpp diff.cpp summary.cpp vcd_file.cpp waves.cpp wire.cpp
  PUBLIC attensim::system)

attensim_library(run
  SOURCES process.cpp run.cpp
  PUBLIC attensim::trace)

attensim_optimise_lightly(attensim_scenario attensim_design attensim_run)
