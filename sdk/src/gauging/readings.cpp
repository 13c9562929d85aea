#include <chyle/curve_gauge.hpp>
#include <chyle/sensors.hpp>

namespace chyle {
namespace {

/// Lagrange's cubic through four neighbouring nodes of one axis.
struct Cubic {
  int first;
  std::array<double, 4> weights;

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

bool is_clockwise(const Points& points, const Curve& curve) {
  double twice_area = 0;
  for (const Segment& segment : Region{.curves = {curve}}.segments()) {
    twice_area += left_of(points.start(segment.from)).dot(points.start(segment.to));
  }
  return encloses(curve) && twice_area < 0;
}

double linear_at(const Field& field, const Vector& position) {
  const Grid& grid = field.grid();
  const Vector cells = grid.in_cells(position - grid.position(field.location(), 0, 0));
  const auto locate = [](double at, const Axis& axis) {
    at -= axis.periodic() ? axis.cells * std::floor(at / axis.cells) : 0;
    at = std::isfinite(at) ? std::clamp<double>(at, -1, axis.cells) : 0;
    return std::pair{static_cast<int>(std::floor(at)), at - std::floor(at)};
  };
  const auto [i, across] = locate(cells.x(), grid.x);
  const auto [j, up] = locate(cells.y(), grid.y);
  return std::lerp(std::lerp(field(i, j), field(i, j + 1), up),
                   std::lerp(field(i + 1, j), field(i + 1, j + 1), up), across);
}

double cubic_at(const Field& field, const Vector& position) {
  const Grid& grid = field.grid();
  const Cubic x(grid.x, 1, field.location() == Location::x_face, position.x());
  const Cubic y(grid.y, grid.copies(), field.location() == Location::y_face, position.y());
  double sum = 0;
  for (int a = 0; a < 4; ++a) {
    for (int b = 0; b < 4; ++b) {
      sum += x.weights[a] * y.weights[b] * field.unfolded(x.first + a, y.first + b);
    }
  }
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
  forces.setZero(2, model.points.size());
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

}  // namespace chyle
