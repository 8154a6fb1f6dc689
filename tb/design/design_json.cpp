#include <attensim/design/system_design.hpp>
#include <attensim/scenario/write.hpp>

namespace attensim {
namespace {

Json loop_design_json(const LoopSpec& loop, const LoopDesign& design) {
  constexpr std::array answers{"proven", "refuted", "unknown"};
  const LawConfig& law = loop.config.law;
  const Certificate& certificate = design.certificate;
  const PaperBounds& paper = certificate.paper;
  Json json;
  json["holds"] = design.holds;
  json["verdict"] = design.verdict;
  json["advice"] = certificate.advice;
  json["certified"] = certificate.certified();
  json["certificate"] = answers.at(static_cast<std::size_t>(certificate.answer));
  json["gain"] = or_null(certificate.gain);
  json["witness"] = certificate.certified() || certificate.proven_level ? matrix_json(certificate.witness) : Json();
  json["contraction"] = certificate.contraction;
  json["counterexample"] = certificate.counterexample.size() > 0 ? vector_json(certificate.counterexample) : Json();
  json["proven_level"] = or_null(certificate.proven_level);
  json["K"] = matrix_json(law.K);
  json["P"] = matrix_json(law.P);
  json["beta"] = law.beta;
  json["intervals_ns"] = law.intervals;
  json["rates"] = law.rates;
  json["Q"] = paper.Q.size() > 0 ? matrix_json(paper.Q) : Json();
  json["lemma_residual"] = paper.residual;
  json["alpha_hat"] = paper.alpha_hat;
  json["c_hat"] = paper.c_hat;
  json["h_max"] = paper.h_max;
  json["c_bar"] = paper.c_bar;
  json["c_bar_single"] = paper.c_bar_single;
  for (const Hypothesis& hypothesis : paper.hypotheses)
    json["hypotheses"].push_back({{"statement", hypothesis.statement}, {"met", hypothesis.met}});
  return json;
}

}  // namespace

Json design_json(const SystemDesign& design) {
  const Scenario& scenario = design.scenario;
  Json json;
  json["version"] = Scenario::version;
  json["holds"] = design.holds();
  for (const char* section : {"loops", "cpus", "buses"}) json[section] = Json::object();
  for (std::size_t i = 0; i < scenario.loops.size(); ++i) {
    add_member(json["loops"], scenario.loops[i].config.name, loop_design_json(scenario.loops[i], design.loops[i]));
  }
  return json;
}

}  // namespace attensim
