#include <attensim/io/embedded.hpp>
#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/target/c_export.hpp>
#include <attensim/target/c_name.hpp>

#include <attn_dense.h>
#include <fmt/format.h>

#include <algorithm>
#include <cctype>

namespace attensim {
namespace {

std::string uppercase(std::string text) {
  for (char& letter : text) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  return text;
}

/// FNV-1a in 32 bits, as hexadecimal digits.
std::string fingerprint(std::string_view text) {
  std::uint32_t hash = 0x811c9dc5U;
  for (const unsigned char byte : text) hash = (hash ^ byte) * 0x01000193U;
  return fmt::format("{:08x}", hash);
}

SourceFiles core_files() {
  SourceFiles files;
  for (const auto& [path, content] : embedded_files()) {
    if (path.find("/c99/") != std::string_view::npos) files.emplace(path.substr(path.rfind('/') + 1), content);
  }
  return files;
}

}  // namespace

CExport::CExport(const std::string& loop, const LawConfig& config, const LawContext& context, Precision precision)
    : name_(c_name(loop)),
      config_(config),
      context_(context),
      precision_(precision),
      core_(kind_of(config).core(config, context, precision)) {
  for (const auto& [name, value] : core_.members) {
    const Matrix* table = std::get_if<Matrix>(&value);
    if (table != nullptr && !(table->array().abs() <= largest_real(precision)).all()) {
      throw InputError(fmt::format(
          "loop {}: its table of {} is out of the range of its numbers; use 'precision: double', or rescale the model",
          loop, name));
    }
  }
}

std::string CExport::literal(double value) const {
  const bool single = precision_ == Precision::float32;
  std::string text = single ? fmt::format("{}", static_cast<float>(value)) : fmt::format("{}", value);
  if (text.find_first_of(".e") == std::string::npos) text += ".0";
  return single ? text + "F" : text;
}

std::string CExport::literals(const Matrix& values, std::string_view line_break) const {
  std::string text;
  for (Index i = 0; i < values.size(); ++i)
    text += fmt::format("{}{}{}", i == 0 ? "" : ",", i == 0 ? "" : i % 4 == 0 ? line_break : " ", literal(values(i)));
  return text;
}

std::string CExport::fill(const std::string& name, std::map<std::string, std::string> values) const {
  values.insert({{"name", name_}, {"NAME", uppercase(name_)}, {"real", real_name()}});
  std::string text(embedded_files().at("tb/target/templates/" + name));
  for (const auto& [key, value] : values) text = replaced(text, fmt::format("@{}@", key), value);
  return text;
}

std::string CExport::tables_source() const {
  std::string tables;
  std::string fields;
  for (const auto& [name, value] : core_.members) {
    const Matrix* table = std::get_if<Matrix>(&value);
    if (table != nullptr && table->size() > 0) {
      tables += fmt::format("static const attn_real {}[{} * {}] = {{\n    {}}};\n\n", name, table->rows(),
                            table->cols(), literals(*table, "\n    "));
      fields += fmt::format("    {},\n", name);
      continue;
    }
    std::string text = "0";
    if (const int* count = std::get_if<int>(&value)) text = std::to_string(*count);
    if (const double* number = std::get_if<double>(&value)) text = literal(*number);
    if (const auto* word = std::get_if<const char*>(&value)) text = *word;
    fields += fmt::format("    {}, /* {} */\n", text, name);
  }
  const bool has_memory = keeps_envelope(config_);
  return fill("controller.c.in",
              {{"fingerprint", core_fingerprint()},
               {"core", core_.core},
               {"includes", has_memory ? "#include \"attn_envelope.h\"\n" : ""},
               {"type", has_memory ? "attn_envelope_law" : "attn_law"},
               {"memory", has_memory ? fmt::format("attn_real {}_envelope;\n", name_) : ""},
               {"decide", has_memory ? fmt::format("attn_envelope_decide(&law, solver, &request, &{}_envelope,", name_)
                                     : "attn_decide(&law, solver, &request,"},
               {"rows", std::to_string(core_.shape.rows)},
               {"workspace", std::to_string(core_.workspace)},
               {"intervals", fmt::format("{}LL", fmt::join(core_.intervals, "LL, "))},
               {"rates", literals(Eigen::Map<const Vector>(core_.rates.data(), std::ssize(core_.rates)))},
               {"tables", tables},
               {"fields", fields}});
}

std::string CExport::header() const {
  const std::pair<const char*, std::string> constants[] = {{"STATES", std::to_string(config_.model.states())},
                                                           {"INPUTS", std::to_string(config_.model.inputs())},
                                                           {"INTERVALS", std::to_string(core_.intervals.size())},
                                                           {"RATES", std::to_string(core_.rates.size())},
                                                           {"DELAY_NS", fmt::format("{}LL", context_.delay)},
                                                           {"ITERATION_LIMIT", std::to_string(core_.iteration_limit)}};
  std::map<std::string, std::string> values{{"law", uppercase(config_.name)},
                                            {"memory", keeps_envelope(config_) ? fill("envelope.h.in") : ""}};
  for (const auto& [constant, value] : constants) {
    values["constants"] += fmt::format("#define ATTN_{}_{} {}\n", name_, constant, value);
    values["short_constants"] += fmt::format("#define {}_{} {}\n", uppercase(name_), constant, value);
    values["withdrawn_constants"] += fmt::format("#undef {}_{}\n", uppercase(name_), constant);
  }
  values["fingerprint"] = fingerprint(values["constants"] + tables_source());
  return fill("controller.h.in", std::move(values));
}

std::string CExport::core_fingerprint() const {
  std::string text = real_name();
  for (const auto& [name, content] : core_files()) text += content;
  return fingerprint(text);
}

SourceFiles CExport::controller() const {
  SourceFiles files = core_files();
  if (!keeps_envelope(config_))
    std::erase_if(files, [](const auto& file) { return file.first.starts_with("attn_envelope"); });
  files["attn_config.h"] = fill("config.h.in", {{"directive", precision_ == Precision::float32 ? "define" : "undef"},
                                                {"core", core_fingerprint()}});
  files[name_ + "_controller.c"] = tables_source();
  files[name_ + "_controller.h"] = header();
  return files;
}

std::size_t CExport::table_bytes() const {
  std::size_t reals = core_.rates.size();
  for (const CoreLaw::Member& member : core_.members) {
    if (const Matrix* table = std::get_if<Matrix>(&member.value)) reals += table->size();
  }
  return reals * real_bytes() + core_.intervals.size() * sizeof(Nanoseconds);
}

std::size_t CExport::memory_bytes() const {
  const int reals =
      core_.workspace + ATTN_DENSE_REALS(core_.shape.inputs, core_.shape.rows) + (keeps_envelope(config_) ? 1 : 0);
  return reals * real_bytes() + ATTN_DENSE_INTS(core_.shape.inputs) * sizeof(std::int32_t);
}

}  // namespace attensim
