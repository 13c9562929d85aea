#pragma once

#include <chyle/setup.hpp>
#include <chyle/tuning.hpp>

#include "mask.hpp"

namespace chyle {

struct WallSettings : Tuning {
  Region wall;
  double refresh = 0;

  void declare(Schema& schema) {
    schema
        .add("refresh", refresh, "s",
             "The least time between looks at the wall. With 0 it is also extrapolated within a "
             "step.")
        .at_least(0)
        .optional();
    Tuning::declare(schema);
  }
};

/// A force on the nodes to one side of a closed wall, which it follows.
class FollowedWall {
public:
  /// `key` is the setting that named the wall.
  FollowedWall(const WallSettings& settings, Side side, const char* key, Setup& setup)
      : model_(setup.model()),
        wall_(settings.wall.segments()),
        side_(side),
        refresh_(settings.refresh),
        add_(settings.tuned ? add_masked : add_masked_plain),
        mask_(setup.keep("mask", Mask())),
        previous_(setup.keep("previous_mask", Mask())),
        times_(setup.keep_numbers("mask_times", 2)) {
    const auto& curves = settings.wall.curves;
    if (setup.has(key) && (curves.empty() || !std::ranges::all_of(curves, &Curve::closed))) {
      setup.reject(key, "needs closed curves.");
    }
    if (std::ranges::any_of(curves, [](const Curve& curve) { return curve.period.y() != 0; })) {
      setup.reject(key, "has a curve that closes through the top and the bottom. Lay it along x.");
    }
    std::erase_if(wall_, [&](const Segment& segment) {
      return std::min(segment.from, segment.to) >= model_.points.active();
    });
    mark(side_, model_.grid, wall_, model_.state.position, mask_, model_.team);
    previous_ = mask_;
  }

  void follow() {
    const double now = model_.state.time;
    if (!wall_.empty() && now - times_[latest] >= refresh_) {
      times_ = {now, times_[latest]};
      previous_ = mask_;
      mark(side_, model_.grid, wall_, model_.state.position, mask_, model_.team);
    }
  }

  /// force += factor * field, on our side of the wall.
  void add(double time, double factor, const VectorField& field, VectorField& force) const {
    // Within a step, the mask is extrapolated from its last two, for up to half their distance.
    const double age = times_[latest] - times_[earlier];
    const bool ahead = refresh_ == 0 && age > 0 && time > times_[latest] && mask_ != previous_;
    const double lead = ahead ? std::min((time - times_[latest]) / age, 0.5) : 0;
    model_.team.split(model_.grid.x.cells, [&](Range columns) {
      add_(mask_, (1 + lead) * factor, field, force, columns);
      if (ahead) {
        add_(previous_, -lead * factor, field, force, columns);
      }
    });
    add_on_far_edges(mask_, (1 + lead) * factor, field, force);
    if (ahead) {
      add_on_far_edges(previous_, -lead * factor, field, force);
    }
  }

private:
  Model& model_;
  std::vector<Segment> wall_;
  Side side_;
  double refresh_;
  decltype(&add_masked) add_;
  Mask& mask_;
  Mask& previous_;
  enum Which : std::uint8_t { latest, earlier };
  std::vector<double>& times_;  ///< s: of each mask.
};

}  // namespace chyle
