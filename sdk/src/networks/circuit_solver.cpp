#include "circuit_solver.hpp"

#include <fmt/format.h>

#include <numeric>

namespace CHYLE_SPACE {
namespace {

constexpr double standard_gravity = 9.80665;  // m/s^2
constexpr int most_newton_iterations = 60;
constexpr double first_instant = 1e-9;  // s: a step that moves nothing, and finds the pressures
constexpr double tolerance_beside_fluid = 1e-3;

std::vector<double>& kept_numbers(Model& model, const char* name, std::size_t count) {
  return model.state.numbers(std::string("network.") + name, count);
}

/// Newton's method for one equation, with the variable eliminated.
Part::Linear condensed(const Part::Linear& flow, const Part::Linear& change) {
  return {flow.value + flow.by_variable * change.value,
          flow.by_from + flow.by_variable * change.by_from,
          flow.by_to + flow.by_variable * change.by_to};
}

}  // namespace

CircuitSolver::CircuitSolver(Model& model, const Circuit& circuit)
    : model_(model),
      circuit_(circuit),
      count_(static_cast<int>(circuit.elements().size())),
      slot_of_(count_),
      pressures_(kept_numbers(model, "pressures", circuit.nodes().size() + 1)),
      pressure_changes_(kept_numbers(model, "pressure_changes", pressures_.size())),
      variables_(kept_numbers(model, "variables", count_)),
      variable_changes_(kept_numbers(model, "variable_changes", count_)),
      rates_(kept_numbers(model, "rates", count_)),
      scales_(kept_numbers(model, "scales", count_)),
      flows_(kept_numbers(model, "flows", count_ + circuit.links().size())),
      peak_flows_(kept_numbers(model, "peak_flows", count_)),
      passed_(kept_numbers(model, "passed", flows_.size())),
      passed_changes_(kept_numbers(model, "passed_changes", flows_.size())),
      last_(kept_numbers(model, "last", kept)),
      new_pressures_(pressures_),
      gains_(count_),
      predicted_gains_(count_),
      new_flows_(count_),
      outflows_(pressures_),
      values_(count_),
      equations_(count_),
      draw_(std::ssize(circuit.links())) {
  arrange();
  // The fluid starts at rest. A faint admittance gives a level to nodes that it alone will set.
  draw_.admittance.diagonal().setConstant(1e-30);
  // Twice, since the first may jump: a compliance at a held pressure fills at once.
  for (int pass = 0; pass < 2; ++pass) {
    prepare(0, first_instant);
    if (!iterate(1e-9) &&
        !std::isfinite(std::reduce(new_pressures_.begin(), new_pressures_.end()))) {
      throw InputError(
          "The network's pressures at the start are not finite. Check its parts' formulas.");
    }
    accept(first_instant, 1);
    for (auto* history : {&pressure_changes_, &variable_changes_, &passed_, &passed_changes_,
                          &peak_flows_, &last_}) {
      std::ranges::fill(*history, 0.0);
    }
  }
  starts_ = variables_;
  last_[longest_step] = INFINITY;
}

void CircuitSolver::arrange() {
  const std::vector<Element>& elements = circuit_.elements();
  const std::vector<Circuit::Node>& nodes = circuit_.nodes();
  const int outside = static_cast<int>(nodes.size());
  std::vector<const Element*> holders(outside + 1);
  for (const Member* member : model_.all(Kind::part)) {
    Part& part = member->as<Part>();
    Batch batch{&part, static_cast<int>(slots_.size()), 0, part.held_pressure(0).has_value()};
    for (int e = 0; e < count_; ++e) {
      if (elements[e].part != member) {
        continue;
      }
      const auto [from, to] = elements[e].nodes;
      const bool end = std::min(from, to) == Element::outside;
      const Part::Variable variable = part.add(elements[e]);
      slot_of_[e] = static_cast<int>(slots_.size());
      variables_[slots_.size()] = variable.start;
      scales_[slots_.size()] = variable.scale;
      const double fall = end ? 0 : nodes[from].height - nodes[to].height;
      slots_.push_back({.nodes = end ? std::array{std::max(from, to), outside} : elements[e].nodes,
                        .head = model_.fluid.density * standard_gravity * fall / 2,
                        .number = batch.count++,
                        .positive = variable.positive});
      const int node = slots_.back().nodes[0];
      if (batch.holds_pressure && holders[node] != nullptr) {
        throw InputError(
            elements[e].origin,
            fmt::format(
                "'{}' and '{}' both hold the pressure of the node '{}'. Give one a resistance.",
                holders[node]->name, elements[e].name, nodes[node].name));
      }
      holders[node] = batch.holds_pressure ? &elements[e] : holders[node];
    }
    if (batch.count > 0) {
      batches_.push_back(batch);
    }
  }
  rows_ = static_cast<int>(std::ranges::count(holders, nullptr)) - 1;
  for (int row = 0; const Element* holder : holders) {
    row_of_.push_back(holder == nullptr ? row++ : rows_);
  }
  std::vector<std::array<int, 2>> pairs;
  for (int s = 0; Slot & slot : slots_) {
    slot.rows = {row_of_[slot.nodes[0]], row_of_[slot.nodes[1]]};
    pairs.push_back(slot.rows);
    if (holders[slot.nodes[0]] != nullptr || holders[slot.nodes[1]] != nullptr) {
      beside_held_.push_back(s);
    }
    ++s;
  }
  for (const Circuit::Link& one : circuit_.links()) {
    for (const Circuit::Link& other : circuit_.links()) {
      pairs.push_back({row_of_[one.node], row_of_[other.node]});
    }
  }
  matrix_.emplace(rows_, pairs);
  for (Slot& slot : slots_) {
    for (int n = 0; n < 4; ++n) {
      slot.entries[n] = matrix_->place(slot.rows[n / 2], slot.rows[n % 2]);
    }
  }
  corrections_.resize(rows_ + 1);
}

void CircuitSolver::prepare(double time, double length) {
  // The first step, and one far longer than the last, is backward Euler's.
  ratio_ = length < 4 * last_[step_length] ? length / last_[step_length] : 0;
  back_ = ratio_ * ratio_ / (1 + 2 * ratio_);
  lag_ = length * (1 + ratio_) / (1 + 2 * ratio_);
  stage_ = {time, 1 / lag_};
  for (std::size_t node = 0; node < pressures_.size(); ++node) {
    new_pressures_[node] = pressures_[node] + ratio_ * pressure_changes_[node];
  }
  // The predictor is the parabola through the last two values, with the last one's rate.
  const double by_rate = length * (1 + ratio_);
  const double by_change = ratio_ * ratio_ + back_;
  for (int s = 0; s < count_; ++s) {
    predicted_gains_[s] = by_rate * rates_[s] - by_change * variable_changes_[s];
    const bool wild = slots_[s].positive && std::abs(predicted_gains_[s]) > variables_[s] / 4;
    gains_[s] = wild ? 0 : predicted_gains_[s];
  }
  for (const Batch& batch : batches_) {
    const double held = batch.holds_pressure ? batch.part->held_pressure(time).value_or(NAN) : 0;
    for (int n = 0; n < batch.count && batch.holds_pressure; ++n) {
      new_pressures_[slots_[batch.first + n].nodes[0]] = held;
    }
  }
}

inline Part::Values CircuitSolver::values_at(int slot, const std::vector<double>& pressures,
                                             double variable, double rate) const {
  const auto [from, to] = slots_[slot].nodes;
  const double head = slots_[slot].head;
  const bool end = to + 1 == std::ssize(pressures);
  return {pressures[from] + head, pressures[end ? from : to] - head, variable, rate};
}

bool CircuitSolver::evaluate(double tolerance) {
  for (int s = 0; s < count_; ++s) {
    values_[s] =
        values_at(s, new_pressures_, variables_[s] + back_ * variable_changes_[s] + gains_[s],
                  gains_[s] * stage_.slope);
  }
  bool agree = true;
  double excess = 0;
  double negligible = 0;  // m^3/s: beside the largest flow, or by rounding
  for (const auto& [part, first, count, holds_pressure] : batches_) {
    if (holds_pressure) {
      continue;
    }
    part->evaluate(stage_, std::span(values_).subspan(first, count),
                   std::span(equations_).subspan(first, count));
    for (int s = first; s < first + count; ++s) {
      auto& [inflow, outflow, change] = equations_[s];
      if (scales_[s] > 0) {
        const double factor = -1 / change.by_variable;
        change = {factor * change.value, factor * change.by_from, factor * change.by_to};
        inflow = condensed(inflow, change);
        outflow = condensed(outflow, change);
        agree &= std::abs(change.value) <= 0.1 * tolerance * scales_[s];
      }
      const double size = std::max(peak_flows_[s], std::abs(inflow.value));
      const double mismatch =
          std::abs(inflow.value - new_flows_[s][0]) + std::abs(outflow.value - new_flows_[s][1]);
      excess = std::max(excess, mismatch - 10 * tolerance * size);
      negligible = std::max(
          negligible, 0.01 * tolerance * size + 1e-12 * std::abs(inflow.by_from * values_[s].from));
    }
  }
  return agree && excess <= negligible;
}

bool CircuitSolver::correct(double share, double admittance_factor) {
  std::vector<double>& entries = matrix_->values;
  std::ranges::fill(entries, 0.0);
  std::ranges::fill(corrections_, 0.0);
  for (int s = 0; s < count_; ++s) {
    const Slot& slot = slots_[s];
    const auto& [inflow, outflow, change] = equations_[s];
    entries[slot.entries[0]] += inflow.by_from;
    entries[slot.entries[1]] += inflow.by_to;
    entries[slot.entries[2]] -= outflow.by_from;
    entries[slot.entries[3]] -= outflow.by_to;
    corrections_[slot.rows[0]] -= inflow.value;
    corrections_[slot.rows[1]] += outflow.value;
  }
  const std::vector<Circuit::Link>& links = circuit_.links();
  for (int i = 0; i < std::ssize(links); ++i) {
    const int row = row_of_[links[i].node];
    corrections_[row] -= draw_.flows[i];
    for (int j = 0; j < std::ssize(links); ++j) {
      const double admittance = admittance_factor * draw_.admittance(i, j);
      entries[matrix_->place(row, row_of_[links[j].node])] += admittance;
      corrections_[row] -= admittance * (new_pressures_[links[j].node] - draw_.pressures[j]);
    }
  }
  matrix_->factorise();
  matrix_->solve(corrections_);
  corrections_.back() = 0;

  for (std::size_t node = 0; node < new_pressures_.size(); ++node) {
    new_pressures_[node] += share * corrections_[row_of_[node]];
  }
  bool whole = share == 1;
  for (int s = 0; s < count_; ++s) {
    const double from = corrections_[slots_[s].rows[0]];
    const double to = corrections_[slots_[s].rows[1]];
    const auto at = [&](const Part::Linear& law) {
      return law.value + law.by_from * from + law.by_to * to;
    };
    new_flows_[s] = {at(equations_[s].inflow), at(equations_[s].outflow)};
    double change = share * at(equations_[s].residual);
    if (slots_[s].positive && std::abs(change) > values_[s].variable / 2) {
      change = std::copysign(values_[s].variable / 2, change);
      whole = false;
    }
    gains_[s] += change;
  }
  return whole;
}

bool CircuitSolver::iterate(double tolerance) {
  bool whole = false;
  for (int iteration = 0; iteration < most_newton_iterations; ++iteration) {
    if (evaluate(tolerance) && whole) {
      return true;
    }
    // Valves that switch by turns can make a cycle, which uneven shares break.
    whole = correct(iteration < 7 || iteration % 2 == 1 ? 1 : 0.3 + 0.1 * (iteration % 5));
  }
  return false;
}

double CircuitSolver::accept(double length, double tolerance) {
  for (std::size_t node = 0; node < pressures_.size(); ++node) {
    pressure_changes_[node] = new_pressures_[node] - pressures_[node];
    pressures_[node] = new_pressures_[node];
  }
  // An end that holds a pressure takes whatever else comes to its node.
  for (const int s : beside_held_) {
    outflows_[slots_[s].nodes[0]] = outflows_[slots_[s].nodes[1]] = 0;
  }
  for (const int s : beside_held_) {
    outflows_[slots_[s].nodes[0]] += new_flows_[s][0];
    outflows_[slots_[s].nodes[1]] -= new_flows_[s][1];
  }
  const std::vector<Circuit::Link>& links = circuit_.links();
  for (int i = 0; i < std::ssize(links); ++i) {
    double& flow = flows_[count_ + i] = draw_.flows[i];
    for (int j = 0; j < std::ssize(links); ++j) {
      flow += draw_.admittance(i, j) * (pressures_[links[j].node] - draw_.pressures[j]);
    }
    outflows_[links[i].node] += flow;
  }

  double error = 0;
  for (const auto& [part, first, count, holds_pressure] : batches_) {
    const bool ends = slots_[first].nodes[1] + 1 == std::ssize(pressures_);
    for (int s = first; s < first + count; ++s) {
      const auto [inflow, outflow] = new_flows_[s];
      flows_[s] = holds_pressure ? -outflows_[slots_[s].nodes[0]]
                  : ends         ? inflow
                                 : (inflow + outflow) / 2;
      peak_flows_[s] = std::max(peak_flows_[s], std::abs(flows_[s]));
      if (scales_[s] > 0) {
        variable_changes_[s] = back_ * variable_changes_[s] + gains_[s];
        variables_[s] += variable_changes_[s];
        rates_[s] = gains_[s] * stage_.slope;
        scales_[s] = std::max(scales_[s], std::abs(variables_[s]));
        error = std::max(error, std::abs(gains_[s] - predicted_gains_[s]) / scales_[s]);
      }
    }
    part->review(std::span(values_).subspan(first, count));
  }
  for (std::size_t n = 0; n < flows_.size(); ++n) {
    passed_changes_[n] = back_ * passed_changes_[n] + lag_ * flows_[n];
    passed_[n] += passed_changes_[n];
  }
  last_[step_length] = length;
  return 0.4 * error / tolerance;  // Milne's estimate
}

double CircuitSolver::advance(const Step& step, double tolerance) {
  prepare(step.time + step.length, step.length);
  const bool converged = iterate(tolerance);
  const double error = accept(step.length, tolerance);
  return converged && std::isfinite(std::reduce(flows_.begin(), flows_.end())) ? error : INFINITY;
}

double CircuitSolver::link_pressure(int link) const {
  return pressures_[circuit_.links()[link].node];
}

void CircuitSolver::look_ahead(double time, Eigen::VectorXd& changes) {
  prepare(time, time - model_.state.time);
  static_cast<void>(iterate(1e-3 * tolerance_beside_fluid));  // follow_fluid() warns of a failure
  for (int i = 0; const Circuit::Link& link : circuit_.links()) {
    changes[i] = new_pressures_[link.node] - draw_.pressures[i];
    ++i;
  }
}

void CircuitSolver::respond(Eigen::VectorXd& changes) {
  std::ranges::fill(corrections_, 0.0);
  for (int i = 0; const Circuit::Link& link : circuit_.links()) {
    corrections_[row_of_[link.node]] -= changes[i++];
  }
  matrix_->solve(corrections_);
  corrections_.back() = 0;
  for (int i = 0; const Circuit::Link& link : circuit_.links()) {
    changes[i++] = corrections_[row_of_[link.node]];
  }
}

void CircuitSolver::follow_fluid(double length) {
  State& state = model_.state;
  const std::vector<Circuit::Link>& links = circuit_.links();
  const auto centre_draw = [&] {
    for (int i = 0; i < std::ssize(links); ++i) {
      draw_.pressures[i] = new_pressures_[links[i].node];
      draw_.flows[i] =
          links[i].port >= 0 ? state.flows[links[i].port] : -outflow(state.velocity, links[i].side);
    }
  };
  if (links.empty()) {
    prepare(state.time, length);
  } else {
    // A stepper may have added linear answers since the last look ahead. With next to no
    // admittance, this finds the pressures that go with its flows. A valve may yet switch, and the
    // fluid then yields.
    centre_draw();
    evaluate(tolerance_beside_fluid);
    correct(1, 1e-4);
    centre_draw();
  }
  if (!iterate(1e-3 * tolerance_beside_fluid) && !state.has_warned("unsettled", "network")) {
    state.warn({"unsettled", "network", "A step of the network ended before its pressures settled.",
                fmt::format(R"(Try time.max_step = "{:.2g} s".)", length / 4)});
  }
  const double error = accept(length, tolerance_beside_fluid);
  last_[longest_step] =
      std::min(1.1 * last_[longest_step], length * std::max(0.25, 1 / std::cbrt(error)));
}

Part::Values CircuitSolver::values(int element) const {
  const int s = slot_of_[element];
  return values_at(s, pressures_, variables_[s], rates_[s]);
}

double CircuitSolver::shown(int element, const std::vector<double>& all) const {
  const bool inlet = circuit_.elements()[element].nodes[0] == Element::outside;
  return (inlet ? -1 : 1) * all[slot_of_[element]];
}

std::array<double, 2> CircuitSolver::gained_and_entered() const {
  double gained = 0;
  double left = std::reduce(passed_.begin() + count_, passed_.end());
  for (const auto& [part, first, count, holds_pressure] : batches_) {
    const Part::Nature nature = part->nature();
    for (int s = first; s < first + count; ++s) {
      left += nature.ends == 1 ? passed_[s] : 0;
      gained += nature.ends == 2 && nature.holds_volume ? variables_[s] - starts_[s] : 0;
    }
  }
  return {gained, -left};
}

}  // namespace CHYLE_SPACE
