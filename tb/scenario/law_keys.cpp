// The keys that only some laws have: their own settings, and an observer.

#include <attensim/laws/law_kind.hpp>
#include <attensim/scenario/declarations.hpp>
#include <attensim/scenario/write.hpp>

namespace attensim {
namespace {

Value as_setting(const Setting& setting, LoopConfig& loop, const MatrixReader& reader) {
  Matrix& value = loop.law.settings[setting.name];
  const auto keep = [&value](double number) { value.setConstant(1, 1, number); };
  if (setting.form == Setting::Form::time) {
    return {[keep](const Field& field) { keep(to_seconds(field.time())); },
            [&value] { return value.size() > 0 ? Json(format_time(std::llround(1e9 * value(0)))) : Json(); },
            json_schema::time};
  }
  if (setting.form == Setting::Form::output) {
    return {
        [keep, &loop](const Field& field) { keep(static_cast<double>(find_output(field, field.text(), loop.plant))); },
        [&] { return value.size() > 0 ? Json(output_name(loop.plant, static_cast<Index>(value(0)))) : Json(); },
        json_schema::text};
  }
  const auto size = [&](Setting::Size kind) {
    const std::array<Index, 4> sizes{1, loop.law.model.states(), loop.law.model.inputs(), MatrixReader::any};
    return sizes.at(static_cast<std::size_t>(kind));
  };
  Value matrix = as::matrix(value, reader, size(setting.rows), size(setting.columns), setting.help);
  matrix.write = [&value, is_number = setting.rows == Setting::Size::one && setting.columns == Setting::Size::one] {
    return value.size() == 0 ? Json() : is_number ? Json(value(0)) : matrix_json(value);
  };
  return matrix;
}

void declare_setting(Keys& keys, const Setting& setting, LoopConfig& loop, const MatrixReader& reader) {
  Key& key = keys.add(setting.name, as_setting(setting, loop, reader), setting.help);
  if (setting.fallback.size() == 0 && !setting.is_optional) {
    key.needed("1");
  } else {
    key.by_default("the law's own", [&] { loop.law.settings[setting.name] = setting.fallback; });
  }
}

void declare_observer_parts(Keys& keys, Tracking& tracking, const LawConfig& law, const MatrixReader& reader) {
  constexpr std::size_t most_gains = 1024;
  const Index n = law.model.states();
  const auto gain_keys = [&, n](Keys& inner, ObserverGain& gain) {
    inner.add("gap", as::positive_time(gain.gap), "The time since the last sample").needed("10 ms");
    inner
        .add("L",
             as::matrix(gain.L, reader, n + tracking.offsets.cols(), tracking.C.rows(),
                        "a row for each state and offset, and a column for each output"),
             "What is added to the estimate, for each unit of an output's surprise")
        .needed("[[1], [0]]");
  };

  keys.add("offsets", as::matrix(tracking.offsets, reader, n, MatrixReader::any, "a row for each state"),
           "How each constant that it estimates adds to dx/dt")
      .by_default("none")
      .then([&](const Field& offsets) {
        if (tracking.offsets.cols() > tracking.C.rows()) offsets.fail("there can be no more of them than outputs");
      })
      .written_if(tracking.offsets.size() > 0);
  keys.add("gains", as::list(tracking.observer, gain_keys), "By rising gap")
      .needed("[{gap: 10 ms, L: ...}]")
      .then([&](const Field& gains) {
        const auto is_unordered = [](const ObserverGain& one, const ObserverGain& next) { return one.gap >= next.gap; };
        if (tracking.observer.size() > most_gains ||
            std::ranges::adjacent_find(tracking.observer, is_unordered) != tracking.observer.end())
          gains.fail("there may be up to 1024, and their gaps must rise");
      });
}

}  // namespace

/// A law's own keys stand apart, so they cannot clash with another's.
void declare_settings(Keys& keys, LoopConfig& loop, const MatrixReader& reader) {
  for (const std::string_view name : law_names()) {
    const LawKind& kind = kind_named(name);
    if (kind.settings().empty()) continue;
    const auto own_keys = [&, settings = kind.settings()](Keys& inner) {
      for (const Setting& setting : settings) declare_setting(inner, setting, loop, reader);
    };
    keys.add(kind.settings_key(name), as::map(own_keys), "The settings of one law").only_if([&, name] {
      return loop.law.name == name;
    });
  }
}

void declare_observer(Keys& keys, LawConfig& law, const MatrixReader& reader) {
  const auto has_observer = [&] { return traits_of(law).promise == LawTraits::Promise::settling; };
  const auto parts = [&](Keys& inner) {
    static Tracking blank;  // for the schema
    declare_observer_parts(inner, law.tracking ? *law.tracking : blank, law, reader);
  };
  const auto read_gains = [&](const Field& field) {
    for (const Field& item : field.items())
      law.tracking->gains.push_back(reader.matrix(item, law.model.inputs(), law.model.states(), "the size of K"));
  };
  const auto write_gains = [&] {
    Json list;
    for (const Matrix& K : law.tracking->gains) list.push_back(matrix_json(K));
    return list;
  };

  keys.add("observer", as::map(parts), "What estimates the state from the outputs")
      .by_default("designed")
      .only_if(has_observer);
  keys.add("gains",
           {read_gains, write_gains,
            [] {
              return Json{{"type", {"array"}}};
            }},
           "With an observer under 'method: sampled', a K for each interval")
      .by_default("designed")
      .only_if(has_observer);
  keys.next([&, has_observer](const Field& map) {
    if (!has_observer() || law.method != Method::sampled || !(map["observer"] || map["gains"])) return;
    if (kind_of(law).is_complete(law)) return;
    map[map["gains"] ? "gains" : "observer"].fail(
        "'intervals', 'gains' and 'observer' are made for each other, with a gain of each kind for each interval; "
        "leave "
        "'gains' and 'observer' out to have them designed");
  });
}

}  // namespace attensim
