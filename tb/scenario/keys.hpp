#pragma once

#include <attensim/io/json.hpp>
#include <attensim/scenario/field.hpp>

#include <functional>

// A key is declared once, and is tied to the variable that holds its value:
//
//   keys.add("blocking", as::time(task.blocking), "Time lost to locks");
//
// The same declaration reads into a new object, writes a finished one, and describes a blank one for the schema. So it
// must change nothing by itself, and what depends on another key of the same map belongs in a lambda.
namespace attensim {

/// A variable, and how it appears in a scenario. values.hpp has the usual ones.
struct Value {
  std::function<void(const Field&)> read;
  std::function<Json()> write;  ///< the key is left out if this is empty or gives null
  std::function<Json()> schema;
};

/// Unless it is told otherwise, a key is optional, and its default is what its variable starts with.
class Key {
 public:
  using Condition = std::function<bool()>;
  using Step = std::function<void(const Field&)>;

  Key(std::string_view name, Value value, std::string_view help) : name_(name), help_(help), value_(std::move(value)) {}

  /// The example goes into the message when it is missing.
  Key& needed(std::string_view example);
  Key& needed_if(Condition condition, std::string_view example);

  /// A default that takes words to say, and what sets it.
  Key& by_default(std::string_view words, std::function<void()> settle = {});
  /// The same, where it depends on what else the map says.
  Key& by_default(std::string_view words, Step settle_from_map);

  /// Checks a value that was given, or acts on it.
  Key& then(Step step);
  /// For a key that depends on one that is written after it.
  Key& read_last();
  /// Otherwise the key is accepted, but neither read nor written.
  Key& only_if(Condition condition);

  Key& written_if(bool condition);
  Key& written_as(std::function<Json()> write);

 private:
  friend class Keys;

  [[nodiscard]] bool applies() const { return !applies_ || applies_(); }
  void read(const Field& map) const;
  [[nodiscard]] Json write() const;
  [[nodiscard]] Json schema() const;
  [[nodiscard]] bool is_always_needed() const { return !example_.empty() && !is_needed_; }

  std::string_view name_;
  std::string_view help_;
  std::string_view example_;
  std::string_view default_words_;
  Value value_;
  Condition is_needed_;
  Condition applies_;
  Step settle_;
  Step then_;
  bool is_read_last_ = false;
  bool is_written_ = true;
};

/// The keys of one map, in the order in which they are read and written. They are declared anew for each use, so they
/// see whatever a program has registered by then.
class Keys {
 public:
  using Declaration = std::function<void(Keys&)>;

  explicit Keys(const Declaration& declare);

  /// The name and the help are not copied. The result is valid until the next key is added.
  Key& add(std::string_view name, Value value, std::string_view help);
  /// What to do with the map when the keys so far are read.
  void next(Key::Step step) { add({}, {}, {}).by_default({}, std::move(step)); }

  /// What to do with the map when all its keys are read.
  void finally(Key::Step step) { finally_ = std::move(step); }

  /// Fails on a key that is not declared.
  void read(const Field& map) const;
  /// Null if there is nothing to write.
  [[nodiscard]] Json write() const;
  [[nodiscard]] Json schema() const;

 private:
  std::vector<Key> keys_;
  Key::Step finally_;
};

}  // namespace attensim
