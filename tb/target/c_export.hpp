#pragma once

#include <attensim/laws/law_kind.hpp>
#include <attensim/target/self_test_records.hpp>

#include <map>

namespace attensim {

/// By path in the folder that they belong in.
using SourceFiles = std::map<std::string, std::string>;

/// A controller as C99. Throws InputError if a table does not fit the precision.
class CExport {
 public:
  CExport(const std::string& loop, const LawConfig& config, const LawContext& context, Precision precision);

  /// The core as the simulator compiles it, and this controller's tables and header.
  [[nodiscard]] SourceFiles controller() const;
  [[nodiscard]] std::string self_test() const;
  /// One of tb/target/templates, with the controller's name and precision put in.
  [[nodiscard]] std::string fill(const std::string& name, std::map<std::string, std::string> values = {}) const;

  [[nodiscard]] const CoreLaw& core() const { return core_; }
  [[nodiscard]] std::size_t real_bytes() const {
    return precision_ == Precision::float32 ? sizeof(float) : sizeof(double);
  }
  [[nodiscard]] std::size_t table_bytes() const;
  [[nodiscard]] std::size_t memory_bytes() const;

 private:
  [[nodiscard]] std::string literal(double value) const;
  [[nodiscard]] std::string literals(const Matrix& values, std::string_view line_break = " ") const;
  [[nodiscard]] std::string tables_source() const;
  [[nodiscard]] std::string header() const;
  /// The part of the self-test that checks this kind of promise.
  [[nodiscard]] std::string promise_check(const std::vector<SelfTestRecord>& records) const;
  [[nodiscard]] std::string core_fingerprint() const;
  [[nodiscard]] const char* real_name() const { return precision_ == Precision::float32 ? "float" : "double"; }

  std::string name_;
  LawConfig config_;
  LawContext context_;
  Precision precision_;
  CoreLaw core_;
};

}  // namespace attensim
