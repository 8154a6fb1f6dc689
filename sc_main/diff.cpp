#include "commands.hpp"

#include <attensim/io/errors.hpp>
#include <attensim/trace/diff.hpp>

#include <fmt/format.h>

namespace attensim::cli {

Action define_diff(CLI::App& command) {
  struct Options {
    std::filesystem::path first;
    std::filesystem::path other;
    std::string tolerance = "0";
  };
  const auto options = std::make_shared<Options>();
  command.description("Compare the timing traces of two runs and show where they first differ");
  command.add_option("FIRST", options->first, "A run's folder")->required()->type_name("");
  command.add_option("SECOND", options->other, "Another run's folder")->required()->type_name("");
  command.add_option("--tolerance", options->tolerance, "How far apart two times may be (default: 0)")
      ->type_name("TIME");
  command.footer("Example:\n  attensim diff golden runs/today --tolerance 10us");

  return [options] {
    Nanoseconds tolerance = 0;
    try {
      tolerance = parse_time(options->tolerance);
    } catch (const ValueError& error) {
      throw InputError(fmt::format("--tolerance: {}", error.what()));
    }
    const TraceComparison comparison = compare_traces(options->first, options->other, tolerance);
    fmt::print("{}", comparison.text);
    return comparison.same ? ExitStatus::holds : ExitStatus::answer_is_no;
  };
}

}  // namespace attensim::cli
