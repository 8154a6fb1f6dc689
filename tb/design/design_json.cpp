#include <attensim/design/system_design.hpp>
#include <attensim/scenario/write.hpp>

namespace attensim {

Json design_json(const SystemDesign& design) {
  Json json;
  json["version"] = Scenario::version;
  for (const char* section : {"loops", "cpus", "buses"}) json[section] = Json::object();
  for (const LoopSpec& loop : design.scenario.loops) {
    const LawConfig& law = loop.config.law;
    Json& entry = json["loops"][loop.config.name];
    entry["K"] = matrix_json(law.K);
    entry["P"] = matrix_json(law.P);
    entry["beta"] = law.beta;
    entry["intervals_ns"] = law.intervals;
  }
  return json;
}

}  // namespace attensim
