#include <attensim/core/random.hpp>
#include <attensim/cpu/indexed_heap.hpp>

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <functional>
#include <map>

using namespace attensim;

BOOST_AUTO_TEST_SUITE(indexed_heap)

BOOST_AUTO_TEST_CASE(any_element_can_be_taken_by_its_reported_index) {
  RandomStream random(1, "heap");
  std::vector<std::uint64_t> elements;
  std::map<std::uint64_t, std::size_t> indices;
  IndexedHeap heap(elements, std::less<>{},
                   [&](std::uint64_t element, std::size_t index) { indices[element] = index; });
  for (int turn = 0; turn < 4000; ++turn) {
    const double share_of_pushes = turn < 2000 ? 0.6 : 0.35;
    if (indices.empty() || random.uniform() < share_of_pushes) {
      heap.push(random.bits());
    } else {
      const auto chosen = std::next(indices.begin(), random.between(0, std::ssize(indices) - 1));
      BOOST_REQUIRE(heap.take(chosen->second) == chosen->first);
      indices.erase(chosen);
    }
    BOOST_REQUIRE(elements.size() == indices.size() && std::ranges::is_heap(elements));
  }
}

BOOST_AUTO_TEST_SUITE_END()
