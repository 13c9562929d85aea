#pragma once

#include <chyle/setup.hpp>

#include "figure.hpp"
#include "file_unit.hpp"

namespace chyle {

/// Where a figure goes, and how often.
struct Placement {
  double scale = 1;
  double angle = 0;
  bool flip = false;
  Vector pivot = Vector::Constant(NAN);
  Vector move = Vector::Zero();
  Vector centre = Vector::Constant(NAN);
  Vector repeat = Vector::Ones();
  Vector pitch = Vector::Zero();

  /// For a shape that is made at the origin.
  void declare(Schema& schema);
  /// For one from a file, which has a place of its own.
  void declare_for_file(Schema& schema);

  /// Flips, scales and turns it about the pivot, and then moves it.
  void apply(Figure& figure, const Setup& setup) const;
};

/// A structure that lays out the copies of a figure.
class Placed : public Structure {
public:
  void lay_out(Layout& layout) const final;

protected:
  Placed(Figure figure, const Placement& placement, const Setup& setup);

private:
  Figure figure_;
  Places offsets_;
};

/// m: the shorter side of a cell.
[[nodiscard]] inline double cell_of(const Setup& setup) {
  return std::min(setup.grid().x.spacing, setup.grid().y.spacing);
}

/// Refuses a figure that a slip of units has made many times as large as the box.
void require_near_size_of_box(const Figure& figure, const Setup& setup);

}  // namespace chyle
