find_package(yaml-cpp REQUIRED)
find_package(nlohmann_json REQUIRED)
find_library(ATTENSIM_MUPARSER muparser REQUIRED)
find_library(ATTENSIM_ZLIB z REQUIRED)
find_library(ATTENSIM_MD md REQUIRED)

attensim_library(io
  SOURCES channel.cpp digest.cpp json.cpp output_file.cpp output_folder.cpp progress.cpp quantity.cpp subprocess.cpp
          text.cpp text_file.cpp worker.cpp
  PRIVATE ${ATTENSIM_MD}
  PUBLIC attensim::core $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)  # no installed header includes it

file(GLOB embedded CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ../models/*/c99/* target/templates/* report/page/* scenarios/*.yaml)
list(JOIN embedded , embedded_list)
list(TRANSFORM embedded PREPEND ${PROJECT_SOURCE_DIR}/)
add_custom_command(
  OUTPUT embedded.cpp
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=embedded.cpp -DROOT=${PROJECT_SOURCE_DIR} -DFILES=${embedded_list}
          -P ${PROJECT_SOURCE_DIR}/scripts/cmake/embed.cmake
  DEPENDS ${embedded} ${PROJECT_SOURCE_DIR}/scripts/cmake/embed.cmake
  VERBATIM)
target_sources(attensim_io PRIVATE embedded.cpp)
set_source_files_properties(embedded.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

attensim_library(matrix
  SOURCES csv.cpp mat.cpp mat_objects.cpp mat_stream.cpp matlab_text.cpp matrix_market.cpp npy.cpp npz.cpp variables.cpp
  PUBLIC attensim::control attensim::io
  PRIVATE ${CMAKE_DL_LIBS} ${ATTENSIM_ZLIB})
attensim_load_late(attensim_matrix matio)
attensim_load_late(attensim_matrix zip)

attensim_library(physics
  SOURCES equations.cpp expressions.cpp fmu.cpp
  PUBLIC attensim::io attensim::plant
  PRIVATE ${ATTENSIM_MUPARSER})

attensim_library(scenario
  SOURCES bus_check.cpp candump.cpp check.cpp dbc.cpp document.cpp field.cpp json_schema.cpp keys.cpp matrix_field.cpp
          matrix_file.cpp values.cpp
          bus_keys.cpp can_keys.cpp controller_keys.cpp cpu_keys.cpp dbc_keys.cpp law_keys.cpp message_keys.cpp model_keys.cpp plant_keys.cpp
          network_keys.cpp physics_keys.cpp platform_keys.cpp signal_keys.cpp linearisation.cpp default_step.cpp
          scenario_keys.cpp timing_keys.cpp requirements.cpp scenario.cpp schema.cpp write.cpp
  PUBLIC attensim::controller attensim::io attensim::physics attensim::synthesis
  PRIVATE attensim::matrix yaml-cpp)

attensim_library(design
  SOURCES design_json.cpp design_store.cpp design_text.cpp design_verdict.cpp loop_design.cpp system_design.cpp
          timing_analysis.cpp
  PUBLIC attensim::analysis attensim::scenario)

attensim_library(target
  SOURCES c_export.cpp c_law.cpp c_name.cpp c_text.cpp emulated_core.cpp emulated_law.cpp node_export.cpp omissions.cpp
          referee.cpp replay_test.cpp self_test.cpp self_test_records.cpp
  PUBLIC attensim::controller attensim::io)

attensim_library(system
  SOURCES bench.cpp decay_judge.cpp disturbances.cpp envelope_judge.cpp findings.cpp growth_judge.cpp loop_monitor.cpp
          peak_finder.cpp performance.cpp rate_judge.cpp resource_monitors.cpp rest_judge.cpp runaway_judge.cpp simulate.cpp
          step_judge.cpp verdict.cpp
  PUBLIC attensim::design attensim::target)

attensim_library(trace
  SOURCES csv_traces.cpp diff.cpp pcap.cpp summary.cpp vcd_file.cpp waves.cpp wire.cpp
  PUBLIC attensim::system)

attensim_library(report
  SOURCES envelope.cpp line_plot.cpp loop_charts.cpp page.cpp run_report.cpp timeline.cpp
  PUBLIC attensim::trace)

attensim_library(run
  SOURCES process.cpp run.cpp
  PUBLIC attensim::report)

attensim_library(simulation
  SOURCES simulation.cpp
  PUBLIC attensim::attensim
  PRIVATE attensim::run)

attensim_optimise_lightly(attensim_matrix attensim_physics attensim_scenario attensim_design attensim_target attensim_report attensim_run
                          attensim_simulation)

if(ATTENSIM_PROGRAM)
  add_subdirectory(emulator)
  add_subdirectory(fmi)
  attensim_library(study
    SOURCES attention_curves.cpp compare.cpp process_pool.cpp slurm.cpp sweep.cpp sweep_find.cpp sweep_plan.cpp
            sweep_results.cpp total_plots.cpp
    PUBLIC attensim::run)
  attensim_optimise_lightly(attensim_study)
endif()
