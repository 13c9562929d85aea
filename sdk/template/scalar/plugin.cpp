#include <chyle/plugin.hpp>
#include <chyle/scalar.hpp>

/// A quantity that stays where it is, as one bound to tissue does. It diffuses, and fades.
class Bound final : public chyle::Scalar {
public:
  struct Settings : chyle::Scalar::Settings {
    double half_life = INFINITY;

    void declare(chyle::Schema& schema) {
      chyle::Scalar::Settings::declare(schema);  // its unit, diffusivity, first values and edges
      schema.add("half_life", half_life, "s", "By default it lasts.").positive().optional();
    }
  };

  Bound(const Settings& settings, chyle::Setup& setup)
      : Scalar(settings, setup), half_life_(settings.half_life), before_(values()) {}

  void advance(const chyle::Step& step) override {
    const chyle::Grid& grid = values().grid();
    const double cell = grid.spacings().minCoeff();
    // A part any longer than h^2 / 9 D could make a new extreme.
    const int parts = 1 + static_cast<int>(9 * diffusivity() * step.length / (cell * cell));
    const double dt = step.length / parts;
    const double left = std::exp2(-dt / half_life_);
    for (int part = 0; part < parts; ++part) {
      before_ = values();
      fill_ghosts(before_);
      for_each_cell(grid, [&](const chyle::Index& at) {
        values().set(at, left * (before_[at] + dt * diffusivity() * laplacian_at(before_, at)));
      });
    }
  }

private:
  double half_life_;
  chyle::Field before_;
};

CHYLE_PLUGIN(registry) { registry.add<Bound>("starter", "A scalar that the flow does not carry."); }
