#include <attensim/io/quantity.hpp>
#include <attensim/io/text.hpp>
#include <attensim/matrix/mat_objects.hpp>

#include <fmt/format.h>

#include <cstring>

namespace attensim {
namespace {

using mat::Array;

bool is_an_object(const Array& array) {
  return array.kind == Array::Kind::object || array.kind == Array::Kind::old_object;
}

/// An object is only a number. Its properties lie in the file's nameless variable, whose bytes are a stream with one
/// cell array. The first cell is an index: a header with the bounds of its regions; the names; the classes; lists of
/// properties for objects that save themselves; the objects; and lists for the others. The third cell on has the
/// values.
class ObjectStore {
 public:
  explicit ObjectStore(const std::vector<Array>& variables) {
    const auto nameless = std::ranges::find(variables, "", &Array::name);
    if (nameless == variables.end()) return;
    const std::vector<Array> stream = nameless->whole().as_stream();
    const std::optional<Array> wrapper = stream.empty() ? std::nullopt : stream.front().whole().field("MCOS");
    if (!wrapper || wrapper->items().empty()) return;
    cells_ = wrapper->items().front().items();
    if (cells_.empty()) mat::fail_as_damaged();
    index_ = cells_.front().bytes();
    constexpr std::size_t header_bytes = 40;
    if (region(0) < header_bytes / 4 || region(0) > index_.size() / 4) mat::fail_as_damaged();
    names_ = split(index_.substr(header_bytes, 4 * region(0) - header_bytes), '\0');
  }

  /// Follows the properties of objects and the fields of structs. Empty where one is absent, or has its class's
  /// default.
  [[nodiscard]] std::optional<Array> follow(std::optional<Array> from, std::string_view path) const {
    for (const std::string_view name : split(path, '.')) {
      if (from)
        from = from->kind == Array::Kind::object || from->kind == Array::Kind::numbers ? property(*from, name)
                                                                                       : from->field(name);
    }
    return from;
  }

  [[nodiscard]] bool is_empty() const { return cells_.empty(); }

 private:
  [[nodiscard]] std::size_t word(std::size_t place) const {
    std::uint32_t value = 0;
    if (place >= index_.size() / sizeof value) mat::fail_as_damaged();
    std::memcpy(&value, index_.data() + sizeof value * place, sizeof value);
    return value;
  }

  /// Its first word.
  [[nodiscard]] std::size_t region(std::size_t number) const { return word(2 + number) / 4; }

  /// A reference is a mark, the rank, the extents, and then the numbers of the objects and of their class.
  static std::optional<std::size_t> object_of(const Array& value) {
    constexpr double mark = 0xDD00'0000;
    const std::vector<Array> wrapped = value.items();
    const std::vector<double> words = wrapped.empty() ? value.numbers() : wrapped.front().numbers();
    if (words.size() < 6 || words[0] != mark) return std::nullopt;
    if (words.size() > 6) throw ValueError("it is an array of models; save one of them");
    if (!(words[4] >= 1 && words[4] < mark)) mat::fail_as_damaged();
    return static_cast<std::size_t>(words[4]);
  }

  [[nodiscard]] std::optional<Array> property(const Array& value, std::string_view wanted) const {
    const std::optional<std::size_t> object = object_of(value);
    if (!object) return std::nullopt;
    const std::size_t entry = region(2) + 6 * *object;
    const bool saves_itself = word(entry + 3) != 0;
    // A list is a count, and then the name, the kind and the value of each. It is padded to two words.
    std::size_t list = region(saves_itself ? 1 : 3);
    for (std::size_t before = word(entry + (saves_itself ? 3 : 4)); before > 0; --before)
      list += (3 * word(list) + 2) / 2 * 2;
    for (std::size_t place = list + 1; place < list + 1 + 3 * word(list); place += 3) {
      if (word(place) < 1 || word(place) > names_.size()) mat::fail_as_damaged();
      if (names_[word(place) - 1] != wanted || word(place + 1) != 1) continue;
      if (word(place + 2) + 2 >= cells_.size()) mat::fail_as_damaged();
      return cells_[word(place + 2) + 2];
    }
    return std::nullopt;
  }

  std::vector<Array> cells_;
  std::string_view index_;
  std::vector<std::string_view> names_;
};

class ModelReader {
 public:
  ModelReader(const ObjectStore& store, Array object) : store_(store), object_(std::move(object)) {}

  Variables read() {
    // In ss, in idss, and in the ss of Octave and of MATLAB before 2010.
    for (const std::string name : {"A", "B", "C", "D", "E"})
      take(name, {"Data_." + lowercase(name), "Data_.Structure." + name + ".Value_", lowercase(name)});
    for (const std::string name : {"num", "den"}) take(name, {"Data_." + name});
    take("Ts", {"Data_.Ts", "lti.Ts", "lti.tsam"});
    if (!matrices_.contains("A") && !matrices_.contains("den")) throw ValueError("it holds no state-space model");
    convert_to_seconds();

    Variables model{{}, [matrices = matrices_](const std::string& name) { return matrices.at(name); }, true};
    for (const auto& [name, matrix] : matrices_) {
      if (!matrix.allFinite()) throw ValueError(fmt::format("an entry of its {} is not a finite number", name));
      model.names.push_back(name);
    }
    for (const std::string kind : {"Input", "Output", "Internal", "IO"}) {
      const std::optional<Array> delays = store_.follow(object_, "Data_.Delay." + kind);
      if (delays && !delays->matrix().isZero(0)) model.left_out.push_back(fmt::format("its {}Delay", kind));
    }
    return model;
  }

 private:
  void take(const std::string& name, std::initializer_list<std::string> paths) {
    for (const std::string& path : paths) {
      std::optional<Array> value = store_.follow(object_, path);
      if (value && value->kind == Array::Kind::cell) {
        if (value->items().size() != 1) throw ValueError("it has several models or channels");
        value = value->items().front();
      }
      if (value && value->size() > 0) matrices_.emplace(name, value->matrix());
    }
  }

  void convert_to_seconds() {
    static const std::map<std::string, double> units{
        {"", 1},         {"seconds", 1},  {"nanoseconds", 1e-9}, {"microseconds", 1e-6}, {"milliseconds", 1e-3},
        {"minutes", 60}, {"hours", 3600}, {"days", 86'400}};
    const std::optional<Array> stated = store_.follow(object_, "TimeUnit_");
    const auto unit = stated && stated->size() > 0 && stated->kind != Array::Kind::text
                          ? units.end()
                          : units.find(stated ? stated->text() : "");
    if (unit == units.end() || (unit->second != 1 && !(matrices_.contains("A") && matrices_.contains("B"))))
      throw ValueError("its TimeUnit is not seconds");
    if (matrices_.contains("Ts") && matrices_["Ts"](0) != 0) {
      matrices_["Ts"] *= unit->second;
    } else if (unit->second != 1) {
      for (const char* name : {"A", "B"}) matrices_[name] /= unit->second;
    }
  }

  const ObjectStore& store_;
  Array object_;
  std::map<std::string, Matrix> matrices_;
};

}  // namespace

MatObjects::MatObjects(std::string file) {
  constexpr std::size_t header_bytes = 128;
  if (file.size() < header_bytes || file.substr(header_bytes - 4, 4) != std::string_view("\0\1IM", 4)) return;
  const auto owner = std::make_shared<const std::string>(std::move(file));
  variables_ = Array::all_in(owner, std::string_view(*owner).substr(header_bytes));
}

std::map<std::string, std::string> MatObjects::classes() const {
  std::map<std::string, std::string> found;
  for (const Array& variable : variables_) {
    if (is_an_object(variable)) found[variable.name] = variable.class_name;
  }
  return found;
}

std::optional<Variables> MatObjects::model_at(const std::vector<NameStep>& steps) const {
  const auto variable =
      steps.empty() ? variables_.end() : std::ranges::find(variables_, steps.front().name, &Array::name);
  if (variable == variables_.end() || variable->kind == Array::Kind::numbers) return std::nullopt;
  std::optional<Array> at = variable->whole();
  for (std::size_t k = 0; k < steps.size() && at; ++k) {
    const std::size_t element = at->kind == Array::Kind::structure ? steps[k].element_of(at->size()) : 0;
    if (at->kind == Array::Kind::cell) at = at->items().at(steps[k].element_of(at->items().size()));
    if (k + 1 < steps.size()) at = at->field(steps[k + 1].name, element);
  }
  if (!at || !is_an_object(*at)) return std::nullopt;
  try {
    const ObjectStore store(variables_);
    if (at->kind == Array::Kind::object && store.is_empty()) throw ValueError("the file lacks its data");
    return ModelReader(store, *at).read();
  } catch (const ValueError& error) {
    throw ValueError(
        fmt::format("{} is an object of class {}, and {}. In MATLAB, save its matrices: [A, B, C, D, Ts] = ssdata({})",
                    steps.back().name, in_quotes(at->class_name), error.what(), steps.back().name));
  }
}

}  // namespace attensim
