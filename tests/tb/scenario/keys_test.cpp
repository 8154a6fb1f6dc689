#include "support/program.hpp"

#include <attensim/io/errors.hpp>
#include <attensim/scenario/values.hpp>

using namespace attensim;
using namespace attensim::test;

namespace {

struct Pump {
  Nanoseconds warm_up = 0;
  Nanoseconds cycle = 0;
  double duty = 0.25;
};

Keys keys_of(Pump& pump) {
  return Keys([&](Keys& keys) {
    keys.add("warm_up", as::time(pump.warm_up), "Before it pumps")
        .by_default("two cycles", [&] { pump.warm_up = 2 * pump.cycle; })
        .read_last();
    keys.add("cycle", as::positive_time(pump.cycle), "One stroke").needed("1 s");
    keys.add("duty", as::share(pump.duty), "Of a cycle");
  });
}

std::string rewritten(const std::string& text) {
  const Node document = parse_document(text, "pump.yaml");
  Pump pump;
  try {
    keys_of(pump).read(Field(document));
  } catch (const InputError& error) {
    return error.what();
  }
  return keys_of(pump).write().dump();
}

}  // namespace

BOOST_AUTO_TEST_SUITE(declared_keys)

BOOST_AUTO_TEST_CASE(a_declaration_reads_and_writes_in_its_own_order) {
  BOOST_TEST(rewritten("{Duty: 50%, cycle: 0.002, warm_up: 1}") == R"({"warm_up":"1 s","cycle":"2 ms","duty":0.5})");
  BOOST_TEST(rewritten("{cycle: 2 ms, duty: null}") == R"({"warm_up":"4 ms","cycle":"2 ms","duty":0.25})");
}

BOOST_AUTO_TEST_CASE(a_declaration_refuses_unknown_repeated_and_missing_keys) {
  BOOST_TEST(rewritten("cycel: 1") == "pump.yaml:1: cycel: unknown key; did you mean 'cycle'?");
  BOOST_TEST(rewritten("cycle: 1\nCycle: 2") == "pump.yaml:2: Cycle: the key is repeated; it is also on line 1");
  BOOST_TEST(rewritten("duty: 1") == "pump.yaml:1: cycle: this key is needed, as in 'cycle: 1 s'");
}

BOOST_AUTO_TEST_CASE(a_declaration_gives_help_and_defaults) {
  Pump blank;
  const Json keys = keys_of(blank).schema().at("properties");
  BOOST_TEST(keys.at("duty").at("default").get<double>() == 0.25);
  BOOST_TEST(keys.at("warm_up").at("description").get<std::string>() == "Before it pumps. Default: two cycles.");
  BOOST_TEST(!keys.at("warm_up").contains("default"));
  BOOST_TEST(!keys.at("cycle").contains("default"));
}

BOOST_AUTO_TEST_SUITE_END()
