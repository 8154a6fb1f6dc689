#pragma once

#include <cstddef>
#include <vector>

namespace attensim {

/// Works a vector as a heap with its greatest element in front. Unlike the standard algorithms it calls
/// placed(element, index) whenever an element moves, so that any element can be taken out in logarithmic time.
template <class Element, class Less, class Placed>
class IndexedHeap {
 public:
  IndexedHeap(std::vector<Element>& elements, Less less, Placed placed)
      : elements_(elements), less_(less), placed_(placed) {}

  void push(const Element& element) {
    elements_.push_back(element);
    rise(element, elements_.size() - 1);
  }

  Element take(std::size_t index) {
    const Element taken = elements_[index];
    const Element last = elements_.back();
    elements_.pop_back();
    // The last element most likely belongs near the bottom, so it starts from there.
    if (index < elements_.size()) rise(last, sink_hole(index));
    return taken;
  }

 private:
  /// Returns the leaf at which the hole ends up.
  std::size_t sink_hole(std::size_t hole) {
    for (std::size_t child = 2 * hole + 1; child < elements_.size(); child = 2 * hole + 1) {
      if (child + 1 < elements_.size() && !less_(elements_[child + 1], elements_[child])) ++child;
      put(elements_[child], hole);
      hole = child;
    }
    return hole;
  }

  void rise(const Element& element, std::size_t hole) {
    for (; hole > 0 && less_(elements_[(hole - 1) / 2], element); hole = (hole - 1) / 2)
      put(elements_[(hole - 1) / 2], hole);
    put(element, hole);
  }

  void put(const Element& element, std::size_t index) {
    elements_[index] = element;
    placed_(element, index);
  }

  std::vector<Element>& elements_;
  Less less_;
  Placed placed_;
};

}  // namespace attensim
