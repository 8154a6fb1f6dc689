// One entry point for every parser that the project wrote. The first byte chooses; a parser may refuse its input, and
// must do nothing worse. scripts/fuzz.sh links it to libFuzzer, and the tests feed it seeded mutations.
#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/io/text_file.hpp>
#include <attensim/matrix/formats.hpp>
#include <attensim/matrix/mat_objects.hpp>
#include <attensim/scenario/candump.hpp>
#include <attensim/scenario/dbc.hpp>
#include <attensim/scenario/scenario.hpp>

#include <cstdlib>

namespace {

void require_usable(const attensim::Matrix& matrix) {
  if (matrix.size() == 0 || !matrix.allFinite()) std::abort();
}

void read_all(const attensim::Variables& variables) {
  for (const std::string& name : variables.names) require_usable(variables.read(name));
}

void read_objects(std::string_view bytes) {
  const attensim::MatObjects objects{std::string(bytes)};
  for (const auto& [name, class_name] : objects.classes()) {
    if (const auto model = objects.model_at({{name, {}}})) read_all(*model);
  }
  if (const auto model = objects.model_at(attensim::parse_steps("results.models{2}"))) read_all(*model);
}

void parse_as(char kind, std::string_view bytes) {
  using namespace attensim;
  if (kind == 'n') return require_usable(parse_npy(bytes));
  if (kind == 'z') return read_all(parse_npz(std::string(bytes)));
  if (kind == 'o') return read_objects(bytes);
  const std::string text = decode_text(bytes, "input");
  if (kind == 'm') require_usable(parse_matlab_text(text));
  if (kind == 'x') require_usable(parse_matrix_market(text));
  if (kind == 'd') parse_dbc(text, "input");
  if (kind == 'c') {
    for (const Matrix& reading : parse_csv_matrix(text, DecimalMark::unknown)) require_usable(reading);
  }
  if (kind == 'l') parse_candump(text, "input", "", never);
  // A scenario that names a file could name any on this machine, and an FMU would be run.
  const bool names_files =
      std::ranges::any_of(std::array{"file", "dbc", "fmu", "source", "replay"},
                          [&](const char* key) { return lowercase(text).find(key) != std::string::npos; });
  if (kind == 's' && !names_files) parse_scenario(text, "input");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  try {
    parse_as(static_cast<char>(data[0]), {reinterpret_cast<const char*>(data) + 1, size - 1});
  } catch (const attensim::InputError&) {
    return 0;
  } catch (const attensim::ValueError&) {
    return 0;
  }
  return 0;
}
