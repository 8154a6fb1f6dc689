#include <attensim/io/quantity.hpp>
#include <attensim/io/text.hpp>
#include <attensim/matrix/formats.hpp>
#include <attensim/matrix/late_library.hpp>
#include <attensim/matrix/mat_objects.hpp>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <matio.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <memory>
#include <numeric>

namespace attensim {
namespace {

const LateLibrary& libmatio() {
  static const LateLibrary library(ATTENSIM_MATIO_LIBRARY, "MAT files", "libmatio-dev");
  return library;
}

#define MATIO(name) libmatio().function<decltype(name)>(#name)

using MatVariable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

MatVariable own(matvar_t* variable) { return {variable, MATIO(Mat_VarFree)}; }

/// libmatio reports damage only to its log, and hands over what it has.
bool& complained() {
  static bool flag = false;
  return flag;
}

constexpr const char* object_advice =
    "it is an object, and those are read only from files of version 7. In MATLAB, save with -v7, or save the matrices "
    "themselves: [A, B, C, D, Ts] = ssdata(sys)";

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

/// Objects are looked for only in a file of a size that can be held whole.
MatObjects objects_of(const std::filesystem::path& path) {
  constexpr std::uintmax_t most_bytes = 256U << 20U;
  const std::uintmax_t size = std::filesystem::file_size(path);
  std::string bytes(size <= most_bytes ? size : 0, '\0');
  std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes));
  return MatObjects(std::move(bytes));
}

class MatFile {
 public:
  explicit MatFile(const std::filesystem::path& path)
      : file_((MATIO(Mat_LogInitFunc)("attensim", [](int /*level*/, char* /*message*/) { complained() = true; }),
               MATIO(Mat_Open)(path.c_str(), MAT_ACC_RDONLY)),
              MATIO(Mat_Close)) {
    if (!file_) throw ValueError("it is not a MAT file of version 4, 5 or 7.3. In Octave, save with -v7");
    if (MATIO(Mat_GetVersion)(file_.get()) == MAT_FT_MAT5) check_length(path);
    while (matvar_t* read = MATIO(Mat_VarReadNextInfo)(file_.get())) {
      MatVariable header = own(read);
      if (header->name != nullptr && *header->name != 0) headers_.push_back(std::move(header));
    }
  }

  [[nodiscard]] std::vector<std::string> names() const {
    std::vector<std::string> found(headers_.size());
    std::ranges::transform(headers_, found.begin(), [](const MatVariable& header) { return header->name; });
    return found;
  }

  /// What is no container is checked before its entries are read.
  [[nodiscard]] MatVariable read(const std::string& name, bool as_container) const {
    const auto header = std::ranges::find_if(headers_, [&](const MatVariable& known) { return known->name == name; });
    if (header == headers_.end())
      throw ValueError(
          fmt::format("it has no variable {}; its variables are: {}", in_quotes(name), fmt::join(names(), ", ")));
    if (!as_container || ((*header)->class_type != MAT_C_STRUCT && (*header)->class_type != MAT_C_CELL))
      check_header(**header);
    complained() = false;
    MatVariable variable = own(MATIO(Mat_VarRead)(file_.get(), name.c_str()));
    if (!variable || complained()) throw ValueError("the file is damaged or cut short");
    return variable;
  }

 private:
  std::unique_ptr<mat_t, int (*)(mat_t*)> file_;
  std::vector<MatVariable> headers_;
};

Variables fields_at(const MatFile& file, const std::vector<NameStep>& steps) {
  const std::shared_ptr<matvar_t> root = file.read(steps.front().name, true);
  const auto count_of = [](const matvar_t& array) {
    return std::accumulate(array.dims, array.dims + array.rank, std::size_t{1}, std::multiplies<>{});
  };
  matvar_t* at = root.get();
  std::size_t element = 0;
  for (std::size_t k = 0; k < steps.size(); ++k) {
    if (k > 0) at = MATIO(Mat_VarGetStructFieldByName)(at, steps[k].name.c_str(), element);
    if (at == nullptr) throw ValueError(fmt::format("{} has no field {}", steps[k - 1].name, in_quotes(steps[k].name)));
    element = steps[k].element_of(at->class_type == MAT_C_STRUCT || at->class_type == MAT_C_CELL ? count_of(*at) : 1);
    if (at->class_type == MAT_C_CELL) at = MATIO(Mat_VarGetCell)(at, static_cast<int>(std::exchange(element, 0)));
    if (at != nullptr && (at->class_type == MAT_C_OPAQUE || at->class_type == MAT_C_OBJECT))
      throw ValueError(object_advice);
    if (at == nullptr || at->class_type != MAT_C_STRUCT) throw ValueError(steps[k].name + " is not a struct");
  }
  char* const* names = MATIO(Mat_VarGetStructFieldnames)(at);
  return {{names, names + (names != nullptr ? MATIO(Mat_VarGetNumberOfFields)(at) : 0)},
          [root, at, element](const std::string& name) {
            const matvar_t* field = MATIO(Mat_VarGetStructFieldByName)(at, name.c_str(), element);
            if (field == nullptr) throw ValueError("the file is damaged");
            return matrix_of(*field);
          }};
}

}  // namespace

Variables open_mat(const std::filesystem::path& path, std::string_view scope) {
  const auto file = std::make_shared<const MatFile>(path);
  const MatObjects objects = objects_of(path);
  const std::vector<NameStep> steps = parse_steps(scope);
  if (std::optional<Variables> model = objects.model_at(steps)) return std::move(*model);
  if (!steps.empty()) return fields_at(*file, steps);

  const std::map<std::string, std::string> classes = objects.classes();
  Variables variables{
      file->names(), [file, classes](const std::string& name) {
        if (!classes.contains(name)) return matrix_of(*file->read(name, false));
        throw ValueError(fmt::format("{0} is an object of class {1}; name one of its matrices, as in {0}.A", name,
                                     in_quotes(classes.at(name))));
      }};
  for (const auto& [name, class_name] : classes) {
    if (!variables.find({name})) variables.names.push_back(name);
  }
  return variables;
}

}  // namespace attensim
