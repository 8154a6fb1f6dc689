#include <attensim/io/quantity.hpp>
#include <attensim/matrix/formats.hpp>
#include <attensim/matrix/mat_stream.hpp>

#include <zlib.h>

#include <cstring>

namespace attensim::mat {
namespace {

enum ElementType : std::uint32_t { array_element = 14, compressed_element = 15 };

struct Element {
  std::uint32_t type;
  std::string_view data;
};

template <class Number>
Number number_at(std::string_view bytes, std::size_t index) {
  if (index >= bytes.size() / sizeof(Number)) fail_as_damaged();
  Number number{};
  std::memcpy(&number, bytes.data() + index * sizeof(Number), sizeof(Number));
  return number;
}

/// Up to four bytes share a word with their type. Others follow their length, and are padded to eight.
Element take_element(std::string_view& rest) {
  const auto first = number_at<std::uint32_t>(rest, 0);
  const bool is_small = first >> 16U != 0;
  const std::size_t size = is_small ? first >> 16U : number_at<std::uint32_t>(rest, 1);
  const std::size_t start = is_small ? 4 : 8;
  if (start + size > rest.size()) fail_as_damaged();
  const Element element{first & 0xFFFFU, rest.substr(start, size)};
  rest.remove_prefix(
      std::min(element.type == compressed_element ? start + size : (start + size + 7) / 8 * 8, rest.size()));
  return element;
}

template <class Number>
std::vector<double> numbers_as(std::string_view bytes) {
  constexpr std::size_t most_numbers = 4'000'000;
  if (bytes.size() / sizeof(Number) > most_numbers) check_matrix_size(bytes.size() / sizeof(Number), 1);
  std::vector<double> numbers(bytes.size() / sizeof(Number));
  for (std::size_t i = 0; i < numbers.size(); ++i) numbers[i] = static_cast<double>(number_at<Number>(bytes, i));
  return numbers;
}

/// MATLAB stores numbers in the smallest type that holds them.
std::vector<double> numbers_of(const Element& element) {
  using Reader = std::vector<double> (*)(std::string_view);
  static constexpr std::array<Reader, 18> by_type{nullptr,
                                                  numbers_as<std::int8_t>,
                                                  numbers_as<std::uint8_t>,
                                                  numbers_as<std::int16_t>,
                                                  numbers_as<std::uint16_t>,
                                                  numbers_as<std::int32_t>,
                                                  numbers_as<std::uint32_t>,
                                                  numbers_as<float>,
                                                  nullptr,
                                                  numbers_as<double>,
                                                  nullptr,
                                                  nullptr,
                                                  numbers_as<std::int64_t>,
                                                  numbers_as<std::uint64_t>,
                                                  nullptr,
                                                  nullptr,
                                                  numbers_as<std::uint8_t>,
                                                  numbers_as<std::uint16_t>};
  if (element.type >= by_type.size() || by_type.at(element.type) == nullptr) fail_as_damaged();
  return by_type.at(element.type)(element.data);
}

/// Up to so many bytes of it.
std::shared_ptr<const std::string> inflated(std::string_view compressed, std::size_t most) {
  z_stream stream{};
  if (inflateInit(&stream) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(compressed.data()));
  stream.avail_in = static_cast<uInt>(compressed.size());
  auto bytes = std::make_shared<std::string>();
  for (int status = Z_OK; status != Z_STREAM_END && stream.total_out < most;) {
    bytes->resize(std::min<std::size_t>(2 * stream.total_out + 4096, most));
    stream.next_out = reinterpret_cast<Bytef*>(bytes->data() + stream.total_out);
    stream.avail_out = static_cast<uInt>(bytes->size() - stream.total_out);
    if (status = inflate(&stream, Z_NO_FLUSH); status != Z_OK && status != Z_STREAM_END) fail_as_damaged();
  }
  bytes->resize(stream.total_out);
  if (bytes->size() < 8) fail_as_damaged();
  return bytes;
}

}  // namespace

void fail_as_damaged() { throw ValueError("the file is damaged or cut short"); }

Array::Array(std::shared_ptr<const std::string> owner, std::string_view content)
    : owner_(std::move(owner)), body_(content) {
  constexpr std::uint32_t complex_flag = 0x800;
  if (body_.empty()) return;  // as an empty field may be
  const auto flags = number_at<std::uint32_t>(take_element(body_).data, 0);
  const std::uint32_t code = flags & 0xFFU;
  is_complex_ = (flags & complex_flag) != 0;
  kind = code >= 1 && code <= 4    ? static_cast<Kind>(code - 1)
         : code >= 6 && code <= 15 ? Kind::numbers
         : code == 17              ? Kind::object
                                   : Kind::other;
  if (kind != Kind::object) {
    const std::string_view extents = take_element(body_).data;
    for (std::size_t k = 0; k < extents.size() / 4; ++k) extents_.push_back(number_at<std::uint32_t>(extents, k));
  }
  name = take_element(body_).data;
  if (kind == Kind::object) take_element(body_);  // its object system
  if (kind == Kind::object || kind == Kind::old_object) class_name = take_element(body_).data;
}

std::vector<Array> Array::all_in(const std::shared_ptr<const std::string>& owner, std::string_view stream) {
  constexpr std::size_t header_bytes = 1024;
  constexpr std::size_t most_arrays = 1'000'000;
  std::vector<Array> arrays;
  while (stream.size() >= 8 && arrays.size() < most_arrays) {
    const Element element = take_element(stream);
    if (element.type == array_element) arrays.push_back({owner, element.data});
    if (element.type != compressed_element) continue;
    const auto start = inflated(element.data, header_bytes);
    arrays.push_back({start, std::string_view(*start).substr(8)});
    arrays.back().compressed_owner_ = owner;
    arrays.back().compressed_ = element.data;
  }
  return arrays;
}

Array Array::whole() const {
  constexpr std::size_t most_bytes = 256U << 20U;
  if (compressed_.empty()) return *this;
  if (number_at<std::uint32_t>(*owner_, 1) > most_bytes)
    throw ValueError("a variable of it exceeds the limit of 256 MiB");
  const auto bytes = inflated(compressed_, most_bytes + 16);
  std::string_view rest = *bytes;
  return {bytes, take_element(rest).data};
}

std::size_t Array::size() const {
  std::size_t count = extents_.empty() ? 0 : 1;
  for (const std::size_t extent : extents_) count = std::min<std::size_t>(count * extent, 1U << 31U);
  return count;
}

std::vector<double> Array::numbers() const {
  if (size() == 0) return {};
  if (kind != Kind::numbers && kind != Kind::text) throw ValueError("it has no full matrix where one is expected");
  if (is_complex_) throw ValueError("it is complex, and must be real");
  std::string_view rest = body_;
  return numbers_of(take_element(rest));
}

Matrix Array::matrix() const {
  if (size() == 0) return {};
  const std::vector<double> entries = numbers();
  if (extents_.size() != 2) throw ValueError("it is an array of models; save one of them");
  check_matrix_size(extents_[0], extents_[1]);
  if (entries.size() != size()) fail_as_damaged();
  return Eigen::Map<const Matrix>(entries.data(), static_cast<Index>(extents_[0]), static_cast<Index>(extents_[1]));
}

std::string Array::text() const {
  std::string letters;
  for (const double code : kind == Kind::text ? numbers() : std::vector<double>{})
    letters += code >= ' ' && code <= '~' ? static_cast<char>(code) : '?';
  return letters;
}

std::string_view Array::bytes() const {
  std::string_view rest = body_;
  return take_element(rest).data;
}

std::vector<Array> Array::items() const {
  return all_in(owner_, kind == Kind::cell || kind == Kind::object ? body_ : "");
}

std::optional<Array> Array::field(std::string_view wanted, std::size_t element) const {
  if (kind != Kind::structure && kind != Kind::old_object) return std::nullopt;
  std::string_view rest = body_;
  const std::size_t width = number_at<std::uint32_t>(take_element(rest).data, 0);
  const std::string_view names = take_element(rest).data;
  const std::size_t count = width > 0 ? names.size() / width : 0;
  for (std::size_t k = 0; k < count && element < size(); ++k) {
    const std::string_view padded = names.substr(k * width, width);
    if (padded.substr(0, padded.find('\0')) != wanted) continue;
    for (std::size_t before = element * count + k; before > 0; --before) take_element(rest);
    return Array(owner_, take_element(rest).data);
  }
  return std::nullopt;
}

std::vector<Array> Array::as_stream() const {
  constexpr std::size_t header_bytes = 8;
  return all_in(owner_, bytes().substr(std::min(header_bytes, bytes().size())));
}

}  // namespace attensim::mat
