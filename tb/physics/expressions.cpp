#include <attensim/io/quantity.hpp>
#include <attensim/io/text.hpp>
#include <attensim/physics/expressions.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <muParser.h>

#include <cmath>
#include <numbers>

namespace attensim {
namespace {

/// It leaves the parser's evaluation, so no later min or comparison can hide it.
struct OutsideDomain {
  const char* function;
  double argument;
};

double checked(const char* function, double argument, bool is_inside, double (*evaluate)(double)) {
  if (!is_inside) throw OutsideDomain{function, argument};
  return evaluate(argument);
}

const std::map<std::string, double (*)(double)>& unary_functions() {
  static const std::map<std::string, double (*)(double)> all{
      {"sin", std::sin},
      {"cos", std::cos},
      {"tan", std::tan},
      {"atan", std::atan},
      {"sinh", std::sinh},
      {"cosh", std::cosh},
      {"tanh", std::tanh},
      {"exp", std::exp},
      {"abs", std::fabs},
      {"floor", std::floor},
      {"ceil", std::ceil},
      {"round", std::round},
      {"sign", [](double x) { return x > 0   ? 1.0
                                     : x < 0 ? -1.0
                                             : x; }},
      {"sqrt", [](double x) { return checked("sqrt", x, !(x < 0), std::sqrt); }},
      {"log", [](double x) { return checked("log", x, !(x <= 0), std::log); }},
      {"ln", [](double x) { return checked("ln", x, !(x <= 0), std::log); }},
      {"log10", [](double x) { return checked("log10", x, !(x <= 0), std::log10); }},
      {"asin", [](double x) { return checked("asin", x, !(std::abs(x) > 1), std::asin); }},
      {"acos", [](double x) { return checked("acos", x, !(std::abs(x) > 1), std::acos); }}};
  return all;
}

const std::map<std::string, double (*)(double, double)>& binary_functions() {
  static const std::map<std::string, double (*)(double, double)> all{
      {"atan2", std::atan2},
      {"pow", std::pow},
      {"hypot", std::hypot},
      {"mod", [](double x, double y) { return x - y * std::floor(x / y); }},
      {"min", [](double x, double y) { return x < y || std::isnan(x) ? x : y; }},
      {"max", [](double x, double y) { return x > y || std::isnan(x) ? x : y; }}};
  return all;
}

bool is_function(const std::string& name) {
  return unary_functions().contains(name) || binary_functions().contains(name);
}

bool is_name_letter(char letter) { return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_'; }

/// Shows the place under the text, or under as much of it as fits a line.
[[noreturn]] void fail_at(const Equation& equation, const std::string& text, std::size_t place,
                          const std::string& cause) {
  constexpr std::size_t context = 50;
  place = std::min(place, text.size());
  const std::size_t first = place > context ? place - context : 0;
  std::string shown = text.substr(first, 2 * context);
  std::ranges::replace_if(
      shown, [](char letter) { return letter < ' ' || letter > '~'; }, '?');
  throw EquationError("equations", equation.name,
                      fmt::format("at column {}, {}\n  {}\n  {:>{}}", place + 1, cause, shown, '^', place - first + 1));
}

/// The parser's words, without its own account of the place.
std::string without_place(std::string message) {
  message.erase(std::min({message.find(" found at "), message.find(" at "), message.size()}));
  if (!message.empty()) message.front() = static_cast<char>(std::tolower(static_cast<unsigned char>(message.front())));
  return message;
}

/// What the parser would take, though nobody means it.
void refuse_assignment(const Equation& equation, const std::string& text) {
  for (std::size_t place = text.find('='); place != std::string::npos; place = text.find('=', place + 1)) {
    const bool compares = (place > 0 && std::string_view("=<>!").find(text[place - 1]) != std::string_view::npos) ||
                          text[place + 1] == '=';
    if (!compares) fail_at(equation, text, place, "'=' has no place in it: give the right-hand side alone");
  }
}

}  // namespace

Expressions::Expressions(const Equations& equations) : equations_(equations), time_(nullptr) {
  for (const std::string& state : equations.states) declare(state, "states");
  for (const std::string& input : equations.inputs) declare(input, "inputs");
  for (const Parameter& parameter : equations.parameters) declare(parameter.name, "parameters", parameter.values[0]);
  const auto is_state = [&](const std::string& name) { return std::ranges::count(equations.states, name) > 0; };
  for (const Equation& equation : equations.equations) {
    if (!is_state(equation.name)) declare(equation.name, "equations");
  }
  // The user's own names come first.
  values_.emplace("pi", std::numbers::pi);
  time_ = &values_[values_.contains("t") ? "" : "t"];
  for (const std::string& state : equations.states) states_.push_back(&values_.at(state));
  for (const std::string& input : equations.inputs) inputs_.push_back(&values_.at(input));

  for (const Equation& equation : equations.equations) {
    Expression& expression = expressions_.emplace(equation.name, parse(equation)).first->second;
    if (!is_state(equation.name)) expression.result = &values_.at(equation.name);
  }
  for (const std::string& state : equations.states) {
    if (!expressions_.contains(state))
      throw EquationError("equations", "", fmt::format("state {} has no equation", state));
    order(*derivatives_.emplace_back(&expressions_.at(state)), for_rates_, {});
  }
  order_outputs();
}

Expressions::~Expressions() = default;

void Expressions::declare(const std::string& name, const char* key, double value) {
  const auto refuse = [&](const char* cause) {
    throw EquationError(key, "", fmt::format("{} {}", in_quotes(name), cause));
  };
  if (!std::ranges::all_of(name, is_name_letter) || std::isdigit(static_cast<unsigned char>(name.front())) != 0)
    refuse("cannot stand in an equation; use letters, digits and _, and start with a letter");
  if (name.size() >= 100) refuse("is longer than the limit of 99 letters");
  if (is_function(name)) refuse("is the name of a function");
  if (!values_.emplace(name, value).second) refuse("is already a state, an input or a parameter");
}

Expressions::Expression Expressions::parse(const Equation& equation) {
  constexpr std::size_t longest = 10'000;
  if (equation.text.size() > longest)
    throw EquationError("equations", equation.name, "it exceeds the limit of 10,000 letters");
  std::string text = replaced(replaced(plain_typography(equation.text), "**", "^ "), "\n", " ");
  // The parser wants a function's parenthesis right after its name.
  for (std::size_t place = text.size(); place-- > 1;) {
    if (text[place] == '(' && text[place - 1] == ' ') std::swap(text[place], text[place - 1]);
  }
  refuse_assignment(equation, text);
  Expression expression{&equation, std::make_unique<mu::Parser>()};
  mu::Parser& parser = *expression.parser;
  try {
    parser.ClearFun();
    parser.ClearConst();
    parser.EnableOptimizer(false);  // it would reorder the arithmetic, and evaluate branches that are not taken
    for (const auto& [name, function] : unary_functions()) parser.DefineFun(name, function);
    for (const auto& [name, function] : binary_functions()) parser.DefineFun(name, function);
    for (auto& [name, value] : values_) {
      if (!name.empty() && text.find(name) != std::string::npos) parser.DefineVar(name, &value);
    }
    parser.SetExpr(text);
    try {
      parser.Eval();
    } catch (const OutsideDomain&) {  // the variables have no values yet
    }
    if (parser.GetNumResults() > 1)
      fail_at(equation, text, text.rfind(','), "there is a comma; the decimal mark is a point");
    for (const auto& [name, address] : parser.GetUsedVar()) expression.uses.push_back(name);
  } catch (const mu::ParserError& error) {
    const std::size_t place = std::max(error.GetPos(), 0);
    const std::string rest = text.substr(std::min(place, text.size()));
    const std::string word(rest.begin(), std::ranges::find_if_not(rest, is_name_letter));
    if (error.GetCode() != mu::ecUNASSIGNABLE_TOKEN || word.empty() || is_function(word))
      fail_at(equation, text, place, without_place(error.GetMsg()));
    std::vector<std::string_view> known;
    const bool is_call = rest.size() > word.size() && rest[word.size()] == '(';
    const auto add_names = [&](const auto& map) {
      for (const auto& entry : map) known.emplace_back(entry.first);
    };
    is_call ? (add_names(unary_functions()), add_names(binary_functions())) : add_names(values_);
    fail_at(equation, text, place, fmt::format("{} is not known; {}", in_quotes(word), suggestion(word, known)));
  }
  return expression;
}

/// Adds the quantities that the expression uses, each after those that it uses itself.
void Expressions::order(const Expression& expression, std::vector<const Expression*>& ordered,
                        std::vector<std::string> path) const {
  for (const std::string& name : expression.uses) {
    const auto used = expressions_.find(name);
    if (used == expressions_.end() || used->second.result == nullptr || std::ranges::count(ordered, &used->second) > 0)
      continue;
    const bool is_circular = std::ranges::count(path, name) > 0;
    path.push_back(name);
    if (is_circular)
      throw EquationError("equations", name, fmt::format("it depends on itself: {}", fmt::join(path, " uses ")));
    order(used->second, ordered, path);
    ordered.push_back(&used->second);
    path.pop_back();
  }
}

void Expressions::order_outputs() {
  for (const std::string& output : equations_.outputs) {
    if (!expressions_.contains(output)) {
      std::vector<std::string_view> known;
      for (const auto& [name, expression] : expressions_) known.emplace_back(name);
      throw EquationError(
          "outputs", "",
          fmt::format("{} is no state, and has no equation; {}", in_quotes(output), suggestion(output, known)));
    }
    outputs_.push_back(&values_.at(output));
    order({nullptr, nullptr, {output}}, for_outputs_, {});
  }
  for (const Expression* expression : for_outputs_) {
    const auto input = std::ranges::find_first_of(expression->uses, equations_.inputs);
    if (input == expression->uses.end()) continue;
    throw EquationError(
        "equations", expression->equation->name,
        fmt::format("an output uses it, and it uses the input {}; no output can follow an input at once", *input));
  }
  // One that nothing uses may be the derivative of a state that was forgotten.
  for (const auto& [name, expression] : expressions_) {
    if (expression.result != nullptr &&
        std::ranges::count(for_rates_, &expression) + std::ranges::count(for_outputs_, &expression) == 0)
      throw EquationError("equations", name, "it is no state and no output, and no other equation uses it");
  }
}

double Expressions::evaluate(const Expression& expression) const {
  std::string cause;
  try {
    const double value = expression.parser->Eval();
    // A state that has run away is for the plant to judge.
    const auto has_run_away = [](const double* state) { return !(std::abs(*state) < 1e15); };
    if (std::isfinite(value) || std::ranges::any_of(states_, has_run_away)) return value;
    cause = std::isnan(value) ? "it is not a number" : "it is infinite";
  } catch (const OutsideDomain& outside) {
    cause = fmt::format("{}({:.6g}) is not defined", outside.function, outside.argument);
  }
  std::vector<std::string> used;
  for (const std::string& name : expression.uses) used.push_back(fmt::format("{} = {:.6g}", name, values_.at(name)));
  throw PlantFault(fmt::format("the equation of {} has no value, as {}{}{}", expression.equation->name, cause,
                               used.empty() ? "" : ", with ", fmt::join(used, ", ")));
}

void Expressions::load(double seconds, const Vector& x, const std::vector<const Expression*>& quantities) {
  *time_ = seconds;
  for (Index i = 0; i < x.size(); ++i) *states_[i] = x[i];
  for (const Expression* quantity : quantities) *quantity->result = evaluate(*quantity);
}

void Expressions::rates(double seconds, const Vector& x, const Vector& u, Vector& dx) {
  for (Index j = 0; j < u.size(); ++j) *inputs_[j] = u[j];
  load(seconds, x, for_rates_);
  dx.resize(x.size());
  for (Index i = 0; i < x.size(); ++i) dx[i] = evaluate(*derivatives_[i]);
}

void Expressions::outputs(double seconds, const Vector& x, Vector& y) {
  if (equations_.C.size() > 0) {
    y.noalias() = equations_.C.lazyProduct(x);
  } else if (outputs_.empty()) {
    y = x;
  } else {
    load(seconds, x, for_outputs_);
    y.resize(std::ssize(outputs_));
    for (Index i = 0; i < y.size(); ++i) y[i] = *outputs_[i];
  }
}

}  // namespace attensim
