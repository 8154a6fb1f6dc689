#include <attensim/io/quantity.hpp>
#include <attensim/io/text.hpp>
#include <attensim/matrix/formats.hpp>

#include <fmt/format.h>

#include <bit>

namespace attensim {
namespace {

std::uint64_t unsigned_from(std::string_view bytes, bool big_endian) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i)
    value = value << 8U | static_cast<unsigned char>(bytes[big_endian ? i : bytes.size() - 1 - i]);
  return value;
}

/// What stands between two marks after a key of the header's dictionary.
std::string_view header_value(std::string_view header, std::string_view key, char open, std::string_view close) {
  const std::size_t at = header.find(fmt::format("'{}'", key));
  const std::size_t start = at == std::string_view::npos ? at : header.find(open, at + key.size() + 2);
  const std::size_t end = start == std::string_view::npos ? start : header.find_first_of(close, start + 1);
  if (end == std::string_view::npos) throw ValueError(fmt::format("its NPY header has no '{}'", key));
  return trimmed(header.substr(start + 1, end - start - 1));
}

double number_from(std::string_view bytes, char kind, bool big_endian) {
  const std::uint64_t bits = unsigned_from(bytes, big_endian);
  if (kind == 'f')
    return bytes.size() == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits)) : std::bit_cast<double>(bits);
  const std::size_t unused = 64 - 8 * bytes.size();
  return kind == 'i' ? static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused)
                     : static_cast<double>(bits);
}

}  // namespace

Matrix parse_npy(std::string_view bytes) {
  constexpr std::string_view magic = "\x93NUMPY";
  if (bytes.size() < 12 || !bytes.starts_with(magic))
    throw ValueError("it is not an NPY file; write it with numpy.save");
  const std::size_t length_bytes = bytes[magic.size()] == 1 ? 2 : 4;
  const std::size_t header_length = unsigned_from(bytes.substr(8, length_bytes), false);
  bytes.remove_prefix(8 + length_bytes);
  if (header_length > bytes.size()) throw ValueError("the file is cut short");
  const std::string_view header = bytes.substr(0, header_length);
  bytes.remove_prefix(header_length);

  const std::string_view type = header_value(header, "descr", '\'', "'");
  const std::string_view known = " f4 f8 i1 i2 i4 i8 u1 u2 u4 u8 b1 ";
  if (type.size() != 3 || known.find(fmt::format(" {} ", type.substr(1))) == std::string_view::npos) {
    throw ValueError(
        fmt::format("its entries are of type {}; save real numbers, as with array.astype(float)", in_quotes(type)));
  }
  std::vector<std::uint64_t> shape;
  for (const std::string_view extent : split(header_value(header, "shape", '(', ")"), ',')) {
    if (!trimmed(extent).empty()) shape.push_back(parse_integer(replaced(extent, "L", "")));
  }
  if (shape.size() > 2) throw ValueError(fmt::format("it has {} dimensions, and a matrix has two", shape.size()));
  shape.resize(2, 1);
  check_matrix_size(shape[0], shape[1]);

  const bool by_column = header_value(header, "fortran_order", ':', ",}") == "True";
  const auto size = static_cast<std::size_t>(type[2] - '0');
  Matrix matrix(shape[by_column ? 0 : 1], shape[by_column ? 1 : 0]);
  if (bytes.size() < matrix.size() * size) throw ValueError("the file is cut short");
  for (Index i = 0; i < matrix.size(); ++i)
    matrix(i) = number_from(bytes.substr(i * size, size), type[1], type[0] == '>');
  if (!matrix.allFinite()) throw ValueError("an entry is not a finite number");
  return by_column ? matrix : Matrix(matrix.transpose());
}

}  // namespace attensim
