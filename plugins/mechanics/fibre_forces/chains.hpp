#pragma once

#include <chyle/force_law.hpp>
#include <chyle/points.hpp>
#include <chyle/settings.hpp>
#include <chyle/team.hpp>
#include <chyle/tuning.hpp>

namespace chyle {

/// Most of a curve's points have consecutive indices, so a law can work on them in whole vectors.
/// A chain holds a law's constants for a range of indices, with zeros where it has no element.
struct Chain {
  Team* team;
  int first = 0;
  std::vector<double> stiffness;
  std::array<std::vector<double>, dimensions> rest;
  mutable std::array<std::vector<double>, dimensions> work;  ///< With two zeros at each end.

  [[nodiscard]] int size() const { return static_cast<int>(stiffness.size()); }

  struct Link {
    int index;
    double stiffness;
    Vector rest;
  };

  /// Chains each element for which `link_of` gives a link, and returns the others. Elements that
  /// `matters` denies are dropped: they touch mirror images alone.
  template <class Element, class Matters, class LinkOf>
  std::vector<Element> take(const std::vector<Element>& elements, Matters matters, LinkOf link_of) {
    std::vector<Element> loose;
    std::map<int, Link> links;
    for (const Element& element : elements) {
      const std::optional<Link> link = link_of(element);
      if (matters(element) && !(link && links.emplace(link->index, *link).second)) {
        loose.push_back(element);
      }
    }
    first = links.empty() ? 0 : links.begin()->first;
    stiffness.resize(links.empty() ? 0 : links.rbegin()->first + 1 - first);
    rest.fill(stiffness);
    work.fill(std::vector<double>(stiffness.size() + 4));
    for (const auto& [index, link] : links) {
      stiffness[index - first] = link.stiffness;
      for (const int axis : axes) {
        rest[axis][index - first] = link.rest[axis];
      }
    }
    return loose;
  }
};

/// Link k joins points k and k + 1. With e = length - rest[0], its tension is
/// stiffness e (1 + rest[1] e^2).
void add_chain_tension(const Chain& chain, const Vectors& position, Vectors& forces);

/// Link k is the corner at point k, whose second difference at rest is `rest`.
void add_chain_bending(const Chain& chain, const Vectors& position, Vectors& forces);

/// Link k holds point k to `rest`.
void add_chain_tether(const Chain& chain, const Vectors& position, Vectors& forces);

/// What the laws on curves share.
struct FibreSettings : Tuning {
  Region on;
  double stiffness = 0;

  void declare(Schema& schema, const char* unit, const char* help) {
    schema.add("on", on, "The structure or region that it acts on.");
    schema.add("stiffness", stiffness, unit, help).at_least(0);
    Tuning::declare(schema);
  }
};

}  // namespace chyle
