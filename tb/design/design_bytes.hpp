#pragma once

#include <attensim/design/design_store.hpp>
#include <attensim/robust/envelope_plan.hpp>

#include <cstring>
#include <tuple>

// Designs as bytes, exactly, for another process of the same program.
namespace attensim::bytes {

// A structured binding does not compile once a struct gains a member, so none can be forgotten.
#define ATTENSIM_MEMBERS(Struct, ...)                                           \
  inline auto members(Struct& value) { /* NOLINT(bugprone-macro-parentheses) */ \
    auto& [__VA_ARGS__] = value;                                                \
    return std::tie(__VA_ARGS__);                                               \
  }
ATTENSIM_MEMBERS(LinearSystem, a, b)
ATTENSIM_MEMBERS(Uncertainty::Bound, a, b)
ATTENSIM_MEMBERS(Uncertainty, a, b)
ATTENSIM_MEMBERS(ObserverGain, a, b)
ATTENSIM_MEMBERS(Tracking, a, b, c, d, e, f, g)
ATTENSIM_MEMBERS(LawConfig, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r)
ATTENSIM_MEMBERS(ClockError, a, b)
ATTENSIM_MEMBERS(LawContext, a, b, c)
ATTENSIM_MEMBERS(NoiseGoal, a, b, c, d)
ATTENSIM_MEMBERS(SignalNames, a, b, c)
ATTENSIM_MEMBERS(Kick, a, b)
ATTENSIM_MEMBERS(Load, a, b)
ATTENSIM_MEMBERS(SetPoint, a, b)
ATTENSIM_MEMBERS(Reference, a, b, c)
ATTENSIM_MEMBERS(StepLimits, a, b, c, d)
ATTENSIM_MEMBERS(Manoeuvre, a, b, c, d, e, f, g)
ATTENSIM_MEMBERS(DesignGoals, a, b, c, d, e, f, g, h, i, j, k, l, m)
ATTENSIM_MEMBERS(LoopTiming, a, b, c, d)
ATTENSIM_MEMBERS(Assessment::Figure, a, b)
ATTENSIM_MEMBERS(Assessment, a, b, c, d, e, f, g, h)
ATTENSIM_MEMBERS(Hypothesis, a, b)
ATTENSIM_MEMBERS(PaperBounds, a, b, c, d, e, f, g, h)
ATTENSIM_MEMBERS(Certificate, a, b, c, d, e, f, g, h, i, j, k)
ATTENSIM_MEMBERS(Specification, a, b, c, d, e, f, g, h, i, j)
ATTENSIM_MEMBERS(IntervalRows, a, b)
ATTENSIM_MEMBERS(Rung, a, b, c, d)
ATTENSIM_MEMBERS(EnvelopePlan, a, b, c, d, e, f, g, h, i, j, k)
ATTENSIM_MEMBERS(DesignedLaw, a, b)
ATTENSIM_MEMBERS(Robustness, a, b, c)
#undef ATTENSIM_MEMBERS

/// Writes and reads with the same walk, so the two cannot differ.
class Archive {
 public:
  Archive() = default;
  explicit Archive(std::string_view source) : source_(source) {}

  [[nodiscard]] std::string& written() { return written_; }

  template <class Value>
  void pass(Value& value) {
    if constexpr (requires { members(value); }) {
      std::apply([&](auto&... member) { (pass(member), ...); }, members(value));
    } else if constexpr (std::is_base_of_v<Eigen::MatrixBase<Value>, Value>) {
      const Index rows = passed(value.rows());
      value.resize(rows, passed(value.cols()));
      copy(value.data(), value.size() * sizeof(double));
    } else if constexpr (requires { value.push_back(value[0]); }) {
      value.resize(passed(value.size()));
      for (auto& item : value) pass(item);
    } else {
      static_assert(std::is_arithmetic_v<Value> || std::is_enum_v<Value> ||
                    std::is_same_v<Value, std::complex<double>>);
      copy(&value, sizeof value);
    }
  }

  template <class Value>
  void pass(std::optional<Value>& value) {
    if (passed(value.has_value())) value = passed(value.value_or(Value{}));
  }
  void pass(std::shared_ptr<const EnvelopePlan>& plan) {
    if (passed(plan != nullptr)) plan = std::make_shared<const EnvelopePlan>(passed(plan ? *plan : EnvelopePlan{}));
  }
  void pass(std::map<std::string, Matrix>& map) {
    std::vector<std::pair<std::string, Matrix>> entries(map.begin(), map.end());
    pass(entries);
    map = {entries.begin(), entries.end()};
  }
  void pass(std::pair<std::string, Matrix>& entry) {
    pass(entry.first);
    pass(entry.second);
  }
  /// It has no say in a design.
  void pass(std::function<void(double)>& /*on_progress*/) {}

  template <class Value>
  Value passed(Value value) {
    pass(value);
    return value;
  }

 private:
  void copy(void* data, std::size_t size) {
    if (size == 0) return;
    if (!source_) {
      written_.append(static_cast<const char*>(data), size);
    } else if (source_->copy(static_cast<char*>(data), size) == size) {
      source_->remove_prefix(size);
    } else {
      throw std::runtime_error("a shared design is cut short");
    }
  }

  std::optional<std::string_view> source_;
  std::string written_;
};

template <class... Values>
std::string of(Values... values) {
  Archive archive;
  (archive.pass(values), ...);
  return std::move(archive.written());
}

template <class Value>
Value as(std::string_view source) {
  return Archive(source).passed(Value{});
}

}  // namespace attensim::bytes
