#include <chyle/plugin.hpp>
#include <utility>

using chyle::Field;
using chyle::Index;

/// Solves (a - b L) x = f by conjugate gradients, for the fields at one location.
class Helmholtz {
public:
  Helmholtz(const chyle::Grid& grid, chyle::Location location)
      : residual_(grid, location), direction_(grid, location), image_(grid, location) {}

  /// `x` comes holding f. It starts from zero, so that no solve depends on the one before.
  void solve(double a, double b, Field& x) {
    const chyle::Grid& grid = x.grid();
    Field& d = direction_;
    d = residual_ = x;
    x.clear();
    double square = integrate(residual_, residual_);
    for (const double enough = 1e-22 * square; square > enough;) {
      d.fill_ghosts();
      for_each_cell(grid,
                    [&](const Index& at) { image_.set(at, a * d[at] - b * laplacian_at(d, at)); });
      const double length = square / integrate(d, image_);
      for_each_cell(grid, [&](const Index& at) {
        x.add(at, length * d[at]);
        residual_.add(at, -length * image_[at]);
      });
      const double last = std::exchange(square, integrate(residual_, residual_));
      for_each_cell(grid,
                    [&](const Index& at) { d.set(at, residual_[at] + square / last * d[at]); });
    }
    x.fill_ghosts();
  }

private:
  Field residual_;
  Field direction_;
  Field image_;
};

/// Takes the pressure's gradient from the force, and then diffuses what is left. Without walls,
/// that is exact.
class Projection final : public chyle::FluidSolver {
public:
  using Settings = chyle::NoSettings;

  Projection(Settings /*none*/, chyle::Setup& setup)
      : grid_(setup.grid()),
        p_(grid_, chyle::Location::centre),
        centres_(grid_, chyle::Location::centre) {
    for (const int axis : chyle::axes) {
      faces_.emplace_back(grid_, chyle::faces_across(axis));
    }
    if (grid_.periods().minCoeff() == 0 || grid_.precision != chyle::Precision::full ||
        !setup.model().ports.empty()) {
      setup.reject("type", "starter needs a periodic box, double precision and no reservoir.");
    }
  }

  void solve(const chyle::StokesProblem& problem, const chyle::StokesSolution& solution) override {
    chyle::VectorField& force = problem.force;
    chyle::VectorField& u = solution.velocity;
    for (const int axis : chyle::axes) {
      force[axis].fill_ghosts();
    }
    for_each_cell(grid_, [&](const Index& at) { p_.set(at, -divergence_at(force, at)); });
    remove_mean(p_);
    centres_.solve(0, 1, p_);
    for (const int axis : chyle::axes) {
      for_each_cell(grid_, [&](const Index& at) {
        const double rise = p_[at] - p_[chyle::shifted(at, axis, -1)];
        u[axis].set(at, force[axis][at] - rise / grid_.axis(axis).spacing);
      });
      faces_[axis].solve(problem.inertia, problem.viscosity, u[axis]);
    }
    if (solution.pressure != nullptr) {
      *solution.pressure = p_;
    }
  }

private:
  /// Rounding leaves one, and with it the pressure's equation has no solution.
  void remove_mean(Field& field) const {
    const auto cells = static_cast<double>(grid_.cells());
    double mean = 0;
    for_each_cell(grid_, [&](const Index& at) { mean += field[at] / cells; });
    for_each_cell(grid_, [&](const Index& at) { field.add(at, -mean); });
  }

  chyle::Grid grid_;
  Field p_;
  Helmholtz centres_;
  std::vector<Helmholtz> faces_;  ///< For each axis.
};

CHYLE_PLUGIN(registry) {
  registry.add<Projection>("starter", "Conjugate gradients, in a periodic box.");
}
