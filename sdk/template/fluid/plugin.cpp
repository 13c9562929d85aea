#include <chyle/plugin.hpp>
#include <utility>

using chyle::Field;

/// Solves (a - b L) x = f by conjugate gradients, for the fields at one location.
class Helmholtz {
public:
  Helmholtz(const chyle::Grid& grid, chyle::Location location)
      : residual_(grid, location), direction_(grid, location), image_(grid, location) {}

  /// `x` comes holding f. It starts from zero, so that no solve depends on the one before.
  void solve(double a, double b, Field& x) {
    const chyle::Grid& grid = x.grid();
    const double along_x = b / std::pow(grid.x.spacing, 2);
    const double along_y = b / std::pow(grid.y.spacing, 2);
    Field& d = direction_;
    d = residual_ = x;
    x.clear();
    double square = integrate(residual_, residual_);
    for (const double enough = 1e-22 * square; square > enough;) {
      d.fill_ghosts();
      for_each_cell(grid, [&](int i, int j) {
        image_.set(i, j,
                   a * d(i, j) - along_x * (d(i - 1, j) - 2 * d(i, j) + d(i + 1, j)) -
                       along_y * (d(i, j - 1) - 2 * d(i, j) + d(i, j + 1)));
      });
      const double length = square / integrate(d, image_);
      for_each_cell(grid, [&](int i, int j) {
        x.add(i, j, length * d(i, j));
        residual_.add(i, j, -length * image_(i, j));
      });
      const double last = std::exchange(square, integrate(residual_, residual_));
      for_each_cell(grid,
                    [&](int i, int j) { d.set(i, j, residual_(i, j) + square / last * d(i, j)); });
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
        centres_(grid_, chyle::Location::centre),
        x_faces_(grid_, chyle::Location::x_face),
        y_faces_(grid_, chyle::Location::y_face) {
    if (!grid_.x.periodic() || !grid_.y.periodic() || grid_.precision != chyle::Precision::full ||
        !setup.model().ports.empty()) {
      setup.reject("type", "starter needs a periodic box, double precision and no reservoir.");
    }
  }

  void solve(const chyle::StokesProblem& problem, const chyle::StokesSolution& solution) override {
    chyle::VectorField& force = problem.force;
    chyle::VectorField& u = solution.velocity;
    force.x.fill_ghosts();
    force.y.fill_ghosts();
    for_each_cell(grid_, [&](int i, int j) { p_.set(i, j, -divergence(force, i, j)); });
    remove_mean(p_);
    centres_.solve(0, 1, p_);
    for_each_cell(grid_, [&](int i, int j) {
      u.x.set(i, j, force.x(i, j) - (p_(i, j) - p_(i - 1, j)) / grid_.x.spacing);
      u.y.set(i, j, force.y(i, j) - (p_(i, j) - p_(i, j - 1)) / grid_.y.spacing);
    });
    x_faces_.solve(problem.inertia, problem.viscosity, u.x);
    y_faces_.solve(problem.inertia, problem.viscosity, u.y);
    if (solution.pressure != nullptr) {
      *solution.pressure = p_;
    }
  }

private:
  /// Rounding leaves one, and with it the pressure's equation has no solution.
  void remove_mean(Field& field) const {
    double mean = 0;
    for_each_cell(grid_, [&](int i, int j) { mean += field(i, j) / grid_.cells(); });
    for_each_cell(grid_, [&](int i, int j) { field.add(i, j, -mean); });
  }

  chyle::Grid grid_;
  Field p_;
  Helmholtz centres_;
  Helmholtz x_faces_;
  Helmholtz y_faces_;
};

CHYLE_PLUGIN(registry) {
  registry.add<Projection>("starter", "Conjugate gradients, in a periodic box.");
}
