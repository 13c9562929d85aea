#include "placed.hpp"

#include <chyle/sensors.hpp>

namespace chyle {
namespace {

void declare_copies(Placement& placement, Schema& schema) {
  schema.add("repeat", placement.repeat, "How many copies lie along x and y. Each is a part.")
      .at_least(1)
      .optional();
  schema.add("pitch", placement.pitch, "m", "From one copy to the next, along x and y.").optional();
}

}  // namespace

void Placement::declare(Schema& schema) {
  schema.add("centre", centre, "m", "Where it lies.");
  schema.add("angle", angle, "rad", "Turns it anticlockwise.").optional();
  declare_copies(*this, schema);
}

void Placement::declare_for_file(Schema& schema) {
  schema.add("flip", flip, "Turns it upside down, for an image whose y runs downwards.").optional();
  schema.add("scale", scale, "Multiplies its size.").positive().optional();
  schema.add("angle", angle, "rad", "Turns it anticlockwise.").optional();
  schema.add("pivot", pivot, "m", "What those three keep in place. By default, its own middle.")
      .optional();
  schema.add("move", move, "m", "Then moves it by this much,").optional();
  schema.add("centre", centre, "m", "or puts the middle of its extent here.").optional();
  declare_copies(*this, schema);
}

void Placement::apply(Figure& figure, const Setup& setup) const {
  if (setup.has("move") && setup.has("centre")) {
    setup.reject("move", "and `centre` both say where it goes. Give one.");
  }
  const Vector fixed = pivot.allFinite() ? pivot : figure.middle();
  const Eigen::Matrix2d change = scale * rotation_by(angle) * Vector(1, flip ? -1 : 1).asDiagonal();
  for (Vector& node : figure.nodes) {
    node = change * Vector(node - fixed);
  }
  const Vector shift = centre.allFinite() ? Vector(centre - figure.middle()) : Vector(fixed + move);
  for (Vector& node : figure.nodes) {
    node += shift;
  }
  const auto turn_over = [&](Figure::Group& group) {
    for (Triangle& triangle : group.triangles) {
      std::swap(triangle[1], triangle[2]);
    }
  };
  if (flip) {
    turn_over(figure.whole);
    for (auto& [name, group] : figure.groups) {
      turn_over(group);
    }
  }
}

Placed::Placed(Figure figure, const Placement& placement, const Setup& setup)
    : figure_(std::move(figure)) {
  const Vector& repeat = placement.repeat;
  for (const int axis : {0, 1}) {
    if (repeat[axis] != std::floor(repeat[axis])) {
      setup.reject("repeat", "needs whole numbers.");
    }
    if (repeat[axis] > 1 && placement.pitch[axis] == 0) {
      setup.reject("pitch", "is needed, or the copies would lie on each other.");
    }
  }
  if (repeat.prod() * static_cast<double>(figure_.nodes.size()) > Points::limit) {
    setup.reject("repeat",
                 "needs more than the limit of " + std::to_string(Points::limit) + " points.");
  }
  for (int i = 0; i < repeat.x(); ++i) {
    for (int j = 0; j < repeat.y(); ++j) {
      offsets_.emplace_back(placement.pitch.cwiseProduct(Vector(i, j)));
    }
  }
}

void Placed::lay_out(Layout& layout) const {
  figure_.lay_out(layout, offsets_);
  Places centres = offsets_;
  const Vector middle = figure_.middle();
  for (Vector& centre : centres) {
    centre += middle;
  }
  layout.name_landmarks("centre", centres);
}

void require_near_size_of_box(const Figure& figure, const Setup& setup) {
  const Grid& grid = setup.grid();
  const Vector middle = figure.middle();
  double size = 0;
  for (const Vector& node : figure.nodes) {
    size = std::max(size, 2 * (node - middle).cwiseAbs().maxCoeff());
  }
  const double box = std::max(grid.x.length(), grid.copies() * grid.y.length());
  if (!(size < 3 * box) || !middle.allFinite()) {
    setup.reject("file", "has a shape that is " + grid.in_words(size) + " across, in a box of " +
                             grid.in_words(box) + ". Check its unit.");
  }
}

}  // namespace chyle
