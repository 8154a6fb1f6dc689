attensim_library(core
  SOURCES random.cpp time.cpp
  PUBLIC fmt::fmt)

attensim_library(lp
  SOURCES c99/attn_dense.c dense_solver.cpp lp_solve_model.cpp lp_solve_solver.cpp solver.cpp
  PUBLIC attensim::core
  PRIVATE attensim::lp_solve)

attensim_library(control
  SOURCES c99/attn_decay_watch.c c99/attn_feedback.c c99/attn_law.c attention_law.cpp clock_allowance.cpp core_law.cpp decay_watch.cpp
          discretise.cpp law.cpp law_tables.cpp linear_algebra.cpp operating_point.cpp plant_forms.cpp state_feedback.cpp
  PUBLIC attensim::lp Eigen3::Eigen
  PRIVATE attensim::lapack)

# The solver sees finite numbers only, and saying so lets the compiler vectorise its search for the largest.
set_source_files_properties(lp/c99/attn_dense.c PROPERTIES COMPILE_OPTIONS "-O3;-ffinite-math-only;-fno-signed-zeros")
set_source_files_properties(control/c99/attn_law.c robust/c99/attn_envelope.c PROPERTIES COMPILE_OPTIONS -O3)

attensim_library(synthesis
  SOURCES advice.cpp certificate.cpp counterexample.cpp design.cpp feedback_gain.cpp gain_bound.cpp ladders.cpp
          linear_program.cpp lyapunov_function.cpp paper_bounds.cpp v_ball.cpp witness.cpp
  PUBLIC attensim::control)

attensim_library(robust
  SOURCES flow.cpp kept_set.cpp powers.cpp pruning.cpp tableau.cpp uncertain_hold.cpp uncertain_matrix.cpp splitting.cpp
          critical_plants.cpp decay_margin.cpp gain_tuning.cpp lqr_gains.cpp minimise.cpp periodic_proof.cpp
          switching_proof.cpp trial.cpp
          alternatives.cpp attempts.cpp digits.cpp linear_loop.cpp period_search.cpp planning.cpp rungs.cpp
          sampled_design.cpp
          envelope_guard.cpp envelope_tables.cpp noise_goal.cpp specification.cpp c99/attn_envelope.c
          c99/attn_envelope_guard.c
  PUBLIC attensim::synthesis)

attensim_library(servo
  SOURCES c99/attn_observer.c c99/attn_servo.c
          aims.cpp closed_loop.cpp corners.cpp evolution.cpp gain_family.cpp observed_law.cpp proving_ground.cpp
          rehearsal.cpp servo_assessment.cpp servo_design.cpp servo_law.cpp stability_proof.cpp steady_state.cpp
          step_meter.cpp tuner.cpp
  PUBLIC attensim::robust)

attensim_library(classical
  SOURCES c99/attn_pid.c c99/attn_state_space.c delayed_loop.cpp linear_assessment.cpp margins.cpp
  PUBLIC attensim::servo)

attensim_library(laws
  SOURCES attention.cpp c.cpp decay_kind.cpp envelope.cpp event_triggered.cpp given_kind.cpp law_kind.cpp observed.cpp
          own_law.cpp periodic.cpp pid.cpp registry.cpp robustness.cpp self_triggered.cpp servo.cpp state_space.cpp
  PUBLIC attensim::classical)

attensim_library(analysis
  SOURCES edf.cpp fixed_priority.cpp global.cpp round_robin.cpp turns.cpp
  PUBLIC attensim::core)

attensim_library(kernel
  SOURCES clock.cpp shared_resource.cpp
  PUBLIC attensim::core attensim::systemc)

attensim_library(cpu
  SOURCES cpu.cpp cpu_analysis.cpp lock_table.cpp lock_use.cpp periodic_task.cpp policy.cpp
  PUBLIC attensim::analysis attensim::kernel)

attensim_library(bus
  SOURCES bus.cpp can_frame.cpp faults.cpp periodic_message.cpp protocol.cpp recording.cpp replay.cpp
          shared_medium.cpp slot_table.cpp switched_medium.cpp targets.cpp
          ethernet/egress.cpp ethernet/gate.cpp ethernet/network_bounds.cpp ethernet/topology.cpp
          protocols/can.cpp
          protocols/can_fd.cpp
          protocols/ethernet.cpp
          protocols/ideal_link.cpp
          protocols/on_chip.cpp
          protocols/registry.cpp
          protocols/tdma.cpp
  PUBLIC attensim::analysis attensim::kernel)

attensim_library(plant
  SOURCES dynamics.cpp plant.cpp linear/linear_dynamics.cpp linear/process_noise.cpp
  PUBLIC attensim::control attensim::kernel)

attensim_library(nodes
  SOURCES c99/attn_nodes.c actuator.cpp loop_format.cpp loop_link.cpp node_clock.cpp ports.cpp
          sensor.cpp wiring.cpp
  PUBLIC attensim::bus attensim::plant)

attensim_library(controller
  SOURCES calibrations.cpp control_loop.cpp controller_core.cpp cost_model.cpp grants.cpp latency.cpp loop_setup.cpp
          sample_driven.cpp timer_driven.cpp
  PUBLIC attensim::cpu attensim::laws attensim::nodes)

add_library(attensim_library INTERFACE)
add_library(attensim::attensim ALIAS attensim_library)
set_target_properties(attensim_library PROPERTIES EXPORT_NAME attensim)
target_link_libraries(attensim_library INTERFACE attensim::controller)
target_include_directories(attensim_library INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
