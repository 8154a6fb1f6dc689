// Runs a scenario through the library: at_resolution FEMTOSECONDS SCENARIO FOLDER [PATH=VALUE...]
#include <attensim/simulation/simulation.hpp>

#include <iostream>

int sc_main(int argc, char** argv) try {
  // 0 leaves SystemC's default.
  if (const double resolution = std::stod(argv[1]); resolution > 0)
    sc_core::sc_set_time_resolution(resolution, sc_core::SC_FS);
  attensim::Simulation simulation(argv[2], std::vector<std::string>(argv + 4, argv + argc));
  return simulation.run(argv[3]).passed ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
