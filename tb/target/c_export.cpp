#include <attensim/laws/law_kind.hpp>
#include <attensim/target/c_export.hpp>

#include <attn_dense.h>
#include <fmt/format.h>

namespace attensim {

CExport::CExport(const std::string& loop, const LawConfig& config, const LawContext& context, Precision precision)
    : text_(loop, precision),
      config_(config),
      context_(context),
      precision_(precision),
      core_(kind_of(config).core(config, context, precision)) {
  text_.require_range(core_.structs);
}

bool CExport::has_core(std::string_view name) const {
  return std::ranges::count(core_.structs, name, &CoreStruct::core) > 0;
}

std::string CExport::tables_source() const {
  std::string functions;
  for (const CoreStruct& part : core_.structs) {
    if (part.core == "flow") continue;
    functions += text_.fill(fmt::format("use_{}.c.in", part.core),
                            {{"reals", std::to_string(part.reals)},
                             {"solver", text_.fill("solver.c.in", {{"rows", std::to_string(core_.shape.rows)}})}});
  }
  if (decides_on_state())
    functions += text_.fill(has_core("observer") ? "step_observed.c.in" : "step_state.c.in",
                            {{"forget", has_core("envelope") ? text_.name() + "_envelope = 0; " : ""}});
  return text_.fill("controller.c.in", {{"includes", CText::includes(core_.structs) +
                                                         (solves_programs() ? "#include \"attn_dense.h\"\n" : "")},
                                        {"fingerprint", text_.core_fingerprint()},
                                        {"intervals", CText::literals(core_.intervals)},
                                        {"rates", text_.literals(core_.rates)},
                                        {"tables", text_.definitions(core_.structs)},
                                        {"functions", functions}});
}

std::string CExport::header() const {
  const std::string& name = text_.name();
  const std::pair<const char*, std::string> constants[] = {{"STATES", std::to_string(config_.model.states())},
                                                           {"INPUTS", std::to_string(config_.model.inputs())},
                                                           {"OUTPUTS", std::to_string(config_.outputs())},
                                                           {"INTERVALS", std::to_string(core_.intervals.size())},
                                                           {"RATES", std::to_string(core_.rates.size())},
                                                           {"DELAY_NS", fmt::format("{}LL", context_.delay)},
                                                           {"ITERATION_LIMIT", std::to_string(core_.iteration_limit)}};
  std::map<std::string, std::string> values{{"law", uppercase(config_.name)},
                                            {"memory", has_core("envelope") ? text_.fill("envelope.h.in") : ""},
                                            {"decide", decides_on_state() ? text_.fill("decide.h.in") : ""}};
  for (const auto& [constant, value] : constants) {
    values["constants"] += fmt::format("#define ATTN_{}_{} {}\n", name, constant, value);
    values["short_constants"] += fmt::format("#define {}_{} {}\n", uppercase(name), constant, value);
    values["withdrawn_constants"] += fmt::format("#undef {}_{}\n", uppercase(name), constant);
  }
  values["fingerprint"] = fingerprint(values["constants"] + tables_source());
  return text_.fill("controller.h.in", std::move(values));
}

SourceFiles CExport::controller() const {
  std::vector<std::string> cores;
  cores.reserve(core_.structs.size() + 1);
  for (const CoreStruct& part : core_.structs) cores.push_back(part.core);
  if (solves_programs()) cores.emplace_back("dense");
  SourceFiles files = text_.core_files(cores);
  files[text_.name() + "_controller.c"] = tables_source();
  files[text_.name() + "_controller.h"] = header();
  return files;
}

std::size_t CExport::table_bytes() const {
  std::size_t reals = core_.rates.size();
  std::size_t times = core_.intervals.size();
  for (const CoreStruct& part : core_.structs) {
    for (const CoreStruct::Member& member : part.members) {
      if (const Matrix* table = std::get_if<Matrix>(&member.value)) reals += table->size();
      if (const auto* table = std::get_if<std::vector<long long>>(&member.value)) times += table->size();
    }
  }
  return reals * text_.real_bytes() + times * sizeof(Nanoseconds);
}

std::size_t CExport::memory_bytes() const {
  std::size_t reals = has_core("envelope") ? 1 : has_core("pid") ? 3 : 0;
  for (const CoreStruct& part : core_.structs) reals += part.reals;
  if (!solves_programs()) return reals * text_.real_bytes();
  return (reals + ATTN_DENSE_REALS(core_.shape.inputs, core_.shape.rows)) * text_.real_bytes() +
         ATTN_DENSE_INTS(core_.shape.inputs) * sizeof(std::int32_t);
}

}  // namespace attensim
