#include <attensim/io/quantity.hpp>
#include <attensim/io/text.hpp>
#include <attensim/matrix/formats.hpp>

#include <dlfcn.h>
#include <fmt/format.h>
#include <matio.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <memory>

namespace attensim {
namespace {

/// libmatio is loaded on first use: with HDF5 it brings some thirty libraries, which would slow every start.
void* matio_symbol(const char* name) {
  static void* const library = ::dlopen(ATTENSIM_MATIO_LIBRARY, RTLD_LAZY);
  void* symbol = library != nullptr ? ::dlsym(library, name) : nullptr;
  if (symbol == nullptr)
    throw ValueError("reading MAT files needs " ATTENSIM_MATIO_LIBRARY "; install it with 'apt install libmatio-dev'");
  return symbol;
}

#define MATIO(function) reinterpret_cast<decltype(&(function))>(matio_symbol(#function))

using MatVariable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

MatVariable own(matvar_t* variable) { return {variable, MATIO(Mat_VarFree)}; }

/// libmatio reports damage only to its log, and hands over what it has.
bool& complained() {
  static bool flag = false;
  return flag;
}

constexpr const char* object_advice =
    "MATLAB objects such as ss cannot be read outside MATLAB. There, save the matrices themselves: [A, B] = "
    "ssdata(sys); save('plant.mat', 'A', 'B')";

bool is_object(const matvar_t& variable) {
  return variable.class_type == MAT_C_OBJECT || variable.class_type == MAT_C_OPAQUE ||
         variable.class_type == MAT_C_EMPTY || variable.name == nullptr || *variable.name == 0;
}

double element(const void* data, matio_types type, std::size_t index) {
  const auto as = [&](auto sample) { return static_cast<double>(static_cast<const decltype(sample)*>(data)[index]); };
  switch (type) {
    case MAT_T_DOUBLE:
      return as(double{});
    case MAT_T_SINGLE:
      return as(float{});
    case MAT_T_INT8:
      return as(std::int8_t{});
    case MAT_T_UINT8:
      return as(std::uint8_t{});
    case MAT_T_INT16:
      return as(std::int16_t{});
    case MAT_T_UINT16:
      return as(std::uint16_t{});
    case MAT_T_INT32:
      return as(std::int32_t{});
    case MAT_T_UINT32:
      return as(std::uint32_t{});
    case MAT_T_INT64:
      return as(std::int64_t{});
    case MAT_T_UINT64:
      return as(std::uint64_t{});
    default:
      throw ValueError("its entries are not numbers");
  }
}

void check_header(const matvar_t& variable) {
  if (is_object(variable)) throw ValueError(object_advice);
  if (variable.class_type == MAT_C_STRUCT)
    throw ValueError(fmt::format("{0} is a struct; name one of its fields, as in {0}.A", variable.name));
  if (variable.class_type < MAT_C_SPARSE || variable.class_type > MAT_C_UINT64)
    throw ValueError(fmt::format("{} is not a numeric matrix", variable.name));
  if (variable.isComplex != 0) throw ValueError(fmt::format("{} is complex, and must be real", variable.name));
  if (variable.rank != 2)
    throw ValueError(fmt::format("{} has {} dimensions, and a matrix has two", variable.name, variable.rank));
  check_matrix_size(variable.dims[0], variable.dims[1]);
}

Matrix matrix_of(const matvar_t& variable) {
  check_header(variable);
  if (variable.data == nullptr) throw ValueError("the file is damaged");
  Matrix matrix = Matrix::Zero(static_cast<Index>(variable.dims[0]), static_cast<Index>(variable.dims[1]));
  if (variable.class_type != MAT_C_SPARSE) {
    for (Index i = 0; i < matrix.size(); ++i) matrix(i) = element(variable.data, variable.data_type, i);
  } else {
    const auto& sparse = *static_cast<const mat_sparse_t*>(variable.data);
    for (Index column = 0; column + 1 < sparse.njc && column < matrix.cols(); ++column) {
      for (std::size_t k = sparse.jc[column]; k < sparse.jc[column + 1]; ++k) {
        if (k >= sparse.nir || k >= sparse.ndata || sparse.ir[k] >= matrix.rows())
          throw ValueError("the file is damaged");
        matrix(sparse.ir[k], column) = element(sparse.data, variable.data_type, k);
      }
    }
  }
  if (!matrix.allFinite()) throw ValueError("an entry is not a finite number");
  return matrix;
}

/// libmatio reads zeros past the end of a version 5 file, whose variables each start with a type and a length.
void check_length(const std::filesystem::path& path) {
  constexpr std::uint64_t header_bytes = 128;
  std::ifstream file(path, std::ios::binary);
  const bool swapped = file.seekg(header_bytes - 2).get() == 'M';
  const std::uint64_t size = std::filesystem::file_size(path);
  std::array<std::uint32_t, 2> tag{};
  for (std::uint64_t at = header_bytes;
       file.seekg(static_cast<std::streamoff>(at)).read(reinterpret_cast<char*>(tag.data()), sizeof tag);) {
    at += sizeof tag + (swapped ? __builtin_bswap32(tag[1]) : tag[1]);
    if (at > size) throw ValueError("the file is cut short");
  }
}

/// The variable that `name` starts with, by its header alone.
MatVariable find_variable(mat_t* file, std::string_view name, bool is_guess) {
  std::vector<MatVariable> all;
  while (matvar_t* header = MATIO(Mat_VarReadNextInfo)(file)) all.push_back(own(header));
  std::vector<std::string> names;
  for (MatVariable& variable : all) {
    if (variable->name == nullptr || *variable->name == 0) continue;
    if (variable->name == name || (is_guess && all.size() == 1)) return std::move(variable);
    names.push_back(in_quotes(variable->name));
  }
  const bool has_object = std::ranges::any_of(all, [](const MatVariable& variable) { return is_object(*variable); });
  throw ValueError(fmt::format("it has no variable {}; its variables are: {}{}", in_quotes(name),
                               names.empty() ? "none that can be read" : fmt::format("{}", fmt::join(names, ", ")),
                               has_object ? fmt::format(". {}", object_advice) : ""));
}

}  // namespace

Matrix read_mat_variable(const std::filesystem::path& path, const std::string& name, bool is_guess) {
  MATIO(Mat_LogInitFunc)("attensim", [](int /*level*/, char* /*message*/) { complained() = true; });
  const std::unique_ptr<mat_t, int (*)(mat_t*)> file(MATIO(Mat_Open)(path.c_str(), MAT_ACC_RDONLY), MATIO(Mat_Close));
  if (!file) throw ValueError("it is not a MAT file of version 4, 5 or 7.3. In Octave, save with -v7");

  if (MATIO(Mat_GetVersion)(file.get()) == MAT_FT_MAT5) check_length(path);

  const std::vector<std::string_view> steps = split(name, '.');
  const MatVariable header = find_variable(file.get(), steps.front(), is_guess);
  if (steps.size() == 1 || header->class_type != MAT_C_STRUCT) check_header(*header);
  complained() = false;
  const MatVariable variable = own(MATIO(Mat_VarRead)(file.get(), header->name));
  if (!variable || complained()) throw ValueError("the file is damaged or cut short");

  matvar_t* target = variable.get();
  for (const std::string_view step : std::span(steps).subspan(1)) {
    target = MATIO(Mat_VarGetStructFieldByName)(target, std::string(step).c_str(), 0);
    if (target == nullptr) throw ValueError(fmt::format("{} has no field {}", header->name, in_quotes(step)));
  }
  return matrix_of(*target);
}

}  // namespace attensim
