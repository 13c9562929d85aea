#include "axis_modes.hpp"
#include "opening_laws.hpp"
#include "projections.hpp"

namespace chyle {
namespace {

/// The same method as the tuned one, written plainly: each transform is a matrix, friction is found
/// on the faces themselves, and every trial is a whole solve. It works in double precision.
class PlainProjection final : public FluidSolver {
public:
  explicit PlainProjection(Model& model)
      : model_(model), grid_(model.grid.with(Precision::full)), laws_(model) {
    for (const int axis : axes) {
      const Axis& along = grid_.axis(axis);
      modes_[axis] = modes_of(along);
      for (const bool on_faces : {false, true}) {
        const int first = on_faces ? along.first_free_face() : 0;
        const int end = on_faces ? along.end_of_free_faces() : along.cells;
        waves_[axis][on_faces ? 1 : 0] = Eigen::MatrixXd::NullaryExpr(
            end - first, std::ssize(modes_[axis]), [&](Eigen::Index row, Eigen::Index mode) {
              return modes_[axis][mode].wave(on_faces)(static_cast<double>(first + row) +
                                                       (on_faces ? 0 : 0.5));
            });
      }
    }
    for (const BoxSide side : box_sides) {
      for (const int axis : axes_along(side)) {
        const Axis& along = grid_.axis(axis);
        if (grid_.no_slip(side)) {
          layer_beside(grid_, side)
              .with(axis, {along.first_free_face(), along.end_of_free_faces()})
              .for_each([&](const Index& at) {
                rubbed_.push_back({side, axis, at});
              });
        }
      }
    }
  }

  void solve(const StokesProblem& problem, const StokesSolution& solution) override {
    laws_.start(problem);
    if (laws_.any_yields()) {
      VectorField no_force(grid_);
      const StokesProblem still{problem.inertia, problem.viscosity, no_force, {}, false};
      for (int n = 0; n < laws_.size(); ++n) {
        if (laws_.yields(n)) {
          laws_.influence.col(n) =
              readings_of(solve_for(still, Eigen::VectorXd::Unit(laws_.size(), n)));
        }
      }
      laws_.readings = readings_of(solve_for(problem, laws_.amounts));
      laws_.settle();
    }
    const Flow flow = solve_for(problem, laws_.amounts);
    for_each_free_face(grid_, [&](int axis, const Index& at) {
      solution.velocity[axis].set(at, flow.velocity[axis][at]);
    });
    solution.velocity.fill_ghosts(model_.team, !problem.linear_part(), problem.edges);
    if (solution.pressure != nullptr) {
      for_each_cell(grid_, [&](const Index& at) { solution.pressure->set(at, flow.pressure[at]); });
    }
    laws_.report(solution);
  }

private:
  struct Flow {
    VectorField velocity;
    Field pressure;
  };

  /// A face beside a wall, whose component runs along it.
  struct Rubbed {
    BoxSide side;
    int axis;
    Index at;
  };

  [[nodiscard]] IndexBlock values_of(Location location) const {
    return location == Location::centre ? all_cells(grid_)
                                        : free_faces(grid_, static_cast<int>(location) - 1);
  }

  /// A face on a pressure edge stands for half a cell.
  [[nodiscard]] double share_of(Location location, const Index& at) const {
    const int axis = static_cast<int>(location) - 1;
    return axis >= 0 && !grid_.axis(axis).periodic() && at[axis] % grid_.axis(axis).cells == 0 ? 0.5
                                                                                               : 1;
  }

  /// Each product takes the fastest axis, and leaves it the slowest.
  [[nodiscard]] Eigen::VectorXd transformed(Eigen::VectorXd values, Location location,
                                            bool to_modes) const {
    for (int axis = dimensions - 1; axis >= 0; --axis) {
      const Eigen::MatrixXd& waves = waves_[axis][location == faces_across(axis) ? 1 : 0];
      const Eigen::MatrixXd matrix = to_modes ? waves : waves.transpose();
      const Eigen::MatrixXd lines =
          values.reshaped(matrix.rows(), values.size() / matrix.rows()).transpose();
      const Eigen::MatrixXd product = lines * matrix;
      values = product.reshaped();
    }
    return values;
  }

  [[nodiscard]] Eigen::VectorXd modes_in(const Field& field) const {
    const IndexBlock block = values_of(field.location());
    Eigen::VectorXd values(block.count());
    block.for_each([&](const Index& at) {
      values[block.number_of(at)] = share_of(field.location(), at) * field[at];
    });
    return transformed(values, field.location(), true);
  }

  void set_from(const Eigen::VectorXd& modes, Field& field) const {
    const IndexBlock block = values_of(field.location());
    const Eigen::VectorXd values = transformed(modes, field.location(), false);
    block.for_each([&](const Index& at) { field.set(at, values[block.number_of(at)]); });
  }

  [[nodiscard]] Flow without_friction(const StokesProblem& problem, const VectorField& force,
                                      const Field& source) const {
    Eigen::VectorXd pressure = modes_in(source);
    Eigen::Matrix<double, Eigen::Dynamic, dimensions> vectors(pressure.size(), dimensions);
    IndexBlock all;
    for (const int axis : axes) {
      vectors.col(axis) = modes_in(force[axis]);
      all.end[axis] = static_cast<int>(modes_[axis].size());
    }
    all.for_each([&](const Index& mode) {
      const int n = all.number_of(mode);
      const Vector k = Vector::NullaryExpr(
          [&](Eigen::Index axis) { return modes_[axis][mode[axis]].wavenumber; });
      const double resistance = problem.inertia + problem.viscosity * k.squaredNorm();
      pressure[n] =
          k.isZero(0) ? 0 : (resistance * pressure[n] - k.dot(vectors.row(n))) / k.squaredNorm();
      vectors.row(n) = (vectors.row(n) + pressure[n] * k.transpose()) / resistance;
    });
    Flow flow{VectorField(grid_), Field(grid_, Location::centre)};
    set_from(pressure, flow.pressure);
    for (const int axis : axes) {
      set_from(vectors.col(axis), flow.velocity[axis]);
    }
    return flow;
  }

  /// With these flows at the ports, and these pressures on the edges.
  [[nodiscard]] Flow solve_for(const StokesProblem& problem, const Eigen::VectorXd& amounts) const {
    VectorField force(grid_);
    Field source(grid_, Location::centre);
    for_each_free_face(
        grid_, [&](int axis, const Index& at) { force[axis].set(at, problem.force[axis][at]); });
    for (int n = 0; n < laws_.ports(); ++n) {
      for_each_cell(grid_, [&](const Index& at) {
        source.add(at, amounts[n] * model_.ports[n].footprint[at]);
      });
    }
    for (int n = laws_.ports(); const BoxSide side : box_sides) {
      const double h = grid_.axis(side.axis).spacing;
      const double pressure = grid_.edge(side) == Edge::pressure ? amounts[n++] : 0;
      for (int k = 0; k < layer_beside(grid_, side).count(); ++k) {
        const double given = problem.moves(side) ? problem.edges[side.index()].normal[k] : 0;
        force[side.axis].add(side, 0, k, -2 * side.outward() * pressure / h);
        force[side.axis].add(side, 1, k, problem.viscosity * given / (h * h));
        source.add(side, 0, k, -side.outward() * given / h);
      }
    }
    if (!rubbed_.empty()) {
      push(friction_for(problem, without_friction(problem, force, source)), force);
    }
    return without_friction(problem, force, source);
  }

  void push(const Eigen::VectorXd& friction, VectorField& force) const {
    for (int n = 0; const Rubbed& face : rubbed_) {
      force[face.axis].add(face.at, friction[n++]);
    }
  }

  /// By conjugate gradients, for friction = 2 viscosity (given - u) / h^2.
  [[nodiscard]] Eigen::VectorXd friction_for(const StokesProblem& problem,
                                             const Flow& slipping) const {
    const auto each = [&](const auto& value) {
      return Eigen::VectorXd(Eigen::VectorXd::NullaryExpr(
          std::ssize(rubbed_), [&](Eigen::Index n) { return value(rubbed_[n]); }));
    };
    const auto speeds = [&](const Flow& flow) {
      return each([&](const Rubbed& face) { return flow.velocity[face.axis][face.at]; });
    };
    const Eigen::VectorXd shares =
        each([&](const Rubbed& face) { return share_of(faces_across(face.axis), face.at); });
    const Eigen::VectorXd compliances = each([&](const Rubbed& face) {
      return std::pow(grid_.axis(face.side.axis).spacing, 2) / (2 * problem.viscosity);
    });
    Eigen::VectorXd residual = each([&](const Rubbed& face) {
                                 return problem.tangential_at(face.side, face.axis, face.at);
                               }) -
                               speeds(slipping);
    Eigen::VectorXd friction = 0 * residual;
    Eigen::VectorXd direction = residual;
    double power = shares.dot(residual.cwiseAbs2());
    for (const double goal = 1e-27 * power; power > goal;) {
      VectorField force(grid_);
      push(direction, force);
      const Eigen::VectorXd product =
          compliances.cwiseProduct(direction) +
          speeds(without_friction(problem, force, Field(grid_, Location::centre)));
      const double length = power / shares.dot(direction.cwiseProduct(product));
      friction += length * direction;
      residual -= length * product;
      const double last = std::exchange(power, shares.dot(residual.cwiseAbs2()));
      direction = residual + power / last * direction;
    }
    return friction;
  }

  [[nodiscard]] Eigen::VectorXd readings_of(const Flow& flow) const {
    return Eigen::VectorXd::NullaryExpr(laws_.size(), [&](Eigen::Index n) {
      return n < laws_.ports() ? integrate(flow.pressure, model_.ports[n].footprint)
                               : outflow(flow.velocity, laws_.edges[n - laws_.ports()]);
    });
  }

  Model& model_;
  Grid grid_;
  OpeningLaws laws_;
  std::array<std::vector<Mode>, dimensions> modes_;
  /// By the axis, for centres and for faces: each mode's wave is a column.
  std::array<std::array<Eigen::MatrixXd, 2>, dimensions> waves_;
  std::vector<Rubbed> rubbed_;
};

}  // namespace

std::unique_ptr<FluidSolver> plain_projection(Model& model) {
  return std::make_unique<PlainProjection>(model);
}

}  // namespace chyle
