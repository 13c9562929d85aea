#include <fmt/format.h>

#include <chyle/circuit.hpp>
#include <chyle/setup.hpp>
#include <chyle/text.hpp>
#include <numeric>
#include <set>

#include "circuit_solver.hpp"

namespace CHYLE_SPACE {
namespace {

/// A suggestion lists all names if none is near, which a large network must not.
template <class Things>
std::string nearest_name(const std::string& typed, const Things& things,
                         std::vector<std::string> names = {}) {
  for (std::size_t n = 0; n < std::min<std::size_t>(things.size(), 2000); ++n) {
    names.push_back(things[n].name);
  }
  if (std::string near = suggestion(typed, names); near.starts_with(" Did")) {
    return near;
  }
  names.resize(std::min<std::size_t>(names.size(), 20));
  return suggestion(typed, names);
}

Part::Nature nature_of(const Element& element) { return element.part->as<Part>().nature(); }

int any_node(const Element& element) { return std::ranges::max(element.nodes); }

}  // namespace

Circuit::Circuit(Model& model) : model_(model) {}
Circuit::~Circuit() = default;

int Circuit::node(const std::string& name) {
  const auto [entry, added] = node_numbers_.try_emplace(name, nodes_.size());
  if (added) {
    nodes_.push_back({name});
  }
  return entry->second;
}

void Circuit::set_height(int node, double height, const Origin& origin) {
  double& known = nodes_[node].height;
  if (std::abs(known - height) > 1e-9) {
    throw InputError(origin,
                     fmt::format("the node '{}' is at a height of {:g} m here, but of {:g} m "
                                 "before.",
                                 excerpt(nodes_[node].name), height, known));
  }
  known = height;
}

const Member& Circuit::part(const std::string& name, const Origin& origin) const {
  std::vector<std::string> names;
  for (const Member* part : model_.all(Kind::part)) {
    if (names.emplace_back(part->name) == name) {
      return *part;
    }
  }
  throw InputError(origin, fmt::format("there is no [part.{}].{}", excerpt(name),
                                       names.empty() ? "" : suggestion(name, names)));
}

void Circuit::add(Element element) {
  const auto refuse = [&](const std::string& complaint) {
    throw InputError(element.origin, fmt::format("'{}' {}", excerpt(element.name), complaint));
  };
  const Part::Nature nature = nature_of(element);
  if (2 - std::ranges::count(element.nodes, Element::outside) != nature.ends) {
    refuse(fmt::format("is a {}, which has {}.", element.part->key,
                       nature.ends == 1
                           ? "one end. Leave `from` empty for an inlet, or `to` for an outlet"
                           : "two ends, so it needs a node on each side"));
  }
  if (element.nodes[0] == element.nodes[1]) {
    refuse(fmt::format("joins the node '{}' to itself.", excerpt(nodes_[element.nodes[0]].name)));
  }
  if (std::ssize(elements_) == most_elements) {
    refuse(fmt::format("takes the network past the limit of {} elements.", most_elements));
  }
  if (const auto [first, added] = element_numbers_.try_emplace(element.name, elements_.size());
      !added) {
    refuse("is a name that is used twice: first at " + elements_[first->second].origin.place() +
           ".");
  }
  element.length = std::isnan(element.length) ? nature.length : element.length;
  elements_.push_back(std::move(element));
}

void Circuit::lay_out(const Member& network) {
  network.as<Network>().lay_out(*this);
  ends_of_networks_.push_back(elements_.size());
}

void Circuit::link(const std::string& key, const std::string& node, Link link) {
  const auto found = node_numbers_.find(node);
  if (found == node_numbers_.end()) {
    throw InputError(fmt::format("{} is '{}', but no network has such a node.{}", key,
                                 excerpt(node), nearest_name(node, nodes_)));
  }
  link.node = found->second;
  links_.push_back(link);
}

void Circuit::require_whole() const {
  // Nodes that are joined share a root. The resolved flow is one node more.
  std::vector<int> parents(nodes_.size() + 1);
  std::iota(parents.begin(), parents.end(), 0);
  const auto root = [&](int node) {
    while (parents[node] != node) {
      node = parents[node] = parents[parents[node]];
    }
    return node;
  };
  const int box = static_cast<int>(nodes_.size());
  std::vector<int> uses(nodes_.size());
  for (const Link& link : links_) {
    parents[root(link.node)] = root(box);
    ++uses[link.node];
  }
  for (const Element& element : elements_) {
    for (const int node : element.nodes) {
      if (node != Element::outside) {
        parents[root(node)] = root(any_node(element));
        ++uses[node];
      }
    }
  }
  // A reservoir's pressure counts from the box's own level, as does that of an edge that is given.
  std::vector<bool> has_level(parents.size());
  has_level[root(box)] =
      std::ranges::any_of(links_, [](const Link& link) { return link.port >= 0; }) &&
      !model_.grid.has(Edge::pressure);
  for (const BoxSide side : box_sides) {
    if (model_.grid.edge(side) == Edge::pressure && model_.edges.condition(side).node.empty()) {
      has_level[root(box)] = true;
    }
  }
  for (const OpenPort& port : model_.ports) {
    has_level[root(box)] = has_level[root(box)] || (port.node.empty() && port.conductance > 0);
  }
  std::vector<int> sizes(parents.size());
  for (const Element& element : elements_) {
    const int piece = root(any_node(element));
    has_level[piece] = has_level[piece] || nature_of(element).sets_pressure;
    ++sizes[piece];
  }

  for (std::size_t first = 0; const std::size_t end : ends_of_networks_) {
    const auto own = std::span(elements_).subspan(first, end - first);
    first = end;
    const auto piece_of = [&](const Element& element) { return root(any_node(element)); };
    const auto main =
        std::ranges::max_element(own, {}, [&](const Element& one) { return sizes[piece_of(one)]; });
    for (const Element& element : own) {
      const std::string name = excerpt(element.name);
      if (piece_of(element) != piece_of(*main)) {
        throw InputError(
            element.origin,
            fmt::format(
                "'{}' is cut off: no path joins its node '{}' to '{}' and the rest of its network.",
                name, excerpt(nodes_[any_node(element)].name), excerpt(main->name)));
      }
    }
    for (const Element& element : own) {
      for (const int node : element.nodes) {
        if (node != Element::outside && uses[node] == 1) {
          throw InputError(
              element.origin,
              fmt::format("'{}' is cut off at the node '{}', which nothing else names. Check its "
                          "spelling, or give it an end, such as a `pressure_end`. A `flow_end` of "
                          "0 closes it.",
                          excerpt(element.name), excerpt(nodes_[node].name)));
        }
      }
    }
    if (main != own.end() && !has_level[piece_of(*main)]) {
      throw InputError(
          main->origin,
          fmt::format("nothing sets the pressure at the node '{}', or at those joined to it. "
                      "Give them a `pressure_end`, a `chamber` or a `compliance`.",
                      excerpt(nodes_[any_node(*main)].name)));
    }
  }
}

/// Breadth first along the flow: from the inlets, and then from the first node of any closed loop.
void Circuit::find_distances() {
  std::vector<std::vector<int>> leaving(nodes_.size());
  std::vector<bool> fed(nodes_.size());
  for (int e = 0; e < std::ssize(elements_); ++e) {
    if (const auto [from, to] = elements_[e].nodes;
        from != Element::outside && to != Element::outside) {
      leaving[from].push_back(e);
      fed[to] = true;
    }
  }
  std::vector<int> units(nodes_.size(), -1);
  std::vector<int> queue;
  std::size_t next = 0;
  const auto spread = [&] {
    for (; next < queue.size(); ++next) {
      const int from = queue[next];
      for (const int e : leaving[from]) {
        Element& element = elements_[e];
        element.distance = nodes_[from].distance + element.length / 2;
        element.unit = element.unit < 0 ? units[from] : element.unit;
        if (const int to = element.nodes[1]; units[to] < 0) {
          units[to] = units[from] + (nature_of(element).contracts ? 1 : 0);
          nodes_[to].depth = nodes_[from].depth + 1;
          nodes_[to].distance = nodes_[from].distance + element.length;
          queue.push_back(to);
        }
      }
    }
  };
  for (const bool loops : {false, true}) {
    for (int node = 0; node < std::ssize(nodes_); ++node) {
      if (units[node] < 0 && (loops || !fed[node])) {
        units[node] = 0;
        queue.push_back(node);
      }
      if (loops) {
        spread();
      }
    }
    spread();
  }
  for (Element& element : elements_) {
    if (std::ranges::min(element.nodes) == Element::outside) {
      element.distance = nodes_[any_node(element)].distance;
      element.unit = std::max(element.unit, 0);
    }
  }
}

void Circuit::finish() {
  if (elements_.empty()) {
    throw InputError("The config has parts, but no [network.NAME] that lays them out.");
  }
  require_whole();
  find_distances();
  const bool sloped =
      std::ranges::any_of(nodes_, [](const Node& node) { return std::abs(node.height) > 0; });
  std::set<const Member*> used;
  for (const Element& element : elements_) {
    used.insert(element.part);
    for (const int node : element.nodes) {
      if (node != Element::outside && std::isnan(nodes_[node].height) && sloped) {
        throw InputError(element.origin,
                         fmt::format("the node '{}' has no height, though others have.",
                                     excerpt(nodes_[node].name)));
      }
    }
  }
  for (Node& node : nodes_) {
    node.height = sloped ? node.height : 0;
  }
  for (Element& element : elements_) {
    const auto [one, other] = std::ranges::minmax(element.nodes);
    element.height =
        (nodes_[one == Element::outside ? other : one].height + nodes_[other].height) / 2;
  }
  for (const Member* part : model_.all(Kind::part)) {
    if (!used.contains(part)) {
      model_.state.warn(
          {"unread_part", part->key,
           fmt::format("No network uses {}, so it has no effect on the run.", part->key),
           fmt::format("Name it in a network, or drop it by {} = false.", part->key)});
    }
  }
  solver_ = std::make_unique<CircuitSolver>(model_, *this);
}

std::vector<int> Circuit::named(const std::string& name) const {
  if (const auto found = element_numbers_.find(name); found != element_numbers_.end()) {
    return {found->second};
  }
  std::vector<int> found;
  for (int e = 0; e < std::ssize(elements_); ++e) {
    if (elements_[e].part->name == name) {
      found.push_back(e);
    }
  }
  if (found.empty()) {
    throw InputError(fmt::format(
        "names no element of a network, and no part that one uses: '{}'.{}", excerpt(name),
        nearest_name(name, elements_, names_of(model_.all(Kind::part), &Member::name))));
  }
  return found;
}

double Circuit::flow(int element) const { return solver_->flow(element); }
double Circuit::passed(int element) const { return solver_->passed(element); }

double Circuit::pressure(int element) const {
  return elements_[element].part->as<Part>().pressure(solver_->number_in_part(element),
                                                      solver_->values(element));
}

double Circuit::diameter(int element) const {
  return elements_[element].part->as<Part>().diameter(solver_->number_in_part(element),
                                                      solver_->values(element));
}

double Circuit::volume(int element) const {
  return nature_of(elements_[element]).holds_volume ? solver_->values(element).variable : NAN;
}

std::array<double, 2> Circuit::gained_and_entered() const { return solver_->gained_and_entered(); }

double Circuit::advance(const Step& step, double tolerance) {
  return solver_->advance(step, tolerance);
}

void Circuit::evolve(double length) {
  if (!model_.grid.empty()) {
    solver_->follow_fluid(length);
  }
}

double Circuit::step_limit() const { return solver_->step_limit(); }

const Circuit& circuit_of(const Setup& setup, const std::string& setting) {
  if (setup.model().circuit == nullptr) {
    setup.reject(setting, "is for a network, but the config has no [network.NAME].");
  }
  return *setup.model().circuit;
}

std::vector<int> elements_named(const Setup& setup, const std::string& setting,
                                const std::vector<std::string>& names) {
  const Circuit& circuit = circuit_of(setup, setting);
  std::vector<int> all;
  for (const std::string& name : names) {
    try {
      std::ranges::copy(circuit.named(name), std::back_inserter(all));
    } catch (const InputError& error) {
      setup.reject(setting, error.what());
    }
  }
  if (all.empty()) {
    setup.reject(setting, "needs the name of an element or a part, but is an empty list.");
  }
  return all;
}

}  // namespace CHYLE_SPACE
