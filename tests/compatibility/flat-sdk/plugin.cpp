// A plugin that leans on all that is flat in the SDK: exact types, the order of members, and the
// number of overloads. It is never edited: see CONTRIBUTING.md.

// These must stay classes, and must not become aliases or templates.
namespace chyle {
class Coupling;
class Field;
class ForceLaw;
class Layout;
class Points;
class Registry;
class Setup;
class Source;
struct Configuration;
struct Grid;
struct Model;
struct Region;
struct State;
struct VectorField;
}  // namespace chyle

#include <chyle/gauge.hpp>
#include <chyle/plugin.hpp>
#include <chyle/sensors.hpp>
#include <chyle/structure.hpp>
#include <chyle/vector_formula.hpp>

namespace {

using namespace chyle;

static_assert(std::is_same_v<Vector, Eigen::Vector2d>);
static_assert(std::is_same_v<Vectors, Eigen::Matrix<double, 2, Eigen::Dynamic, Eigen::RowMajor>>);
static_assert(std::is_same_v<Places, std::vector<Eigen::Vector2d>>);
static_assert(std::is_same_v<VectorFormula, std::array<Formula, 2>>);
static_assert(std::is_same_v<PerSide<double>, std::array<double, 4>>);
static_assert(std::is_same_v<decltype(Stiffness::block), Eigen::Matrix2d>);
static_assert(std::is_same_v<decltype(Constraint::Marker::give), Eigen::Matrix2d>);
static_assert(std::is_same_v<decltype(MovingConstraint::Motion::pose), Eigen::Vector3d>);
static_assert(box_sides[3].index() == 3 && box_sides[3].along() == 0);
static_assert(faces_across(1) == Location::y_face);

// A second overload of any of these would make its address ambiguous.
constexpr auto divergence_of = &divergence;
constexpr auto read_linearly = &linear_at;
constexpr auto place_of = &Grid::position;
constexpr auto block_of = &spring_block;
constexpr auto add_point = &Layout::add_point;

int axis_of(Location location) {
  switch (location) {
    case Location::x_face:
      return 0;
    case Location::y_face:
      return 1;
    case Location::centre:
      break;
  }
  return -1;
}

/// Eight points on a line along x. Its setting `z` is a name like any other in a flat config.
class Row final : public Structure {
public:
  struct Settings {
    Vector from{0, 0};
    double z = 0;

    void declare(Schema& schema) {
      schema.add("from", from, "m", "The first point.");
      schema.add("z", z, "m", "Between points.").positive();
    }
  };

  explicit Row(Settings settings) : s_(std::move(settings)) {}

  void lay_out(Layout& layout) const override {
    Curve curve{{}, s_.z, false, {0, 0}};
    for (int k = 0; k < 8; ++k) {
      curve.points.push_back((layout.*add_point)({s_.from.x() + k * s_.z, s_.from.y()}, s_.z));
    }
    layout.add_curve(curve);
  }

private:
  Settings s_;
};

/// Pulls each point along y by 1 mN, and joins neighbours by springs of 1 N/m along y alone.
class Hoist final : public ForceLaw {
public:
  struct Settings {
    Region on;

    void declare(Schema& schema) { schema.add("on", on, "The curve."); }
  };

  explicit Hoist(const Settings& settings) : on_(settings.on), segments_(on_.segments()) {}

  void add_forces(const Configuration& now, Vectors& forces) const override {
    const auto& [position, velocity, time] = now;
    for (const int k : on_) {
      forces.row(1)[k] += 1e-3;
    }
    for (const auto& [from, to, spacing, shift] : segments_) {
      const Eigen::Vector2d pull = block_ * (position.col(to) + shift - position.col(from));
      forces.col(from) += pull;
      forces.col(to) -= pull;
    }
  }

  bool add_stiffness(const Configuration& /*now*/, std::vector<Stiffness>& matrix) const override {
    for (const Segment& segment : segments_) {
      add_spring(matrix, segment.from, segment.to, block_);
    }
    return true;
  }

private:
  Region on_;
  std::vector<Segment> segments_;
  Eigen::Matrix2d block_ = block_of(left_of({1, 0}), 1, 0);
};

/// A force density from formulas, written straight into the fields' memory.
class Wind final : public Source {
public:
  struct Settings {
    VectorFormula force;

    void declare(Schema& schema) {
      schema.add("force", force, "N/m^3", "Along x and y.").of({"x", "y", "t"});
    }
  };

  explicit Wind(Settings settings) : force_(std::move(settings.force)) {}

  void add_momentum(double time, const VectorField& /*velocity*/,
                    VectorField& force) const override {
    const Grid& grid = force.grid();
    in_precision(grid.precision, [&]<class Real>(Real) {
      for_each_free_face(grid, [&](int axis, int i, int j) {
        const Location location = force[axis].location();
        const auto [origin, stride] = force[axis].view<Real>();
        const Vector at = (grid.*place_of)(location, i, j);
        origin[i * stride + j] += static_cast<Real>(evaluate(force_, at, time)[axis_of(location)]);
      });
    });
  }

private:
  VectorFormula force_;
};

class Momentum final : public Gauge {
public:
  using Settings = NoSettings;

  Momentum(Settings /*none*/, Setup& setup)
      : Gauge(setup, {{"x", "kg m/s", "Along x"},
                      {"y", "kg m/s", "Along y"},
                      {"divergence", "1/s", "Largest divergence"},
                      {"perimeter", "m", "Of the box"},
                      {"ramp", "m", "A field that is x + 2 y, at (0.3, 0.6)"}}) {}

private:
  void measure(std::span<double> values) const override {
    const Grid& grid = model_.grid;
    const VectorField& velocity = model_.state.velocity;
    const auto& [u, v] = velocity;
    std::ranges::fill(values, 0.0);
    const double mass = model_.fluid.density * grid.cell_area() * grid.depth;
    for (int i = 0; i < grid.x.cells; ++i) {
      for (int j = 0; j < grid.y.cells; ++j) {
        values[0] += mass * u(i, j);
        values[1] += mass * v(i, j);
        values[2] = std::max(values[2], std::abs(divergence_of(velocity, i, j)));
      }
    }
    for (const auto [axis, end] : box_sides) {
      values[3] += grid.axis(BoxSide{axis, end}.along()).length();
    }
    const Grid own{{10, 0.1, 0}, {10, 0.1, 0}, 1, false, Precision::full};
    Field ramp(own, Location::centre);
    for_each_cell(own, [&](int i, int j) {
      ramp.set(i, j, own.position(Location::centre, i, j).dot(Vector(1, 2)));
    });
    values[4] = read_linearly(ramp, {0.3, 0.6});
  }
};

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.supports = {false, false, false};
  registry.add<Row>("row", "Eight points on a line.");
  registry.add<Hoist>("hoist", "A pull along y.");
  registry.add<Wind>("wind", "A force density.");
  registry.add<Momentum>("momentum", "Of the whole box.");
}
