#include <attensim/core/random.hpp>
#include <attensim/core/time.hpp>

#include <boost/test/unit_test.hpp>

#include <array>

using namespace attensim;

BOOST_AUTO_TEST_SUITE(core)

BOOST_AUTO_TEST_CASE(times_print_exactly) {
  BOOST_TEST(format_time(0) == "0 s");
  BOOST_TEST(format_time(999) == "999 ns");
  BOOST_TEST(format_time(1'500'000) == "1.5 ms");
  BOOST_TEST(format_time(100 * second) == "100 s");
  BOOST_TEST(format_time(second + 1) == "1.000000001 s");
}

BOOST_AUTO_TEST_CASE(streams_depend_on_seed_and_name) {
  const std::uint64_t first = RandomStream(1, "a").bits();
  BOOST_TEST(RandomStream(1, "a").bits() == first);
  BOOST_TEST(RandomStream(2, "a").bits() != first);
  BOOST_TEST(RandomStream(1, "b").bits() != first);
}

BOOST_AUTO_TEST_CASE(distributions_have_their_moments) {
  RandomStream random(1, "moments");
  constexpr int draws = 120'000;
  std::array<int, 6> faces{};
  double sum = 0;
  double squares = 0;
  for (int i = 0; i < draws; ++i) {
    ++faces.at(random.between(1, 6) - 1);
    const double value = random.normal();
    sum += value;
    squares += value * value;
  }
  for (const int count : faces) BOOST_TEST(std::abs(count - draws / 6) < 600);
  BOOST_TEST(std::abs(sum / draws) < 0.012);
  BOOST_TEST(std::abs(squares / draws - 1) < 0.018);
}

BOOST_AUTO_TEST_SUITE_END()
