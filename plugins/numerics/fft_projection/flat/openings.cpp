#include "openings.hpp"

#include <chyle/lu_solve.hpp>

namespace chyle {

Openings::Openings(Model& model, bool tuned, const std::function<void(Field&)>& poisson)
    : grid_(model.grid),
      ports_(model.ports),
      team_(model.team),
      readings_{make_lines(grid_)},
      forces_{make_lines(grid_)} {
  for (const BoxSide side : box_sides) {
    if (grid_.edge(side) == Edge::pressure) {
      edges_.push_back(side);
    } else if (grid_.no_slip(side)) {
      walls_.push_back(side);
    }
  }
  if (!walls_.empty()) {
    friction_.emplace(grid_, team_, tuned);
  }
  for (const Port& port : ports_) {
    Field& potential = potentials_.emplace_back(port.footprint);
    poisson(potential);
    for_each_cell(grid_, [&](int i, int j) { potential.set(i, j, potential(i, j) / grid_.depth); });
    potential.fill_ghosts(PerSide<double>{});
    responses_.push_back({readings_of(potential), make_lines(grid_)});
  }
  responses_.resize(ports_.size() + edges_.size(), {readings_, make_lines(grid_)});
  inertial_ = viscous_ = Eigen::MatrixXd(ports(), ports());
  for (int a = 0; a < ports(); ++a) {
    for (int b = 0; b < ports(); ++b) {
      inertial_(a, b) = integrate(ports_[a].footprint, potentials_[b]);
      viscous_(a, b) = integrate(ports_[a].footprint, ports_[b].footprint) / grid_.depth;
    }
  }
  const auto count = std::ssize(responses_);
  influence_ = laws_ = Eigen::MatrixXd(count, count);
  known_ = unknowns_ = Eigen::VectorXd(count);
  factors_ = Eigen::PartialPivLU<Eigen::MatrixXd>(count);
}

EdgeReadings Openings::readings_of(const Field& potential) const {
  EdgeReadings readings{make_lines(grid_)};
  for (const BoxSide side : box_sides) {
    const Axis& along = grid_.axis(side.along());
    const double area = along.spacing * grid_.depth * grid_.copies();
    for (int k = 0; k <= along.cells; ++k) {
      const double here = potential(side, 0, k);
      readings.slip[side.index()][k] = (here - potential(side, 0, k - 1)) / along.spacing;
      if (k < along.cells) {
        readings.outflows[side.index()] += area * grid_.weight(side, k) *
                                           (potential(side, -1, k) - here) /
                                           grid_.axis(side.axis).spacing;
      }
    }
  }
  return readings;
}

double Openings::work(const Lines& friction, const Lines& slip) const {
  double sum = 0;
  for (const BoxSide side : walls_) {
    sum += line_sum(friction[side.index()]
                        .cwiseProduct(slip[side.index()])
                        .cwiseProduct(weights_beside(grid_, side)));
  }
  return sum * grid_.cell_area() * grid_.depth * grid_.copies();
}

void Openings::set_ratio(double ratio) {
  ratio_ = ratio;
  if (friction_) {
    friction_->set_ratio(ratio);
    for (Response& response : responses_) {
      for (const BoxSide side : walls_) {
        response.friction[side.index()] = -response.readings.slip[side.index()];
      }
      friction_->solve(response.friction);
    }
  }
  for (int a = 0; a < influence_.rows(); ++a) {
    for (int b = 0; b < influence_.cols(); ++b) {
      const auto outflow = [&](int of, int edge) {
        return responses_[of].readings.outflows[edges_[edge - ports()].index()];
      };
      const double frictionless = a >= ports()   ? outflow(b, a)
                                  : b >= ports() ? outflow(a, b)
                                                 : viscous_(a, b) - ratio * inertial_(a, b);
      influence_(a, b) = frictionless - work(responses_[b].friction, responses_[a].readings.slip);
    }
  }
}

void Openings::find_friction(const StokesProblem& problem) {
  for (const BoxSide side : walls_) {
    Eigen::VectorXd& line = forces_.friction[side.index()];
    for (int k = 0; k < line.size(); ++k) {
      line[k] = problem.tangential(side, k) - readings_.slip[side.index()][k];
    }
    if (!problem.moves(side)) {
      continue;
    }
    // Without friction a side has no vorticity, so a flow across it that varies is a shear too.
    const Axis& along = grid_.axis(side.along());
    const std::vector<double>& normal = problem.edges[side.index()].normal;
    const double lever = -side.outward() * grid_.axis(side.axis).spacing / (2 * along.spacing);
    for (int k = 1; k < along.cells; ++k) {
      line[k] += lever * (normal[k] - normal[k - 1]);
    }
    line[0] += lever * (normal.front() - (along.periodic() ? normal.back() : -normal.front()));
    line[along.cells] -= lever * 2 * normal.back();
  }
  friction_->solve(forces_.friction);
}

void Openings::find_unknowns(const StokesProblem& problem, std::span<const double> flows) {
  for (int a = 0; a < known_.size(); ++a) {
    // Each law is: unknown = given + gain * reading.
    double reading = -work(forces_.friction, responses_[a].readings.slip);
    double gain = 0;
    if (a < ports()) {
      double given_flows = 0;  // integrate(potential, their divergence)
      for (const BoxSide side : walls_) {
        const Axis& along = grid_.axis(side.along());
        for (int k = 0; k < along.cells && problem.moves(side); ++k) {
          given_flows -= side.outward() * grid_.weight(side, k) * potentials_[a](side, 0, k) *
                         problem.edges[side.index()].normal[k] * along.spacing * grid_.copies();
        }
      }
      reading += grid_.depth * (flows[a] / problem.viscosity - ratio_ * given_flows);
      gain = -ports_[a].conductance * problem.viscosity;
      known_[a] = problem.supplies[a];
    } else {
      const BoxSide side = edges_[a - ports()];
      reading += readings_.outflows[side.index()];
      gain = problem.resistance(side) / problem.viscosity / (side.axis == 1 ? grid_.copies() : 1);
      known_[a] = problem.pressure(side) / problem.viscosity;
    }
    known_[a] += gain * reading;
    laws_.row(a) = -gain * influence_.row(a);
    laws_(a, a) += 1;
  }
  lu_solve(factors_.compute(laws_), known_, unknowns_);
}

const EdgeForces& Openings::solve(const StokesProblem& problem, std::span<double> flows) {
  if (friction_) {
    find_friction(problem);
  }
  if (!responses_.empty()) {
    find_unknowns(problem, flows);
  }
  std::copy_n(unknowns_.data(), ports(), flows.begin());
  for (int n = 0; n < std::ssize(edges_); ++n) {
    forces_.pressures[edges_[n].index()] = problem.viscosity * unknowns_[ports() + n];
  }
  for (const BoxSide side : walls_) {
    Eigen::VectorXd& line = forces_.friction[side.index()];
    for (int a = 0; a < unknowns_.size(); ++a) {
      line += unknowns_[a] * responses_[a].friction[side.index()];
    }
    line *= problem.viscosity;
  }
  return forces_;
}

void Openings::add_divergence(const StokesProblem& problem, const EdgeForces& forces,
                              Field& field) const {
  for (const BoxSide side : box_sides) {
    const Axis& along = grid_.axis(side.along());
    const double h = grid_.axis(side.axis).spacing;
    const double wider = grid_.widening(side);
    const Eigen::VectorXd& friction = forces.friction[side.index()];
    for (int k = 0; k < along.cells; ++k) {
      if (grid_.edge(side) == Edge::pressure) {
        field.add(side, 0, k,
                  -2 * wider * (forces.pressures[side.index()] - level(forces)) / (h * h));
      } else if (grid_.no_slip(side)) {
        const double leaving =
            problem.moves(side) ? side.outward() * problem.edges[side.index()].normal[k] : 0;
        const double rubbed = side.axis == 0
                                  ? grid_.divergence_along_y(friction[k], friction[k + 1], k)
                                  : (friction[k + 1] - friction[k]) / along.spacing;
        field.add(side, 0, k, rubbed + problem.inertia * wider * leaving / h);
      }
    }
  }
}

void Openings::add_pressure(const StokesProblem& problem, const EdgeForces& forces,
                            std::span<const double> flows, Field& pressure) const {
  if (responses_.empty()) {
    return;
  }
  in_precision(pressure.grid().precision, [&]<class Real>(Real) {
    team_.split(grid_.x.cells, [&](Range columns) {
      const auto column = [&](const Field& field, int i) {
        return Eigen::ArrayXd::Map(field.view<double>().column(i), grid_.y.cells);
      };
      for (int i = columns.begin; i < columns.end; ++i) {
        auto p = Eigen::ArrayX<Real>::Map(pressure.view<Real>().column(i), grid_.y.cells);
        for (int a = 0; a < ports(); ++a) {
          p += (flows[a] * problem.viscosity / grid_.depth * column(ports_[a].footprint, i) -
                flows[a] * problem.inertia * column(potentials_[a], i))
                   .template cast<Real>();
        }
        p += static_cast<Real>(level(forces));
      }
    });
  });
}

}  // namespace chyle
