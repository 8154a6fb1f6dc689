#pragma once

#include <attensim/control/assessment.hpp>
#include <attensim/control/law_traits.hpp>
#include <attensim/synthesis/design.hpp>

#include <functional>

// Laws with an observer. docs/tracking.md describes the search, and what is proven.
namespace attensim {

/// The most states of a model for which an observer is designed.
inline constexpr Index most_observed_states = 64;

/// Fills in the intervals, the gains and the observer, for the least attention at which the search meets the goals.
/// Failing that, it gives the nearest that it found.
LawConfig design_servo(LawConfig law, LawTraits::Pace pace, const DesignGoals& goals);

/// Gives an observer to a law that was designed for the whole state.
LawConfig add_observer(LawConfig law, const DesignGoals& goals);

/// Whether the law has an observer that fits it and, if `needs_gains`, a gain for each interval.
bool has_observer(const LawConfig& law, bool needs_gains);

/// A period at which the search for one starts.
Nanoseconds likely_servo_interval(const LawConfig& law, const DesignGoals& goals);

Assessment assess_servo(const LawConfig& law, LawTraits::Pace pace, const DesignGoals& goals);

/// For a law from add_observer(), of which `make` gives a new one.
Assessment assess_observed(const LawConfig& law, bool anytime, const DesignGoals& goals,
                           const std::function<std::unique_ptr<Law>()>& make);

/// How many corners the last word on a law is taken at. It is fewer for a large plant.
std::size_t final_corners(const LawConfig& law);

}  // namespace attensim
