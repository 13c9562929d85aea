#pragma once

#include <chyle/sensors.hpp>

namespace chyle {

/// Linear triangles in plane strain. With the deformation gradient F, J = det F, and a for a
/// fibre's first direction, the energy for each first volume is
///
///     G (|F|^2 / 2 - J) + K (J - 1)^2 / 2 + E max(|F a|^2 - 1, 0)^2 / 8
///
/// The fluid keeps J at 1, where the first term is the neo-Hookean G (|F|^2 - 2) / 2. K only stops
/// elements that are smaller than the kernel from trading area.
class NeoHookean final : public ForceLaw {
public:
  struct Settings {
    Region on;
    double shear_modulus = 0;
    double bulk_ratio = 1;
    double fibre_modulus = 0;
    Formula fibre_angle = Formula::constant(0);

    void declare(Schema& schema) {
      schema.add("on", on, "A solid, or a named surface of a mesh.");
      schema.add("shear_modulus", shear_modulus, "Pa", "A third of Young's modulus.").positive();
      schema
          .add("fibre_modulus", fibre_modulus, "Pa",
               "Stress over strain along the fibres, which bear no compression.")
          .at_least(0)
          .optional();
      schema.add("fibre_angle", fibre_angle, "rad", "Anticlockwise from x, at the start.")
          .of({"x", "y"})
          .optional();
      schema
          .add("bulk_ratio", bulk_ratio,
               "A numerical bulk modulus, over the shear modulus. More keeps each element's area "
               "better, but shortens an explicit step, and stiffens bending: by 7% at 8.")
          .at_least(1)
          .optional();
    }
  };

  NeoHookean(const Settings& settings, Setup& setup)
      : model_(setup.model()),
        key_(setup.key()),
        turn_(setup.keep_numbers("turn", 1)[0]),
        shear_(settings.shear_modulus),
        bulk_(settings.bulk_ratio * shear_),
        fibres_(settings.fibre_modulus),
        volumes_(model_.points.size()) {
    if (settings.on.triangles.empty()) {
      setup.reject("on", "has no triangles. It needs a structure of type disc, rectangle or mesh.");
    }
    if (setup.has("fibre_angle") && fibres_ == 0) {
      setup.reject("fibre_angle", "does nothing without `fibre_modulus`.");
    }
    for (const Triangle& corners : settings.on.triangles) {
      add_element(corners, settings.fibre_angle, setup);
    }
    warn_if_thin(settings.on, setup);
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    for (const Element& element : elements_) {
      if (matters(element)) {
        const Gradients pulls = element.volume *
                                stress_of(element, element.deformation(now.position)) *
                                element.gradients;
        for (int n = 0; n < 3; ++n) {
          forces.col(element.corners[n]) -= pulls.col(n);
        }
      }
    }
  }

  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    double sum = 0;
    for (const Element& element : elements_) {
      const Matrix f = element.deformation(now.position);
      const double area = area_ratio(f);
      sum += element.volume *
             (shear_ * (f.squaredNorm() / 2 - area) + bulk_ * std::pow(area - 1, 2) / 2 +
              fibres_ * std::pow(element.tautness(f), 2) / 8);
    }
    return sum;
  }

  /// Exact, but that the factor of J's second derivative is kept within G, beyond which it would
  /// give negative eigenvalues.
  bool add_stiffness(const Configuration& now, std::vector<Stiffness>& matrix) const override {
    for (const Element& element : elements_) {
      if (!matters(element)) {
        continue;
      }
      const Matrix f = element.deformation(now.position);
      const Gradients& gradients = element.gradients;
      const Gradients growth = cofactors(f) * gradients;
      const double factor = std::clamp(area_stress(f), -shear_, shear_);
      const double taut = element.tautness(f);
      const Vector fibre = f * element.fibre;
      const Matrix along =
          (taut > 0 ? fibres_ : 0) * (taut / 2 * Matrix::Identity() + fibre * fibre.transpose());
      for (int n = 0; n < 9; ++n) {
        const Vector a = gradients.col(n / 3);
        const Vector b = gradients.col(n % 3);
        Matrix block = bulk_ * growth.col(n / 3) * growth.col(n % 3).transpose() +
                       element.fibre.dot(a) * element.fibre.dot(b) * along;
        block.diagonal().array() += shear_ * a.dot(b);
        block(0, 1) += factor * left_of(a).dot(b);
        block(1, 0) -= factor * left_of(a).dot(b);
        matrix.push_back({element.corners[n / 3], element.corners[n % 3], element.volume * block});
      }
    }
    return true;
  }

  void add_stresses(const Configuration& now, std::span<double> stresses) const override {
    for (const Element& element : elements_) {
      const Matrix f = element.deformation(now.position);
      const Matrix cauchy = stress_of(element, f) * f.transpose();
      const double difference = std::hypot(cauchy(0, 0) - cauchy(1, 1), 2 * cauchy(0, 1));
      for (const int k : element.corners) {
        stresses[k] += difference * element.volume / volumes_[k];
      }
    }
  }

  [[nodiscard]] bool is_internal() const override { return true; }

  /// Each step looks at some of the elements in turn.
  void evolve(double /*length*/) override {
    constexpr std::size_t turns = 16;
    State& state = model_.state;
    for (auto n = static_cast<std::size_t>(turn_); n < elements_.size(); n += turns) {
      if (area_ratio(elements_[n].deformation(state.position)) < 0 &&
          !state.has_warned("inverted", key_)) {
        const Vector where = state.position.col(elements_[n].corners[0]);
        state.warn(
            {"inverted", key_,
             "An element of " + key_ + " has turned inside out, near " +
                 model_.grid.in_words(where) + ".",
             "Refine the grid, or raise bulk_ratio. The load may be too large for the solid."});
      }
    }
    turn_ = std::fmod(turn_ + 1, turns);
  }

private:
  using Matrix = Eigen::Matrix2d;
  using Gradients = Eigen::Matrix<double, 2, 3>;

  struct Element {
    Triangle corners;
    Gradients gradients;  ///< 1/m: of each corner's shape function, at the start.
    Vector fibre;
    double volume;  ///< m^3

    [[nodiscard]] Matrix deformation(const Vectors& position) const {
      const Vector first = position.col(corners[0]);
      return (position.col(corners[1]) - first) * gradients.col(1).transpose() +
             (position.col(corners[2]) - first) * gradients.col(2).transpose();
    }

    [[nodiscard]] double tautness(const Matrix& f) const {
      return std::max((f * fibre).squaredNorm() - 1, 0.0);
    }
  };

  static double area_ratio(const Matrix& f) { return f(0, 0) * f(1, 1) - f(0, 1) * f(1, 0); }

  static Matrix cofactors(const Matrix& f) {
    return (Matrix() << f(1, 1), -f(1, 0), -f(0, 1), f(0, 0)).finished();
  }

  /// Pa: the energy's slope by J.
  [[nodiscard]] double area_stress(const Matrix& f) const {
    return bulk_ * (area_ratio(f) - 1) - shear_;
  }

  /// Pa: the first Piola-Kirchhoff stress.
  [[nodiscard]] Matrix stress_of(const Element& element, const Matrix& f) const {
    Matrix stress = shear_ * f + area_stress(f) * cofactors(f);
    if (fibres_ > 0) {
      stress += fibres_ / 2 * element.tautness(f) * f * element.fibre * element.fibre.transpose();
    }
    return stress;
  }

  [[nodiscard]] bool matters(const Element& element) const {
    return std::ranges::min(element.corners) < model_.points.active();
  }

  /// Twice the area over the perimeter is a strip's thickness, and a disc's radius.
  void warn_if_thin(const Region& solid, const Setup& setup) const {
    const Grid& grid = model_.grid;
    double area = 0;
    for (const Element& element : elements_) {
      area += element.volume / grid.depth;
    }
    double perimeter = 0;
    for (const Segment& segment : solid.segments()) {
      const bool bounds = volumes_[segment.from] > 0 && volumes_[segment.to] > 0;
      perimeter += bounds ? segment.span(model_.state.position).norm() : 0;
    }
    if (const double thickness = 2 * area / perimeter;
        thickness < 4 * std::sqrt(grid.cell_area())) {
      setup.warn(
          {"thin_solid", "",
           solid.name + " is about " + grid.in_words(thickness) +
               " thick, which is under four cells. The kernel blurs its strain, and makes it "
               "a cell thicker for the flow.",
           "Refine the grid, or model it as a curve with tension and angle_bending."});
    }
  }

  void add_element(const Triangle& corners, const Formula& fibre_angle, Setup& setup) {
    const Grid& grid = model_.grid;
    const auto at = [&](int n) { return model_.points.start(corners[n % 3]); };
    const double twice_area = left_of(at(1) - at(0)).dot(at(2) - at(0));
    const Vector middle = (at(0) + at(1) + at(2)) / 3;
    const double angle = fibre_angle(middle.x(), middle.y());
    if (!std::isfinite(angle)) {
      setup.reject("fibre_angle", "is not finite at " + grid.in_words(middle) + ".");
    }
    if (grid.mirrored &&
        std::abs(std::sin(angle + fibre_angle(middle.x(), 2 * grid.midline() - middle.y()))) >
            1e-8) {
      setup.reject("fibre_angle", "is not symmetric about the midline. " + grid.symmetry_advice());
    }
    Element element{corners, {}, {std::cos(angle), std::sin(angle)}, twice_area / 2 * grid.depth};
    for (int n = 0; n < 3; ++n) {
      element.gradients.col(n) = left_of(at(n + 2) - at(n + 1)) / twice_area;
      volumes_[corners[n]] += element.volume;
    }
    elements_.push_back(element);
  }

  Model& model_;
  std::string key_;
  double& turn_;
  double shear_;   ///< Pa
  double bulk_;    ///< Pa
  double fibres_;  ///< Pa
  std::vector<Element> elements_;
  std::vector<double> volumes_;  ///< m^3: of the elements round each point.
};

}  // namespace chyle
