#include <attensim/laws/given_kind.hpp>

#include <attn_state_space.h>
#include <fmt/format.h>

namespace attensim {
namespace {

/// On the outputs and then all the references.
LinearController system_of(const LawConfig& law) {
  const Matrix& D = law.settings.at("D");
  if (law.settings.at("A").size() == 0) return {Matrix(0, 0), Matrix(0, D.cols()), Matrix(D.rows(), 0), D};
  return {law.settings.at("A"), law.settings.at("B"), law.settings.at("C"), D};
}

class StateSpaceLaw final : public Law {
 public:
  StateSpaceLaw(const LawConfig& config, Precision arithmetic)
      : core_{.intervals = config.intervals, .rates = {0}}, decision_{.input = Vector(config.model.inputs())} {
    const auto [A, B, C, D] = system_of(config);
    Matrix system(A.rows() + D.rows(), A.cols() + D.cols());
    system << A, B, C, D;
    const Index outputs = config.tracking->C.rows();
    work_ = GivenKind::work_of(config, system.size() + 2 * (system.rows() + system.cols()));
    reals_.resize(ATTN_STATE_SPACE_REALS(A.rows(), D.rows(), outputs));
    core_.structs.push_back({"state_space", "attn_state_space_law", "law", static_cast<int>(reals_.size())});
    CoreStruct& add = core_.structs.front();
    law_ = {add.count("order", A.rows()), add.count("inputs", D.rows()), add.count("outputs", outputs),
            add.table("system", system),
            add.table("saturation", input_limits(config.saturation, D.rows(), arithmetic))};
  }

  const Decision& decide(const Request& request) override {
    translate(attn_state_space_decide(&law_, reals_.data(), request.sample.data(), request.reference.data(),
                                      decision_.input.data()),
              core_.intervals, core_.rates, decision_);
    decision_.work = work_;
    return decision_;
  }

  [[nodiscard]] const CoreLaw& core() const { return core_; }
  [[nodiscard]] const Work& work() const { return work_; }

 private:
  CoreLaw core_;
  attn_state_space_law law_{};
  std::vector<double> reals_;
  Work work_;
  Decision decision_;
};

/// A vector may have been given as a row or as a column.
void fit(Matrix& matrix, const char* name, Index rows, std::initializer_list<Index> widths, const std::string& shape) {
  const auto fits = [&](Index height, Index width) { return height == rows && std::ranges::count(widths, width) > 0; };
  if (fits(matrix.rows(), matrix.cols())) return;
  if (std::min(matrix.rows(), matrix.cols()) == 1 && fits(matrix.cols(), matrix.rows()))
    return matrix.transposeInPlace();
  throw std::invalid_argument(
      fmt::format("system.{} is {} by {}, and needs {}", name, matrix.rows(), matrix.cols(), shape));
}

/// With a column for the reference of every output.
Matrix widened(const Matrix& given, const Tracking& tracking) {
  const Index p = tracking.C.rows();
  if (given.cols() == 2 * p) return given;
  Matrix whole = Matrix::Zero(given.rows(), 2 * p);
  whole.leftCols(p) = given.leftCols(p);
  for (Index k = p; k < given.cols(); ++k) whole.col(p + tracking.referenced[k - p]) = given.col(k);
  return whole;
}

class StateSpaceKind final : public GivenKind {
 public:
  [[nodiscard]] std::string_view settings_key(std::string_view /*name*/) const override { return "system"; }

  [[nodiscard]] std::span<const Setting> settings() const override {
    const auto part = [](const char* name, const char* help) {
      return Setting{
          .name = name, .help = help, .rows = Setting::Size::any, .columns = Setting::Size::any, .is_optional = true};
    };
    static const std::vector<Setting> all{
        part("A", "The A of z = A z + B v, with v the outputs and then the references"),
        part("B", "The B of z = A z + B v"), part("C", "The C of u = C z + D v"), part("D", "The D of u = C z + D v")};
    return all;
  }

  [[nodiscard]] std::optional<Assessment> assess(const LawConfig& law, const DesignGoals& /*goals*/,
                                                 const LoopTiming& timing) const override {
    const auto [A, B, C, D] = system_of(law);
    const Index p = law.tracking->C.rows();
    Assessment assessment = assess_linear(law, {A, B.leftCols(p), C, D.leftCols(p)}, timing);
    if (!law.tracking->referenced.empty() && B.rightCols(p).isZero(0) && D.rightCols(p).isZero(0))
      assessment.remarks.emplace_back(
          "It ignores the reference: B and D have nothing in the columns after the outputs'.");
    return assessment;
  }

  [[nodiscard]] std::unique_ptr<Law> make(const LawConfig& law, const LawContext& /*context*/) const override {
    return std::make_unique<StateSpaceLaw>(law, Precision::float64);
  }
  [[nodiscard]] Work worst_work(const LawConfig& law) const override {
    return StateSpaceLaw(law, Precision::float64).work();
  }
  [[nodiscard]] CoreLaw core(const LawConfig& law, const LawContext& /*context*/, Precision precision) const override {
    return StateSpaceLaw(law, precision).core();
  }

 private:
  void check(LawConfig& law) const override {
    constexpr Index most_order = 256;
    const Tracking& tracking = *law.tracking;
    const Index m = law.model.inputs();
    const Index p = tracking.C.rows();
    const Index listed = p + std::ssize(tracking.referenced);
    const std::string columns =
        fmt::format("a column for each of the {} outputs, and then any for their references", p);
    Matrix& A = law.settings["A"];
    Matrix& B = law.settings["B"];
    Matrix& C = law.settings["C"];
    Matrix& D = law.settings["D"];
    const bool is_static = A.size() + B.size() + C.size() == 0;
    if (is_static ? D.size() == 0 : A.size() == 0 || B.size() == 0 || C.size() == 0)
      throw std::invalid_argument("law state_space needs 'system: {A: ..., B: ..., C: ..., D: ...}', or D alone");
    if (A.rows() > most_order)
      throw std::invalid_argument(fmt::format("system.A exceeds the limit of {} rows", most_order));
    if (D.size() == 0 || (D.size() == 1 && D(0) == 0)) D.setZero(m, p);
    fit(D, "D", m, {p, listed, 2 * p}, "a row for each input, and " + columns);
    D = widened(D, tracking);
    if (is_static) return;
    fit(A, "A", A.rows(), {A.rows()}, "to be square");
    fit(B, "B", A.rows(), {p, listed, 2 * p}, "as many rows as A, and " + columns);
    fit(C, "C", m, {A.rows()}, "a row for each input, and as many columns as A");
    B = widened(B, tracking);
  }
};

}  // namespace

std::unique_ptr<LawKind> state_space_kind() { return std::make_unique<StateSpaceKind>(); }

}  // namespace attensim
