#pragma once

#include <attensim/scenario/scenario.hpp>

namespace attensim {

/// The longest period up to which u = K x keeps the asymptotic rate alpha, in three digits. Empty if no period does.
std::optional<Nanoseconds> longest_fair_period(const LawConfig& law);

/// Runs the scenario under each law, each into a folder of its name, and writes compare.csv and compare.html. Returns
/// the table as text.
std::string compare_laws(const Scenario& scenario, const std::filesystem::path& path);

}  // namespace attensim
