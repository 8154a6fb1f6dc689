#include <attensim/control/discretise.hpp>
#include <attensim/control/law_tables.hpp>
#include <attensim/controller/loop_setup.hpp>
#include <attensim/design/system_design.hpp>
#include <attensim/io/text.hpp>
#include <attensim/laws/decay_kind.hpp>
#include <attensim/robust/digits.hpp>
#include <attensim/robust/envelope_plan.hpp>
#include <attensim/scenario/linearisation.hpp>
#include <attensim/synthesis/proofs.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace attensim {
namespace {

template <class Spec>
const ResourceBounds& bounds_of(const std::vector<Spec>& specs, const std::vector<ResourceBounds>& bounds,
                                const std::string& name) {
  return bounds.at(std::ranges::find(specs, name, &Spec::name) - specs.begin());
}

std::string why_unbounded(const ResourceBounds& resource) {
  if (!resource.obstacle.empty()) return "no analysis applies, as " + resource.obstacle;
  if (resource.load > 1)
    return fmt::format("it is overloaded, at {:.0f}%, so the response is unbounded", 100 * resource.load);
  return "the response is unbounded";
}

Nanoseconds first_input_time(const LoopSpec& loop) { return law_context(loop.config, nullptr).delay; }

/// The state moves freely until the first input, so it is there that it must lie in the proven region.
std::string saturated_statement(const LoopSpec& loop, double proven_level, const std::optional<std::string>& link) {
  const LawConfig& law = loop.config.law;
  const Nanoseconds wait = first_input_time(loop);
  const double value =
      norm_inf(law.P * Vector(exponential(law.model.A * to_seconds(wait)) * loop.config.plant.start_offset()));
  const std::string start =
      fmt::format("x0, with V = {:.4g}{},", value, wait > 0 ? " by the first input at " + format_time(wait) : "");
  if (value > proven_level)
    return fmt::format("is not certified for every state, and {} is outside the part that is", start);
  if (link)
    return "is not certified for every state, nor for any on this platform. The link that breaks it is " + *link;
  return fmt::format("is not certified for every state, but {} is inside the part that is", start);
}

std::string plants_of(const LawConfig& law) {
  if (law.plan->specification.is_exact()) return "the model";
  const std::optional<double> share = common_share(law.uncertainty.value());
  return fmt::format("every plant within {} of the model", share ? percent(*share) : "the stated bounds");
}

bool starts_in_region(const LoopSpec& loop) {
  return !loop.config.law.plan || norm_inf(loop.config.plant.start_offset()) <= loop.config.law.plan->radius;
}

std::string region_of(const LawConfig& law) { return fmt::format("|x(0)| up to {}", round_down(law.plan->radius, 3)); }

std::optional<std::string> envelope_fault(const LoopSpec& loop, const LoopDesign& design) {
  const LawConfig& law = loop.config.law;
  if (!design.certificate.certified()) {
    return fmt::format("is not proven to keep rate {:.6g} 1/s{} for {}", guaranteed_rate(law),
                       loop.goals.gain > 0 ? fmt::format(" and gain {:.6g}", loop.goals.gain) : "", plants_of(law));
  }
  if (starts_in_region(loop)) return std::nullopt;
  return fmt::format("is proven only for {}, as its inputs saturate, and x0 has {:.4g}", region_of(law),
                     norm_inf(loop.config.plant.start_offset()));
}

std::string assessed_statement(const LoopSpec& loop, const Assessment& found, const LoopDelay& delay,
                               const std::optional<std::string>& link) {
  if (link)
    return fmt::format("{}, {} on this platform. The link that breaks it is {}", found.statement,
                       found.holds ? "but nothing is assured" : "and may do worse", *link);
  if (loop.is_ideal() || !found.holds || runs_free(loop.config)) return found.statement;
  return fmt::format("{}, on this platform: its delay is at most {}, and its budget {}", found.statement,
                     format_time(*delay.total()), format_time(loop.config.placement.delay_budget));
}

/// Empty if the loop holds.
std::optional<std::string> fault_of(const LoopSpec& loop, const LoopDesign& design,
                                    const std::optional<std::string>& link) {
  const Certificate& certificate = design.certificate;
  const LawConfig& law = loop.config.law;
  if (traits_of(law).promise == LawTraits::Promise::nothing)
    return fmt::format("is not proven, as law {} promises nothing; only a run can judge it", law.name);
  if (auto fault = keeps_envelope(law) ? envelope_fault(loop, design) : std::nullopt) return fault;
  if (certificate.answer == Certificate::Answer::refuted)
    return "is not certified, and is refuted: there is a state " + certificate.refutation;
  if (certificate.proven_level && !certificate.certified())
    return saturated_statement(loop, *certificate.proven_level, link);
  if (!certificate.certified())
    return "is not certified: it is unknown whether there is a state " + certificate.refutation;
  const double required = loop.goals.gain;
  if (required > 0 && !(certificate.gain && *certificate.gain <= required))
    return fmt::format("cannot be shown to meet the required gain of {:.4g}", required);
  if (link) return "is not proven to keep its rate on this platform. The link that breaks it is " + *link;
  if (required > 0 && *design.gain_from_start > required) {
    return fmt::format(
        "cannot be shown to meet the required gain of {:.4g}: the wait of {} for the first input makes it {:.4g}",
        required, format_time(first_input_time(loop)), *design.gain_from_start);
  }
  return std::nullopt;
}

std::vector<std::string> not_covered(const LoopSpec& loop) {
  const LawConfig& law = loop.config.law;
  const PlantConfig& plant = loop.config.plant;
  std::vector<std::string> found;
  if (!loop.is_in_proven_set() && !plant.physics)
    found.emplace_back(law.method == Method::sampled ? "the simulated plant, which is further off" : "model error");
  if (!law.plan && !law.tracking && law.uncertainty && !joined(error_bounds(law.model, *law.uncertainty)).isZero(0))
    found.emplace_back(stated_uncertainty);
  if (plant.process_noise.size() > 0) found.emplace_back("process noise");
  if (plant.measurement_noise.size() > 0) found.emplace_back("sensor noise");
  if (!plant.kicks.empty() && !law.tracking) found.emplace_back("kicks");
  if (plant.integrator == Integration::rk4 && !plant.physics) found.emplace_back("the error of rk4");
  if (law.tracking && loop.config.placement.drift.any()) found.emplace_back("the drift of its clocks");
  if (plant.physics && loop.physics.has_model) found.emplace_back("the true plant");
  return found;
}

std::string unbounded_link(const SystemDesign& design, const LoopSpec& loop, const LoopDelay& delay) {
  const auto explains = [](const ResourceBounds& resource) { return !resource.obstacle.empty() || resource.load > 1; };
  const ResourceBounds none;
  const ResourceBounds& cpu = loop.cpu.empty() ? none : bounds_of(design.scenario.cpus, design.timing.cpus, loop.cpu);
  const ResourceBounds& bus =
      loop.bus.empty() ? none : bounds_of(design.scenario.buses, design.timing.buses, delay.slowest_bus);
  if (!delay.overtaken_on.empty() && !explains(cpu) && !explains(bus)) {
    const bool is_free = runs_free(loop.config);
    return fmt::format("{}: an answer can take longer than the {} of {}, and then the response is unbounded",
                       delay.overtaken_on, is_free ? "period" : "watchdog",
                       format_time(is_free ? loop.config.law.intervals.front() : loop.config.placement.watchdog));
  }
  // A stage without a bound takes the bounds of the others with it, so the blame goes to one that has a cause.
  if (!delay.cpu && (explains(cpu) || (delay.sample_bus && !explains(bus))))
    return fmt::format("cpu {}: {}", loop.cpu, why_unbounded(cpu));
  return fmt::format("bus {}: {}", delay.slowest_bus, why_unbounded(bus));
}

std::string lossy_link(const Scenario& scenario, const LoopDelay& delay, const std::string& wait) {
  const bool by_faults =
      std::ranges::find(scenario.buses, delay.lossy_bus, &BusSpec::name)->config.faults.lose_frames();
  return fmt::format("bus {}, {}: each loss holds the old input for another {}", delay.lossy_bus,
                     by_faults ? "which loses frames" : "where a switch's queue may overflow", wait);
}

/// Whether the law's proof is the paper's, which is made for exact instants.
bool needs_room_for_drift(const LoopSpec& loop) {
  const LawConfig& law = loop.config.law;
  return loop.config.placement.drift.any() && !law.tracking && traits_of(law).promise == LawTraits::Promise::decay_of_v;
}

std::optional<double> gain_under_drift(const LoopSpec& loop, const Certificate& certificate) {
  return gain_under_drift(decay_law(loop.config.law), certificate, law_context(loop.config, nullptr));
}

std::optional<std::string> drift_fault(const LoopSpec& loop, const Certificate& certificate) {
  const LoopConfig& config = loop.config;
  if (!config.placement.drift.any()) return std::nullopt;
  const std::string clocks = fmt::format("the drift of its clocks, which puts an input up to {} off",
                                         format_time(law_context(config, nullptr).clocks.skew));
  if (config.placement.delay_budget > longest_budget(config))
    return fmt::format("{} and so past the next sample; keep 'delay_budget' within {}", clocks,
                       format_time(longest_budget(config)));
  if (!needs_room_for_drift(loop) || !certificate.certified()) return std::nullopt;
  if (!certificate.gain) return clocks + "; no proof allows for that where a hold has no longest length";
  if (gain_under_drift(loop, certificate)) return std::nullopt;
  return clocks +
         ", more than the certificate has to spare; shorten 'drift.sync', or have it designed in by 'method: sampled'";
}

std::optional<std::string> platform_fault(const SystemDesign& design, std::size_t index) {
  const LoopSpec& loop = design.scenario.loops[index];
  const Placement& placement = loop.config.placement;
  const LoopDelay& delay = design.timing.loops[index];
  if (!delay.total()) return unbounded_link(design, loop, delay);
  if (!traits_of(loop.config.law).knows_held_input) {  // it is analysed at the delay that it has
    return delay.lossy_bus.empty() ? std::nullopt : std::optional(lossy_link(design.scenario, delay, "period"));
  }
  if (*delay.total() > 0 && placement.trigger == Trigger::timer)
    return fmt::format("'trigger: timer', which leaves a delay of up to {} uncompensated", format_time(*delay.total()));
  if (*delay.total() > 0 && placement.compensation == Compensation::none) {
    return fmt::format("'compensation: none', which leaves a delay of up to {} uncompensated",
                       format_time(*delay.total()));
  }
  if (*delay.total() > placement.delay_budget) {
    const Nanoseconds bus = *delay.sample_bus + *delay.command_bus;
    const Nanoseconds longest = std::max({*delay.cpu, bus, delay.nodes});
    const std::string stage = longest == *delay.cpu ? "cpu " + loop.cpu
                              : longest == bus      ? "bus " + delay.slowest_bus
                                                    : "the time of its sensor and actuator";
    return fmt::format(
        "{}, which takes up to {} of a delay of up to {}; {} is {}", stage, format_time(longest),
        format_time(*delay.total()),
        placement.delay_budget == loop.config.law.intervals.front() ? "the shortest interval" : "the budget",
        format_time(placement.delay_budget));
  }
  const bool is_stamped_twice = design.scenario.wiring_of(loop).is_spread();  // in the command too
  const Nanoseconds wait = is_stamped_twice ? *delay.total() - delay.nodes : *delay.sample_bus;
  if (wait + std::min(delay.nodes, stamp_leeway) >= Nanoseconds{1} << 32U)
    return fmt::format("bus {}, where a sample can wait longer than the 4.29 s that its time stamp spans",
                       delay.slowest_bus);
  if (!delay.lossy_bus.empty()) return lossy_link(design.scenario, delay, format_time(placement.watchdog));
  if (auto fault = drift_fault(loop, design.loops[index].certificate)) return fault;
  if (loop.config.law.plan || loop.config.law.tracking) return std::nullopt;  // its certificate is not about rounding
  if (!loop.bus.empty() && placement.encoding == Encoding::float32 &&
      design.loops[index].certificate.rounding_tolerance < 0x1p-23) {
    return "float32 on the bus, whose rounding is more than the certificate has to spare; use 'encoding: float64'";
  }
  const Latency& latency = loop.config.latency;
  if (!loop.cpu.empty() && latency.kind == Latency::Kind::emulated && latency.precision == Precision::float32 &&
      !survives_float(loop.config.law, design.loops[index].certificate)) {
    return "arithmetic in float, whose rounding is more than the certificate has to spare; use 'precision: double'";
  }
  return std::nullopt;
}

std::string promise(const LoopSpec& loop, const LoopDesign& design, const LoopDelay& delay) {
  std::string text = fmt::format("keeps rate {:.6g} 1/s", guaranteed_rate(loop.config.law));
  if (design.gain_from_start) text += " and gain " + rounded_up(*design.gain_from_start);
  if (const LawConfig& law = loop.config.law; law.plan) {
    text += " for " + plants_of(law);
    if (std::isfinite(law.plan->radius)) text += ", from " + region_of(law);
  } else if (!design.not_covered.empty()) {
    text += " for the nominal plant";
  }
  if (loop.is_ideal()) return text;
  return text + fmt::format(" on this platform: its delay is at most {}, and its budget {}",
                            format_time(*delay.total()), format_time(loop.config.placement.delay_budget));
}

std::string risk(std::string_view kind, const std::string& name, const ResourceBounds& resource,
                 const ResponseBound& entry, std::string_view what) {
  return fmt::format("On {} {}, {} may {}: {}.", kind, name, entry.name, what,
                     entry.overflows && entry.response ? "a switch's queue may overflow"
                     : entry.response                  ? "its response is up to " + format_time(*entry.response)
                                                       : why_unbounded(resource));
}

/// A soft deadline is a risk where the run would fail on it: under a requirement, or with a hopeless backlog.
void add_bus_risks(const BusSpec& bus, const ResourceBounds& resource, bool misses_count,
                   std::vector<std::string>& risks) {
  for (std::size_t i = 0; i < bus.messages.size(); ++i) {
    const ResponseBound& entry = resource.entries[i];
    if (entry.meets_deadline()) continue;
    if (!entry.soft || misses_count) {
      risks.push_back(risk("bus", bus.name, resource, entry, "miss its deadline"));
    } else if (!entry.response ||
               (*entry.response > entry.deadline &&
                ((*entry.response - entry.deadline) / bus.messages[i].timing.period + 1) * bus.messages[i].burst >=
                    hopeless_backlog)) {
      risks.push_back(
          risk("bus", bus.name, resource, entry, fmt::format("fall {} or more frames behind", hopeless_backlog)));
    }
  }
}

}  // namespace

bool survives_float(const LawConfig& law, const Certificate& certificate) {
  if (law.tracking) return true;  // nothing is claimed of its rounding
  if (law.plan) return law.plan->specification.rounding >= rounding_of(law.model, Precision::float32);
  return certificate.rounding_tolerance >= LawTables(decay_law(law), {}, Precision::float32).law().rounding;
}

void give_verdicts(SystemDesign& design) {
  for (std::size_t i = 0; i < design.loops.size(); ++i) {
    const LoopSpec& spec = design.scenario.loops[i];
    LoopDesign& loop = design.loops[i];
    const std::optional<std::string> link = platform_fault(design, i);
    loop.not_covered = not_covered(spec);
    loop.covers_plant = spec.is_in_proven_set();
    if (const std::optional<Assessment>& found = loop.assessment) {
      loop.covers_plant = loop.covers_plant && (!spec.has_own_model || found->proven_part == 1);
      loop.holds = found->holds && !link;
      loop.statement = assessed_statement(spec, *found, design.timing.loops[i], link);
      std::ranges::copy(found->remarks, std::back_inserter(loop.certificate.advice));
      continue;
    }
    if (const LawConfig& law = spec.config.law; loop.certificate.gain && !link && starts_in_region(spec))
      loop.gain_from_start = needs_room_for_drift(spec)
                                 ? gain_under_drift(spec, loop.certificate)
                                 : kind_of(law).gain_from_start(law, loop.certificate, first_input_time(spec));
    const std::optional<std::string> fault = fault_of(spec, loop, link);
    loop.holds = !fault;
    loop.statement = fault ? *fault : promise(spec, loop, design.timing.loops[i]);
  }
}

std::string SystemDesign::verdict(std::size_t loop) const {
  const LoopDesign& design = loops[loop];
  std::string text = fmt::format("Loop {} {}.", scenario.loops[loop].config.name, design.statement);
  if (const LoopSpec& spec = scenario.loops[loop];
      spec.config.plant.physics && spec.physics.has_model && !kind_of(spec.config.law).has_source()) {
    const PlantConfig& plant = spec.config.plant;
    const bool lacks_offset = !plant.starts_at_rest_input && !plant.rest.u.isZero(0);
    text += fmt::format(" That is for {} at {}{}.", spec.has_own_model ? "the given model" : "the linearisation",
                        operating_point_text(spec),
                        lacks_offset ? ", if the controller brings it there: nothing is added to its input" : "");
  }
  if (design.not_covered.empty()) return text;
  return text + fmt::format(" {} does not cover {}; a run shows what that does.",
                            design.assessment ? "That" : "The proof", listed_with_and(design.not_covered));
}

std::vector<std::string> SystemDesign::remarks() const {
  std::vector<std::string> open;
  const auto consider = [&](const char* section, const std::string& name, const char* key, double proven = NAN) {
    const std::optional<double> limit = scenario.requirements.limit(section, name, key);
    if (limit && !(*limit <= proven) && std::ranges::count(open, key) == 0) open.emplace_back(key);
  };
  for (const LoopSpec& loop : scenario.loops) {
    consider("loops", loop.config.name, "decay_rate", guaranteed_rate(loop.config.law));
    for (const char* key : {"peak_state", "rms_state", "cost"}) consider("loops", loop.config.name, key);
    const Manoeuvre& required = loop.goals.manoeuvre;
    if (traits_of(loop.config.law).promise == LawTraits::Promise::settling) continue;
    for (const auto& [key, is_required] :
         {std::pair{"the steps", required.limits.any()}, {"bounds", required.bounds.size() > 0}}) {
      if (is_required && std::ranges::count(open, key) == 0) open.emplace_back(key);
    }
  }
  for (const CpuSpec& cpu : scenario.cpus) consider("cpus", cpu.name, "cpu_utilization");
  for (const BusSpec& bus : scenario.buses) consider("buses", bus.name, "bus_load");
  std::vector<std::string> all = deadline_risks();
  if (!open.empty())
    all.push_back(
        fmt::format("The proof does not cover what is required of {}; a run judges that.", listed_with_and(open)));
  return all;
}

std::vector<std::string> SystemDesign::deadline_risks() const {
  std::vector<std::string> risks;
  for (std::size_t i = 0; i < scenario.cpus.size(); ++i) {
    for (const ResponseBound& entry : timing.cpus[i].entries) {
      if (!entry.meets_deadline())
        risks.push_back(risk("cpu", scenario.cpus[i].name, timing.cpus[i], entry, "miss its deadline"));
    }
  }
  for (std::size_t i = 0; i < scenario.buses.size(); ++i) {
    const BusSpec& bus = scenario.buses[i];
    add_bus_risks(bus, timing.buses[i], scenario.requirements.limit("buses", bus.name, "deadline_misses").has_value(),
                  risks);
  }
  return risks;
}

bool SystemDesign::holds() const { return std::ranges::all_of(loops, &LoopDesign::holds) && deadline_risks().empty(); }

}  // namespace attensim
