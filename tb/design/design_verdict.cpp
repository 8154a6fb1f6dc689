#include <attensim/control/law_tables.hpp>
#include <attensim/design/system_design.hpp>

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

std::optional<std::string> law_fault(const LoopSpec& loop, const Certificate& certificate) {
  if (certificate.answer == Certificate::Answer::refuted)
    return "is not certified, and is refuted: there is a state for which the law has no input";
  if (certificate.proven_level) {
    const double start = norm_inf(loop.config.law.P * loop.config.plant.x0);
    return fmt::format("is not certified for every state, but x0, with V = {:.4g}, is {} the part that is", start,
                       start <= *certificate.proven_level ? "inside" : "outside");
  }
  if (!certificate.certified()) return "is not certified: whether the law has an input for every state is unknown";
  if (loop.goals.gain > 0 && !(certificate.gain && *certificate.gain <= loop.goals.gain))
    return fmt::format("cannot be shown to meet the required gain of {:.4g}", loop.goals.gain);
  return std::nullopt;
}

std::string unbounded_link(const SystemDesign& design, const LoopSpec& loop, const LoopDelay& delay) {
  const auto explains = [](const ResourceBounds& resource) { return !resource.obstacle.empty() || resource.load > 1; };
  const ResourceBounds none;
  const ResourceBounds& cpu = loop.cpu.empty() ? none : bounds_of(design.scenario.cpus, design.timing.cpus, loop.cpu);
  const ResourceBounds& bus = loop.bus.empty() ? none : bounds_of(design.scenario.buses, design.timing.buses, loop.bus);
  // A stage without a bound takes the bounds of the others with it, so the blame goes to one that has a cause.
  if (!delay.cpu && (explains(cpu) || (delay.sample_bus && !explains(bus))))
    return fmt::format("cpu {}: {}", loop.cpu, why_unbounded(cpu));
  return fmt::format("bus {}: {}", loop.bus, why_unbounded(bus));
}

std::optional<std::string> platform_fault(const SystemDesign& design, std::size_t index) {
  const LoopSpec& loop = design.scenario.loops[index];
  const Placement& placement = loop.config.placement;
  const LoopDelay& delay = design.timing.loops[index];
  if (!delay.total()) return unbounded_link(design, loop, delay);
  if (*delay.total() > 0 && placement.compensation == Compensation::none) {
    return fmt::format("'compensation: none', which leaves a delay of up to {} uncompensated",
                       format_time(*delay.total()));
  }
  if (*delay.total() > placement.delay_budget) {
    const Nanoseconds bus = *delay.sample_bus + *delay.command_bus;
    const bool is_cpu = *delay.cpu >= bus;
    return fmt::format(
        "{}, which takes up to {} of a delay of up to {}; {} is {}", is_cpu ? "cpu " + loop.cpu : "bus " + loop.bus,
        format_time(is_cpu ? *delay.cpu : bus), format_time(*delay.total()),
        placement.delay_budget == loop.config.law.intervals.front() ? "the shortest interval" : "the budget",
        format_time(placement.delay_budget));
  }
  if (*delay.sample_bus >= Nanoseconds{1} << 32U)
    return fmt::format("bus {}, where a sample can wait longer than the 4.29 s that its time stamp spans", loop.bus);
  if (loses_frames(design.scenario.bus_of(loop)))
    return fmt::format("bus {}, which loses frames: each loss holds the old input for another {}", loop.bus,
                       format_time(placement.watchdog));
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

std::string promise(const LoopSpec& loop, const Certificate& certificate, const LoopDelay& delay) {
  std::string text = fmt::format("keeps rate {:.6g} 1/s", guaranteed_rate(loop.config.law));
  if (certificate.gain) text += fmt::format(" and gain {:.4g}", *certificate.gain);
  if (loop.is_disturbed_throughout() || !loop.config.plant.kicks.empty()) text += " for the nominal plant";
  if (loop.is_ideal()) return text;
  return text + fmt::format(" on this platform: its delay is at most {}, and its budget {}",
                            format_time(*delay.total()), format_time(loop.config.placement.delay_budget));
}

template <class Spec>
void add_risks(std::string_view kind, const std::vector<Spec>& specs, const std::vector<ResourceBounds>& bounds,
               std::vector<std::string>& risks) {
  for (std::size_t i = 0; i < specs.size(); ++i) {
    for (const ResponseBound& entry : bounds[i].entries) {
      if (entry.soft || entry.meets_deadline()) continue;
      risks.push_back(fmt::format(
          "On {} {}, {} may miss its deadline: {}.", kind, specs[i].name, entry.name,
          entry.response ? "its response is up to " + format_time(*entry.response) : why_unbounded(bounds[i])));
    }
  }
}

}  // namespace

bool survives_float(const LawConfig& law, const Certificate& certificate) {
  return certificate.rounding_tolerance >= LawTables(law, {}, Precision::float32).law().rounding;
}

void give_verdicts(SystemDesign& design) {
  for (std::size_t i = 0; i < design.loops.size(); ++i) {
    const LoopSpec& spec = design.scenario.loops[i];
    LoopDesign& loop = design.loops[i];
    std::optional<std::string> fault = law_fault(spec, loop.certificate);
    if (const auto link = fault ? std::nullopt : platform_fault(design, i))
      fault = "is not proven to keep its rate on this platform. The link that breaks it is " + *link;
    loop.holds = !fault;
    loop.verdict = fmt::format("Loop {} {}.", spec.config.name,
                               fault ? *fault : promise(spec, loop.certificate, design.timing.loops[i]));
  }
}

std::vector<std::string> SystemDesign::deadline_risks() const {
  std::vector<std::string> risks;
  add_risks("cpu", scenario.cpus, timing.cpus, risks);
  add_risks("bus", scenario.buses, timing.buses, risks);
  return risks;
}

bool SystemDesign::holds() const { return std::ranges::all_of(loops, &LoopDesign::holds) && deadline_risks().empty(); }

}  // namespace attensim
