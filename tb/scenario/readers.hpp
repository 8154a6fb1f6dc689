#pragma once

#include <attensim/scenario/matrix_field.hpp>
#include <attensim/scenario/scenario.hpp>

// The parts of reading a scenario.
namespace attensim {

CpuSpec read_cpu(const Field& field);
/// A loop sends its frames in bursts that outlast a fast message's period. So on a bus that carries one, a deadline
/// that the user did not state is soft.
BusSpec read_bus(const Field& field, bool carries_loop, const std::filesystem::path& folder,
                 std::vector<std::string>& notes);
/// After the CPUs and buses.
LoopSpec read_loop(const Field& field, const std::filesystem::path& folder, const Scenario& scenario);

/// Sets the plant, and what the law knows of it.
void read_plant(const Field& field, const MatrixReader& reader, LoopSpec& loop);

Timing read_timing(const Field& field);
int read_priority(const Field& field);

/// Checks what involves more than one entry, and settles the defaults that do.
void check_scenario(Scenario& scenario);

}  // namespace attensim
