#include <attensim/design/system_design.hpp>
#include <attensim/io/text.hpp>
#include <attensim/robust/digits.hpp>
#include <attensim/robust/envelope_plan.hpp>
#include <attensim/synthesis/proofs.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace attensim {
namespace {

std::string matrix_text(std::string_view name, const Matrix& matrix) {
  constexpr Index most_shown = 12;
  if (matrix.rows() > most_shown || matrix.cols() > most_shown)
    return fmt::format("  {} is {} by {}; --json prints it\n", name, matrix.rows(), matrix.cols());
  std::string text;
  for (Index i = 0; i < matrix.rows(); ++i) {
    const Vector row = matrix.row(i);
    text += fmt::format("  {:<3} {:>14.8g}\n", i == 0 ? fmt::format("{} =", name) : "", fmt::join(row, " "));
  }
  return text;
}

std::string advice_text(const Certificate& certificate) {
  std::string text;
  for (const std::string& advice : certificate.advice) text += fmt::format("  {}\n", advice);
  return text;
}

std::string law_text(const LawConfig& law) {
  std::vector<std::string> intervals;
  std::ranges::transform(law.intervals, std::back_inserter(intervals), format_time);
  std::string text = fmt::format("\nLaw: {}\n  intervals: {}\n", law.name, fmt::join(intervals, ", "));
  if (law.tracking && law.method == Method::sampled) {
    for (const Matrix& K : law.tracking->gains) text += matrix_text("K", K);
  }
  if (law.tracking && !law.tracking->observer.empty()) {
    text +=
        fmt::format("  The observer estimates {}. After {}, its gain is:\n",
                    counted(law.tracking->offsets.cols(), "offset"), format_time(law.tracking->observer.front().gap)) +
        matrix_text("L", law.tracking->observer.front().L);
  }
  if (law.K.size() == 0 && law.tracking) return text;
  if (traits_of(law).is_anytime()) text += fmt::format("  rates: {:.6g} 1/s\n", fmt::join(law.rates, ", "));
  text += fmt::format("  beta: {:.6g}\n", law.beta) + matrix_text("K", law.K);
  return law.plan ? text : text + matrix_text("P", law.P);
}

std::string poles_text(const std::vector<std::complex<double>>& poles) {
  std::vector<std::string> all;
  for (const std::complex<double> pole : poles) {
    if (pole.imag() >= 0 && std::abs(pole) > 1e-9) all.push_back(mode_text(pole));
  }
  return all.empty() ? ""
                     : fmt::format("\nPoles of the sampled loop on the model, but for those at 0:\n  {}\n",
                                   fmt::join(all, ", "));
}

std::string margin_text(const Robustness& found) {
  return fmt::format(
      "\nMargin, as the error in each entry of A and B:\n  proven to come to rest: {}\n  found to grow: {}\n",
      percent(found.proven), found.breaks_at ? percent(*found.breaks_at) : "at no error that was tried");
}

std::string noise_text(const Robustness& found) {
  if (!found.noise_gain) return "Sensor noise: in trials, it made the state grow without bound\n";
  return fmt::format("Sensor noise: in trials, the RMS of the state is {} times its standard deviation\n",
                     *found.noise_gain);
}

std::string choices_text(const LoopConfig& loop) {
  std::string text;
  for (const std::string& choice : loop.law.plan ? loop.law.plan->choices : std::vector<std::string>{})
    text += fmt::format("note: loop {}: {}\n", loop.name, choice);
  return text;
}

/// Empty unless a certified loop was found to break at a small error.
std::string fragility_text(const LoopConfig& loop, const LoopDesign& design) {
  constexpr double usual_error = 0.05;
  const double breaks_at = design.robustness ? design.robustness->breaks_at.value_or(1) : 1;
  if (breaks_at >= usual_error || !design.certificate.certified() || design.assessment) return {};
  const LawTraits::Promise could = kind_named(loop.law.name, Method::sampled).traits.promise;
  const char* besides = loop.law.plan                           ? ""
                        : could == LawTraits::Promise::envelope ? ", with no 'K', 'P' or 'method: paper'"
                                                                : ", with 'law: sampled' and no 'K'";
  return fmt::format(
      "warning: loop {} has a margin under 5%: its state grows with the entries of A and B off by {}. To have it "
      "designed for a wrong model, give its plant 'uncertainty: 5%'{}.\n",
      loop.name, percent(breaks_at), besides);
}

std::string certificate_text(const Certificate& certificate) {
  if (certificate.answer == Certificate::Answer::refuted) {
    return fmt::format("\nCertificate: refuted. This is a state {}:\n", certificate.refutation) +
           matrix_text("x", certificate.counterexample.transpose());
  }
  if (!certificate.certified() && !certificate.proven_level)
    return "\nCertificate: unknown. Neither a witness gain nor a counterexample was found.\n";
  return fmt::format("\nCertificate: {}. The witness gain u = W x takes V to at most {:.9g} times its bound:\n",
                     certificate.certified() ? "proven" : "unknown, as the inputs saturate", certificate.contraction) +
         matrix_text("W", certificate.witness);
}

std::string paper_text(const LawConfig& law, const PaperBounds& paper) {
  std::string text = fmt::format(
      "\nThe paper's conditions, which are sufficient and not necessary:\n"
      "  alpha_hat = {:.7g} 1/s, c_hat = {:.7g}, h_max = {:.7g} ms\n"
      "  c_bar = {:.7g}, or {:.7g} from the longest interval alone\n"
      "  P (A + B K) = Q P holds to {:.1e}\n",
      paper.alpha_hat, paper.c_hat, 1e3 * paper.h_max, paper.c_bar, paper.c_bar_single, paper.residual);
  if (paper.Q.size() > 0) text += matrix_text("Q", paper.Q);
  text += fmt::format("  Hypotheses of the {} theorem:\n", traits_of(law).is_anytime() ? "AAC" : "MAC");
  for (const Hypothesis& hypothesis : paper.hypotheses)
    text += fmt::format("    {:<8} {}\n", hypothesis.met ? "met" : "not met", hypothesis.statement);
  return text;
}

std::string bound_text(analysis::Bound bound) { return bound ? format_time(*bound) : "unbounded"; }

std::string delay_text(const LoopDelay& delay) {
  return fmt::format(
             "\nWorst-case delay: {}\n  sample on the bus: {}\n  CPU: {}, of which the job itself {}\n  command on the "
             "bus: "
             "{}\n",
             bound_text(delay.total()), bound_text(delay.sample_bus), bound_text(delay.cpu),
             bound_text(delay.execution), bound_text(delay.command_bus)) +
         (delay.nodes > 0 ? fmt::format("  in sensor and actuator: {}\n", format_time(delay.nodes)) : "") +
         (delay.clocks > 0 ? fmt::format("  room for the clocks: {}\n", format_time(delay.clocks)) : "");
}

std::string resource_text(const std::string& title, const ResourceBounds& resource) {
  std::string text = fmt::format("\n== {} ==\n\nWorst-case load: {:.1f}%\n", title, 100 * resource.load);
  if (!resource.obstacle.empty())
    text += fmt::format("No analysis applies where a bound is missing: {}.\n", resource.obstacle);
  std::size_t width = 4;
  for (const ResponseBound& entry : resource.entries) width = std::max(width, entry.name.size());
  text += fmt::format("  {:<{}}  {:>14}  {:>12}\n", "name", width, "worst response", "must be in");
  for (const ResponseBound& entry : resource.entries) {
    const bool has_deadline = entry.deadline != never;
    text += fmt::format("  {:<{}}  {:>14}  {:>12}{}\n", entry.name, width, bound_text(entry.response),
                        has_deadline ? format_time(entry.deadline) : "-",
                        entry.overflows                           ? "  may be dropped from a full queue"
                        : entry.meets_deadline() || !has_deadline ? ""
                        : entry.soft                              ? "  may miss (soft)"
                                                                  : "  may miss");
  }
  return text;
}

}  // namespace

std::string design_text(const SystemDesign& design) {
  std::string verdicts;
  std::string details;
  for (std::size_t i = 0; i < design.loops.size(); ++i) {
    const LoopConfig& config = design.scenario.loops[i].config;
    const Certificate& certificate = design.loops[i].certificate;
    verdicts += design.verdict(i) + "\n" + advice_text(certificate) + choices_text(config) +
                fragility_text(config, design.loops[i]);
    details += fmt::format("\n== loop {} ==\n", config.name);
    if (config.plant.physics && design.scenario.loops[i].physics.has_model)
      details += "\nThe linear model:\n" + matrix_text("A", config.law.model.A) + matrix_text("B", config.law.model.B);
    details += law_text(config.law);
    const std::optional<Assessment>& assessment = design.loops[i].assessment;
    if (assessment) details += poles_text(assessment->poles);
    if (const auto& robustness = design.loops[i].robustness; robustness && !(assessment && assessment->poles.empty()))
      details += margin_text(*robustness) + (assessment ? "" : noise_text(*robustness));
    if (traits_of(config.law).promise == LawTraits::Promise::decay_of_v)
      details += certificate_text(certificate) + paper_text(config.law, certificate.paper);
    if (!design.scenario.loops[i].is_ideal()) details += delay_text(design.timing.loops[i]);
  }
  if (design.loops.empty() && design.holds())
    verdicts = "Every task and message meets its deadline, unless that is soft.\n";
  for (const std::string& remark : design.remarks()) verdicts += remark + "\n";
  for (std::size_t i = 0; i < design.timing.cpus.size(); ++i)
    details += resource_text("cpu " + design.scenario.cpus[i].name, design.timing.cpus[i]);
  for (std::size_t i = 0; i < design.timing.buses.size(); ++i)
    details += resource_text("bus " + design.scenario.buses[i].name, design.timing.buses[i]);
  return verdicts + details;
}

std::string design_warnings(const SystemDesign& design) {
  std::string text;
  for (std::size_t i = 0; i < design.loops.size(); ++i) {
    const LoopDesign& loop = design.loops[i];
    if (!loop.holds) text += fmt::format("warning: {}\n{}", design.verdict(i), advice_text(loop.certificate));
    text += choices_text(design.scenario.loops[i].config) + fragility_text(design.scenario.loops[i].config, loop);
  }
  return text;
}

}  // namespace attensim
