#include "support/program.hpp"

#include <attensim/core/random.hpp>
#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/scenario/matrix_field.hpp>
#include <attensim/scenario/scenario.hpp>

#include <fstream>

using namespace attensim;
using namespace attensim::test;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

namespace {

Matrix matrix_from(const std::string& value, Index rows = 2, Index columns = 2) {
  const Node document = parse_document("A: " + value, "s.yaml");
  return MatrixReader("").matrix(Field(document)["A"], rows, columns, "as the test says");
}

std::string refusal_of(const std::string& value, Index rows = 2, Index columns = 2) {
  try {
    matrix_from(value, rows, columns);
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

std::string file_value(const fs::path& path, const std::string& more = "") {
  return "{file: '" + path.string() + "'" + more + "}";
}
std::string csv_value(const std::string& content, const std::string& more = "") {
  return file_value(scratch_file("m.csv", content), more);
}

boost::test_tools::predicate_result is_the_sample(const std::string& value) {
  const Matrix matrix = matrix_from(value);
  boost::test_tools::predicate_result result(matrix == Matrix{{1.5, -2}, {0, 0.325}});
  result.message() << value << " gave " << matrix;
  return result;
}

fs::path written_files() {
  fs::path folder = scratch("").parent_path();
  const Outcome written = execute({"/usr/bin/python3", source_path("tests/data/write_matrices.py"), folder});
  BOOST_REQUIRE_MESSAGE(written.status == 0, written.err);
  return folder;
}

/// With a plant of these keys, whose files are in `folder`.
Scenario scenario_of_plant(const fs::path& folder, const std::string& keys) {
  return parse_scenario("{duration: 1, loops: {a: {plant: {x0: [1, 0], " + keys + "}, controller: {alpha: 1}}}}",
                        folder / "s.yaml");
}

}  // namespace

BOOST_AUTO_TEST_SUITE(matrix_files)

BOOST_AUTO_TEST_CASE(matlab_text_is_read_quoted_or_not) {
  for (const char* text :
       {"\"[1.5 -2; 0 0.325]\"", "[1.5 -2; 0 0.325]", "[1.5, -2; 0, .325]", "\"[1.5 0; \u22122 3.25e\u22121]'\"",
        "[[1.5 -2], [0 0.325]]", "|\n  A = [1.5 -2\n  0 0.325];"}) {
    BOOST_TEST(is_the_sample(text));
  }
  BOOST_TEST(is_the_sample(Json(slurp(source_path("tests/data/matrix.m"))).dump()));
  BOOST_TEST(mentions(refusal_of("[1 2; 3]"), "s.yaml:1: A: row 2 has 1 entries"));
  BOOST_TEST(mentions(refusal_of("\"[1 - 2; 3 4]\""), "'-' is not a number"));
  BOOST_TEST(mentions(refusal_of("\"[1 2; 3 4\""), "not matched"));
}

BOOST_AUTO_TEST_CASE(csv_is_read_as_spreadsheets_save_it) {
  for (const char* text :
       {"1.5,-2\n0,0.325", "\xEF\xBB\xBFx1,x2\r\n1.5, -2\r\n\r\n0, 0.325,\r\n,,\r\n", "sep=;\n1,5;-2\n0;0,325\n",
        "\"1,5\",-2\n0,\"0,325\"\n", "1,5\t-2\n0\t0,325\n", "# saved by NumPy\n 1.5e0  -2\n 0  3.25e-1\n",
        ",0,1\n0,1.5,-2\n1,0,0.325\n", "Gains, rig 2\n1.5,\2262\n0,0.325\n"}) {
    BOOST_TEST(is_the_sample(csv_value(text)), text);
  }
  BOOST_TEST(is_the_sample(file_value(source_path("tests/data/matrix.csv"))));
  BOOST_TEST(mentions(refusal_of(csv_value("1.5,-2\n0,O.3")), "m.csv: line 2: 'O.3' is not a number"));
  BOOST_TEST(mentions(refusal_of(csv_value("1.234,5;2\n3;4")), "both points and commas"));
  BOOST_TEST(mentions(refusal_of(csv_value("1,2\n#DIV/0!,4\n5,6")), "line 2: '#DIV/0!' is not a number"));
  BOOST_TEST(mentions(refusal_of(csv_value("1,nan\n3,4")), "not a finite number"));
}

BOOST_AUTO_TEST_CASE(a_comma_that_could_be_either_is_settled_by_the_size_or_by_the_user) {
  const std::string either = "1,5\n2,25\n";
  BOOST_TEST((matrix_from(csv_value(either)) == Matrix{{1, 5}, {2, 25}}));
  BOOST_TEST((matrix_from(csv_value(either), 2, 1) == Vector{{1.5, 2.25}}));
  BOOST_TEST(mentions(refusal_of(csv_value(either), 2, MatrixReader::any), "add 'decimal: point' or 'decimal: comma'"));
  BOOST_TEST(matrix_from(csv_value(either, ", decimal: comma"), 2, MatrixReader::any).cols() == 1);
  BOOST_TEST(matrix_from(csv_value("1,0\n0,1\n"), 2, MatrixReader::any).cols() == 2);
}

BOOST_AUTO_TEST_CASE(npy_and_mat_files_are_read_as_numpy_and_scipy_write_them) {
  const fs::path folder = written_files();
  for (const char* file : {"rows.npy", "columns.npy", "v4.mat", "v5.mat", "sparse.mat", "v73.mat", "ascii.mat",
                           "plant.npz", "sparse.mtx", "dense.mtx", "pandas.csv"})
    BOOST_TEST(is_the_sample(file_value(folder / file)));
  BOOST_TEST(is_the_sample(file_value(folder / "v5.mat", ", name: plant.A")));
  BOOST_TEST((matrix_from(file_value(folder / "whole.npy"), 1, 2) == Matrix{{-3, 4}}));

  BOOST_TEST(mentions(refusal_of(file_value(folder / "complex.npy")), "save real numbers"));
  BOOST_TEST(mentions(refusal_of(file_value(folder / "v5.mat", ", name: Z")), "Z is complex"));
  BOOST_TEST(mentions(refusal_of(file_value(folder / "v4.mat", ", name: B")),
                      "it has no variable 'B'; its variables are: 'A', 'other'"));
  BOOST_TEST(is_the_sample(file_value(folder / "object.mat", ", name: sys.A")));
  BOOST_TEST(mentions(refusal_of(file_value(folder / "object.mat", ", name: sys")), "object"));
  BOOST_TEST(is_the_sample(file_value(folder / "structs.mat", ", name: plants(2).A")));
  BOOST_TEST(mentions(refusal_of(file_value(folder / "structs.mat", ", name: plants.A")), "as in plants(2)"));
  BOOST_TEST((matrix_from(file_value(folder / "symmetric.mtx")) == Matrix{{3, -2}, {-2, 0.65}}));
  for (const char* file : {"rows.npy", "alone4.mat", "sparse.mat", "v73.mat", "plant.npz", "dense.mtx"}) {
    fs::resize_file(folder / file, fs::file_size(folder / file) - 24);
    BOOST_TEST(refusal_of(file_value(folder / file)) != "no error", file);
  }
}

BOOST_AUTO_TEST_CASE(one_line_takes_a_plant_with_its_period_and_its_mass_matrix) {
  const fs::path folder = written_files();
  // Each is a form of dx/dt = [0 1; 0 0] x + [0; 2] u.
  for (const auto& [keys, assumption] :
       {std::pair{"file: models.mat, name: continuous", ""},
        {"file: models.mat, name: discrete", ""},
        {"file: models.mat, name: descriptor", ""},
        {"file: models.mat, name: identified", ""},
        {"file: models.mat, name: delayed", "its InputDelay is left out"},
        {"A: {file: models.mat, name: discrete.A}, B: {file: models.mat, name: discrete.B}", ""},
        {"file: discrete.npz", "its dt of 500 ms is taken for the period"},
        {"A: {file: discrete.mat}, B: {file: discrete.mat}", "its Ts of 500 ms is taken"},
        {"file: discrete.mat, A: [[1, 0.5], [0, 1]]", "its Ts of 500 ms is taken"},
        {"file: lower.mat", "its E is taken"},
        {"file: late.mat", "its InputDelay is left out"},
        {"file: two.mat", "its own variables are taken for the plant, and not rig"},
        {"file: both.mat", "and not its num and den"},
        {"A: [[0, 1], [0, 0]], B: {file: quoted.csv}", "taken to mark decimals, and not thousands"},
        {"file: descriptor.mat", "its E is taken"}}) {
    BOOST_TEST_CONTEXT(keys) {
      const Scenario scenario = scenario_of_plant(folder, keys);
      const LinearSystem& plant = scenario.loops.at(0).config.plant.system;
      BOOST_TEST(plant.A.isApprox(Matrix{{0, 1}, {0, 0}}, 1e-9));
      BOOST_TEST(plant.B.isApprox(Vector{{0, 2}}, 1e-9));
      BOOST_TEST_REQUIRE(scenario.warnings.size() == (*assumption != 0 ? 1U : 0U));
      for (const std::string& warning : scenario.warnings) BOOST_TEST(mentions(warning, assumption));
    }
  }
  BOOST_TEST(scenario_of_plant(folder, "file: discrete.mat, dt: 0").loops.at(0).config.plant.system.A(0, 0) == 1);
  BOOST_TEST(
      (scenario_of_plant(folder, "file: models.mat, name: identified").loops.at(0).config.plant.C == Matrix{{1, 0}}));

  for (const auto& [keys, refusal] : {std::pair{"file: models.mat", "choose one with 'name'"},
                                      {"file: models.mat, name: recording", "object of class 'iddata'"},
                                      {"A: {file: alone4.mat}, B: {file: alone4.mat}", "no variable 'B'"},
                                      {"file: rows.npy", "loops.a.plant.file: "}}) {
    BOOST_CHECK_EXCEPTION(scenario_of_plant(folder, keys), InputError,
                          [part = refusal](const InputError& error) { return bool(mentions(error.what(), part)); });
  }
}

BOOST_AUTO_TEST_CASE(poles_are_read_as_matlab_and_python_print_them) {
  const auto gain_for = [](const std::string& poles) {
    const Outcome design =
        program({"design", "--json",
                 scratch_file("s.yaml",
                              "{duration: 1, loops: {a: {plant: "
                              "{A: [[0, 1], [0, 0]], B: [0, 1], x0: [1, 0]}, controller: {alpha: 1, poles: " +
                                  poles + "}}}}")});
    const Json K = Json::parse(design.out)["loops"]["a"]["K"][0];
    return Vector{{K[0].get<double>(), K[1].get<double>()}};
  };
  for (const char* poles : {"'[-2 -3]'", "[-2 -3]", "'[-2; -3]'"})
    BOOST_TEST(gain_for(poles).isApprox(Vector{{-6, -5}}, 1e-6), poles);
  for (const char* poles : {"[(-2+1j), (-2-1j)]", "'[-2+1i -2-1i]'"})
    BOOST_TEST(gain_for(poles).isApprox(Vector{{-5, -4}}, 1e-6), poles);
}

BOOST_AUTO_TEST_CASE(mutated_input_is_read_or_refused_by_every_parser) {
  RandomStream random(1, "mutations");
  const fs::path written = written_files();
  for (const auto& [kind, file] : {std::pair{"s", source_path("tests/golden/two-loops.yaml")},
                                   {"s", example("load-burst")},
                                   {"c", source_path("tests/data/matrix.csv")},
                                   {"m", source_path("tests/data/matrix.m")},
                                   {"n", source_path("tests/data/matrix.npy")},
                                   {"l", source_path("tests/data/drive.log")},
                                   {"o", written / "models.mat"},
                                   {"o", written / "object.mat"},
                                   {"x", written / "sparse.mtx"},
                                   {"z", written / "plant.npz"}}) {
    const std::string original = kind + slurp(file);
    for (int trial = 0; trial < 1200; ++trial) {
      std::string input = original;
      const auto place = [&] { return static_cast<std::size_t>(random.between(1, std::ssize(input) - 1)); };
      const std::size_t at = place();
      if (trial % 3 == 0) input[at] = static_cast<char>(random.bits());
      if (trial % 3 == 1) input.erase(at, random.between(1, 9));
      if (trial % 3 == 2) input.insert(at, input.substr(place(), 5));
      BOOST_CHECK_NO_THROW(LLVMFuzzerTestOneInput(reinterpret_cast<const std::uint8_t*>(input.data()), input.size()));
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(external_matrix_files)

BOOST_AUTO_TEST_CASE(the_public_mat_files_hold_what_scipy_and_h5py_find) {
  constexpr const char* script = R"(
import sys, h5py, numpy, scipy.io, scipy.sparse
_, path, name, copy = sys.argv
M = h5py.File(path)[name][()].T if h5py.is_hdf5(path) else scipy.io.loadmat(path)[name]
numpy.save(copy, scipy.sparse.coo_matrix(M).toarray()))";
  for (const auto& [file, name] : {std::pair{"building.mat", "A"},
                                   {"building.mat", "B"},
                                   {"data_Kautsky1.mat", "B"},
                                   {"Test_RealMatrix_v7.3.mat", "Matrix_A"}}) {
    const fs::path path = reference(std::string("data/mat/") + file);
    const fs::path copy = scratch("copy.npy");
    execute({"/usr/bin/python3", "-c", script, path, name, copy});
    const auto whole = [](const std::string& value) {
      return matrix_from(value, MatrixReader::any, MatrixReader::any);
    };
    BOOST_TEST((whole(file_value(path, std::string(", name: ") + name)) == whole(file_value(copy))),
               file << " " << name);
  }
}

BOOST_AUTO_TEST_SUITE_END()
