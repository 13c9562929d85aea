#pragma once

#include <Eigen/Eigenvalues>
#include <chyle/activation.hpp>
#include <chyle/triangulation.hpp>

namespace chyle {

/// A surface that resists stretching. With F for a triangle's deformation from rest, I = |F|^2, and
/// J for its ratio of areas, the energy for each area at rest is the sum of
///
///     neo_hookean   G/2 (I + 1/J^2 - 3)
///     skalak        G/4 ((I - 2)^2 + 2 (I - 2) - 2 (J^2 - 1) + C (J^2 - 1)^2)
///     tension       T J
///     fibres        k/2 (L - 1)^2 + active (L - 1),   where L is their stretch
///
/// Where it wrinkles, it pulls along its larger stretch alone, as a strip with free sides does
/// (Pipkin's relaxed energy), and keeps only the share `compression` of its law beside that.
class Membrane final : public ForceLaw {
public:
  struct Settings {
    Region on;
    std::string law = "neo_hookean";
    double shear_modulus = 0;
    double dilation = 1;
    double compression = 1;
    double tension = 0;
    double rest_fraction = 1;
    VectorFormula fibres;
    double fibre_stiffness = 0;
    Formula active_tension = Formula::constant(0);
    Activation::Timing timing;

    void declare(Schema& schema) {
      schema.add("on", on, "Its surfaces.");
      schema.add("law", law, "How it stiffens.").one_of({"neo_hookean", "skalak"}).optional();
      schema.add("shear_modulus", shear_modulus, "N/m", "G: for a thin rubber, E h / 3.")
          .at_least(0)
          .optional();
      schema.add("dilation", dilation, "Skalak's C. The modulus of area is G (1 + 2 C).")
          .at_least(0)
          .optional();
      schema
          .add("compression", compression,
               "The share of its stiffness that resists being compressed. A thin sheet wrinkles "
               "instead, more finely than its mesh can: 0.01 suits that.")
          .positive()
          .at_most(1)
          .optional();
      schema
          .add("tension", tension, "N/m",
               "The same in all directions and shapes, as a soap film's is.")
          .at_least(0)
          .optional();
      schema.add("rest_fraction", rest_fraction, "Lengths at rest, over those at the start.")
          .positive()
          .optional();
      schema.add("fibres", fibres, "Their direction at the start, which is laid into the surface.")
          .of_place()
          .optional();
      schema.add("fibre_stiffness", fibre_stiffness, "N/m", "Their tension over their strain.")
          .at_least(0)
          .optional();
      schema
          .add("active_tension", active_tension, "N/m", "Of the fibres that started at that place.")
          .at_least(0)
          .optional();
      timing.declare(schema);
    }
  };

  Membrane(const Settings& settings, Setup& setup)
      : settings_(settings),
        skalak_(settings.law == "skalak"),
        has_fibres_(setup.has("fibres")),
        surface_(surface_of(setup, "on", settings.on)),
        points_(setup.points()) {
    refuse_idle_keys(setup);
    const Vectors& start = setup.state().position;
    std::vector<Activation::Element> middles;
    for (const Triangle& corners : surface_.triangles()) {
      const Triangulation::Sides sides = surface_.sides(start, corners);
      const Vector area = Triangulation::area_of(sides);
      Triangulation::Sides frame;
      frame << sides.col(0).normalized(), area.cross(sides.col(0)).normalized();
      const Eigen::Matrix2d rest = settings.rest_fraction * frame.transpose() * sides;
      middles.push_back({corners[0], start.col(corners[0]) + sides.rowwise().sum() / 3});
      Element& element = elements_.emplace_back(Element{rest.inverse(), rest.determinant() / 2});
      if (has_fibres_) {
        const Vector given = Vector::NullaryExpr([&](Eigen::Index axis) {
          return evaluate_at(settings.fibres[axis], middles.back().at, 0);
        });
        element.fibre = frame.transpose() * given;
        if (!(element.fibre.norm() > 1e-6 * given.norm())) {
          setup.reject("fibres", "has no direction within the surface at " +
                                     setup.grid().in_words(middles.back().at) + ".");
        }
        element.fibre.normalize();
      }
    }
    active_ = {setup,       "active_tension", settings.active_tension, 0, settings.timing,
               settings.on, middles};
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    for_each_element(now, points_.active(),
                     [&](const Triangle& corners, const Element& element, const Strain& strain) {
                       const Triangulation::Sides pulls =
                           element.area * stress(element, strain) * element.inverse.transpose();
                       forces.col(corners[0]) += pulls.rowwise().sum();
                       forces.col(corners[1]) -= pulls.col(0);
                       forces.col(corners[2]) -= pulls.col(1);
                     });
  }

  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    double sum = 0;
    for_each_element(
        now, points_.size(),
        [&](const Triangle& /*corners*/, const Element& element, const Strain& strain) {
          const double extension = has_fibres_ ? (strain.f * element.fibre).norm() - 1 : 0;
          sum += element.area *
                 (response(strain).energy + strain.pull.energy +
                  extension * (settings_.fibre_stiffness / 2 * extension + strain.active));
        });
    return sum;
  }

  bool add_stiffness(const Configuration& now, std::vector<Stiffness>& matrix) const override {
    for_each_element(now, points_.active(),
                     [&](const Triangle& corners, const Element& element, const Strain& strain) {
                       add_blocks(corners, element, strain, matrix);
                     });
    return true;
  }

  [[nodiscard]] bool is_internal() const override { return true; }

  /// The larger principal tension, N/m, as a mean round each point. Gauges halve it.
  void add_tensions(const Configuration& now, std::span<double> tensions) const override {
    std::vector<Eigen::Vector2d> sums(tensions.size(), Eigen::Vector2d::Zero());
    for_each_element(
        now, points_.size(),
        [&](const Triangle& corners, const Element& element, const Strain& strain) {
          const Eigen::Matrix2d own = strain.f.transpose() * stress(element, strain) / strain.j;
          const double mean = own.trace() / 2;
          const double largest = mean + std::sqrt(std::max(mean * mean - own.determinant(), 0.0));
          for (const int k : corners) {
            sums[k] += element.area * Eigen::Vector2d(largest, 1);
          }
        });
    for (const int k : settings_.on) {
      tensions[k] += sums[k][1] > 0 ? 2 * sums[k][0] / sums[k][1] : 0;
    }
  }

  [[nodiscard]] std::vector<std::vector<int>> driven_by(const Schedule& schedule) const override {
    return active_.driven_by(schedule);
  }

private:
  struct Element {
    Eigen::Matrix2d inverse;  ///< Of its sides at rest, in its own plane.
    double area;              ///< m^2, at rest.
    Eigen::Vector2d fibre = Eigen::Vector2d::Zero();
  };

  /// Of a wrinkled triangle, along its larger stretch.
  struct Pull {
    Eigen::Matrix2d along = Eigen::Matrix2d::Zero();  ///< Projects onto that, at rest.
    double energy = 0;
    double over_stretch = 0;  ///< N/m: the energy's derivative, over the stretch.
    double stiffness = 0;     ///< N/m: its second derivative.
  };

  struct Strain {
    Triangulation::Sides f;
    Eigen::Matrix2d c;  ///< F^T F
    double j;
    double active;   ///< N/m
    double modulus;  ///< N/m: G, or what is left of it in wrinkles.
    Pull pull = {};
  };

  /// The energy without fibres, and its derivatives by I and J.
  struct Response {
    double energy, i, j, ii, jj;
  };

  void refuse_idle_keys(const Setup& setup) const {
    const bool uses_fibres = setup.has("fibre_stiffness") || setup.has("active_tension");
    if (has_fibres_ != uses_fibres) {
      setup.reject("fibres", has_fibres_ ? "needs `fibre_stiffness` or `active_tension`."
                                         : "is missing. Give the fibres' direction.");
    }
    if (setup.has("dilation") && !skalak_) {
      setup.reject("dilation", R"(needs law = "skalak".)");
    }
    if (setup.has("compression") && !setup.has("shear_modulus")) {
      setup.reject("compression", "needs a `shear_modulus`.");
    }
    if (!setup.has("shear_modulus") && !setup.has("tension") && !has_fibres_) {
      setup.reject("shear_modulus", "is missing. Give it, `tension` or `fibres`.");
    }
    require_driven(setup, {"active_tension"});
  }

  /// Those that have a corner before `end`.
  template <class Visit>
  void for_each_element(const Configuration& now, int end, const Visit& visit) const {
    const std::vector<double>& active = active_.at(now.time);
    for (std::size_t n = 0; n < elements_.size(); ++n) {
      const Triangle& corners = surface_.triangles()[n];
      if (std::ranges::min(corners) >= end) {
        continue;
      }
      const Triangulation::Sides f = surface_.sides(now.position, corners) * elements_[n].inverse;
      const Eigen::Matrix2d c = f.transpose() * f;
      Strain strain{f, c, std::sqrt(std::max(c.determinant(), 1e-12)),
                    active_.idle() ? 0 : active[n], settings_.shear_modulus};
      if (settings_.compression < 1) {
        wrinkle(strain);
      }
      visit(corners, elements_[n], strain);
    }
  }

  void wrinkle(Strain& strain) const {
    const double mean = strain.c.trace() / 2;
    const double spread = std::hypot(strain.c(0, 0) - mean, strain.c(0, 1));
    const double a = std::sqrt(mean + spread);
    const double c = settings_.dilation;
    // The stretch across a strip with free sides
    const double b = std::sqrt(skalak_ ? (1 + c * a * a) / (1 + c * std::pow(a, 4)) : 1 / a);
    if (a > 1 && mean - spread >= b * b) {
      return;
    }
    strain.modulus = settings_.compression * settings_.shear_modulus;
    if (a > 1) {
      const Response own =
          response(a * a + b * b, a * b, settings_.shear_modulus - strain.modulus, 0);
      const double aa = 2 * own.i + 4 * a * a * own.ii + b * b * own.jj;
      const double bb = 2 * own.i + 4 * b * b * own.ii + a * a * own.jj;
      const double ab = own.j + a * b * (4 * own.ii + own.jj);
      strain.pull = {(strain.c - (mean - spread) * Eigen::Matrix2d::Identity()) / (2 * spread),
                     own.energy, 2 * own.i + own.j * b / a, aa - ab * ab / bb};
    }
  }

  [[nodiscard]] Response response(const Strain& strain) const {
    return response(strain.c.trace(), strain.j, strain.modulus, settings_.tension);
  }

  [[nodiscard]] Response response(double i, double j, double g, double t) const {
    if (!skalak_) {
      const double thinning = 1 / (j * j);
      return {g / 2 * (i + thinning - 3) + t * j, g / 2, t - g * thinning / j, 0,
              3 * g * thinning * thinning};
    }
    const double c = settings_.dilation;
    const double swelling = j * j - 1;
    return {g / 4 * (i * (i - 2) + swelling * (c * swelling - 2)) + t * j, g / 2 * (i - 1),
            t + g * j * (c * swelling - 1), g / 2, g * (c * (3 * j * j - 1) - 1)};
  }

  /// N/m: the energy's derivative by F.
  [[nodiscard]] Triangulation::Sides stress(const Element& element, const Strain& strain) const {
    const Response own = response(strain);
    const Eigen::Matrix2d unit = Eigen::Matrix2d::Identity();
    Eigen::Matrix2d sum = 2 * own.i * unit +
                          own.j / strain.j * (strain.c.trace() * unit - strain.c) +
                          strain.pull.over_stretch * strain.pull.along;
    if (has_fibres_) {
      const double stretch = (strain.f * element.fibre).norm();
      sum += (settings_.fibre_stiffness * (stretch - 1) + strain.active) / stretch * element.fibre *
             element.fibre.transpose();
    }
    return strain.f * sum;
  }

  /// Along the principal stretches a and b, the second derivative falls apart into a 2 x 2 block
  /// and four modes. What is negative is left out.
  void add_blocks(const Triangle& corners, const Element& element, const Strain& strain,
                  std::vector<Stiffness>& matrix) const {
    Eigen::SelfAdjointEigenSolver<Eigen::Matrix2d> solver;
    const Eigen::Matrix2d principal = solver.computeDirect(strain.c).eigenvectors();
    const Triangulation::Sides stretched = strain.f * principal;
    const double a = std::max(stretched.col(0).norm(), 1e-6);
    const double b = std::max(stretched.col(1).norm(), 1e-6);
    Matrix frame;
    frame << stretched.col(0) / a, stretched.col(1) / b,
        stretched.col(0).cross(stretched.col(1)) / (a * b);
    const Response own = response(strain);
    const auto positive = [](double value) { return std::max(value, 0.0); };
    const double aa = positive(2 * own.i + 4 * a * a * own.ii + b * b * own.jj);
    const double pull = strain.pull.over_stretch;  // along b, which is the larger
    const double bb =
        positive(2 * own.i + 4 * b * b * own.ii + a * a * own.jj + strain.pull.stiffness);
    const double most = std::sqrt(aa * bb);
    const double ab = std::min(std::max(own.j + a * b * (4 * own.ii + own.jj), -most), most);
    const double shear = positive(2 * own.i - own.j + pull * b / std::max(b - a, 1e-12)) / 2;
    const double turn = positive(2 * own.i + own.j + pull * b / (a + b)) / 2;
    const Eigen::Vector2d lift(positive(2 * own.i + own.j * b / a),
                               positive(2 * own.i + own.j * a / b + pull));

    Matrix fibres = Matrix::Zero();
    if (has_fibres_) {
      const Vector along = strain.f * element.fibre;
      const double tension = settings_.fibre_stiffness * (along.norm() - 1) + strain.active;
      fibres = spring_block(along.normalized(), settings_.fibre_stiffness,
                            positive(tension) / along.norm());
    }
    Eigen::Matrix<double, 2, 3> slopes;  // of each corner's share
    slopes << -element.inverse.colwise().sum().transpose(), element.inverse.transpose();
    const Eigen::Matrix<double, 2, 3> turned = principal.transpose() * slopes;
    const Eigen::RowVector3d with_fibre = element.fibre.transpose() * slopes;
    for (int n = 0; n < 9; ++n) {
      const Eigen::Matrix2d p = turned.col(n / 3) * turned.col(n % 3).transpose();
      Matrix block;
      block << aa * p(0, 0) + (shear + turn) * p(1, 1), ab * p(0, 1) + (shear - turn) * p(1, 0), 0,
          ab * p(1, 0) + (shear - turn) * p(0, 1), bb * p(1, 1) + (shear + turn) * p(0, 0), 0, 0, 0,
          lift.dot(p.diagonal());
      matrix.emplace_back(corners[n / 3], corners[n % 3],
                          element.area * (frame * block * frame.transpose() +
                                          with_fibre[n / 3] * with_fibre[n % 3] * fibres));
    }
  }

  Settings settings_;
  bool skalak_;
  bool has_fibres_;
  Triangulation surface_;
  const Points& points_;
  std::vector<Element> elements_;
  Activation active_;
};

}  // namespace chyle
