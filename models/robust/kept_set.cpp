#include <attensim/robust/kept_set.hpp>

namespace attensim {

KeptSet::KeptSet(const Vector& box, Effort& effort)
    : size_(box.size()), extent_(box), program_(box.replicate(2, 1), effort) {
  for (Index j = 0; j < size_; ++j) program_.add(Vector::Unit(size_, j).replicate(2, 1), box[j]);
}

void KeptSet::keep(const IntervalRows& rows, Index row) {
  for (const double sign : {1.0, -1.0}) program_.add(split(rows, row, sign), 1);
  if (++kept_ % (size_ / 2 + 1) == 0) bound_magnitudes();
}

/// Otherwise both parts could grow far beyond |w| wherever the rows' radii are small.
void KeptSet::bound_magnitudes() {
  Vector extent(size_);
  for (Index j = 0; j < size_; ++j)
    extent[j] = program_.maximize(Vector::Unit(2 * size_, j) - Vector::Unit(2 * size_, size_ + j)).bound;
  for (Index j = 0; j < size_; ++j) {
    if (extent[j] < 0.7 * extent_[j]) program_.add(Vector::Unit(size_, j).replicate(2, 1), extent_[j] = extent[j]);
  }
}

Vector KeptSet::split(const IntervalRows& rows, Index row, double sign) {
  Vector both(2 * rows.centre.cols());
  both << (rows.radius.row(row) + sign * rows.centre.row(row)).transpose(),
      (rows.radius.row(row) - sign * rows.centre.row(row)).transpose();
  return both;
}

}  // namespace attensim
