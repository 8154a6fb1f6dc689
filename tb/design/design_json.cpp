#include <attensim/design/system_design.hpp>
#include <attensim/scenario/write.hpp>

namespace attensim {
namespace {

void add_paper_bounds(Json& json, const PaperBounds& paper) {
  json["Q"] = paper.Q.size() > 0 ? matrix_json(paper.Q) : Json();
  json["lemma_residual"] = paper.residual;
  json["alpha_hat"] = paper.alpha_hat;
  json["c_hat"] = paper.c_hat;
  json["h_max"] = paper.h_max;
  json["c_bar"] = paper.c_bar;
  json["c_bar_single"] = paper.c_bar_single;
  for (const Hypothesis& hypothesis : paper.hypotheses)
    json["hypotheses"].push_back({{"statement", hypothesis.statement}, {"met", hypothesis.met}});
}

Json assessment_json(const Assessment& found) {
  Json json{{"poles", Json::array()}, {"tolerates_jitter", or_null(found.tolerates_jitter)}};
  for (const std::complex<double> pole : found.poles) json["poles"].push_back({pole.real(), pole.imag()});
  for (const auto& [name, value] : found.figures) {
    const bool is_whole = value && (name.ends_with("_ns") || name == "corners");
    json[name] = is_whole ? Json(std::llround(*value)) : or_null(value);
  }
  return json;
}

Json loop_design_json(const SystemDesign& system, std::size_t index) {
  const LoopSpec& loop = system.scenario.loops[index];
  const LoopDesign& design = system.loops[index];
  const LoopDelay& delay = system.timing.loops[index];
  constexpr std::array answers{"proven", "refuted", "unknown"};
  const LawConfig& law = loop.config.law;
  const Certificate& certificate = design.certificate;
  Json json;
  json["holds"] = design.holds;
  json["verdict"] = system.verdict(index);
  json["not_covered"] = design.not_covered;
  json["covers_plant"] = design.covers_plant;
  const std::optional<Robustness>& robustness = design.robustness;
  json["margin"] = {{"proven", robustness ? robustness->proven : 0},
                    {"breaks_at", robustness ? or_null(robustness->breaks_at) : Json()}};
  json["noise_gain"] = robustness ? or_null(robustness->noise_gain) : Json();
  json["advice"] = certificate.advice;
  json["certified"] = certificate.certified();
  json["certificate"] = answers.at(static_cast<std::size_t>(certificate.answer));
  json["gain"] = or_null(certificate.gain);
  json["gain_from_start"] = or_null(design.gain_from_start);
  json["delay_bound_ns"] = or_null(delay.total());
  json["delay_budget_ns"] = loop.config.placement.delay_budget;
  json["delay_stages_ns"] = {{"sample_bus", or_null(delay.sample_bus)},
                             {"cpu", or_null(delay.cpu)},
                             {"command_bus", or_null(delay.command_bus)},
                             {"nodes", delay.nodes}};
  json["execution_bound_ns"] = or_null(delay.execution);
  json["witness"] = certificate.certified() || certificate.proven_level ? matrix_json(certificate.witness) : Json();
  json["contraction"] = law.plan || (law.tracking && law.K.size() == 0) ? Json() : Json(certificate.contraction);
  json["counterexample"] = certificate.counterexample.size() > 0 ? vector_json(certificate.counterexample) : Json();
  json["proven_level"] = or_null(certificate.proven_level);
  json["K"] = matrix_json(law.K);
  json["P"] = matrix_json(law.P);
  json["beta"] = law.beta;
  json["intervals_ns"] = law.intervals;
  json["rates"] = law.rates;
  if (const OperatingPoint& rest = loop.config.plant.rest; loop.config.plant.physics && loop.physics.has_model) {
    Json states = Json::array();
    for (const Index state : loop.physics.model_states) states.push_back(loop.config.plant.names.state(state));
    json["linearisation"] = {{"x", vector_json(rest.x)},      {"u", vector_json(rest.u)},
                             {"states", std::move(states)},   {"A", matrix_json(law.model.A)},
                             {"B", matrix_json(law.model.B)}, {"C", matrix_json(loop.physics.model_C)}};
  }
  if (design.assessment) json["assessment"] = assessment_json(*design.assessment);
  if (!law.plan && !law.tracking) add_paper_bounds(json, certificate.paper);
  return json;
}

Json resource_json(const ResourceBounds& resource, const char* entries_key) {
  Json json;
  json["load_bound"] = resource.load;
  json["no_analysis"] = resource.obstacle.empty() ? Json() : Json(resource.obstacle);
  Json& entries = json[entries_key] = Json::object();
  for (const ResponseBound& entry : resource.entries) {
    add_member(entries, entry.name,
               {{"response_bound_ns", or_null(entry.response)}, {"meets_deadline", entry.meets_deadline()}});
  }
  return json;
}

}  // namespace

Json design_json(const SystemDesign& design) {
  const Scenario& scenario = design.scenario;
  Json json;
  json["version"] = Scenario::version;
  json["holds"] = design.holds();
  json["remarks"] = design.remarks();
  for (const char* section : {"loops", "cpus", "buses"}) json[section] = Json::object();
  for (std::size_t i = 0; i < scenario.loops.size(); ++i) {
    add_member(json["loops"], scenario.loops[i].config.name, loop_design_json(design, i));
  }
  for (std::size_t i = 0; i < scenario.cpus.size(); ++i)
    add_member(json["cpus"], scenario.cpus[i].name, resource_json(design.timing.cpus[i], "tasks"));
  for (std::size_t i = 0; i < scenario.buses.size(); ++i)
    add_member(json["buses"], scenario.buses[i].name, resource_json(design.timing.buses[i], "messages"));
  return json;
}

}  // namespace attensim
