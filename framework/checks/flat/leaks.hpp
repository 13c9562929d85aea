#pragma once

#include "checks/fibres.hpp"

namespace chyle {

/// Keeps the books of each closed curve: its area may change only by what ports put inside it,
/// and by what seeps through its porous walls.
class Leaks {
public:
  Leaks(Model& model, const std::vector<Fibres>& all);

  /// Sums the ports' flows and the seepage over a step of `length` seconds.
  void evolve(double length);

  void inspect();

private:
  /// A port's footprint, summed from the box's corner to each grid node.
  class Mouth {
  public:
    explicit Mouth(const Field& footprint);

    /// The share of the port's flow that enters within a curve, if the curve runs clockwise.
    [[nodiscard]] double within(const Curve& curve, const Vectors& position) const;

  private:
    [[nodiscard]] double summed_to(double x, double y) const;

    Grid grid_;
    Eigen::MatrixXd sums_;  ///< (row, column), over the whole box.
  };

  struct Body {
    const Fibres* owner;
    const Curve* curve;
    double turn;        ///< 1 if it runs clockwise, else -1.
    double first_area;  ///< m^2
  };

  Model& model_;
  std::vector<Body> bodies_;
  std::vector<Mouth> mouths_;
  Vectors unseeped_;  ///< Where the points would be, had the last step let nothing through.
  // In the State. Volumes are over the depth, m^2.
  std::vector<double>& flows_;      ///< Each port's, after the last step.
  std::vector<double>& passed_;     ///< Through each port, since the last inspection.
  std::vector<double>* expected_;   ///< Each body's area, by the books.
  std::vector<double>* exchanged_;  ///< What has passed through each body.
  double& begun_;                   ///< 1 once the books are open.
};

}  // namespace chyle
