#include "support/program.hpp"

#include <attensim/bus/can_frame.hpp>
#include <attensim/bus/protocol.hpp>
#include <attensim/core/random.hpp>
#include <attensim/io/text.hpp>

using namespace attensim;
using namespace attensim::test;

namespace {

std::vector<std::uint8_t> bytes_from_hex(const std::string& hex) {
  std::vector<std::uint8_t> bytes;
  for (std::size_t i = 0; i < hex.size(); i += 2)
    bytes.push_back(static_cast<std::uint8_t>(std::stoi(hex.substr(i, 2), nullptr, 16)));
  return bytes;
}

std::string levels_of(const std::vector<bool>& line) {
  std::string levels;
  for (const bool level : line) levels += level ? '1' : '0';
  return levels;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(can_frames)

BOOST_AUTO_TEST_CASE(the_all_dominant_frame_is_stuffed_after_every_fifth_bit) {
  // 34 dominant bits, as the CRC of zeros is zero.
  BOOST_TEST(levels_of(can::classic_wire({0, false}, {})) ==
             "000001000001000001000001000001000001"
             "0000"
             "1011111111111");
  BOOST_TEST(can::classic_bits({0, false}, {}) == 34 + 6 + 13);
}

BOOST_AUTO_TEST_CASE(lengths_match_the_wire_and_stay_within_the_worst_case) {
  RandomStream random(1, "frames");
  for (int trial = 0; trial < 3000; ++trial) {
    const bool extended = trial % 2 == 0;
    const can::Identifier id{
        static_cast<std::uint32_t>(random.between(0, extended ? can::largest_extended_id : can::largest_standard_id)),
        extended};
    std::vector<std::uint8_t> data(random.between(0, 8));
    for (auto& byte : data) byte = static_cast<std::uint8_t>(trial % 3 == 0 ? 0x3C : random.bits());
    const std::string wire = levels_of(can::classic_wire(id, data));
    const std::string stuffed = wire.substr(0, wire.size() - 13);
    BOOST_TEST(can::classic_bits(id, data) == std::ssize(wire));
    BOOST_TEST(std::ssize(wire) <= (extended ? 80 : 55) + 10 * std::ssize(data));
    BOOST_TEST((stuffed.find("000000") == std::string::npos && stuffed.find("111111") == std::string::npos));
  }
}

BOOST_AUTO_TEST_CASE(a_standard_identifier_beats_an_extended_one_with_the_same_base) {
  const auto rank = [](std::uint32_t value, bool extended) { return can::Identifier{value, extended}.rank(); };
  BOOST_TEST(rank(0x100, false) < rank(0x100U << 18U, true));
  BOOST_TEST(rank((0x100U << 18U) - 1, true) < rank(0x100, false));
}

BOOST_AUTO_TEST_CASE(no_fd_frame_is_longer_than_the_worst_case) {
  RandomStream random(1, "fd");
  const auto fd = make_protocol({.protocol = "can_fd", .data_bitrate = 4e6});
  for (int trial = 0; trial < 3000; ++trial) {
    const Message message{.name = "m",
                          .id = static_cast<std::uint32_t>(random.between(0, 0x7FF)),
                          .extended = trial % 2 == 0,
                          .bytes = can::fd_padded(static_cast<int>(random.between(0, 64))),
                          .fd = true,
                          .bit_rate_switch = trial % 5 != 0};
    const std::vector<std::uint8_t> data(message.bytes, static_cast<std::uint8_t>(random.bits()));
    BOOST_TEST(fd->cost({&message, message.address(), data, 0}).duration <= fd->worst_cost(message).duration);
  }
}

BOOST_AUTO_TEST_CASE(sigrok_reads_the_wire_trace_back) {
  const Run run(source_path("tests/golden/two-loops.yaml"), {"duration=100 ms"}, "csv,wire");
  const Outcome decoded =
      execute({"sigrok-cli", "-I", "vcd:downsample=100", "-i", run.folder / "can0.wire.vcd", "-P",
               "can:can_rx=can_rx:nominal_bitrate=500000", "-A", "can=id:full-id:data:eof:warnings"});
  std::vector<std::string> heard(1);
  for (const std::string_view line : split(trimmed(decoded.out), '\n')) {
    const std::string value(line.substr(line.rfind(": ") + 2));
    if (line.find("Identifier: ") != std::string_view::npos) {
      heard.back() = std::to_string(std::stoi(value)) + " ";
    } else if (line.find("Data byte") != std::string_view::npos) {
      heard.back() += value.substr(2);
    } else if (line.find("End of frame") != std::string_view::npos) {
      heard.emplace_back();
    } else {
      BOOST_TEST(mentions(std::string(line), "Identifier bits 10..4 must not be all recessive"));
    }
  }
  heard.pop_back();
  std::vector<std::string> sent;
  for (const CsvRow& frame : run.table("frames.csv")) {
    if (frame["status"] == "ok") sent.push_back(frame["id"] + " " + frame["data"]);
  }
  BOOST_TEST(sent.size() > 40U);
  BOOST_TEST(heard == sent, boost::test_tools::per_element());
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(external_can_frames)

BOOST_AUTO_TEST_CASE(fd_frames_last_as_long_as_the_captured_ones) {
  const auto fd = make_protocol({.protocol = "can_fd", .bitrate = 1e6, .data_bitrate = 2e6});
  const Json frames = Json::parse(slurp(reference("data/can/frames_fd.json")))["frames"];
  BOOST_TEST(frames.size() == 8U);
  for (const Json& frame : frames) {
    const Message message{
        .name = "m", .id = frame["id"], .extended = frame["extended"], .fd = true, .bit_rate_switch = frame["brs"]};
    const auto data = bytes_from_hex(frame["data"]);
    const FrameCost cost = fd->cost({&message, message.address(), data, 0});
    // The captures are sampled every 10 ns, and 12 nominal bits run from the acknowledgement slot to the end.
    const Nanoseconds captured =
        10 * (frame["ack_slot_sample"].get<Nanoseconds>() - frame["sof_sample"].get<Nanoseconds>()) + 12 * microsecond;
    BOOST_TEST(std::abs(cost.duration - captured) < 250,
               frame["capture"] << ": " << cost.duration << " against " << captured);
    BOOST_TEST(cost.bits == std::ssize(frame["decoder_bits"].get<std::string>()) + 3,
               frame["capture"] << ": " << cost.bits);
  }
}

BOOST_AUTO_TEST_CASE(every_captured_classic_frame_is_reproduced) {
  const Json frames = Json::parse(slurp(reference("data/can/frames_classic.json")))["frames"];
  BOOST_TEST(frames.size() == 65U);
  for (const Json& frame : frames) {
    const can::Identifier id{frame["id"], frame["extended"]};
    const auto data = bytes_from_hex(frame["data"]);
    BOOST_TEST(can::classic_bits(id, data) == frame["bits_with_ifs"].get<int>());
    BOOST_TEST(levels_of(can::classic_wire(id, data)) == frame["wire_sof_to_crc"].get<std::string>() + "1011111111111");
  }
}

BOOST_AUTO_TEST_SUITE_END()
