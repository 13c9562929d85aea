#pragma once

#include <fmt/format.h>

#include <chyle/circuit.hpp>
#include <chyle/sections.hpp>
#include <numeric>

namespace chyle {

/// Writes each element's flow, pressure and diameter, with a place for the report to draw it at.
/// Flows run from left to right, one step for each element, and branches lie side by side.
class NetworkView final : public Diagnostic {
public:
  struct Settings {
    int most = 300;
    std::string unit = "µL/hr";

    void declare(Schema& schema) {
      schema
          .add("most", most,
               "Of a larger network, it shows this many elements: those furthest downstream.")
          .at_least(1)
          .at_most(5000)
          .optional();
      schema.add("unit", unit, "Of the flows.").one_of(flow_units()).optional();
    }
  };

  NetworkView(const Settings& settings, Setup& setup)
      : circuit_(circuit_of(setup, "type")), shown_(circuit_.elements().size()) {
    const std::vector<Element>& elements = circuit_.elements();
    std::iota(shown_.begin(), shown_.end(), 0);
    std::ranges::stable_sort(shown_, std::greater(), [&](int e) {
      return circuit_.nodes()[std::ranges::max(elements[e].nodes)].depth;
    });
    shown_.resize(std::min<std::size_t>(shown_.size(), settings.most));
    std::ranges::sort(shown_);
    Plot plot{.title = shown_.size() == elements.size()
                           ? "The network"
                           : fmt::format("The network's last {} elements, of {}", shown_.size(),
                                         elements.size()),
              .style = Plot::Style::network};
    const std::vector<double> rows = rows_of_nodes();
    for (const int e : shown_) {
      for (const Column& column :
           {Column{".flow", settings.unit}, {".pressure", "Pa"}, {".diameter", "mm"}}) {
        setup.output().columns.push_back(
            {plot.y.emplace_back(elements[e].name + column.name), column.unit});
      }
      for (const int end : {0, 1}) {
        const int node = elements[e].nodes[end];
        const int known = node == Element::outside ? elements[e].nodes[1 - end] : node;
        // An end is a stub. One that stores stands off the line, lest it hide what follows.
        const bool aside = node == Element::outside && end == 1 && !std::isnan(circuit_.volume(e));
        const double stub = node != Element::outside || aside ? 0 : end - 0.5;
        plot.places.insert(plot.places.end(), {circuit_.nodes()[known].depth + 1.6 * stub,
                                               rows[known] + (aside ? 0.4 : 0)});
      }
    }
    setup.output().plots = {plot};
  }

  void sample(Sample& sample) override {
    for (std::size_t n = 0; n < shown_.size(); ++n) {
      sample.row[3 * n] = circuit_.flow(shown_[n]);
      sample.row[3 * n + 1] = circuit_.pressure(shown_[n]);
      sample.row[3 * n + 2] = circuit_.diameter(shown_[n]);
    }
  }

private:
  /// Each node lies amid those that feed it, and a row from any other at its depth.
  [[nodiscard]] std::vector<double> rows_of_nodes() const {
    const std::vector<Circuit::Node>& nodes = circuit_.nodes();
    std::vector<std::vector<int>> feeders(nodes.size());
    std::map<int, std::vector<int>> by_depth;
    std::vector<bool> listed(nodes.size());
    for (const int e : shown_) {
      const auto [from, to] = circuit_.elements()[e].nodes;
      for (const int node : {from, to}) {
        if (node != Element::outside && !listed[node]) {
          listed[node] = true;
          by_depth[nodes[node].depth].push_back(node);
        }
      }
      if (from != Element::outside && to != Element::outside &&
          nodes[from].depth < nodes[to].depth) {
        feeders[to].push_back(from);
      }
    }
    std::vector<double> rows(nodes.size());
    double next_row = 0;
    for (auto& [depth, layer] : by_depth) {
      for (const int node : layer) {
        for (const int feeder : feeders[node]) {
          rows[node] += rows[feeder] / static_cast<double>(feeders[node].size());
        }
        rows[node] = feeders[node].empty() ? next_row++ : rows[node];
      }
      std::ranges::stable_sort(layer, {}, [&](int node) { return rows[node]; });
      for (std::size_t n = 1; n < layer.size(); ++n) {
        rows[layer[n]] = std::max(rows[layer[n]], rows[layer[n - 1]] + 1);
      }
    }
    return rows;
  }

  const Circuit& circuit_;
  std::vector<int> shown_;
};

}  // namespace chyle
