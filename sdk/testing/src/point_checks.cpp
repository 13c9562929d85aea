// The checks of structures, schedules, force laws and diagnostics.

#include <Eigen/Eigenvalues>
#include <cstring>
#include <set>

#include "trial.hpp"

namespace CHYLE_SPACE::testing {
namespace {

constexpr double some_time = 0.7;  // s; not 0, at which many laws are at rest

/// Bit for bit, so that NaN equals NaN.
bool identical(const std::vector<double>& a, const std::vector<double>& b) {
  return a.size() == b.size() &&
         (a.empty() || std::memcmp(a.data(), b.data(), a.size() * sizeof(double)) == 0);
}

void check_energy(Trial& trial, const ForceLaw& law, const Configuration& now,
                  const Vectors& forces, int active) {
  const double reach = 1e-6 * trial.cell;
  for (int attempt = 0; attempt < 4; ++attempt) {
    Vectors direction = Vectors::Zero(dimensions, forces.cols());
    direction.leftCols(active) = trial.noise(active);
    const auto energy = [&](double distance) {
      const Vectors moved = now.position + distance * direction;
      return law.energy({moved, now.velocity, now.time}).value_or(NAN);
    };
    const double slope = (energy(reach) - energy(-reach)) / (2 * reach);
    const Vectors work = forces.cwiseProduct(direction);
    trial.expect_small(slope + work.sum(), work.norm() + std::abs(energy(0)) / (1e3 * trial.cell),
                       1e-4, "The force is not minus the gradient of the energy.");
  }
}

void check_stiffness(Trial& trial, const std::vector<Stiffness>& matrix, int points) {
  for (const Stiffness& entry : matrix) {
    if (std::min(entry.on, entry.by) < 0 || std::max(entry.on, entry.by) >= points) {
      trial.expect(false, "The stiffness names a point that does not exist.");
      return;
    }
  }
  const auto form = [&](const Vectors& a, const Vectors& b) {
    double sum = 0;
    for (const auto& [on, by, block] : matrix) {
      sum += a.col(on).dot(block * b.col(by));
    }
    return sum;
  };
  double size = 0;
  for (const Stiffness& entry : matrix) {
    size += entry.block.norm();
  }
  for (int attempt = 0; attempt < 4; ++attempt) {
    const Vectors a = trial.noise(points);
    const Vectors b = trial.noise(points);
    trial.expect_small(form(a, b) - form(b, a), size, 1e-10, "The stiffness is not symmetric.");
    trial.expect(form(a, a) >= -1e-10 * size, "The stiffness has a negative eigenvalue.");
  }
}

/// All that a diagnostic says over two samples of a rough flow.
std::vector<double> observe(Trial& trial, Model& model, Diagnostic& diagnostic,
                            const Output& output, const VectorField& flow) {
  State& state = model.state;
  state.velocity = flow;
  const Vectors position = state.position;
  const std::filesystem::path no_fields;
  std::vector<double> said;
  for (int taken = 0; taken < 2; ++taken) {
    std::vector<double> row(output.columns.size(), NAN);
    Sample sample{row, no_fields};
    diagnostic.sample(sample);
    said.insert(said.end(), row.begin(), row.end());
    state.time += trial.diffusion;
    diagnostic.evolve(trial.diffusion);
  }
  Results results;
  diagnostic.conclude(results);
  std::set<std::string> names;
  for (const Result& result : results.all()) {
    trial.expect(!result.name.empty() && names.insert(result.name).second,
                 "A result has no name, or shares one.");
    said.insert(said.end(), result.values.begin(), result.values.end());
  }
  trial.expect(largest_difference(state.velocity, flow) == 0 && state.position == position,
               "It changes the flow or the points.");
  return said;
}

}  // namespace

Faults check_structure(Model& model, const std::string& name) {
  Trial trial(model);
  const Region& region = model.points.regions().at(name);
  const Vectors& position = model.state.position;
  trial.expect(!region.points.empty(), "It lays out no point.");
  for (const int k : region) {
    trial.expect(model.points.length(k) > 0, "A point stands for no length of curve.");
  }
  const double widest = 2 * model.grid.spacings().maxCoeff();
  for (const Segment& segment : region.segments()) {
    const double gap = segment.span(position).norm();
    trial.expect(segment.spacing > 0, "A curve has no spacing.");
    trial.expect(gap > 1e-9 * trial.cell, "Two neighbours on a curve are at one place.");
    trial.expect(gap < widest, "Neighbours on a curve are two cells apart, so fluid passes it.");
  }
  for (const auto& [a, b, c] : region.triangles) {
    const Vector first = position.col(b) - position.col(a);
    const Vector second = position.col(c) - position.col(a);
    if (dimensions == 3) {  // it may lie any way, and be coarser than the grid
      trial.expect(std::abs(first.normalized().dot(second.normalized())) < 1 - 1e-12 &&
                       std::min(first.norm(), second.norm()) > 0,
                   "A triangle has no area.");
      continue;
    }
    trial.expect(first.x() * second.y() > first.y() * second.x(),
                 "A triangle is not anticlockwise.");
    trial.expect(std::max({first.norm(), second.norm(), (first - second).norm()}) < widest,
                 "A triangle is two cells wide, so fluid passes it.");
  }
  return trial.faults;
}

Faults check_schedule(Model& model, const Schedule& schedule) {
  Trial trial(model);
  const auto activity = [&](double time) {
    Eigen::Array3d units = Eigen::Array3d::Constant(NAN);
    schedule.activity(time, {units.data(), 3});
    return units;
  };
  const double period = schedule.period();
  trial.expect(period >= 0 && std::isfinite(period), "The period is negative, or not finite.");
  for (int attempt = 0; attempt < 20; ++attempt) {
    const double time = (period > 0 ? period : some_time) * (2 + trial.noise());
    const Eigen::Array3d units = activity(time);
    if (!units.allFinite()) {
      trial.expect(false, "A unit's activity is not set, or not finite.");
      continue;
    }
    trial.expect((activity(time + period) - units).abs().maxCoeff() < 1e-6 || period == 0,
                 "The activity does not repeat with the period.");
    trial.expect((activity(time) == units).all(), "It gives another answer the second time.");
  }
  return trial.faults;
}

Faults check_force(Model& model, const ForceLaw& law) {
  Trial trial(model);
  const Points& points = model.points;
  const int active = points.active();
  Vectors shift = 0.1 * trial.cell * trial.noise(points.size());
  points.reflect(shift);
  const Vectors position = model.state.position + shift;
  const Vectors at_rest = Vectors::Zero(dimensions, points.size());  // so that damping does no work
  const Configuration now{position, at_rest, some_time};

  Vectors forces = at_rest;
  law.add_forces(now, forces);
  if (!forces.allFinite()) {
    return {"A force is not finite."};
  }
  Vectors twice = forces;
  law.add_forces(now, twice);
  trial.expect_small((twice - 2 * forces).leftCols(active).norm(), forces.norm(), 1e-12,
                     "A second call does not add the same forces again.");
  if (const auto* porous = dynamic_cast<const PorousLaw*>(&law)) {
    std::vector<Matrix> mobilities(points.size(), Matrix::Zero());
    porous->add_mobilities(position, mobilities);
    for (const Matrix& block : mobilities) {
      const double slack = 1e-12 * block.norm();
      trial.expect(
          (block - block.transpose()).norm() <= 2 * slack &&
              Eigen::SelfAdjointEigenSolver<Matrix>().computeDirect(block).eigenvalues()[0] >=
                  -1e4 * slack,
          "A mobility is not symmetric, or is negative.");
    }
  }
  if (law.energy(now)) {
    check_energy(trial, law, now, forces, active);
  }
  if (std::vector<Stiffness> matrix; law.add_stiffness(now, matrix)) {
    check_stiffness(trial, matrix, points.size());
    std::vector<Stiffness> other;
    law.add_stiffness({model.state.position, at_rest, 0}, other);
    const auto place = [](const Stiffness& entry) { return std::pair(entry.on, entry.by); };
    trial.expect(std::ranges::equal(matrix, other, {}, place, place),
                 "The stiffness lists other blocks for other positions.");
    trial.expect(!law.has_constant_stiffness() ||
                     std::ranges::equal(matrix, other, {}, &Stiffness::block, &Stiffness::block),
                 "The stiffness is said to be constant, but changes.");
  }
  return trial.faults;
}

Faults check_diagnostic(Model& model, Diagnostic& diagnostic, const Output& output) {
  Trial trial(model);
  std::set<std::string> names;
  for (const Column& column : output.columns) {
    trial.expect(!column.name.empty() && names.insert(column.name).second,
                 "A column has no name, or shares one.");
  }
  for (const Plot& plot : output.plots) {
    for (const auto* list : {&plot.x, &plot.y}) {
      for (const std::string& name : *list) {
        trial.expect(names.contains(name), "A plot names '" + name + "', which is no column.");
      }
    }
  }
  VectorField flow = trial.noise_field(0.1 * trial.cell / trial.diffusion);
  flow.fill_ghosts(model.team);
  const std::vector<double> first = observe(trial, model, diagnostic, output, flow);
  trial.roll_back();
  trial.expect(identical(first, observe(trial, model, diagnostic, output, flow)),
               "It remembers something outside the state, so a resumed run would differ.");
  return trial.faults;
}

}  // namespace CHYLE_SPACE::testing
