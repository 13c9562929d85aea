#include <chyle/plugin.hpp>

/// The cubic B-spline, which is four cells wide and has two continuous derivatives.
class CubicSpline final : public chyle::Coupling {
public:
  using Settings = chyle::NoSettings;

  CubicSpline(Settings /*none*/, chyle::Setup& setup) : grid_(setup.grid()) {}

  [[nodiscard]] std::unique_ptr<chyle::Markers> make_markers(int capacity) const override {
    const chyle::Kernel kernel{4, weight};
    return chyle::plain_markers(grid_, kernel, kernel, capacity);
  }

private:
  /// `r` is the distance in cells.
  static double weight(double r) {
    return r < 1 ? 2.0 / 3 - r * r * (1 - r / 2) : std::pow(2 - r, 3) / 6;
  }

  chyle::Grid grid_;
};

CHYLE_PLUGIN(registry) { registry.add<CubicSpline>("starter", "The cubic B-spline kernel."); }
