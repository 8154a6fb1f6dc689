// The forms in which a linear model may be given. Whichever it is, only the continuous A, B and C are kept.

#include <attensim/control/linear_algebra.hpp>
#include <attensim/control/plant_forms.hpp>
#include <attensim/io/text.hpp>
#include <attensim/robust/specification.hpp>
#include <attensim/scenario/declarations.hpp>
#include <attensim/scenario/matrix_file.hpp>
#include <attensim/scenario/write.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

template <class Convert>
LinearSystem converted(const Field& field, Convert convert) {
  try {
    return convert();
  } catch (const std::invalid_argument& error) {
    field.fail(error.what());
  } catch (const NumericalError& error) {
    field.fail(error.what());
  }
}

LinearSystem continuous(const ModelForm& form, LinearSystem system, const Field& map) {
  const auto blamed = [&](const char* key) { return map.has(key) ? map[key] : map; };
  if (form.E.size() > 0) system = converted(blamed("E"), [&] { return without_mass_matrix(form.E, system); });
  if (form.dt > 0) system = converted(blamed("dt"), [&] { return continuous_equivalent(system, to_seconds(form.dt)); });
  // The entries of the discrete form nearly cancel, so that an uncertainty of each would mean nothing.
  if (form.dt > 0 && form.numerator.size() > 0)
    system = converted(blamed("dt"), [&] { return in_canonical_form(system, 1 / to_seconds(form.dt)); });
  if (!(joined(system).array().abs() <= 1e30).all())
    map.fail("an entry of the continuous model is larger than the limit of 1e30");
  return system;
}

/// An object's E and Ts belong to its A. A plain variable of that name may be something else.
class FileCompanions {
 public:
  FileCompanions(const Field& matrix, Variables variables, const MatrixReader& reader)
      : file_(matrix, reader.folder()), variables_(std::move(variables)), reader_(reader) {
    std::vector<std::string> delays = variables_.left_out;
    for (const std::string& name : variables_.names) {
      const std::string word = lowercase(name);
      const bool is_delay =
          word == "inputdelay" || word == "outputdelay" || word == "iodelay" || word == "internaldelay";
      if (is_delay && !read(name).isZero(0)) delays.push_back("its " + name);
    }
    for (const std::string& delay : delays)
      warn(delay + " is left out; 'sensor_time' and 'actuator_time' can stand for it");
  }

  void note_other_plants() const {
    if (variables_.find({"num"}) && variables_.find({"den"})) warn("its A and B are taken, and not its num and den");
  }

  void take_mass_matrix(Index states, Matrix& E) const {
    const std::string matrix = file_.name();
    const std::optional<std::string> name = matrix == "a" || matrix == "b"   ? variables_.find({"e", "E"})
                                            : matrix == "A" || matrix == "B" ? variables_.find({"E"})
                                                                             : std::nullopt;
    const Matrix found = name ? read(*name) : Matrix();
    if (found.rows() != states || found.cols() != states) return;
    E = found;
    if (!variables_.is_model) warn("its E is taken for that of E dx/dt = A x + B u; if it is not, give 'E: 1'");
  }

  void take_period(const Field& dt_field, const Matrix& A, Nanoseconds& dt) const {
    const std::optional<std::string> name = variables_.find({"Ts", "ts", "dt"});
    const Matrix found = name ? read(*name) : Matrix();
    if (found.size() != 1 || found(0) == 0) return;
    const double seconds = found(0);
    if (dt_field) {
      if (seconds > 0 && std::abs(to_seconds(dt) - seconds) > 1e-9)
        warn(fmt::format("its {} is {:.6g} s, and the scenario's 'dt' is used", *name, seconds));
    } else if (!variables_.is_model &&
               std::ranges::any_of(eigenvalues(A), [](std::complex<double> mode) { return mode.real() <= 0; })) {
      warn(fmt::format("its {} is not used, as the model looks continuous; if it is discrete, give 'dt'", *name));
    } else {
      if (!(seconds >= 1e-9 && seconds <= 1e8))
        dt_field.fail(
            fmt::format("this key is needed, as the model in {} is discrete and has no period", file_.file_name()));
      dt = std::llround(1e9 * seconds);
      if (!variables_.is_model)
        warn(fmt::format("its {} of {} is taken for the period of a discrete model; if it is continuous, give 'dt: 0'",
                         *name, format_time(dt)));
    }
  }

 private:
  void warn(const std::string& assumption) const { reader_.warn(file_.file_name(), assumption); }

  /// Empty if it is no matrix.
  [[nodiscard]] Matrix read(const std::string& name) const try {
    return variables_.read(name);
  } catch (const ValueError&) {
    return {};
  }

  MatrixFile file_;
  Variables variables_;
  const MatrixReader& reader_;
};

void complete_from_file(const Field& map, ModelForm& form, const MatrixReader& reader) {
  // Beside a whole plant's file, an A of the scenario's own replaces only that matrix.
  const Field source = map["den"] ? map["den"] : map["file"] && !map["A"].is(Node::Kind::map) ? map["B"] : map["A"];
  std::optional<Variables> variables =
      source.is(Node::Kind::map) ? MatrixFile(source, reader.folder()).neighbours() : std::nullopt;
  if (!variables) return;
  const FileCompanions companions(source, std::move(*variables), reader);
  if (map["file"] && !map["den"]) companions.note_other_plants();
  if (!map["E"]) companions.take_mass_matrix(form.as_given.states(), form.E);
  companions.take_period(map["dt"], form.as_given.A, form.dt);
}

Value as_polynomial(Vector& coefficients, const MatrixReader& reader) {
  Value value = as::vector(coefficients, [&](const Field& field) {
    Vector given = reader.matrix(field, MatrixReader::any, 1, "coefficients, the highest power first");
    check_count(field, given.size() - 1, "states", most_states);
    return given;
  });
  value.write = {};
  return value;
}

}  // namespace

void check_count(const Field& field, Index count, std::string_view things, Index most) {
  if (count > most) field.fail(fmt::format("{} {} exceed the limit of {}", count, things, most));
}

void refuse_beside(const Field& map, std::initializer_list<const char*> keys, std::string_view other) {
  for (const char* key : keys) {
    if (map.has(key)) map[key].fail(fmt::format("the model is already given by {}; give one or the other", other));
  }
}

void declare_linear_model(Keys& keys, LoopSpec& loop, const std::shared_ptr<ModelForm>& form,
                          const MatrixReader& reader) {
  PlantConfig& plant = loop.config.plant;
  LinearSystem& system = plant.system;
  const auto has_matrices = [&, form] {
    return !plant.physics && form->numerator.size() + form->denominator.size() == 0;
  };
  const auto read_B = [&](const Field& B) {
    return reader.matrix(B, system.A.rows(), MatrixReader::any, "a row for each state");
  };
  const auto read_square = [&](const Field& E) { return reader.square_or_diagonal(E, system.A.rows()); };
  const auto read_C = [&](const Field& C) {
    return reader.matrix(C, MatrixReader::any, system.states(), "a column for each state");
  };
  const auto refuse_feedthrough = [&](const Field& D) {
    if (!reader.matrix(D, MatrixReader::any, MatrixReader::any, "").isZero(0))
      D.fail("it must be zero, as no output can follow its input at once; add the lag of the sensor as a state");
  };

  // By now expand_plant_files() has turned these two into the others.
  const Value expanded{[](const Field& /*field*/) {}, {}, json_schema::text};
  keys.add("file", expanded, "A MAT or NPZ file with the whole plant");
  keys.add("name", expanded, "The struct or object in it").by_default("its variables, or its only one with a plant");
  keys.add("num", as_polynomial(form->numerator, reader), "With den, a transfer function in place of A, B and C");
  keys.add("den", as_polynomial(form->denominator, reader), "Its denominator, the highest power first");
  keys.add("A", as::matrix(system.A, [&](const Field& A) { return reader.square(A); }), "The A of dx/dt = A x + B u")
      .needed_if(has_matrices, "[[0, 1], [-2, -3]]")
      .written_if(!plant.physics)
      .then([&](const Field& A) { check_count(A, system.A.rows(), "states", most_states); });
  keys.add("B", as::matrix(system.B, read_B), "The B of dx/dt = A x + B u")
      .only_if(has_matrices)
      .needed_if(has_matrices, "[[0], [1]]")
      .then([&](const Field& B) { check_count(B, system.inputs(), "inputs", most_inputs); });
  keys.add("C", as::matrix(plant.C, read_C), "What is measured: y = C x")
      .only_if([&, has_matrices, is_written = plant.physics != nullptr] { return is_written || has_matrices(); })
      .by_default("the whole state")
      .then([&](const Field& C) { check_count(C, plant.C.rows(), "outputs", most_states); })
      .written_as([&] {
        const Matrix& given = plant.physics ? loop.physics.C : plant.C;
        return given.size() > 0 ? matrix_json(given) : Json();
      });
  keys.add("D", {refuse_feedthrough, {}, as::matrix(form->E, read_square).schema}, "It is accepted if it is zero");
  keys.add("E", as::matrix(form->E, read_square), "The E of E dx/dt = A x + B u")
      .only_if(has_matrices)
      .written_if(false);
  keys.add("dt", as::time(form->dt), "The model is discrete, with this sampling period; 0 for a continuous one")
      .by_default("the Ts of its file, or else 0")
      .written_if(false);
  keys.next([&, form, has_matrices](const Field& map) {
    if (map["name"] && !map["file"]) map["name"].fail("it names a variable of 'file', and there is none");
    if (plant.physics) return;
    if (!has_matrices()) {
      refuse_beside(map, {"A", "B", "C", "E"}, "num and den");
      if (!map["num"] || !map["den"])
        map[map["num"] ? "den" : "num"].fail("this key is needed, as in 'num: [1], den: [1, 2, 0]'");
      system = converted(map["num"], [&] { return realise(form->numerator, form->denominator); });
      plant.C = Vector::Unit(system.states(), 0).transpose();
    }
    form->as_given = system;
    complete_from_file(map, *form, reader);
    system = continuous(*form, system, map);
  });
}

void declare_believed_model(Keys& keys, LoopSpec& loop, const std::shared_ptr<ModelForm>& form,
                            const MatrixReader& reader) {
  const LinearSystem& plant = loop.config.plant.system;
  LinearSystem& model = loop.config.law.model;
  const Index n = plant.states();

  keys.add("A", as::matrix(model.A, reader, n, n, "the size of the plant's A"), "The A that the controller believes")
      .by_default("the plant's", [&, form] { model.A = form->as_given.A; });
  keys.add("B", as::matrix(model.B, reader, n, plant.inputs(), "the size of the plant's B"),
           "The B that the controller believes")
      .by_default("the plant's", [&, form] { model.B = form->as_given.B; });
  keys.add("C",
           {[](const Field& C) { C.fail("the model of a linear plant has the plant's C"); },
            {},
            as::matrix(model.A, {}).schema},
           "For equations or an FMU: the outputs of a model that has states of its own");
  keys.add("num", as_polynomial(form->numerator, reader), "The same for a transfer function").by_default("the plant's");
  keys.add("den", as_polynomial(form->denominator, reader), "The same for a transfer function")
      .by_default("the plant's");
  keys.next([&, n, form, is_transfer_function = form->numerator.size() > 0](const Field& map) {
    if (map["num"] || map["den"]) {
      if (!is_transfer_function) map.fail("num and den are for a plant that is given by them too");
      refuse_beside(map, {"A", "B"}, "num and den");
      model = converted(map, [&] { return realise(form->numerator, form->denominator); });
      if (model.states() != n) map["den"].fail("it must be of the degree of the plant's");
    }
    model = continuous(*form, model, map);
    loop.has_own_model = model.A != plant.A || model.B != plant.B;
  });
}

}  // namespace attensim
