#include <chyle/edges.hpp>

#include "given_flows.hpp"

namespace CHYLE_SPACE {
namespace {

/// What a load remembers of the last two steps' ends. The drop is p less the given pressure.
enum History : std::uint8_t { stored, old_stored, drop, old_drop, last_length };

/// A pressure that is linear in the outflow.
struct Linear {
  double at_rest;
  double slope;

  [[nodiscard]] double operator()(double flow) const { return at_rest + slope * flow; }
};

/// The compliance's pressure after a step that ends at `time`. The backward difference formula of
/// second order damps whatever is too fast for the step.
Linear stored_after(const EdgeCondition& load, const std::vector<double>& past, double time,
                    double length) {
  if (load.compliance == 0) {
    return {load.pressure(time), 0};
  }
  const double ratio = length < 4 * past[last_length] ? length / past[last_length] : 0;
  const double anchor =
      past[stored] + ratio * ratio / (1 + 2 * ratio) * (past[stored] - past[old_stored]);
  const double lag = length * (1 + ratio) / (1 + 2 * ratio);
  const double slope = lag / (load.compliance + lag / load.distal_resistance);
  return {anchor + slope * (load.pressure(time) - anchor) / load.distal_resistance, slope};
}

}  // namespace

Edges::Edges(const Grid& grid, State& state) : grid_(grid), state_(state) {
  values_.resize(grid.open() ? box_sides.size() : 0);
  for (const BoxSide side : box_sides) {
    if (grid.edge(side) == Edge::velocity) {
      auto& [normal, tangential, pressure, resistance] = values_[side.index()];
      normal.resize(layer_beside(grid, side).count());
      for (const int component : axes_along(side)) {
        tangential.resize(tangential.size() + tangential_layer(grid, side, component).count());
      }
    }
  }
}

void Edges::look_ahead(double time, double lead) {
  if (!steady_ && time != sampled_) {
    sample_velocities(time);
  }
  for (const BoxSide side : box_sides) {
    if (grid_.edge(side) != Edge::pressure) {
      continue;
    }
    const EdgeCondition& load = conditions_[side.index()];
    EdgeValues& values = values_[side.index()];
    values.pressure = load.pressure(time - lead);
    if (const std::vector<double>* past = histories_[side.index()]) {
      // An earlier drop is interpolated from two steps back. From one, a stiff load would ring.
      const double length = time - state_.time;
      const double before = (*past)[last_length] > 0 ? lead / (length + (*past)[last_length]) : 0;
      const Linear next = stored_after(load, *past, time, length);
      values.pressure +=
          before * (*past)[old_drop] + (1 - before) * (next.at_rest - load.pressure(time));
      values.resistance = (1 - before) * (next.slope + load.resistance);
    }
  }
}

void Edges::evolve(double length) {
  for (const BoxSide side : box_sides) {
    if (std::vector<double>* past = histories_[side.index()]) {
      const EdgeCondition& load = conditions_[side.index()];
      const double flow = outflow(state_.velocity, side);
      const double now = stored_after(load, *past, state_.time, length)(flow);
      const double new_drop = now + load.resistance * flow - load.pressure(state_.time);
      // The drop at the start is not known, since the first step may set the fluid moving at once.
      *past = {now, (*past)[stored], new_drop, (*past)[last_length] > 0 ? (*past)[drop] : new_drop,
               length};
    }
  }
}

void Edges::start() {
  for (const BoxSide side : box_sides) {
    const EdgeCondition& given = conditions_[side.index()];
    steady_ = steady_ && !uses(given.velocity, "t");
    if (grid_.edge(side) == Edge::pressure && given.resistance + given.compliance > 0) {
      const double first =
          std::isnan(given.initial_pressure) ? given.pressure(0) : given.initial_pressure;
      histories_[side.index()] = &state_.keep(std::string("domain.") + side.name() + "_load",
                                              std::vector<double>{first, first, 0, 0, 0});
    }
  }
  sample_velocities(0);
}

void Edges::sample_velocities(double time) {
  sampled_ = NAN;
  for (const BoxSide side : box_sides) {
    if (grid_.edge(side) != Edge::velocity) {
      continue;
    }
    const EdgeCondition& given = conditions_[side.index()];
    EdgeValues& values = values_[side.index()];
    // A formula that is the same all along the side is read once.
    const auto sample = [&](int component, const IndexBlock& layer, double* to, const auto& value) {
      const bool varies = std::ranges::any_of(axes_along(side), [&](int axis) {
        return given.velocity[component].uses(axis_name(axis));
      });
      const double first = value(layer.begin);
      layer.for_each([&](const Index& at) { *to++ = varies ? value(at) : first; });
    };
    sample(side.axis, layer_beside(grid_, side), values.normal.data(), [&](const Index& at) {
      return mean_across(grid_, side, given, in_cells(at), in_cells(at).array() + 1, time);
    });
    for (const int component : axes_along(side)) {
      const IndexBlock layer = tangential_layer(grid_, side, component);
      double* first = &values.tangential[tangential_number(grid_, side, component, layer.begin)];
      sample(component, layer, first, [&](const Index& at) {
        return evaluate_at(given.velocity[component], face_place(grid_, side, component, at), time);
      });
    }
  }
  if (grid_.has(Edge::velocity) && !grid_.has(Edge::pressure)) {
    balance(time);
  }
  sampled_ = time;
}

/// Flows that balance may still miss each other on the grid, as where a profile jumps within a
/// face. Each face gives up its share of that, so that faces at rest stay so.
void Edges::balance(double time) {
  double excess = 0;
  double total = 0;
  for (const BoxSide side : box_sides) {
    const double area = face_size(grid_, side) * grid_.depth * grid_.copies();
    for (int k = 0; const double speed : values_[side.index()].normal) {
      const double flow = speed * area * grid_.weight(side, k++);
      excess -= side.outward() * flow;
      total += std::abs(flow);
    }
  }
  const double allowed = GivenFlows::tolerance * std::max(largest_flow_, total / 2);
  // In 3D a closer look costs many steps, so it waits until the grid misses by more than it has.
  if (std::abs(excess) > std::max(allowed, excused_ * total)) {
    if (const GivenFlows flows(grid_, conditions_, time); std::abs(flows.excess()) > allowed) {
      throw std::runtime_error(flows.complaint(time));
    }
    excused_ = dimensions > 2 ? 1.1 * std::abs(excess) / total : 0;
  }
  for (const BoxSide side : box_sides) {
    for (double& speed : values_[side.index()].normal) {
      speed += total > 0 ? side.outward() * std::abs(speed) * excess / total : 0;
    }
  }
}

}  // namespace CHYLE_SPACE
