#include <fmt/format.h>

#include <chyle/plugin.hpp>
#include <chyle/split_points.hpp>
#include <chyle/tuning.hpp>
#include <utility>

#include "coupled_solve.hpp"

namespace {

using Outcome = chyle::CoupledSolve::Outcome;
using chyle::part;
using chyle::VectorField;
using chyle::Vectors;

/// The second-order backward difference formula with a variable step. Viscosity, elastic
/// forces and drag are implicit; advection and the kernels' places are extrapolated.
class Bdf2 final : public chyle::Stepper {
public:
  struct Settings : chyle::Tuning {
    double tolerance = 2e-3;
    double iteration_tolerance = 0;
    double cushion = INFINITY;

    void declare(chyle::Schema& schema) {
      schema
          .add("tolerance", tolerance,
               "The root-mean-square error in position that an automatic step may make, in cells. "
               "A fixed step has no such check, but warns if its forces do not settle.")
          .positive()
          .optional();
      schema
          .add("iteration_tolerance", iteration_tolerance,
               "The relative error at which a step's iteration ends. By default half of "
               "`tolerance`, and five times it in single precision.")
          .positive()
          .at_most(0.1)
          .optional();
      schema
          .add("cushion", cushion, "Pa",
               "For very stiff structures, which it speeds up many times: the fluid meets them "
               "through springs that this pressure would press in by one cell.")
          .positive()
          .optional();
      Tuning::declare(schema);
    }
  };

  Bdf2(Settings settings, chyle::Setup& setup)
      : model_(setup.model()),
        state_(setup.state()),
        grid_(setup.grid()),
        team_(setup.team()),
        tolerance_(settings.tolerance * std::sqrt(cell_squared(grid_))),
        dynamics_(setup),
        algebra_(make_algebra(grid_.precision, settings.tuned)),
        solve_(setup, dynamics_, algebra_,
               {tolerance_, iteration_tolerance(settings, grid_.precision),
                std::sqrt(cell_squared(grid_)) / settings.cushion}),
        cushioned_(std::isfinite(settings.cushion)),
        sum_(team_),
        last_length_(setup.keep_numbers("last_length", 1)[0]),
        old_position_(setup.keep("old_position", state_.position)),
        older_position_(looks_far_back ? setup.keep("older_position", state_.position)
                                       : old_position_),
        older_length_(looks_far_back ? &setup.keep_numbers("older_length", 1)[0] : nullptr),
        old_point_velocity_(setup.keep("old_point_velocity", state_.point_velocity)),
        slip_(setup.keep("slip", Vectors(Vectors::Zero(chyle::dimensions, setup.points().size())))),
        old_slip_(setup.keep("old_slip", slip_)),
        forces_(setup.keep("forces",
                           Vectors(Vectors::Zero(chyle::dimensions, setup.points().active())))),
        old_forces_(setup.keep("old_forces", forces_)),
        old_velocity_(setup.keep("old_velocity", state_.velocity)),
        dragged_(solve_.drags() ? setup.keep("dragged", state_.velocity) : no_field_),
        old_dragged_(solve_.drags() ? setup.keep("old_dragged", state_.velocity) : no_field_),
        inertial_(grid_),
        expected_(grid_),
        anchor_(state_.position),
        expected_position_(anchor_),
        trend_(anchor_),
        guess_(setup.points().active()) {}

  void advance(const chyle::Step& step) override {
    const double dt = step.length;
    // The first step, and one far longer than the last, is backward Euler's.
    const double ratio = dt < 4 * last_length_ ? dt / last_length_ : 0;
    const double back = ratio * ratio / (1 + 2 * ratio);
    const double lag = dt * (1 + ratio) / (1 + 2 * ratio);
    const double ahead = looks_far_back && ratio > 0 ? dt / (last_length_ + *older_length_) : ratio;
    Vectors& position = state_.position;

    // With a cushion, the state has the structure's side of it, and the step works on the fluid's.
    if (cushioned_) {
      dynamics_.move(position, -1, slip_, position);
    }
    // position' = anchor + lag U',  density (u' - inertial) / lag = the forces at the step's end
    split_points(model_, [&](chyle::Range share) {
      const auto now = part(position, share);
      const auto speed = part(state_.point_velocity, share);
      part(anchor_, share) = now + back * (now - part(old_position_, share));
      part(expected_position_, share) = now + ahead * (now - part(older_position_, share));
      part(trend_, share) = speed + ratio * (speed - part(old_point_velocity_, share));
      part(old_slip_, share) =
          part(slip_, share) + ratio * (part(slip_, share) - part(old_slip_, share));
      if (looks_far_back) {
        part(older_position_, share) = part(old_position_, share);
      }
      part(old_position_, share) = now;
      part(old_point_velocity_, share) = speed;
    });
    extrapolate(state_.velocity, old_velocity_, back, inertial_);
    extrapolate(state_.velocity, old_velocity_, ratio, expected_);
    team_.split(model_.points.active(), [&](chyle::Range share) {
      guess_[share] =
          part(forces_, share) + ratio * (part(forces_, share) - part(old_forces_, share));
    });
    if (solve_.drags()) {
      extrapolate(dragged_, old_dragged_, ratio, old_dragged_);
      std::swap(old_dragged_, dragged_);
    }

    old_slip_.swap(slip_);
    old_forces_.swap(forces_);
    std::swap(old_velocity_, state_.velocity);
    if (looks_far_back) {
      *older_length_ = last_length_;
    }
    last_length_ = dt;

    const Outcome outcome = solve_.solve(
        {step, lag, anchor_, expected_position_, slip_, inertial_, expected_}, guess_, dragged_);
    team_.split(model_.points.active(),
                [&](chyle::Range share) { part(forces_, share) = guess_[share]; });
    dynamics_.move(anchor_, lag, state_.point_velocity, position);
    dynamics_.move(solve_.base(), -1, position, slip_);
    if (cushioned_) {
      position = solve_.base();
    }
    unsettled_ = outcome == Outcome::unsettled;
    // An error of 8 asks for half the step.
    error_ = outcome == Outcome::failed
                 ? INFINITY
                 : std::max(estimate_error(dt), outcome == Outcome::unsettled ? 8.0 : 0.0);
  }

  /// An automatic step is taken again, and this warning is rolled back with it. A fixed one stands.
  void evolve(double length) override {
    if (!std::exchange(unsettled_, false) || state_.has_warned("unsettled", "time")) {
      return;
    }
    const auto [point, distance] = solve_.worst_point();
    state_.warn(
        {"unsettled", "time",
         fmt::format("A step of bdf2 ended before its forces settled, near {} on {}: a contact "
                     "kept coming and going, or {} is far from linear over the step, or from "
                     "the stiffness that it gives. Points there are about {} from where the laws "
                     "would put them.",
                     grid_.in_words(state_.position.col(point)), model_.points.owner(point),
                     solve_.least_linear(), grid_.in_words(distance)),
         fmt::format(R"(Try time.step = "auto", or "{:.2g} s".)", length / 2)});
  }

  [[nodiscard]] std::optional<double> error() const override { return error_; }

private:
  /// A pressure turns with a surface, by way of the kernels' places. That explicit stiffness is
  /// stable up to a third of the laws' if places follow the trend of the last step, and up to all
  /// of it if they follow that of the last two.
  static constexpr bool looks_far_back = chyle::dimensions == 3;

  /// Single precision is a choice for speed, so it also takes the looser iteration.
  static double iteration_tolerance(const Settings& settings, chyle::Precision precision) {
    const double share = precision == chyle::Precision::single ? 5 : 0.5;
    return settings.iteration_tolerance > 0 ? settings.iteration_tolerance
                                            : std::min(share * settings.tolerance, 0.1);
  }

  /// result = now + ahead (now - before)
  void extrapolate(const VectorField& now, const VectorField& before, double ahead,
                   VectorField& result) {
    team_.split(grid_.x.cells, [&](chyle::Range share) {
      algebra_.combine(share, 1 + ahead, now, -ahead, before, result);
    });
  }

  /// A step misplaces a particle by 2/9 dt^3 of its third derivative, which is about 2/9 dt times
  /// how far its velocity left the trend. It is the root mean square, of the points or of
  /// the fluid: the largest would measure what the iteration leaves, and not the step.
  [[nodiscard]] double estimate_error(double dt) {
    const double points =
        (state_.point_velocity - trend_).norm() / std::sqrt(std::max<double>(trend_.cols(), 1));
    const double squares = sum_.pair(grid_.x.cells, [&](chyle::Range share) {
      return algebra_.distance(share, state_.velocity, expected_);
    })[0];
    const double fluid = std::sqrt(squares / static_cast<double>(grid_.cells()));
    return std::max(2.0 / 9 * dt * std::max(fluid, points) / tolerance_,
                    std::pow(dt / advective_limit(sum_.largest_parts()[1]), 3));
  }

  /// s. Extrapolated advection makes short waves grow by about 3/4 C^4 a step, at the Courant
  /// number C, and viscosity takes 2 C / Re of them, at the cell's Reynolds number Re. Past that
  /// balance they grow into false eddies that stand still, and so show no error. Where Re is small,
  /// the waves that grow are long, and the error does show them.
  [[nodiscard]] double advective_limit(double speed) const {
    const double cell = grid_.spacings().minCoeff();
    const double reynolds = model_.fluid.density * speed * cell / model_.fluid.viscosity;
    return std::max(std::cbrt(6 / reynolds) + std::pow(4 / reynolds, 2), 0.3) * cell / speed;
  }

  chyle::Model& model_;
  chyle::State& state_;
  const chyle::Grid& grid_;
  chyle::Team& team_;
  double tolerance_;  ///< m
  chyle::Dynamics dynamics_;
  chyle::Algebra algebra_;
  chyle::CoupledSolve solve_;
  bool cushioned_;
  chyle::SharedSums sum_;
  double& last_length_;
  Vectors& old_position_;
  Vectors& older_position_;
  double* older_length_;
  Vectors& old_point_velocity_;
  /// The offset from each point to the place where the last solve evaluated the laws. A stiff
  /// contact presses in by less than this offset. So a guess that left it out would lose the
  /// contact at each step, and need a second round to find it again.
  Vectors& slip_;
  Vectors& old_slip_;
  Vectors& forces_;
  Vectors& old_forces_;
  VectorField& old_velocity_;
  VectorField no_field_;
  VectorField& dragged_;
  VectorField& old_dragged_;
  VectorField inertial_;
  VectorField expected_;
  Vectors anchor_;
  Vectors expected_position_;
  Vectors trend_;
  chyle::Pairs guess_;
  double error_ = 0;
  bool unsettled_ = false;  ///< From advance() to evolve().
};

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.supports = {.open_edges = true, .axisymmetric = true, .porous_walls = true};
  registry.job = "Time steppers";
  chyle::Type& type = registry.add<Bdf2>(
      "bdf2", "Second order and implicit: accuracy sets its step, not stiffness.");
  type.preferred = "for stiff structures and round vessels";
  if (chyle::dimensions == 3) {
    type.memory =
        [](const chyle::Grid& grid) {  // what it needs beyond `midpoint`, while it sets up
          const double bytes = grid.precision == chyle::Precision::single ? 4 : 8;
          return 18 * bytes * static_cast<double>(all_cells(grid).grown(5).count());
        };
  }
}
