#pragma once

#include <attensim/control/core_law.hpp>
#include <attensim/target/c_text.hpp>
#include <attensim/target/self_test_records.hpp>

namespace attensim {

/// A controller as C99. Throws InputError if a table does not fit the precision.
class CExport {
 public:
  CExport(const std::string& loop, const LawConfig& config, const LawContext& context, Precision precision);

  /// The cores as the simulator compiles them, and this controller's tables and header.
  [[nodiscard]] SourceFiles controller() const;
  [[nodiscard]] std::string self_test() const;

  [[nodiscard]] const CText& text() const { return text_; }
  [[nodiscard]] const CoreLaw& core() const { return core_; }

  [[nodiscard]] std::size_t table_bytes() const;
  [[nodiscard]] std::size_t memory_bytes() const;

 private:
  [[nodiscard]] bool has_core(std::string_view name) const;
  [[nodiscard]] bool solves_programs() const { return core_.shape.rows > 0; }
  /// Whether it has a law for the whole state, with or without an observer before it.
  [[nodiscard]] bool decides_on_state() const { return solves_programs() || has_core("feedback"); }

  [[nodiscard]] std::string tables_source() const;
  [[nodiscard]] std::string header() const;
  /// The part of the self-test that checks this kind of promise.
  [[nodiscard]] std::string promise_check(const std::vector<SelfTestRecord>& records) const;

  CText text_;
  LawConfig config_;
  LawContext context_;
  Precision precision_;
  CoreLaw core_;
};

}  // namespace attensim
