#include <chyle/curve_gauge.hpp>
#include <chyle/sensors.hpp>

#include "../numerics/multilinear.hpp"

namespace CHYLE_SPACE {
namespace {

/// Lagrange's cubic through four neighbouring nodes of one axis.
struct Cubic {
  int first = 0;
  std::array<double, 4> weights{};

  Cubic() = default;

  /// It stays within the values that a box has: across a periodic edge it reads ghosts, and at any
  /// other edge it is one-sided.
  Cubic(const Axis& axis, int copies, bool on_faces, double position) {
    const int cells = axis.cells * copies;
    double at = (position - axis.origin) / axis.spacing;
    at = axis.periodic() ? at - cells * std::floor(at / cells) : at;
    at = std::isfinite(at) ? std::clamp(at, -1.0, cells + 1.0) - (on_faces ? 0 : 0.5) : 0;
    first = static_cast<int>(std::floor(at)) - 1;
    if (!axis.periodic()) {
      first = std::max(0, std::min(first, cells - (on_faces ? 3 : 4)));
    }
    const double r = at - first;
    weights = {-(r - 1) * (r - 2) * (r - 3) / 6, r * (r - 2) * (r - 3) / 2,
               -r * (r - 1) * (r - 3) / 2, r * (r - 1) * (r - 2) / 6};
  }
};

}  // namespace

CurveGauge::~CurveGauge() = default;

double linear_at(const Field& field, const Vector& position) {
  const Grid& grid = field.grid();
  const Vector cells = grid.in_cells(position - grid.place(field.location(), {}));
  std::array<Span, dimensions> spans;
  for (const int direction : axes) {
    const Axis& axis = grid.axis(direction);
    double at = cells[direction];
    at -= axis.periodic() ? axis.cells * std::floor(at / axis.cells) : 0;
    at = std::isfinite(at) ? std::clamp<double>(at, -1, axis.cells) : 0;
    const int low = static_cast<int>(std::floor(at));
    spans[direction] = {low, low + 1, at - low};
  }
  return multilinear(spans, [&](const Index& at) { return field[at]; });
}

double cubic_at(const Field& field, const Vector& position) {
  const Grid& grid = field.grid();
  std::array<Cubic, dimensions> cubics;
  IndexBlock nodes;
  for (const int axis : axes) {
    cubics[axis] = {grid.axis(axis), grid.mirrors(axis) ? 2 : 1,
                    field.location() == faces_across(axis), position[axis]};
    nodes = nodes.with(axis, {cubics[axis].first, cubics[axis].first + 4});
  }
  double sum = 0;
  nodes.for_each([&](const Index& at) {
    double weight = 1;
    for (const int axis : axes) {
      weight *= cubics[axis].weights[at[axis] - nodes.begin[axis]];
    }
    sum += weight * field.in_whole_box(at);
  });
  return sum;
}

std::vector<const Constraint*> constraints_of(const Model& model) {
  std::vector<const Constraint*> found;
  for (const auto& [law, constraint] : model.all_of<Constraint>()) {
    found.push_back(constraint);
  }
  return found;
}

std::vector<bool> held_points(const Model& model) {
  std::vector<bool> held(model.points.size());
  for (const Constraint* constraint : constraints_of(model)) {
    for (const int k : constraint->held()) {
      held[k] = true;
    }
  }
  return held;
}

void require_whole_body(const Setup& setup, const std::string& setting, const Region& region) {
  if (setup.grid().axisymmetric) {
    require_both_halves(setup, setting, region);
  }
}

void require_both_halves(const Setup& setup, const std::string& setting, const Region& region) {
  if (!setup.points().symmetric(region)) {
    setup.reject(setting,
                 setup.grid().axisymmetric
                     ? "is only a part of a round body. Name its curves on both sides of the axis."
                     : "is not symmetric about the midline. " + setup.grid().symmetry_advice());
  }
}

void find_forces_on_fluid(const Model& model, Vectors& forces) {
  const Configuration now{model.state.position, model.state.point_velocity, model.state.time};
  forces.setZero(dimensions, model.points.size());
  for (const Member& member : model.members) {
    if (member.kind == Kind::force) {
      member.as<ForceLaw>().add_forces(now, forces);
    }
  }
  for (const Constraint* constraint : constraints_of(model)) {
    for (const int k : constraint->held()) {
      forces.col(k).setZero();
    }
    constraint->add_forces(now, forces);
  }
  model.points.reflect(forces);  // a law may leave out the images
}

}  // namespace CHYLE_SPACE
