#include <attensim/io/embedded.hpp>
#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/target/c_name.hpp>
#include <attensim/target/c_text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

namespace attensim {
namespace {

const SourceFiles& all_core_files() {
  static const SourceFiles all = [] {
    SourceFiles files;
    for (const auto& [path, content] : embedded_files()) {
      if (path.find("/c99/") != std::string_view::npos) files.emplace(path.substr(path.rfind('/') + 1), content);
    }
    return files;
  }();
  return all;
}

void add_with_headers(const std::string& name, SourceFiles& files) {
  constexpr std::string_view directive = "#include \"";
  const auto source = all_core_files().find(name);
  if (source == all_core_files().end() || !files.insert(*source).second) return;
  for (std::string_view line : split(source->second, '\n')) {
    if (!line.starts_with(directive)) continue;
    line.remove_prefix(directive.size());
    add_with_headers(std::string(line.substr(0, line.find('"'))), files);
  }
}

}  // namespace

std::string uppercase(std::string text) {
  for (char& letter : text) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  return text;
}

std::string fingerprint(std::string_view text) {
  std::uint32_t hash = 0x811c9dc5U;
  for (const unsigned char byte : text) hash = (hash ^ byte) * 0x01000193U;
  return fmt::format("{:08x}", hash);
}

CText::CText(const std::string& loop, Precision precision) : loop_(loop), name_(c_name(loop)), precision_(precision) {}

std::string CText::fill(const std::string& file, std::map<std::string, std::string> values) const {
  values.insert({{"name", name_}, {"NAME", uppercase(name_)}, {"real", real_name()}});
  std::string text(embedded_files().at("tb/target/templates/" + file));
  for (const auto& [key, value] : values) text = replaced(text, fmt::format("@{}@", key), value);
  return text;
}

std::string CText::literal(double value) const {
  const bool single = precision_ == Precision::float32;
  std::string text = single ? fmt::format("{}", static_cast<float>(value)) : fmt::format("{}", value);
  if (text.find_first_of(".e") == std::string::npos) text += ".0";
  return single ? text + "F" : text;
}

std::string CText::literals(const Matrix& values, std::string_view line_break) const {
  std::string text;
  for (Index i = 0; i < values.size(); ++i)
    text += fmt::format("{}{}{}", i == 0 ? "" : ",", i == 0 ? "" : i % 4 == 0 ? line_break : " ", literal(values(i)));
  return text;
}

std::string CText::literals(const std::vector<double>& values) const {
  return literals(Eigen::Map<const Vector>(values.data(), std::ssize(values)));
}

std::string CText::literals(const std::vector<Nanoseconds>& times) {
  return fmt::format("{}LL", fmt::join(times, "LL, "));
}

void CText::require_range(std::span<const CoreStruct> structs) const {
  const double largest = largest_real(precision_);
  for (const CoreStruct& part : structs) {
    for (const auto& [member, value] : part.members) {
      const Matrix* table = std::get_if<Matrix>(&value);
      const double* number = std::get_if<double>(&value);
      if (table != nullptr ? (table->array().abs() <= largest).all()
                           : number == nullptr || std::abs(*number) <= largest)
        continue;
      throw InputError(fmt::format(
          "loop {}: its table of {} is out of the range of its numbers; use 'precision: double', or rescale the model",
          loop_, member));
    }
  }
}

std::string CText::includes(std::span<const CoreStruct> structs) {
  std::set<std::string> lines;
  for (const CoreStruct& part : structs) lines.insert(fmt::format("#include \"attn_{}.h\"\n", part.core));
  return fmt::format("{}", fmt::join(lines, ""));
}

std::string CText::definitions(std::span<const CoreStruct> structs) const {
  std::string text;
  for (const CoreStruct& part : structs) {
    std::string fields;
    for (const auto& [member, value] : part.members) {
      // No loop's name starts with attn.
      const std::string array = part.name == "law" ? member : fmt::format("attn_{}_{}", part.name, member);
      std::string field = "0";
      if (const Matrix* table = std::get_if<Matrix>(&value); table != nullptr && table->size() > 0) {
        text += fmt::format("static const attn_real {}[{} * {}] = {{\n    {}}};\n\n", field = array, table->rows(),
                            table->cols(), literals(*table, "\n    "));
      }
      if (const auto* times = std::get_if<std::vector<long long>>(&value)) {
        text += fmt::format("static const long long {}[] = {{{}}};\n\n", field = array,
                            literals(std::vector<Nanoseconds>(times->begin(), times->end())));
      }
      if (const int* count = std::get_if<int>(&value)) field = std::to_string(*count);
      if (const Nanoseconds* time = std::get_if<Nanoseconds>(&value)) field = fmt::format("{}LL", *time);
      if (const double* number = std::get_if<double>(&value)) field = literal(*number);
      if (const auto* expression = std::get_if<const char*>(&value)) field = *expression;
      fields += fmt::format("    {},{}\n", field, field == array ? "" : fmt::format(" /* {} */", member));
    }
    text += fmt::format("static const {} {} = {{\n{}}};\n\n", part.type, part.name, fields);
  }
  return text;
}

SourceFiles CText::core_files(const std::vector<std::string>& cores) const {
  SourceFiles files;
  add_with_headers("attn_law.h", files);
  for (const std::string& core : cores) {
    for (const char* extension : {"h", "c"}) add_with_headers(fmt::format("attn_{}.{}", core, extension), files);
  }
  files["attn_config.h"] = fill("config.h.in", {{"directive", precision_ == Precision::float32 ? "define" : "undef"},
                                                {"core", core_fingerprint()}});
  return files;
}

std::string CText::core_fingerprint() const {
  std::string text = real_name();
  for (const auto& [file, content] : all_core_files()) text += content;
  return fingerprint(text);
}

}  // namespace attensim
