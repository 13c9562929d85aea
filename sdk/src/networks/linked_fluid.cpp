#include "linked_fluid.hpp"

#include <utility>

namespace CHYLE_SPACE {
namespace {

/// to += factor * from, ghosts too.
void add_multiple(double factor, const VectorField& from, VectorField& to) {
  const Grid& grid = from.grid();
  in_precision(grid.precision, [&]<class Real>(Real) {
    for (const int axis : axes) {
      const auto source = from[axis].memory<Real>();
      Eigen::ArrayX<Real>::Map(to[axis].memory<Real>().data(), std::ssize(source)) +=
          static_cast<Real>(factor) * Eigen::ArrayX<Real>::Map(source.data(), std::ssize(source));
    }
  });
}

}  // namespace

std::unique_ptr<LinkedFluid> LinkedFluid::of(Model& model) {
  const bool linked = model.circuit != nullptr && !model.circuit->links().empty();
  return linked ? std::make_unique<LinkedFluid>(model) : nullptr;
}

LinkedFluid::LinkedFluid(Model& model)
    : model_(model),
      solver_(model.only(Kind::fluid).as<FluidSolver>()),
      network_(model.circuit->solver()),
      links_(model.circuit->links()),
      supplies_(model.ports.size()),
      no_supplies_(supplies_),
      edges_(model.edges.values().begin(), model.edges.values().end()),
      still_edges_(edges_),
      no_force_(model.grid),
      changes_(std::ssize(links_)),
      pressures_(std::ssize(links_)) {
  for (const BoxSide side : box_sides) {
    if (std::ranges::any_of(axes_along(side),
                            [&](int axis) { return model.grid.sliding(side, axis) != 0; })) {
      throw InputError(
          "A box that is joined to a network cannot have a sliding wall. Make that a velocity "
          "edge.");
    }
  }
  for (EdgeValues& edge : still_edges_) {
    std::ranges::fill(edge.normal, 0.0);
    std::ranges::fill(edge.tangential, 0.0);
    edge.pressure = 0;
  }
  responses_.velocities.resize(links_.size(), no_force_);
  responses_.port_flows.resize(std::ssize(supplies_), changes_.size());
  responses_.admittance.resize(changes_.size(), changes_.size());
  other_responses_ = responses_;
}

void LinkedFluid::solve_at(const Eigen::VectorXd& pressures, const StokesProblem& problem,
                           const StokesSolution& solution) {
  std::ranges::copy(problem.supplies, supplies_.begin());
  std::ranges::copy(problem.edges, edges_.begin());
  for (int i = 0; const Circuit::Link& link : links_) {
    if (link.port >= 0) {
      supplies_[link.port] += model_.ports[link.port].conductance * pressures[i++];
    } else {
      edges_[link.side.index()].pressure = pressures[i++];
    }
  }
  solver_.solve({problem.inertia, problem.viscosity, problem.force, supplies_, true, edges_},
                solution);
}

void LinkedFluid::read_flows(const StokesSolution& solution,
                             Eigen::Ref<Eigen::VectorXd> flows) const {
  for (int i = 0; const Circuit::Link& link : links_) {
    flows[i++] =
        link.port >= 0 ? solution.flows[link.port] : -outflow(solution.velocity, link.side);
  }
}

void LinkedFluid::measure_responses(const StokesProblem& problem) {
  decltype(Responses::made_for) wanted{problem.inertia, problem.viscosity};
  for (std::size_t side = 0; side < still_edges_.size(); ++side) {
    wanted[2 + side] = still_edges_[side].resistance = problem.resistance(box_sides[side]);
  }
  if (wanted != responses_.made_for) {
    std::swap(responses_, other_responses_);
  }
  if (std::exchange(responses_.made_for, wanted) == wanted) {
    return;
  }
  for (int i = 0; i < pressures_.size(); ++i) {
    pressures_.setZero()[i] = 1;
    no_force_.clear();
    const StokesSolution response{
        responses_.velocities[i],
        {responses_.port_flows.data() + i * supplies_.size(), supplies_.size()},
        nullptr};
    solve_at(pressures_,
             {problem.inertia, problem.viscosity, no_force_, no_supplies_, true, still_edges_},
             response);
    read_flows(response, responses_.admittance.col(i));
  }
}

void LinkedFluid::solve(const StokesProblem& problem, const StokesSolution& solution) {
  measure_responses(problem);
  if (problem.linear_part()) {
    solver_.solve(problem, solution);
    read_flows(solution, changes_);
    network_.respond(changes_);
  } else {
    CircuitSolver::Draw& draw = network_.draw();
    for (int i = 0; i < draw.pressures.size(); ++i) {
      draw.pressures[i] = network_.link_pressure(i);
    }
    solve_at(draw.pressures, problem, {solution.velocity, solution.flows, nullptr});
    read_flows(solution, draw.flows);
    draw.admittance = responses_.admittance;
    network_.look_ahead(time_, changes_);
    if (solution.pressure != nullptr) {
      pressures_ = draw.pressures + changes_;
      solve_at(pressures_, problem, solution);
      return;
    }
  }
  for (int i = 0; i < changes_.size(); ++i) {
    add_multiple(changes_[i], responses_.velocities[i], solution.velocity);
    for (int port = 0; port < std::ssize(supplies_); ++port) {
      solution.flows[port] += changes_[i] * responses_.port_flows(port, i);
    }
  }
}

}  // namespace CHYLE_SPACE
