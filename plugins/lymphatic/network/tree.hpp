#pragma once

#include <fmt/format.h>

#include <boost/property_tree/ptree.hpp>
#include <chyle/circuit.hpp>
#include <chyle/setup.hpp>
#include <numbers>

namespace chyle {

/// Chains that join in pairs. The root is branch 1, and the branches 2 k and 2 k + 1 flow into k.
class Tree : public Network {
public:
  struct ChainSettings {
    std::vector<std::string> inlet;
    std::vector<std::string> repeat;
    int count = 1;
    std::vector<std::string> outlet;
    double incline = 0;

    void declare(Schema& schema) {
      schema.add("inlet", inlet, "The parts that come first, in order. The first may be an end.")
          .optional();
      schema.add("repeat", repeat, "Those that then repeat, such as a chamber and a valve.");
      schema.add("count", count, "How many times.").at_least(1).optional();
      schema.add("outlet", outlet, "Those that come last. The last may be an end.").optional();
      schema
          .add("incline", incline, "rad",
               "At which the flow climbs against gravity, from a height of 0.")
          .at_least(-std::numbers::pi / 2)
          .at_most(std::numbers::pi / 2)
          .optional();
    }
  };

  struct Settings : ChainSettings {
    int generations = 1;
    double growth = 1;
    std::vector<double> obstructed;
    std::string obstruction;

    void declare(Schema& schema) {
      ChainSettings::declare(schema);
      schema
          .add("generations", generations,
               "With 1 it is a chain, and each more doubles its inlets.")
          .at_least(1);
      schema.add("growth", growth, "How much wider each generation is than the two that feed it.")
          .positive()
          .optional();
      schema
          .add(
              "obstructed", obstructed,
              "Branches that end with an `obstruction`. The root is 1, and 2 k and 2 k + 1 feed k.")
          .at_least(1)
          .optional();
      schema.add("obstruction", obstruction, "A part, such as a narrow tube.").optional();
    }
  };

  Tree(Settings settings, Setup& setup)
      : s_(std::move(settings)), name_(setup.name()), origin_(setup.table().data().origin) {
    const double inlets = std::exp2(s_.generations - 1);
    const double elements = (2 * inlets - 1) * s_.count * static_cast<double>(s_.repeat.size()) +
                            inlets * static_cast<double>(s_.inlet.size()) +
                            static_cast<double>(s_.outlet.size());
    if (s_.repeat.empty()) {
      setup.reject("repeat", "needs the name of a part, but is an empty list.");
    }
    if (elements > Circuit::most_elements) {
      setup.reject(s_.generations > 1 ? "generations" : "count",
                   fmt::format("gives {:.7g} elements, past the limit of {}.", elements,
                               Circuit::most_elements));
    }
    if (!s_.obstructed.empty() && s_.obstruction.empty()) {
      setup.reject("obstructed", "needs an `obstruction`.");
    }
    for (const double branch : s_.obstructed) {
      if (branch != std::round(branch) || branch >= 2 * inlets) {
        setup.reject("obstructed", fmt::format("has {:g}, but the branches are 1 to {:g}.", branch,
                                               2 * inlets - 1));
      }
    }
  }

  void lay_out(Circuit& circuit) const override {
    const int inlets = 1 << (s_.generations - 1);
    std::vector<double> lengths(inlets);  // from the inlets to where each branch starts
    for (int branch = 2 * inlets - 1; branch >= 1; --branch) {
      std::vector<std::string> parts = branch >= inlets ? s_.inlet : std::vector<std::string>{};
      for (int n = 0; n < s_.count; ++n) {
        parts.insert(parts.end(), s_.repeat.begin(), s_.repeat.end());
      }
      if (std::ranges::count(s_.obstructed, branch) > 0) {
        parts.push_back(s_.obstruction);
      }
      if (branch == 1) {
        parts.insert(parts.end(), s_.outlet.begin(), s_.outlet.end());
      }
      lengths[branch / 2] =
          lay_out_branch(circuit, branch, parts, branch >= inlets ? 0 : lengths[branch]);
    }
  }

private:
  [[nodiscard]] std::string stem(int branch) const {
    return s_.generations == 1 ? name_ : fmt::format("{}.{}", name_, branch);
  }

  /// Returns the length from the inlets to its end.
  double lay_out_branch(Circuit& circuit, int branch, const std::vector<std::string>& parts,
                        double length) const {
    const int generation = std::ilogb(branch);
    const auto part_of = [&](const std::string& name) { return &circuit.part(name, origin_); };
    const auto has_two_ends = [&](const std::string& name) {
      return part_of(name)->as<Part>().nature().ends == 2;
    };
    auto left = std::ranges::count_if(parts, has_two_ends);
    int node = circuit.node(stem(branch) + ".inlet");
    circuit.set_height(node, std::sin(s_.incline) * length, origin_);
    std::map<std::string, int> uses;
    for (const std::string& name : parts) {
      Element element{.name = fmt::format("{}.{}_{}", stem(branch), name, ++uses[name]),
                      .part = part_of(name),
                      .nodes = {node, Element::outside},
                      .size = std::pow(s_.growth, s_.generations - 1 - generation),
                      .origin = origin_};
      if (has_two_ends(name)) {
        const bool last = --left == 0;
        node = element.nodes[1] = circuit.node(!last         ? element.name + ".outlet"
                                               : branch == 1 ? name_ + ".outlet"
                                                             : stem(branch / 2) + ".inlet");
        length += element.part->as<Part>().nature().length;
        circuit.set_height(node, std::sin(s_.incline) * length, origin_);
      } else if (&name == parts.data()) {
        element.nodes = {Element::outside, node};
      }
      circuit.add(std::move(element));
    }
    return length;
  }

  Settings s_;
  std::string name_;
  Origin origin_;
};

class Chain final : public Tree {
public:
  using Settings = ChainSettings;

  Chain(const Settings& settings, Setup& setup) : Tree({settings}, setup) {}
};

}  // namespace chyle
