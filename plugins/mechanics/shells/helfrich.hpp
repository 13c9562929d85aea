#pragma once

#include <chyle/setup.hpp>

#include "hinges.hpp"

namespace chyle {

/// Helfrich's energy, k/2 (2H - C0)^2 for each area, in Julicher's (1996) form: at a point, 2H is
/// half the sum of length times angle over its hinges, over a third of its triangles' area.
class Helfrich final : public ForceLaw {
public:
  struct Settings {
    Region on;
    double stiffness = 0;
    double curvature = 0;

    void declare(Schema& schema) {
      schema.add("on", on, "Its surfaces.");
      schema.add("stiffness", stiffness, "J", "A sphere's energy is 8 pi times this.").at_least(0);
      schema.add("curvature", curvature, "1/m", "The spontaneous one. A sphere has 2 / radius.")
          .optional();
    }
  };

  Helfrich(const Settings& settings, Setup& setup)
      : stiffness_(settings.stiffness),
        rest_(settings.curvature),
        surface_(surface_of(setup, "on", settings.on)),
        nodes_(setup.points().size()) {
    for (int hinge = 0; hinge < std::ssize(surface_.hinges()); ++hinge) {
      const Triangulation::Hinge& points = surface_.hinges()[hinge];
      for (const int end : {points[0], points[1]}) {
        Node& node = nodes_[end];
        node.hinges.push_back(hinge);
        std::ranges::copy_if(points, std::back_inserter(node.ring),
                             [&](int k) { return std::ranges::count(node.ring, k) == 0; });
        slopes_.resize(std::max(slopes_.size(), node.ring.size()));
      }
    }
    folds_.reserve(surface_.hinges().size());
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    measure(now.position);
    for (std::size_t hinge = 0; hinge < folds_.size(); ++hinge) {
      const Triangulation::Hinge& points = surface_.hinges()[hinge];
      const auto& [angle, edge, slopes] = folds_[hinge];
      const double moment =
          stiffness_ * (nodes_[points[0]].curvature + nodes_[points[1]].curvature - 2 * rest_) / 2;
      const double length = edge.norm();
      for (int n = 0; const int k : points) {
        forces.col(k) -= moment * length * slopes.col(n++);
      }
      forces.col(points[0]) += moment * angle / length * edge;
      forces.col(points[1]) -= moment * angle / length * edge;
    }
    for (const Triangle& corners : surface_.triangles()) {
      double tension = 0;
      for (const int k : corners) {
        tension += stiffness_ / 6 * (rest_ * rest_ - std::pow(nodes_[k].curvature, 2));
      }
      const Triangulation::Sides sides = surface_.sides(now.position, corners);
      const Vector normal = tension / 2 * Triangulation::area_of(sides).normalized();
      forces.col(corners[0]) -= normal.cross(sides.col(1) - sides.col(0));
      forces.col(corners[1]) += normal.cross(sides.col(1));
      forces.col(corners[2]) -= normal.cross(sides.col(0));
    }
  }

  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    measure(now.position);
    double sum = 0;
    for (const Node& node : nodes_) {
      sum += stiffness_ / 2 * std::pow(node.curvature - rest_, 2) * node.area;
    }
    return sum;
  }

  /// That of the angles' first derivatives, over the ring round each point.
  bool add_stiffness(const Configuration& now, std::vector<Stiffness>& matrix) const override {
    measure(now.position);
    for (const Node& node : nodes_) {
      std::ranges::fill(slopes_, Vector::Zero().eval());
      for (const int hinge : node.hinges) {
        for (int n = 0; const int k : surface_.hinges()[hinge]) {
          slopes_[std::ranges::find(node.ring, k) - node.ring.begin()] +=
              folds_[hinge].edge.norm() / 2 * folds_[hinge].slopes.col(n++);
        }
      }
      for (std::size_t a = 0; a < node.ring.size(); ++a) {
        for (std::size_t b = 0; b < node.ring.size(); ++b) {
          matrix.emplace_back(node.ring[a], node.ring[b],
                              stiffness_ / node.area * slopes_[a] * slopes_[b].transpose());
        }
      }
    }
    return true;
  }

  [[nodiscard]] bool is_internal() const override { return true; }

private:
  struct Node {
    std::vector<int> hinges;
    std::vector<int> ring;  ///< Their points.
    double area = 0;        ///< m^2
    double curvature = 0;   ///< 1/m: 2H
  };

  void measure(const Vectors& position) const {
    measure_folds(surface_, position, folds_);
    for (Node& node : nodes_) {
      node.area = node.curvature = 0;
    }
    for (const Triangle& corners : surface_.triangles()) {
      const double area = Triangulation::area_of(surface_.sides(position, corners)).norm();
      for (const int k : corners) {
        nodes_[k].area += area / 3;
      }
    }
    for (Node& node : nodes_) {
      for (const int hinge : node.hinges) {
        node.curvature += folds_[hinge].edge.norm() * folds_[hinge].angle / (2 * node.area);
      }
    }
  }

  double stiffness_;
  double rest_;
  Triangulation surface_;
  mutable std::vector<Node> nodes_;
  mutable std::vector<Fold> folds_;
  mutable std::vector<Vector> slopes_;
};

}  // namespace chyle
