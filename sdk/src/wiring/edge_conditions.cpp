// The keys of an open side, and what they must be.

#include <fmt/format.h>

#include <boost/property_tree/ptree.hpp>
#include <chyle/edges.hpp>
#include <chyle/errors.hpp>

#include "../numerics/given_flows.hpp"

namespace CHYLE_SPACE {
namespace {

/// The start, and times through the run that no regular beat falls in with.
std::vector<double> times_within(double duration) {
  std::vector<double> times{0};
  for (int n = 1; n <= 24; ++n) {
    times.push_back(duration * std::fmod(n * 0.6180339887, 1));
  }
  std::ranges::sort(times);
  return times;
}

struct Checks {
  const Grid& grid;
  const PerSide<EdgeCondition>& conditions;
  const SettingsTree& table;
  std::vector<double> times;

  [[nodiscard]] static std::string key(BoxSide side, const std::string& setting) {
    return side.name() + ("_" + setting);
  }

  [[nodiscard]] bool has(BoxSide side, const std::string& setting) const {
    return table.count(key(side, setting)) > 0;
  }

  [[nodiscard]] const Origin& origin(BoxSide side, const std::string& setting) const {
    const auto found = table.find(has(side, setting) ? key(side, setting) : side.name());
    return (found == table.not_found() ? table : found->second).data().origin;
  }

  [[noreturn]] void fail(BoxSide side, const std::string& setting, const std::string& why) const {
    throw InputError(origin(side, setting), fmt::format("domain.{} {}", key(side, setting), why));
  }

  /// Of the whole box.
  [[nodiscard]] Edge edge(BoxSide side) const {
    return grid.edge(grid.mirrors(side.axis) ? BoxSide{side.axis, 0} : side);
  }

  void require_own_keys(BoxSide side) const {
    for (const std::string setting : {"velocity", "pressure", "resistance", "compliance",
                                      "distal_resistance", "initial_pressure", "node"}) {
      const bool velocity = setting == "velocity";
      if (has(side, setting) && has(side, "node") && setting != "node") {
        fail(side, setting,
             fmt::format("cannot be given with domain.{}: the network sets that edge's pressure. "
                         "Make it a part of the network.",
                         key(side, "node")));
      }
      if (has(side, setting) && edge(side) != (velocity ? Edge::velocity : Edge::pressure)) {
        fail(side, setting,
             fmt::format(R"(needs domain.{} = "{}".)", side.name(),
                         velocity ? "velocity" : "pressure"));
      }
    }
    if (edge(side) == Edge::velocity && !table.empty() && !has(side, "velocity")) {
      fail(side, "velocity",
           dimensions == 2
               ? R"(is missing. Give the x and the y, such as ["1 mm/s", "0 m/s"].)"
               : R"(is missing. Give x, y and z, such as ["1 mm/s", "0 m/s", "0 m/s"].)");
    }
    if (has(side, "node") && grid.mirrors(side.axis)) {
      fail(side, "node", "is for the left or the right, in a mirrored or a round box.");
    }
    const EdgeCondition& given = conditions[side.index()];
    if ((given.compliance > 0) != (given.distal_resistance > 0)) {
      fail(side, "compliance",
           fmt::format("and domain.{} make a Windkessel together. Give both, or neither.",
                       key(side, "distal_resistance")));
    }
    if (given.compliance == 0 && !std::isnan(given.initial_pressure)) {
      fail(side, "initial_pressure", fmt::format("needs domain.{}.", key(side, "compliance")));
    }
  }

  [[nodiscard]] Vector velocity(BoxSide side, const Vector& at, double time) const {
    return evaluate(conditions[side.index()].velocity, at, time);
  }

  /// The faces of a side. In 3D, a few hundred of them serve for all but the start.
  void for_some_faces(BoxSide side, double time,
                      const std::function<void(const Index&)>& visit) const {
    const IndexBlock layer = layer_beside(grid, side);
    const auto every = dimensions > 2 && time > 0 ? layer.count() / 512 * 2 + 1 : 1;
    for (std::int64_t number = 0; number < layer.count(); number += every) {
      visit(layer.index_of(number));
    }
  }

  void require_finite(BoxSide side) const {
    for (const double time : times) {
      if (!std::isfinite(conditions[side.index()].pressure(time))) {
        fail(side, "pressure", fmt::format("is not finite at t = {:.4g} s.", time));
      }
      if (grid.edge(side) != Edge::velocity) {
        continue;
      }
      for_some_faces(side, time, [&](const Index& face) {
        const Vector from = in_cells(face);
        double sum =
            mean_across(grid, side, conditions[side.index()], from, from.array() + 1, time);
        for (const int axis : axes_along(side)) {
          for (const Index& at : {face, shifted(face, axis, 1)}) {
            sum += velocity(side, face_place(grid, side, axis, at), time)[axis];
          }
        }
        if (!std::isfinite(sum)) {
          fail(side, "velocity",
               fmt::format("is not finite near {} at t = {:.4g} s.",
                           grid.in_words(place_on(grid, side, from)), time));
        }
      });
    }
  }

  void require_symmetric(BoxSide side, int axis) const {
    const BoxSide image{side.axis, side.axis == axis ? 1 : side.end};
    const std::string advice = "is not symmetric about the midline. " + grid.symmetry_advice();
    const EdgeCondition& own = conditions[side.index()];
    const EdgeCondition& other = conditions[image.index()];
    const auto differ = [](double a, double b) { return std::abs(a - b) > 1e-8 * std::abs(a + b); };
    const auto first = [](const EdgeCondition& load) {
      return std::isnan(load.initial_pressure) ? load.pressure(0) : load.initial_pressure;
    };
    if (differ(own.resistance, other.resistance) || differ(own.compliance, other.compliance) ||
        differ(own.distal_resistance, other.distal_resistance) ||
        differ(first(own), first(other)) || std::ranges::any_of(times, [&](double time) {
          return differ(own.pressure(time), other.pressure(time));
        })) {
      fail(image, "pressure", "or its load " + advice);
    }
    double size = 0;
    double flaw = 0;
    for (const double time : times) {
      for_some_faces(side, time, [&](const Index& face) {
        const Vector at = place_on(grid, side, in_cells(face).array() + 0.4);
        const Vector below = velocity(side, at, time);
        Vector above = velocity(image, mirror_image(grid, at, axis), time);
        above[axis] = -above[axis];
        size = std::max(size, below.norm());
        flaw = std::max(flaw, (below - above).norm());
      });
    }
    if (flaw > 1e-8 * size) {
      fail(image, "velocity", advice);
    }
  }

  /// Returns the largest flow through the box, m^3/s.
  [[nodiscard]] double require_balance() const {
    const bool steady = std::ranges::none_of(
        conditions, [](const EdgeCondition& given) { return uses(given.velocity, "t"); });
    std::vector<GivenFlows> flows;
    double largest = 0;
    for (std::size_t n = 0; n < (steady ? 1 : times.size()); ++n) {
      largest = std::max(largest, flows.emplace_back(grid, conditions, times[n]).gross);
    }
    const auto worst = std::ranges::max_element(
        flows, {}, [](const GivenFlows& given) { return std::abs(given.excess()); });
    if (std::abs(worst->excess()) > GivenFlows::tolerance * largest) {
      const BoxSide side = *std::ranges::find(box_sides, Edge::velocity,
                                              [&](BoxSide any) { return grid.edge(any); });
      throw InputError(origin(side, "velocity"), worst->complaint(times[worst - flows.begin()]));
    }
    return largest;
  }
};

}  // namespace

void EdgeCondition::declare(Schema& schema, BoxSide side) {
  const auto key = [&](const char* setting) { return Checks::key(side, setting); };
  schema.add(key("velocity"), velocity, "m/s", "On a velocity edge: each of its components.")
      .optional();
  schema
      .add(key("pressure"), pressure, "Pa",
           "On a pressure edge, or beyond its load; 0 if left out.")
      .of({"t"})
      .optional();
  schema
      .add(key("resistance"), resistance, "Pa s/m^3",
           "Raises a pressure edge's pressure by this times its outflow.")
      .at_least(0)
      .optional();
  schema.add(key("compliance"), compliance, "m^3/Pa", "Of a Windkessel, beyond that resistance.")
      .at_least(0)
      .optional();
  schema
      .add(key("distal_resistance"), distal_resistance, "Pa s/m^3",
           "Through which the Windkessel's compliance drains to the given pressure.")
      .at_least(0)
      .optional();
  schema
      .add(key("initial_pressure"), initial_pressure, "Pa",
           "In the compliance at the start. By default, the given pressure.")
      .optional();
  schema.add(key("node"), node, "Joins a pressure edge to this node of a network.").optional();
}

void Edges::set(const PerSide<EdgeCondition>& conditions, double duration,
                const SettingsTree& table) {
  const Checks checks{grid_, conditions, table, times_within(duration)};
  for (const BoxSide side : box_sides) {
    checks.require_own_keys(side);
  }
  for (const BoxSide side : box_sides) {
    if (grid_.open(side)) {
      checks.require_finite(side);
      for (const int axis : axes) {
        if (grid_.mirrors(axis)) {
          checks.require_symmetric(side, axis);
        }
      }
    }
  }
  if (grid_.has(Edge::velocity) && !grid_.has(Edge::pressure)) {
    largest_flow_ = checks.require_balance();
  }
  conditions_ = conditions;
  start();
}

void Edges::set(const PerSide<EdgeCondition>& conditions, double duration) {
  set(conditions, duration, SettingsTree(Value{.origin = {"edges"}}));
}

}  // namespace CHYLE_SPACE
