#include <attensim/scenario/declarations.hpp>
#include <attensim/scenario/schema.hpp>

namespace attensim {

Json scenario_schema() {
  Scenario blank;
  const Origin nowhere;
  const Keys root([&](Keys& keys) { declare_scenario(keys, blank, nowhere); });
  return json_schema::document("attensim scenario", root.schema());
}

}  // namespace attensim
