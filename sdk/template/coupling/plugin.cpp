#include <chyle/plugin.hpp>

/// The cubic B-spline, which is four cells wide and has two continuous derivatives.
class CubicSpline final : public chyle::Coupling {
public:
  using Settings = chyle::NoSettings;

  CubicSpline(Settings /*none*/, chyle::Setup& setup) : grid_(setup.grid()), team_(setup.team()) {}

  [[nodiscard]] std::unique_ptr<chyle::Markers> make_markers(int capacity) const override {
    const chyle::Kernel kernel{4, weight};
    auto flat = chyle::plain_markers(grid_, kernel, kernel, capacity);
    return chyle::round_markers(grid_, team_, std::move(flat), capacity);
  }

private:
  /// `r` is the distance in cells.
  static double weight(double r) {
    return r < 1 ? 2.0 / 3 - r * r * (1 - r / 2) : std::pow(2 - r, 3) / 6;
  }

  chyle::Grid grid_;
  chyle::Team& team_;
};

CHYLE_PLUGIN(registry) {
  registry.supports.axisymmetric = true;  // round_markers() sees to that
  registry.add<CubicSpline>("starter", "The cubic B-spline kernel.");
}
