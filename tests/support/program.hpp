#pragma once

#include <attensim/io/json.hpp>

#include <boost/test/unit_test.hpp>

#include <filesystem>
#include <map>
#include <string>
#include <vector>

// Drives the built program as a user would.
namespace attensim::test {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

/// A new path in a folder that is removed when the test ends.
fs::path scratch(const std::string& name);
fs::path scratch_file(const std::string& name, const std::string& content);
fs::path source_path(const std::string& relative);
fs::path example(const std::string& name);
/// The pendulum example without its uncertainty, which is quick to design.
inline fs::path paper_pendulum() { return source_path("tests/release/runs/pendulum.yaml"); }
/// Skips the test where the reference folder is absent.
fs::path reference(const std::string& relative);
std::string slurp(const fs::path& path);

struct Outcome {
  int status;
  std::string out;
  std::string err;
};

Outcome execute(const Words& command);
Outcome program(Words arguments);

struct CsvRow {
  std::map<std::string, std::string> cells;
  [[nodiscard]] const std::string& operator[](const std::string& column) const { return cells.at(column); }
  [[nodiscard]] std::int64_t integer(const std::string& column) const { return std::stoll(cells.at(column)); }
  [[nodiscard]] double real(const std::string& column) const { return std::strtod(cells.at(column).c_str(), nullptr); }
};

std::vector<CsvRow> read_csv(const fs::path& path);

/// `attensim run`, which must finish.
struct Run : Outcome {
  explicit Run(const fs::path& scenario, const Words& overrides = {}, const std::string& traces = "csv");

  [[nodiscard]] std::vector<CsvRow> table(const std::string& file) const { return read_csv(folder / file); }
  [[nodiscard]] Json json(const std::string& file) const { return Json::parse(slurp(folder / file)); }
  /// A number in summary.json, by JSON pointer.
  [[nodiscard]] double total(const std::string& pointer) const {
    return json("summary.json").at(Json::json_pointer(pointer));
  }

  fs::path folder;
};

/// Overrides for the reactor examples.
inline std::string of_plant(const std::string& assignment) { return "loops.reactor.plant." + assignment; }
inline std::string of_controller(const std::string& assignment) { return "loops.reactor.controller." + assignment; }
inline std::string of_platform(const std::string& assignment) { return "loops.reactor.platform." + assignment; }

boost::test_tools::predicate_result mentions(const std::string& text, const std::string& part);
/// The independent audit finds no fault.
boost::test_tools::predicate_result passes_audit(const Run& run);

/// Checks every response of a run against its bound. Returns how many have one, and how many of those reach it.
std::pair<int, int> check_against_bounds(const Run& run, const char* section, const char* kind);
/// The largest |x(t)| exp(rate t) / |x(0)| of a loop's trace, down to the end of float's range.
double gain_reached(const Run& run, const std::string& loop, double rate);

}  // namespace attensim::test
