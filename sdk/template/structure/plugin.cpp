#include <chyle/plugin.hpp>
#include <chyle/structure.hpp>
#include <numbers>

/// The closed curve r = radius (1 + depth cos(petals angle)), in the plane of x and y.
class Flower final : public chyle::Structure {
public:
  struct Settings {
    chyle::Vector centre = chyle::Vector::Zero();
    double radius = 0;
    int petals = 5;
    double depth = 0.3;

    void declare(chyle::Schema& schema) {
      schema.add("centre", centre, "m", "Where it lies.");
      schema.add("radius", radius, "m", "The mean radius.").positive();
      schema.add("petals", petals, "How many it has.").at_least(1).optional();
      schema.add("depth", depth, "Of the petals, in radii.").at_least(0).at_most(0.9).optional();
    }
  };

  Flower(Settings settings, chyle::Setup& setup)
      : settings_(std::move(settings)), cell_(setup.grid().x.spacing) {}

  void lay_out(chyle::Layout& layout) const override {
    const auto& [centre, radius, petals, depth] = settings_;
    // Neighbours are at most half a cell apart, so that no fluid passes between them.
    const double bound = 2 * std::numbers::pi * radius * std::hypot(1 + depth, petals * depth);
    const int count = 2 * static_cast<int>(std::ceil(bound / cell_));
    chyle::Places ring;
    for (int k = 0; k < count; ++k) {
      const double angle = 2 * std::numbers::pi * k / count;
      const double r = radius * (1 + depth * std::cos(petals * angle));
      ring.push_back(centre);
      ring.back().head<2>() += r * Eigen::Vector2d(std::cos(angle), std::sin(angle));
    }
    layout.add_curve(ring, 2 * std::numbers::pi * radius / count, true);
    layout.name_landmarks("centre", {centre});
  }

private:
  Settings settings_;
  double cell_;
};

CHYLE_PLUGIN(registry) {
  registry.add<Flower>("starter", "A curve with petals. Landmark: centre.");
}
