#include "checks/flat/leaks.hpp"

#include <fmt/format.h>

#include <utility>

namespace chyle {
namespace {

/// Of a body's first area and all that has passed through it.
constexpr double most_lost = 0.02;
/// Cells. A smaller loop is a mesh of a lattice, whose area the grid cannot hold in any case.
constexpr double smallest_area = 16;

/// The volume over the depth. It is positive for a curve that runs clockwise.
double signed_area(const Curve& curve, const Model& model) {
  return curve.signed_volume(model.state.position, model.grid) / model.grid.depth;
}

}  // namespace

Leaks::Mouth::Mouth(const Field& footprint)
    : grid_(footprint.grid()),
      sums_(Eigen::MatrixXd::Zero(grid_.y.cells * grid_.copies() + 1, grid_.x.cells + 1)) {
  for (int i = 0; i < grid_.x.cells; ++i) {
    double column = 0;
    for (int j = 0; j + 1 < sums_.rows(); ++j) {
      column += footprint.unfolded(i, j) * grid_.weight(Location::centre, j) * grid_.cell_area();
      sums_(j + 1, i + 1) = sums_(j + 1, i) + column;
    }
  }
}

double Leaks::Mouth::summed_to(double x, double y) const {
  const auto columns = static_cast<double>(sums_.cols() - 1);
  const auto rows = static_cast<double>(sums_.rows() - 1);
  const auto inside = [&](double i, double j) {
    const double left = std::min(std::floor(i), columns - 1);
    const double low = std::min(std::floor(j), rows - 1);
    const auto corners = sums_.block<2, 2>(static_cast<int>(low), static_cast<int>(left));
    return Vector(1 - (j - low), j - low).dot(corners * Vector(1 - (i - left), i - left));
  };
  // Past a periodic edge, each whole lap adds the sum over one box.
  double i = (x - grid_.x.origin) / grid_.x.spacing;
  double j = (y - grid_.y.origin) / grid_.y.spacing;
  const double across = grid_.x.periodic() ? std::floor(i / columns) : 0;
  const double up = grid_.y.periodic() ? std::floor(j / rows) : 0;
  i = std::clamp(i - across * columns, 0.0, columns);
  j = std::clamp(j - up * rows, 0.0, rows);
  return across == 0 && up == 0 ? inside(i, j)
                                : inside(i, j) + across * inside(columns, j) +
                                      up * inside(i, rows) + across * up * inside(columns, rows);
}

double Leaks::Mouth::within(const Curve& curve, const Vectors& position) const {
  // Green's theorem: each segment adds the strip of the footprint that lies below it.
  // Chords of two cells are as good as the curve here, since a footprint is four wide.
  const std::size_t count = curve.points.size();
  const double spanned = 2 * std::min(grid_.x.spacing, grid_.y.spacing) / curve.spacing;
  const auto stride = static_cast<std::size_t>(std::clamp(spanned, 1.0, 1 + count / 32.0));
  double share = 0;
  int from = curve.points[(count - 1) / stride * stride];
  for (std::size_t k = 0; k < count; k += stride) {
    const int to = curve.points[k];
    const double y = (position(1, from) + position(1, to)) / 2;
    share += summed_to(position(0, to), y) - summed_to(position(0, from), y);
    from = to;
  }
  return share;
}

Leaks::Leaks(Model& model, const std::vector<Fibres>& all)
    : model_(model),
      flows_(model.state.keep("checks.flows", std::vector<double>(model.ports.size()))),
      passed_(model.state.keep("checks.passed", std::vector<double>(model.ports.size()))),
      begun_(model.state.keep("checks.begun", std::vector<double>(1)).front()) {
  std::vector<double> areas;
  for (const Fibres& fibres : all) {
    for (const Curve& wall : fibres.walls) {
      if (!fibres.misplaced && encloses(wall)) {
        const double area = signed_area(wall, model);
        if (wall.area(model.state.position) >= smallest_area * model.grid.cell_area()) {
          bodies_.push_back({&fibres, &wall, std::copysign(1.0, area), std::abs(area)});
          areas.push_back(std::abs(area));
        }
      }
    }
  }
  expected_ = &model.state.keep("checks.expected_areas", areas);
  exchanged_ = &model.state.keep("checks.exchanged", std::vector<double>(areas.size()));
  for (std::size_t port = 0; port < model.ports.size() && !bodies_.empty(); ++port) {
    mouths_.emplace_back(model.ports[port].footprint);
  }
}

void Leaks::evolve(double length) {
  const State& state = model_.state;
  // A checkpoint of format 1 kept no books, so they open where it resumes.
  if (std::exchange(begun_, 1) == 0 && state.time > 1.5 * length) {
    for (std::size_t body = 0; body < bodies_.size(); ++body) {
      (*expected_)[body] = std::abs(signed_area(*bodies_[body].curve, model_));
    }
  }
  if (model_.seepage != nullptr) {
    unseeped_ = state.position - length * *model_.seepage;
    for (std::size_t body = 0; body < bodies_.size(); ++body) {
      const Curve& curve = *bodies_[body].curve;
      const double gained = signed_area(curve, model_) -
                            curve.signed_volume(unseeped_, model_.grid) / model_.grid.depth;
      (*expected_)[body] += bodies_[body].turn * gained;
      (*exchanged_)[body] += std::abs(gained) / 2;
    }
  }
  for (std::size_t port = 0; port < flows_.size(); ++port) {
    const double flow = state.flows[port] / model_.grid.depth;
    passed_[port] += length * (std::exchange(flows_[port], flow) + flow) / 2;
  }
}

void Leaks::inspect() {
  State& state = model_.state;
  for (std::size_t index = 0; index < bodies_.size(); ++index) {
    const Body& body = bodies_[index];
    double& expected = (*expected_)[index];
    double& exchanged = (*exchanged_)[index];
    for (std::size_t port = 0; port < mouths_.size(); ++port) {
      const double inside = body.turn * mouths_[port].within(*body.curve, state.position);
      const double added = inside * passed_[port];
      expected += added;
      exchanged += std::abs(added) / 2;
      // A vessel holds a whole mouth. What holds a small part of one has strayed into it.
      const bool strayed = std::abs(inside) < 0.25 && std::abs(added) > 0.002 * body.first_area &&
                           2 * exchanged > most_lost * body.first_area &&
                           exchanged < body.first_area;
      if (strayed && !state.has_warned("leak", body.owner->name)) {
        const std::string& source = model_.ports[port].source->key;
        state.warn(
            {"leak", body.owner->name,
             fmt::format("{} lies where {} adds or takes fluid, so it is {} from within.",
                         body.owner->name, source, added > 0 ? "filled" : "drained"),
             fmt::format("End the run before it gets there, or move {} further away.", source)});
      }
    }
    const double lost = expected - body.turn * signed_area(*body.curve, model_);
    const double share = lost / (body.first_area + exchanged);
    if (std::abs(share) > most_lost && !state.has_warned("leak", body.owner->name)) {
      state.warn(
          {"leak", body.owner->name,
           fmt::format("{} has {} {:.3g}% of its volume{}, and no source explains it: fluid passes "
                       "through its wall, and will go on doing so.",
                       body.owner->name, lost > 0 ? "lost" : "gained", 100 * std::abs(share),
                       exchanged > 0.01 * body.first_area ? " and throughput" : ""),
           "Keep its points under a cell apart and use coupling.type = \"composite_spline\", which "
           "leaks far less than the other kernels. If it still leaks, refine the grid and the "
           "step."});
    }
  }
  std::ranges::fill(passed_, 0.0);
}

}  // namespace chyle
