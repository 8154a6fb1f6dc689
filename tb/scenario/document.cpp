#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/scenario/document.hpp>

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/node/node.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <optional>
#include <sstream>

namespace attensim {
namespace {

constexpr std::size_t deepest_nesting = 32;
constexpr std::size_t most_values = 2'000'000;
constexpr std::size_t most_text_bytes = 64U << 20U;

/// Builds the tree from the parser's events, so that limits apply while it grows.
class TreeBuilder final : public YAML::EventHandler {
 public:
  explicit TreeBuilder(const std::string& source) : source_(std::make_shared<const std::string>(source)) {
    root_.source = source_;
  }

  Node take() { return std::move(root_); }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override { attach(fresh(Node::Kind::null, mark), anchor); }

  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    Node node = fresh(Node::Kind::scalar, mark);
    node.text = value;
    attach(std::move(node), anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto target = anchors_.find(anchor);
    if (target == anchors_.end()) fail(mark.line + 1, "an alias refers to the value that it is part of");
    count_copy(target->second, open_.size(), mark.line + 1);
    attach(target->second, YAML::NullAnchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(Node::Kind::list, mark, anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(Node::Kind::map, mark, anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  struct Open {
    Node node;
    YAML::anchor_t anchor;
    std::optional<Node> key{};
    std::map<std::string, int> key_lines{};
    std::vector<Node> merged{};
  };

  [[noreturn]] void fail(int line, const std::string& cause) const { throw InputError(*source_, line, cause); }

  void count(std::size_t text_bytes, std::size_t depth, int line) {
    if (depth > deepest_nesting)
      fail(line, fmt::format("values are nested deeper than the limit of {} levels", deepest_nesting));
    text_bytes_ += text_bytes;
    if (++values_ > most_values || text_bytes_ > most_text_bytes) {
      fail(line, fmt::format("with its aliases expanded, the file exceeds the limit of {} values or {} MiB of text",
                             most_values, most_text_bytes >> 20U));
    }
  }

  void count_copy(const Node& node, std::size_t depth, int line) {
    count(node.key.size() + node.text.size(), depth, line);
    for (const Node& child : node.children) count_copy(child, depth + 1, line);
  }

  Node fresh(Node::Kind kind, const YAML::Mark& mark) {
    count(0, open_.size(), mark.line + 1);
    return {kind, mark.line + 1, source_, {}, {}, {}};
  }

  void open(Node::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor) {
    open_.push_back({fresh(kind, mark), anchor});
  }

  void close() {
    Open done = std::move(open_.back());
    open_.pop_back();
    for (Node& inherited : done.merged) {
      if (done.key_lines.emplace(inherited.key, inherited.line).second)
        done.node.children.push_back(std::move(inherited));
    }
    attach(std::move(done.node), done.anchor);
  }

  void attach(Node node, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) {
      count_copy(node, 0, node.line);
      anchors_[anchor] = node;
    }
    if (open_.empty()) {
      if (node.kind == Node::Kind::null) return;
      if (root_.kind != Node::Kind::null)
        fail(node.line, "a second YAML document starts here; a file holds one scenario");
      root_ = std::move(node);
    } else if (Open& parent = open_.back(); parent.node.kind == Node::Kind::list) {
      parent.node.children.push_back(std::move(node));
    } else if (!parent.key) {
      if (node.kind != Node::Kind::scalar) fail(node.line, "a key must be a plain word");
      parent.key = std::move(node);
    } else {
      add_entry(parent, std::move(node));
      parent.key.reset();
    }
  }

  void add_entry(Open& map, Node value) {
    value.key = map.key->text;
    value.line = map.key->line;
    if (value.key == "<<") return merge(map, std::move(value));
    if (const auto [first, is_new] = map.key_lines.emplace(value.key, value.line); !is_new) {
      fail(value.line,
           fmt::format("the key {} is repeated; it is first on line {}", in_quotes(value.key), first->second));
    }
    map.node.children.push_back(std::move(value));
  }

  void merge(Open& map, Node value) {
    if (value.kind != Node::Kind::map && value.kind != Node::Kind::list)
      fail(value.line, "<< takes a map, or a list of maps");
    for (Node& child : value.children) {
      if (value.kind == Node::Kind::list) {
        merge(map, std::move(child));
      } else {
        map.merged.push_back(std::move(child));
      }
    }
  }

  std::shared_ptr<const std::string> source_;
  Node root_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, Node> anchors_;
  std::size_t values_ = 0;
  std::size_t text_bytes_ = 0;
};

/// The parser reads a whole bracketed value before its first event, so depth must be caught before it starts.
void check_brackets(std::string_view text, const std::string& source) {
  constexpr int surely_too_deep = 1000;  // brackets in comments and quotes count too
  int depth = 0;
  int line = 1;
  for (const char letter : text) {
    line += static_cast<int>(letter == '\n');
    depth = std::max(
        0, depth + static_cast<int>(letter == '[' || letter == '{') - static_cast<int>(letter == ']' || letter == '}'));
    if (depth > surely_too_deep)
      throw InputError(source, line,
                       fmt::format("values are nested deeper than the limit of {} levels", deepest_nesting));
  }
}

void forget_lines(Node& node) {
  node.line = 0;
  for (Node& child : node.children) forget_lines(child);
}

Node& descend(Node& parent, std::string_view step, const Node& value) {
  if (parent.kind == Node::Kind::list) {
    std::size_t index = 0;
    const auto parsed = std::from_chars(step.begin(), step.end(), index);
    if (parsed.ec == std::errc() && parsed.ptr == step.end() && index < parent.children.size())
      return parent.children[index];
    throw InputError(
        *value.source, 0,
        fmt::format("{} is not an index of a list of {}; they count from 0", in_quotes(step), parent.children.size()));
  }
  if (parent.kind == Node::Kind::scalar) {
    throw InputError(*value.source, 0,
                     fmt::format("{} is a single value, with no {} inside", in_quotes(parent.key), in_quotes(step)));
  }
  parent.kind = Node::Kind::map;
  if (const Node* child = parent.find(step)) return parent.children[child - parent.children.data()];
  parent.children.push_back({Node::Kind::null, 0, value.source, std::string(step), {}, {}});
  return parent.children.back();
}

}  // namespace

bool is_same_key(std::string_view one, std::string_view other) {
  const auto lower = [](char letter) { return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter; };
  return std::ranges::equal(one, other, {}, lower, lower);
}

const Node* Node::find(std::string_view name) const {
  auto child = std::ranges::find(children, name, &Node::key);
  if (child == children.end())
    child = std::ranges::find_if(children, [&](const Node& node) { return is_same_key(node.key, name); });
  return child == children.end() ? nullptr : &*child;
}

Node parse_document(const std::string& text, const std::string& source) {
  check_brackets(text, source);
  std::istringstream stream(text);
  TreeBuilder builder(source);
  try {
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& error) {
    const std::vector<std::string_view> lines = split(text, '\n');
    const std::size_t line = std::clamp<std::ptrdiff_t>(error.mark.line, 0, std::ssize(lines) - 1);
    const bool has_tab = lines[line].find('\t') != std::string_view::npos;
    throw InputError(source, static_cast<int>(line) + 1,
                     fmt::format("not valid YAML: {}, near {}{}", error.msg, in_quotes(trimmed(lines[line])),
                                 has_tab ? "; indent with spaces, not tabs" : ""));
  }
  return builder.take();
}

void apply_override(Node& root, const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  const std::string source = "the override " + in_quotes(assignment);
  const std::vector<std::string_view> steps = split(trimmed(std::string_view(assignment).substr(0, equals)), '.');
  if (equals == std::string::npos || steps.size() > deepest_nesting || std::ranges::count(steps, "") > 0) {
    throw InputError(source, 0, "write PATH=VALUE, as in loops.reactor.controller.alpha=1.5");
  }
  Node value = parse_document(assignment.substr(equals + 1), source);
  forget_lines(value);
  Node* target = &root;
  for (const std::string_view step : steps) target = &descend(*target, step, value);
  value.key = target->key;
  *target = std::move(value);
}

}  // namespace attensim
