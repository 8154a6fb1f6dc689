#pragma once

#include <attensim/scenario/scenario.hpp>

namespace attensim {

/// Runs the scenario under each law, each into a folder of its name, and writes compare.csv and compare.html. Returns
/// the table as text.
std::string compare_laws(const Scenario& scenario, const std::filesystem::path& path, bool plots_attention);

}  // namespace attensim
