#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/io/text_file.hpp>
#include <attensim/scenario/matrix_field.hpp>
#include <attensim/scenario/matrix_file.hpp>
#include <attensim/scenario/values.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fstream>

namespace attensim {
namespace {

/// MATLAB's save -ascii writes text under the same extension.
bool starts_as_text(const std::filesystem::path& path) {
  std::string start(256, ' ');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start.find('\0') == std::string::npos && !start.starts_with("MATLAB");
}

std::string listed_names(const Variables& variables) {
  constexpr std::size_t most_listed = 40;
  std::vector<std::string> names(std::min(variables.names.size(), most_listed));
  std::transform(variables.names.begin(), variables.names.begin() + std::ssize(names), names.begin(), in_quotes);
  return names.empty() ? "none that can be read" : fmt::format("{}", fmt::join(names, ", "));
}

/// As pandas heads a table whose columns have no names.
bool starts_by_counting(const Matrix& table) {
  return table.rows() > 1 &&
         table.row(0).transpose() == Vector::LinSpaced(table.cols(), 0, static_cast<double>(table.cols() - 1));
}

/// Whether the first line has no decimal point, and each number after it has one.
bool only_first_line_is_whole(std::string_view text, Index later_numbers) {
  const std::string_view first = text.substr(0, text.find('\n'));
  return first.find('.') == std::string_view::npos && std::ranges::count(text, '.') == later_numbers;
}

bool holds_a_plant(const Variables& variables) {
  return (variables.find({"A", "a"}) && variables.find({"B", "b"})) ||
         (variables.find({"num"}) && variables.find({"den"}));
}

/// Its structs and objects that hold a plant.
std::vector<std::string> scopes_with_plants(const std::filesystem::path& path, const Variables& file) {
  constexpr std::size_t most_tried = 100;
  std::vector<std::string> found;
  for (const std::string& name : std::span(file.names).first(std::min(file.names.size(), most_tried))) try {
      if (holds_a_plant(open_variables(path, name).value())) found.push_back(name);
    } catch (const ValueError& error) {
      if (file.names.size() == 1 && std::string_view(error.what()).find("object") != std::string_view::npos) throw;
    }
  return found;
}

/// The file itself, or else its one struct or object that holds a plant.
std::string scope_of_plant(const std::filesystem::path& path, const Variables& file, const MatrixReader& reader) {
  const std::vector<std::string> found = scopes_with_plants(path, file);
  if (holds_a_plant(file)) {
    if (!found.empty())
      reader.warn(path.filename(),
                  fmt::format("its own variables are taken for the plant, and not {}, which 'name' can choose",
                              listed_with_and(found)));
    return "";
  }
  if (found.size() == 1) return found.front();
  throw ValueError(found.empty() ? "it has no A and B, and no struct or object with them; its variables are: " +
                                       listed_names(file)
                                 : fmt::format("{} each hold a plant; choose one with 'name'", listed_with_and(found)));
}

/// The keys that the plant's file stands for.
std::vector<Node> keys_from_file(const Field& field, const Node& plant, const MatrixReader& reader) try {
  const std::filesystem::path path = reader.folder() / field["file"].text();
  const std::optional<Variables> file = open_variables(path, "");
  if (!file) throw ValueError("only a MAT or NPZ file holds a whole plant; give one matrix as in 'A: {file: A.csv}'");
  const std::string scope = field["name"] ? field["name"].text() : scope_of_plant(path, *file, reader);
  const Variables variables = open_variables(path, scope).value();
  if (!holds_a_plant(variables))
    throw ValueError(fmt::format("{} has no A and B, but: {}", scope, listed_names(variables)));

  const Node& origin = *plant.find("file");
  std::vector<Node> keys;
  const bool has_matrices = variables.find({"A", "a"}).has_value();
  for (const std::string& key :
       has_matrices ? std::vector<std::string>{"A", "B", "C", "D"} : std::vector<std::string>{"num", "den"}) {
    const std::optional<std::string> name = variables.find({key, lowercase(key)});
    if (!name || plant.find(key) != nullptr) continue;
    // To measure every state is to have no C.
    if (const Matrix C = key == "C" ? variables.read(*name) : Matrix();
        C.size() > 0 && C.rows() == C.cols() && C.isIdentity(0))
      continue;
    Node variable = origin;
    std::tie(variable.key, variable.text) = std::pair("name", scope.empty() ? *name : scope + "." + *name);
    keys.push_back({Node::Kind::map, origin.line, origin.source, key, "", {origin, variable}});
  }
  return keys;
} catch (const ValueError& error) {
  field["file"].fail(fmt::format("{}: {}", (reader.folder() / field["file"].text()).string(), error.what()));
}

}  // namespace

std::optional<Variables> open_variables(const std::filesystem::path& path, std::string_view scope) {
  const std::string extension = lowercase(path.extension().string());
  if (extension != ".mat" && extension != ".npz") return std::nullopt;
  if (!std::filesystem::is_regular_file(path)) throw ValueError("there is no such file");
  if (extension == ".mat") return starts_as_text(path) ? std::nullopt : std::optional(open_mat(path, scope));
  if (!scope.empty()) throw ValueError(fmt::format("an NPZ file has no structs, so {} is none", in_quotes(scope)));
  return parse_npz(read_bytes(path));
}

void expand_plant_files(Node& root, const MatrixReader& reader) {
  for (const Field& loop : Field(root)["loops"].named_entries()) {
    if (!loop.is(Node::Kind::map) || !loop["plant"].is(Node::Kind::map) || !loop["plant"]["file"]) continue;
    auto& plant = const_cast<Node&>(*root.find("loops")->find(loop.key())->find("plant"));
    std::ranges::move(keys_from_file(loop["plant"], plant, reader), std::back_inserter(plant.children));
  }
}

Keys MatrixFile::keys_of(Source& source) {
  static const Registry<DecimalMark> marks{{"point", DecimalMark::point}, {"comma", DecimalMark::comma}};
  return Keys([&](Keys& keys) {
    keys.add("file", as::text(source.file), "A CSV, Matrix Market, NPY, NPZ or MAT file, relative to the scenario")
        .needed("plant.mat");
    keys.add("name", {[&](const Field& name) { source.variable = name.text(); }, {}, json_schema::text},
             "The variable in a MAT or NPZ file, such as A, sys.A or plants(2).A")
        .by_default("the matrix's key");
    keys.add("decimal", as::choice(source.mark, marks), "The decimal mark of a CSV file").by_default("whichever fits");
  });
}

Json MatrixFile::schema() {
  Source blank;
  return keys_of(blank).schema();
}

MatrixFile::MatrixFile(Field field, const std::filesystem::path& folder) : field_(std::move(field)) {
  keys_of(source_).read(field_);
  path_ = folder / source_.file;
}

void MatrixFile::fail(const std::string& cause) const { field_.fail(fmt::format("{}: {}", path_.string(), cause)); }

std::string MatrixFile::name() const {
  const std::string whole = source_.variable.value_or(field_.key());
  return whole.substr(whole.rfind('.') + 1);
}

std::optional<Variables> MatrixFile::neighbours() const {
  const std::string whole = source_.variable.value_or("");
  return checked([&] {
    return open_variables(path_, whole.substr(0, whole.find('.') == std::string::npos ? 0 : whole.rfind('.')));
  });
}

Reading MatrixFile::variable_among(const Variables& variables) const {
  constexpr std::array<std::string_view, 10> matrices{"a", "b", "c", "d", "e", "k", "p", "q", "r", "x0"};
  const std::string wanted = name();
  if (variables.find({wanted})) return {variables.read(wanted)};
  // MATLAB takes sys.a for sys.A.
  const auto in_any_case = std::ranges::find(variables.names, lowercase(wanted), lowercase);
  if (variables.is_model && in_any_case != variables.names.end()) return {variables.read(*in_any_case)};
  if (const std::string only = variables.names.size() == 1 && !source_.variable ? variables.names.front() : "";
      !only.empty() && (in_any_case != variables.names.end() || std::ranges::count(matrices, lowercase(only)) == 0))
    return {variables.read(only), fmt::format("its only variable, {}, is taken for {}", in_quotes(only), wanted)};
  throw ValueError(fmt::format("it has no variable {}; its variables are: {}",
                               in_quotes(source_.variable.value_or(wanted)), listed_names(variables)));
}

std::vector<Reading> MatrixFile::text_readings() const {
  const std::string text = read_text(path_);
  if (lowercase(text.substr(0, 14)) == "%%matrixmarket") return {{parse_matrix_market(text)}};
  if (text.find("# name: ") != text.rfind("# name: ") || text.find("# type: sparse") != std::string::npos)
    throw ValueError("it is in Octave's own text format; there, save with -v7");
  std::vector<Reading> found;
  for (const Matrix& table : parse_csv_matrix(text, source_.mark)) {
    const bool counts = starts_by_counting(table);
    const bool is_header = counts && only_first_line_is_whole(text, table.size() - table.cols());
    found.push_back({table, is_header ? "its first line is taken for a row, though it looks like a header" : ""});
    if (source_.mark == DecimalMark::unknown && commas_may_group_thousands(text))
      found.back().assumption = "its commas in quotes are taken to mark decimals, and not thousands";
    if (counts)
      found.push_back(
          {table.bottomRows(table.rows() - 1), "its first line is taken for a header that counts the columns", true});
  }
  return found;
}

std::vector<Reading> MatrixFile::readings() const try {
  return checked([&]() -> std::vector<Reading> {
    const std::string extension = lowercase(path_.extension().string());
    if (extension == ".npy") return {{parse_npy(read_bytes(path_))}};
    if (extension.starts_with(".xls")) throw ValueError("save the matrix alone, as NPY, CSV or MAT");
    const std::optional<Variables> variables = neighbours();
    return variables ? std::vector{variable_among(*variables)} : text_readings();
  });
} catch (const InputError& error) {
  if (!std::string_view(error.what()).starts_with(path_.string())) throw;
  field_.fail(error.what());
}

}  // namespace attensim
