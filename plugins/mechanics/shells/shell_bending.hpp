#pragma once

#include <chyle/setup.hpp>

#include "hinges.hpp"

namespace chyle {

/// Kirchhoff and Love's shell. A triangle's change of curvature is S = sum of (angle - first angle)
/// length / (2 area) m m^T over its hinges, with m across each. Its energy is
///
///     area D/2 ((1 - poisson) tr S^2 + poisson (tr S)^2)
class ShellBending final : public ForceLaw {
public:
  struct Settings {
    Region on;
    Region clamped;
    double stiffness = 0;
    double poisson = 0.5;
    double rest_fraction = 1;

    void declare(Schema& schema) {
      schema.add("on", on, "Its surfaces.");
      schema
          .add("clamped", clamped,
               "Rims whose slope stays as it starts. A tether must hold them in place.")
          .optional();
      schema.add("stiffness", stiffness, "N m", "D = E h^3 / 12 (1 - poisson^2).").at_least(0);
      schema.add("poisson", poisson, "Poisson's ratio.").at_least(0).at_most(0.5).optional();
      schema
          .add("rest_fraction", rest_fraction,
               "The curvature at rest, over the first shape's. With 0, it is flat.")
          .optional();
    }
  };

  ShellBending(const Settings& settings, Setup& setup)
      : surface_(surface_of(setup, "on", settings.on)) {
    const Vectors& start = setup.state().position;
    add_clamps(settings.clamped, setup);
    choose_elements(setup.points());
    measure(start, all_);
    for (const Fold& fold : folds_) {
      rest_.push_back(settings.rest_fraction * fold.angle);
    }
    moments_.resize(rest_.size());
    for (int n = 0; n < std::ssize(surface_.triangles()); ++n) {
      const Triangulation::Sides sides = surface_.sides(start, surface_.triangles()[n]);
      Matrix edges;  // opposite each corner
      edges << sides.col(1) - sides.col(0), sides.col(1), sides.col(0);
      const Matrix products = edges.transpose() * edges;
      const Vector lengths = products.diagonal().cwiseSqrt();
      const Matrix pairs = lengths * lengths.transpose();
      rigidities_.emplace_back(settings.stiffness / (4 * Triangulation::area_of(sides).norm()) *
                               ((1 - settings.poisson) * products.cwiseAbs2().cwiseQuotient(pairs) +
                                settings.poisson * pairs));
    }
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    bend(now.position, active_);
    for (const int hinge : active_.hinges) {
      for (int n = 0; const int k : hinges_[hinge]) {
        forces.col(k) -= moments_[hinge] * folds_[hinge].slopes.col(n++);
      }
    }
  }

  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    return bend(now.position, all_);
  }

  /// That of the angles' first derivatives, over each triangle and the three points beyond it.
  bool add_stiffness(const Configuration& now, std::vector<Stiffness>& matrix) const override {
    measure(now.position, active_);
    for (const int n : active_.triangles) {
      std::array<int, 6> points{};
      std::array<Matrix, 6> slopes{};  // of the three angles
      slopes.fill(Matrix::Zero());
      std::ranges::copy(surface_.triangles()[n], points.begin());
      int count = 3;
      for (const int side : {0, 1, 2}) {
        const int hinge = hinges_of_[n][side];
        for (int corner = 0; corner < 4 && hinge >= 0; ++corner) {
          const int k = hinges_[hinge][corner];
          const auto place = std::find(points.begin(), points.begin() + count, k) - points.begin();
          count += place == count ? 1 : 0;
          points.at(place) = k;
          slopes.at(place).col(side) += folds_[hinge].slopes.col(corner);
        }
      }
      for (int a = 0; a < count; ++a) {
        const Matrix moments = slopes[a] * rigidities_[n];
        for (int b = 0; b < count; ++b) {
          matrix.emplace_back(points[a], points[b], moments * slopes[b].transpose());
        }
      }
    }
    return true;
  }

  [[nodiscard]] bool is_internal() const override { return true; }

private:
  struct Elements {
    std::vector<int> triangles;
    std::vector<int> hinges;
  };

  void choose_elements(const Points& points) {
    std::vector<bool> needed(hinges_.size());
    for (int n = 0; n < std::ssize(hinges_of_); ++n) {
      all_.triangles.push_back(n);
      if (std::ranges::any_of(hinges_of_[n], [&](int hinge) {
            return hinge >= 0 && std::ranges::min(hinges_[hinge]) < points.active();
          })) {
        active_.triangles.push_back(n);
        for (const int hinge : hinges_of_[n]) {
          needed[std::max(hinge, 0)] = needed[std::max(hinge, 0)] || hinge >= 0;
        }
      }
    }
    for (int hinge = 0; hinge < std::ssize(hinges_); ++hinge) {
      all_.hinges.push_back(hinge);
      if (needed[hinge]) {
        active_.hinges.push_back(hinge);
      }
    }
    folds_.resize(hinges_.size());
  }

  /// A clamped edge is a hinge with a fixed plane, in which the triangle starts.
  void add_clamps(const Region& clamped, const Setup& setup) {
    std::vector<bool> held(setup.points().size());
    for (const int k : clamped) {
      held[k] = true;
    }
    for (int n = 0; const Triangle& corners : surface_.triangles()) {
      hinges_of_.push_back(surface_.hinges_of(n++));
      for (const int side : {0, 1, 2}) {
        const int from = corners[(side + 1) % 3];
        const int to = corners[(side + 2) % 3];
        if (int& hinge = hinges_of_.back()[side]; hinge < 0 && held[from] && held[to]) {
          hinge = static_cast<int>(hinges_.size());
          hinges_.push_back({from, to, corners[side], from});
          const Vector along = surface_.span(setup.state().position, from, to).normalized();
          const Vector out = surface_.span(setup.state().position, corners[side], from);
          outwards_.emplace_back(out - out.dot(along) * along);
        }
      }
    }
    if (setup.has("clamped") && outwards_.empty()) {
      setup.reject("clamped", "has no edge of the surface's rim.");
    }
  }

  void measure(const Vectors& position, const Elements& elements) const {
    for (const int hinge : elements.hinges) {
      const auto& [from, to, left, right] = hinges_[hinge];
      const auto clamp = hinge - std::ssize(surface_.hinges());
      Fold& fold = folds_[hinge];
      fold = {surface_.span(position, from, to), surface_.span(position, from, left),
              clamp < 0 ? surface_.span(position, from, right) : outwards_[clamp]};
      if (clamp >= 0) {  // no second triangle shares it
        fold.angle *= 2;
        fold.slopes *= 2;
      }
    }
  }

  /// Sets the folds and their moments, and returns the energy.
  double bend(const Vectors& position, const Elements& elements) const {
    measure(position, elements);
    std::ranges::fill(moments_, 0.0);
    double sum = 0;
    for (const int n : elements.triangles) {
      const std::array<int, 3>& hinges = hinges_of_[n];
      const Vector changes = Vector::NullaryExpr([&](Eigen::Index side) {
        return hinges[side] < 0 ? 0 : folds_[hinges[side]].angle - rest_[hinges[side]];
      });
      const Vector own = rigidities_[n] * changes;
      for (const int side : {0, 1, 2}) {
        if (hinges[side] >= 0) {
          moments_[hinges[side]] += own[side];
        }
      }
      sum += changes.dot(own) / 2;
    }
    return sum;
  }

  Triangulation surface_;
  std::vector<Triangulation::Hinge> hinges_ = surface_.hinges();  ///< And then the clamped edges.
  std::vector<std::array<int, 3>> hinges_of_;
  Elements all_;
  Elements active_;                 ///< Those that the forces on active points need.
  Places outwards_;                 ///< From each clamped edge.
  std::vector<double> rest_;        ///< rad, at each hinge.
  std::vector<Matrix> rigidities_;  ///< N m: from a triangle's three angles to their moments.
  mutable std::vector<Fold> folds_;
  mutable std::vector<double> moments_;
};

}  // namespace chyle
