#include <attensim/control/attention_law.hpp>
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

CExport::CExport(const std::string& loop, const DecayLaw& config, const LawContext& context, Precision precision)
    : name_(c_name(loop)),
      config_(config),
      context_(context),
      precision_(precision),
      tables_(config, context, precision) {
  const double largest =
      precision == Precision::float32 ? std::numeric_limits<float>::max() : std::numeric_limits<double>::max();
  for (const auto& [name, table] : tables_.named()) {
    if (!(table->array().abs() <= largest).all()) {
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
  const attn_law& law = tables_.law();
  std::string tables;
  std::string fields = fmt::format("    {}, /* beta */\n    {}, /* rounding */\n    {}, /* rest_level */\n",
                                   literal(law.beta), literal(law.rounding), literal(law.rest_level));
  for (const auto& [name, table] : tables_.named()) {
    if (table->size() == 0) {
      fields += fmt::format("    0, /* {} */\n", name);
      continue;
    }
    tables += fmt::format("static const attn_real {}[{} * {}] = {{\n    {}}};\n\n", name, table->rows(), table->cols(),
                          literals(*table, "\n    "));
    fields += fmt::format("    {},\n", name);
  }
  return fill("controller.c.in",
              {{"core", core_fingerprint()},
               {"faces", std::to_string(law.faces)},
               {"intervals", fmt::format("{}LL", fmt::join(tables_.intervals, "LL, "))},
               {"rates", literals(Eigen::Map<const Vector>(tables_.rates.data(), law.rates))},
               {"anytime", std::to_string(law.anytime)},
               {"selection", "ATTN_SELECT_" + uppercase(std::string(selections().name_of(config_.select)))},
               {"tables", tables},
               {"fields", fields}});
}

std::string CExport::header() const {
  const attn_law& law = tables_.law();
  const std::pair<const char*, std::string> constants[] = {
      {"STATES", std::to_string(law.states)},
      {"INPUTS", std::to_string(law.inputs)},
      {"INTERVALS", std::to_string(law.intervals)},
      {"RATES", std::to_string(law.rates)},
      {"DELAY_NS", fmt::format("{}LL", context_.delay)},
      {"ITERATION_LIMIT", std::to_string(iteration_limit(config_))}};
  std::map<std::string, std::string> values{{"law", uppercase(config_.name)}};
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
  files["attn_config.h"] = fill("config.h.in", {{"directive", precision_ == Precision::float32 ? "define" : "undef"},
                                                {"core", core_fingerprint()}});
  files[name_ + "_controller.c"] = tables_source();
  files[name_ + "_controller.h"] = header();
  return files;
}

std::size_t CExport::table_bytes() const {
  std::size_t reals = tables_.rates.size();
  for (const auto& [name, table] : tables_.named()) reals += table->size();
  return reals * real_bytes() + tables_.intervals.size() * sizeof(Nanoseconds);
}

std::size_t CExport::memory_bytes() const {
  const lp::Shape shape = program_shape(config_);
  return (tables_.workspace_size() + ATTN_DENSE_REALS(shape.inputs, shape.rows)) * real_bytes() +
         ATTN_DENSE_INTS(shape.inputs) * sizeof(std::int32_t);
}

}  // namespace attensim
