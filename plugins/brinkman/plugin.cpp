#include <chyle/plugin.hpp>

#include "mask.hpp"

namespace {

/// The drag of porous tissue, -damping * velocity, at the nodes outside a closed wall.
class Brinkman final : public chyle::Source {
public:
  struct Settings {
    double damping = 0;
    chyle::Region outside;
    double refresh = 0;
    bool tuned = true;

    void declare(chyle::Schema& schema) {
      schema
          .add("damping", damping, "kg/(m^3 s)",
               "Explicit steps must be under 2 density / damping.")
          .at_least(0);
      schema
          .add("outside", outside,
               "Closed curves, within which there is none. By default it is everywhere.")
          .optional();
      schema.add("refresh", refresh, "s", "How often the wall is followed; 0 is every step.")
          .at_least(0)
          .optional();
      schema.add("tuned", tuned, "False runs the plain version, to check the tuned one.")
          .optional();
    }
  };

  Brinkman(Settings settings, chyle::Setup& setup)
      : settings_(std::move(settings)),
        model_(setup.model()),
        wall_(settings_.outside.segments()),
        mask_(setup.keep("mask", chyle::Mask())),
        previous_(setup.keep("previous_mask", chyle::Mask())),
        times_(setup.keep_numbers("mask_times", 2)) {
    const auto& curves = settings_.outside.curves;
    if (setup.has("outside") &&
        (curves.empty() || !std::ranges::all_of(curves, &chyle::Curve::closed))) {
      setup.reject("outside", "needs closed curves.");
    }
    std::erase_if(wall_, [&](const chyle::Segment& segment) {
      return std::min(segment.from, segment.to) >= model_.points.active();
    });
    mark_outside(model_.grid, wall_, model_.state.position, mask_);
    previous_ = mask_;
  }

  void evolve(double /*length*/) override {
    const double now = model_.state.time;
    if (!wall_.empty() && now - times_[0] >= settings_.refresh) {
      times_ = {now, times_[0]};
      previous_ = mask_;
      mark_outside(model_.grid, wall_, model_.state.position, mask_);
    }
  }

  void add_momentum(double time, const chyle::VectorField& velocity,
                    chyle::VectorField& force) const override {
    // Within a step, the mask is extrapolated from its last two, for up to half their distance.
    const double age = times_[0] - times_[1];
    const bool ahead = settings_.refresh == 0 && age > 0 && time > times_[0] && mask_ != previous_;
    const double lead = ahead ? std::min((time - times_[0]) / age, 0.5) : 0;
    const auto add = settings_.tuned ? chyle::add_damping : chyle::add_damping_plain;
    model_.team.split(model_.grid.x.cells, [&](chyle::Range columns) {
      add(mask_, (1 + lead) * settings_.damping, velocity, force, columns);
      if (ahead) {
        add(previous_, -lead * settings_.damping, velocity, force, columns);
      }
    });
  }

private:
  Settings settings_;
  chyle::Model& model_;
  std::vector<chyle::Segment> wall_;
  chyle::Mask& mask_;
  chyle::Mask& previous_;
  std::vector<double>& times_;  ///< s: of the mask, and of the previous one.
};

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.add<Brinkman>("brinkman", "The drag of porous tissue, outside a wall that it follows.");
}
