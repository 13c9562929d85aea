#include "openings.hpp"
#include "projections.hpp"
#include "stream_rim.hpp"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tuned_projection.cpp"
#include <hwy/foreach_target.h>

#include "mode_solver-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

/// Solves L x = f at cell centres, in place.
template <class Real>
void solve_poisson(ModeSolver<Real>& solver, Field& field) {
  const Grid& grid = field.grid();
  const auto values = field.view<Real>();
  solver.load([&](int, Range columns, View<Real> rows) {
    for (int i = columns.begin; i < columns.end; ++i) {
      std::copy_n(values.column(i), grid.y.cells, rows.column(i - columns.begin));
    }
  });
  solver.solve(-grid.x.spacing * grid.x.spacing);
  solver.unload([&](Range columns, View<Real> rows) {
    for (int i = columns.begin; i < columns.end; ++i) {
      std::copy_n(rows.column(i - columns.begin), grid.y.cells, values.column(i));
    }
  });
}

/// The velocity is its mean, plus the curl of a stream function, plus the ports' flow fields:
///
///     (inertia - viscosity L)(-L) stream = curl force
///
/// That is solved without friction first. Openings then finds the forces that walls and pressure
/// edges add, and their flow joins the stream function before it is transformed back.
///
/// Differences are taken over cells of x, so that single precision meets no extreme number.
template <class Real>
class TunedProjection final : public FluidSolver {
public:
  explicit TunedProjection(Model& model)
      : grid_(model.grid),
        team_(model.team),
        aspect_(static_cast<Real>(grid_.x.spacing / grid_.y.spacing)),
        stream_(grid_, true, team_),
        pressure_(grid_, false, team_),
        rim_(grid_),
        openings_(model, true,
                  [&](Field& field) {
                    ModeSolver<double> solver(grid_, false, team_);
                    solve_poisson(solver, field);
                  }),
        strengths_(openings_.ports()),
        sums_(team_.size(), std::vector<double>(openings_.ports() + 2 + 16)),  // a cache line apart
        unused_sums_(sums_.front()) {
    for (int j = 0; j < round_up(grid_.y.cells, width); ++j) {
      weights_.push_back(static_cast<Real>(grid_.weight(Location::centre, j)));
      flares_.push_back(static_cast<Real>(grid_.flare(Location::centre, j) * grid_.x.spacing / 2));
    }
    for (const Field& exact : openings_.potentials()) {
      Field& potential = potentials_.emplace_back(grid_, Location::centre);
      for_each_cell(grid_, [&](int i, int j) { potential.set(i, j, exact(i, j) * grid_.depth); });
      potential.fill_ghosts(PerSide<double>{});
    }
    if (openings_.ports() % 2 == 1) {  // they are taken in pairs
      potentials_.emplace_back(grid_, Location::centre);
      strengths_.push_back(0);
    }
  }

  void solve(const StokesProblem& problem, const StokesSolution& solution) override {
    const double h = grid_.x.spacing;
    const double ratio = problem.inertia / problem.viscosity;
    wrap(problem.force);
    stream_.set_shift(ratio * h * h);
    openings_.prepare(ratio, [&](const EdgeForces& forces, EdgeReadings& readings) HWY_ATTR {
      rim_.hold_still();
      if (rim_.find_sources(forces)) {
        stream_.add(rim_.sources(), h * h, &rim_.beside());
      }
      rim_.read(rim_.mean_force(forces) / ratio, readings);
    });

    stream_.load([&](int member, Range columns, View<Real> rows) HWY_ATTR {
      read_force(problem.force, columns, rows,
                 columns.begin < grid_.x.cells ? sums_[member] : unused_sums_);
    });
    Vector mean = rim_.mean_force(problem.force, {take_sum(0), take_sum(1)}) / problem.inertia;
    if (bounded_) {
      mean += rim_.trace(problem);
      stream_.solve(h * h / problem.viscosity, rim_.between(), &rim_.beside());
      rim_.read(mean, openings_.readings());
    } else {
      stream_.solve(h * h / problem.viscosity);
    }

    for (int port = 0; port < openings_.ports(); ++port) {
      solution.flows[port] = take_sum(2 + port) * grid_.y.spacing * grid_.copies() / grid_.depth;
    }
    const EdgeForces& forces = openings_.solve(problem, solution.flows);
    for (int port = 0; port < openings_.ports(); ++port) {
      strengths_[port] = static_cast<Real>(solution.flows[port] / (grid_.depth * h));
    }
    if (bounded_) {
      mean += rim_.mean_force(forces) / problem.inertia;
      if (rim_.find_sources(forces)) {
        stream_.add(rim_.sources(), h * h / problem.viscosity);
      }
    }

    stream_.unload([&](Range columns, View<Real> rows) HWY_ATTR {
      rim_.set_given(columns, rows);
      write_velocity(rows, mean, columns, solution.velocity);
      write_far_edges(rows, mean, columns, solution.velocity);
    });
    solution.velocity.fill_ghosts(team_, !problem.linear_part(), problem.edges);

    if (solution.pressure != nullptr) {
      team_.split(grid_.x.cells, [&](Range columns) HWY_ATTR {
        write_divergence(problem.force, columns, *solution.pressure);
      });
      openings_.add_divergence(problem, forces, *solution.pressure);
      solve_poisson(pressure_, *solution.pressure);
      openings_.add_pressure(problem, forces, solution.flows, *solution.pressure);
      if (solution.edge_pressures != nullptr) {
        *solution.edge_pressures = forces.pressures;
      }
    }
  }

private:
  static constexpr int width = lanes<Real>;
  using Vec = hn::Vec<Wide<Real>>;

  static Vec at(const Real& value) { return hn::LoadU(Wide<Real>(), &value); }
  static Vec all(double value) { return hn::Set(Wide<Real>(), static_cast<Real>(value)); }

  /// Grid::divergence_along_y() over cells of x, plus `rest`.
  HWY_INLINE Vec along_y(Vec below, Vec above, Vec flare, Vec rest) const {
    return hn::MulAdd(flare, above + below, hn::MulAdd(all(aspect_), above - below, rest));
  }

  /// Fills the ghosts that the curl and the divergence read.
  void wrap(VectorField& force) const {
    if (grid_.y.periodic() || bounded_) {
      force.fill_ghosts(team_, false);
      return;
    }
    const auto x = force.x.view<Real>();
    const auto y = force.y.view<Real>();
    std::copy_n(x.column(0), grid_.y.cells, x.column(grid_.x.cells));
    std::copy_n(y.column(grid_.x.cells - 1), grid_.y.cells, y.column(-1));
  }

  double take_sum(int index) {
    double total = 0;
    for (auto& sums : sums_) {
      total += std::exchange(sums[index], 0);
    }
    return total;
  }

  /// Writes the curl, and adds to the sums: force x, force y, and each potential times div force.
  void read_force(const VectorField& force, Range columns, View<Real> curl,
                  std::vector<double>& sums) const {
    if (potentials_.empty()) {
      read_force<true, false>(force, columns, curl, sums, 0);
    } else {
      read_force<true, true>(force, columns, curl, sums, 0);
    }
    for (int port = 2; port < openings_.ports(); port += 2) {
      read_force<false, true>(force, columns, curl, sums, port);
    }
    if (const int top = grid_.y.cells; grid_.y.edges[1] == Edge::pressure) {
      const auto x = force.x.view<Real>();
      const auto y = force.y.view<Real>();
      for (int i = columns.begin; i < columns.end; ++i) {
        curl(i - columns.begin, top) =
            y(i, top) - y(i - 1, top) - aspect_ * (x(i, top) - x(i, top - 1));
      }
    }
  }

  template <bool with_curl, bool with_ports>
  void read_force(const VectorField& force, Range columns, View<Real> curl,
                  std::vector<double>& sums, int port) const {
    const Wide<Real> d;
    const auto x = force.x.view<Real>();
    const auto y = force.y.view<Real>();
    const auto first = with_ports ? potentials_[port].template view<Real>() : x;
    const auto second = with_ports ? potentials_[port + 1].template view<Real>() : x;
    const Vec aspect = all(aspect_);
    const int rows = grid_.y.cells;
    std::array<Vec, 4> total{all(0), all(0), all(0), all(0)};
    for (int j = 0; j < rows; j += width) {
      const auto inside = hn::FirstN(d, rows - j);
      const Vec weight = at(weights_[j]);
      const Vec flare = at(flares_[j]);
      Vec x_here = at(x(columns.begin, j));
      Vec y_left = at(y(columns.begin - 1, j));
      for (int i = columns.begin; i < columns.end; ++i) {
        const std::ptrdiff_t k = i * x.stride + j;
        const Vec x_right = at(x.origin[k + x.stride]);
        const Vec y_here = at(y.origin[k]);
        if constexpr (with_curl) {
          hn::Store(hn::NegMulAdd(aspect, x_here - at(x.origin[k - 1]), y_here - y_left), d,
                    &curl(i - columns.begin, j));
          total[0] = hn::MulAdd(weight, hn::IfThenElseZero(inside, x_here), total[0]);
          total[1] += hn::IfThenElseZero(inside, y_here);
        }
        if constexpr (with_ports) {
          const Vec divergence = hn::IfThenElseZero(
              inside, weight * along_y(y_here, at(y.origin[k + 1]), flare, x_right - x_here));
          total[2] = hn::MulAdd(at(first.origin[k]), divergence, total[2]);
          total[3] = hn::MulAdd(at(second.origin[k]), divergence, total[3]);
        }
        x_here = x_right;
        y_left = y_here;
      }
    }
    CHYLE_UNROLL for (int n = with_curl ? 0 : 2; n < (with_ports ? 4 : 2); ++n) {
      sums[n < 2 ? n : port + n] += hn::GetLane(hn::SumOfLanes(d, total[n]));
    }
  }

  void write_velocity(View<Real> stream, const Vector& mean, Range columns,
                      VectorField& velocity) const {
    if (potentials_.empty()) {
      write_velocity<true, false>(stream, mean, columns, velocity, 0);
    } else {
      write_velocity<true, true>(stream, mean, columns, velocity, 0);
    }
    for (int port = 2; port < openings_.ports(); port += 2) {
      write_velocity<false, true>(stream, mean, columns, velocity, port);
    }
  }

  template <bool with_curl, bool with_ports>
  void write_velocity(View<Real> stream, const Vector& mean, Range columns, VectorField& velocity,
                      int port) const {
    const Wide<Real> d;
    const auto x = velocity.x.view<Real>();
    const auto y = velocity.y.view<Real>();
    const Real* first = with_ports ? potentials_[port].template view<Real>().origin : x.origin;
    const Real* second = with_ports ? potentials_[port + 1].template view<Real>().origin : x.origin;
    const Vec first_strength = all(with_ports ? strengths_[port] : 0);
    const Vec second_strength = all(with_ports ? strengths_[port + 1] : 0);
    const auto potential = [&](std::ptrdiff_t k) HWY_ATTR {
      return hn::MulAdd(first_strength, at(first[k]), second_strength * at(second[k]));
    };
    const Vec aspect = all(aspect_);
    const Vec mean_x = all(mean.x());
    const Vec mean_y = all(mean.y());
    const int rows = grid_.y.cells;
    for (int j = 0; j < rows; j += width) {
      const auto inside = hn::FirstN(d, rows - j);
      const Vec flare = at(flares_[j]);
      Vec stream_here = at(stream(0, j));
      Vec potential_left = potential((columns.begin - 1) * x.stride + j);
      for (int i = columns.begin; i < columns.end; ++i) {
        const std::ptrdiff_t k = i * x.stride + j;
        Vec u = with_curl ? mean_x : at(x.origin[k]);
        Vec v = with_curl ? mean_y : at(y.origin[k]);
        if constexpr (with_curl) {
          const Vec stream_right = at(stream(i - columns.begin + 1, j));
          u = along_y(stream_here, at(stream(i - columns.begin, j + 1)), flare, u);
          v += stream_here - stream_right;
          stream_here = stream_right;
        }
        if constexpr (with_ports) {
          const Vec potential_here = potential(k);
          u += potential_here - potential_left;
          v = hn::MulAdd(aspect, potential_here - potential(k - 1), v);
          potential_left = potential_here;
        }
        hn::Store(hn::IfThenElseZero(inside, u), d, x.origin + k);
        hn::Store(hn::IfThenElseZero(inside, v), d, y.origin + k);
      }
    }
  }

  /// The faces on a pressure edge at the right or the top, which lie past the last cells.
  void write_far_edges(View<Real> stream, const Vector& mean, Range columns,
                       VectorField& velocity) const {
    const auto potential = [&](int i, int j) {
      Real sum = 0;
      for (int port = 0; port < openings_.ports(); ++port) {
        sum += strengths_[port] * potentials_[port].template view<Real>()(i, j);
      }
      return sum;
    };
    const int right = grid_.x.cells;
    const int top = grid_.y.cells;
    if (grid_.x.edges[1] == Edge::pressure && columns.end == right) {
      const Real* last = stream.column(right - columns.begin);
      for (int j = 0; j < top; ++j) {
        velocity.x.view<Real>()(right, j) =
            static_cast<Real>(mean.x()) + aspect_ * (last[j + 1] - last[j]) +
            flares_[j] * (last[j + 1] + last[j]) - 2 * potential(right - 1, j);
      }
    }
    if (grid_.y.edges[1] == Edge::pressure) {
      for (int i = columns.begin; i < columns.end; ++i) {
        velocity.y.view<Real>()(i, top) =
            static_cast<Real>(mean.y()) +
            (stream(i - columns.begin, top) - stream(i - columns.begin + 1, top)) -
            2 * aspect_ * potential(i, top - 1);
      }
    }
  }

  void write_divergence(const VectorField& force, Range columns, Field& divergence) const {
    const auto x = force.x.view<Real>();
    const auto y = force.y.view<Real>();
    const auto out = divergence.view<Real>();
    const Wide<Real> d;
    const auto per_length = static_cast<Real>(1 / grid_.x.spacing);
    for (int i = columns.begin; i < columns.end; ++i) {
      for (int j = 0; j < grid_.y.cells; j += width) {
        const Vec sum =
            along_y(at(y(i, j)), at(y(i, j + 1)), at(flares_[j]), at(x(i + 1, j)) - at(x(i, j)));
        hn::Store(hn::IfThenElseZero(hn::FirstN(d, grid_.y.cells - j), all(per_length) * sum), d,
                  &out(i, j));
      }
    }
  }

  Grid grid_;
  Team& team_;
  Real aspect_;
  std::vector<Real> weights_;  ///< Grid::weight() of each row of cells,
  std::vector<Real> flares_;   ///< and its flare over half a cell of x.
  ModeSolver<Real> stream_;
  ModeSolver<Real> pressure_;
  bool bounded_ = needs_rim(grid_);
  StreamRim rim_;
  Openings openings_;
  std::vector<Field> potentials_;  ///< Times the depth, in the grid's precision.
  std::vector<Real> strengths_;
  std::vector<std::vector<double>> sums_;  ///< One set for each thread.
  std::vector<double> unused_sums_;        ///< Of the column past the last cells.
};

std::unique_ptr<FluidSolver> make_projection(Model& model) {
  if (model.grid.precision == Precision::single) {
    return std::make_unique<TunedProjection<float>>(model);
  }
  return std::make_unique<TunedProjection<double>>(model);
}

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace chyle {

HWY_EXPORT(make_projection);

std::unique_ptr<FluidSolver> tuned_projection(Model& model) {
  return HWY_DYNAMIC_DISPATCH(make_projection)(model);
}

}  // namespace chyle
#endif
