#include <attensim/scenario/values.hpp>

namespace attensim::as {

Value real(double& variable) {
  return {[&](const Field& field) { variable = field.real(); }, [&] { return Json(variable); }, json_schema::number};
}

Value positive_real(double& variable) {
  return {[&](const Field& field) { variable = field.positive_real(); }, [&] { return Json(variable); },
          json_schema::positive_number};
}

Value share(double& variable) {
  return {[&](const Field& field) { variable = field.share(); }, [&] { return Json(variable); }, json_schema::share};
}

Value time(Nanoseconds& variable) {
  return {[&](const Field& field) { variable = field.time(); }, [&] { return Json(format_time(variable)); },
          json_schema::time};
}

Value positive_time(Nanoseconds& variable) {
  return {[&](const Field& field) { variable = field.positive_time(); }, [&] { return Json(format_time(variable)); },
          json_schema::time};
}

Value bitrate(double& variable) {
  return {[&](const Field& field) { variable = field.parsed(parse_bitrate); },
          [&] { return Json(format_rate(variable, "bit/s")); }, json_schema::bitrate};
}

Value frequency(double& variable) {
  return {[&](const Field& field) { variable = field.parsed(parse_frequency); },
          [&] { return Json(format_rate(variable, "Hz")); }, json_schema::frequency};
}

Value boolean(bool& variable) {
  return {[&](const Field& field) { variable = field.boolean(); }, [&] { return Json(variable); },
          json_schema::boolean};
}

Value text(std::string& variable) {
  return {[&](const Field& field) { variable = field.text(); },
          [&] { return variable.empty() ? Json() : Json(variable); }, json_schema::text};
}

Value name(std::string& variable) {
  Value value = text(variable);
  value.read = [&](const Field& field) {
    if (const std::string fault = name_fault(field.text()); !fault.empty()) field.fail(fault);
    variable = field.text();
  };
  return value;
}

Value integers(std::vector<int>& variable, int least, int most) {
  const auto read = [&variable, least, most](const Field& field) {
    for (const Field& item : field.items()) {
      const auto number = static_cast<int>(item.integer(least, most));
      if (std::ranges::count(variable, number) == 0) variable.push_back(number);
    }
  };
  return {read, [&] { return variable.empty() ? Json() : Json(variable); },
          [least, most] { return json_schema::list(json_schema::integer(least, most)); }};
}

Value keyword(std::string& variable, const std::vector<std::string_view>& words) {
  return {[&variable, words](const Field& field) { variable = field.keyword(words); }, [&] { return Json(variable); },
          [words] { return json_schema::keyword(words); }};
}

Value map(const Keys::Declaration& declare) {
  return {[declare](const Field& field) { Keys(declare).read(field); }, [declare] { return Keys(declare).write(); },
          [declare] { return Keys(declare).schema(); }};
}

}  // namespace attensim::as
