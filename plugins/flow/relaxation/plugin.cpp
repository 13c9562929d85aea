#include <algorithm>
#include <chyle/plugin.hpp>
#include <chyle/vector_formula.hpp>
#include <cmath>
#include <vector>

#include <chyle/settling.hpp>

namespace {

using chyle::Vector;

/// The force density * rate * weight * (target - velocity), in a block.
///
/// A stepper takes that force explicitly, which is unstable for a rate over 2 / step. So only the
/// rate up to `prompt` / step acts at once. The force of the rest follows its own value through a
/// low-pass filter. A steady flow thus feels the whole rate, whatever the step.
class Relaxation final : public chyle::Source {
public:
  struct Settings {
    chyle::VectorFormula velocity;
    double rate = 0;
    Vector from = Vector::Zero();
    Vector to = Vector::Zero();
    chyle::Formula weight = chyle::Formula::constant(1);

    void declare(chyle::Schema& schema) {
      schema.add("velocity", velocity, "m/s", "What the fluid is pulled towards.");
      schema
          .add("rate", rate, "1/s",
               "The force per volume is density * rate * (velocity - the fluid's). Any rate is "
               "stable; one over 0.5 / step takes some ten steps to act in full.")
          .at_least(0);
      schema.add("from", from, "m", "The region's lowest corner. By default, the box's.")
          .optional();
      schema.add("to", to, "m", "Its highest corner. By default, the box's.").optional();
      schema
          .add("weight", weight,
               "Multiplies the rate: a condition that shapes the region, or a smooth ramp.")
          .of_place()
          .optional();
    }
  };

  Relaxation(Settings settings, chyle::Setup& setup)
      : model_(setup.model()),
        velocity_(std::move(settings.velocity)),
        steady_(!chyle::uses(velocity_, "t")),
        faces_(faces_of(settings, setup)),
        lagged_(setup.keep_numbers("lagged", static_cast<int>(faces_.size()))) {
    chyle::Places samples;
    for (std::size_t n = 0; n < faces_.size(); ++n) {
      if (!std::isfinite(faces_[n].first_target) || n % (faces_.size() / 2048 * 2 + 1) == 0) {
        samples.push_back(faces_[n].at);
      }
    }
    chyle::require_usable(setup, "velocity", velocity_, samples);
    const auto [slowest, fastest] = std::ranges::minmax(faces_, {}, &Face::rate);
    quickest_ = 1 / fastest.rate;
    settled_ = 10 / slowest.rate;
  }

  void add_momentum(double time, const chyle::VectorField& velocity,
                    chyle::VectorField& force) const override {
    const double most = model_.step_length > 0 ? prompt / model_.step_length : INFINITY;
    for (std::size_t n = 0; n < faces_.size(); ++n) {
      const Face& face = faces_[n];
      const double pull = std::min(face.rate, most) * shortfall(face, time, velocity) + lagged_[n];
      force[face.axis].add(face.index, model_.fluid.density * pull);
    }
  }

  void evolve(double length) override {
    for (std::size_t n = 0; n < faces_.size(); ++n) {
      const double rest = faces_[n].rate - prompt / length;
      if (rest <= 0) {
        lagged_[n] = 0;
        continue;
      }
      const double wanted = rest * shortfall(faces_[n], model_.state.time, model_.state.velocity);
      lagged_[n] += (wanted - lagged_[n]) * gain / (gain + rest * length);
    }
  }

  /// Steps follow the first approach to the target. The lagged pull misses a target that bends by
  /// about ten times its second difference over a step, so they follow that too.
  [[nodiscard]] double step_limit() const override {
    const double time = model_.state.time;
    if (steady_ && time > settled_) {
      return INFINITY;
    }
    double step = chyle::settling_step(quickest_, time);
    for (int halving = 0; halving < 8 && !steady_ && step > quickest_ / 10 && bends(step);
         ++halving) {
      step /= 2;
    }
    return step;
  }

private:
  /// The share of a shortfall that one step makes up at once, and the most that it adds to the
  /// lagged pull. Euler's scheme is stable for 2 prompt + gain < 4, so three regions may overlap.
  static constexpr double prompt = 0.5;
  static constexpr double gain = 0.1;

  struct Face {
    int axis;
    chyle::Index index;
    Vector at;
    double rate;          ///< 1/s, with the weight.
    double first_target;  ///< m/s
  };

  [[nodiscard]] double shortfall(const Face& face, double time,
                                 const chyle::VectorField& velocity) const {
    const double target =
        steady_ ? face.first_target : evaluate_at(velocity_[face.axis], face.at, time);
    return target - velocity[face.axis][face.index];
  }

  /// Whether the target has lately bent by over a thousandth of its size within steps of this
  /// length.
  [[nodiscard]] bool bends(double step) const {
    const double now = model_.state.time;
    double size = 0;
    double bend = 0;
    for (std::size_t n = 0; n < faces_.size(); n += faces_.size() / 64 * 2 + 1) {
      const Face& face = faces_[n];
      const auto target = [&](double time) {
        return evaluate_at(velocity_[face.axis], face.at, std::max(time, 0.0));
      };
      for (const double steps : {1, 7, 19, 47}) {
        const double time = now - steps * step;
        bend =
            std::max(bend, std::abs(target(time - step) - 2 * target(time) + target(time + step)));
        size = std::max({size, std::abs(target(time)), std::abs(target(now - steps * now / 50))});
      }
    }
    return bend > 1e-3 * size;
  }

  /// The share of the cell round `place` that lies between two bounds, with their periodic images.
  static double share(const chyle::Axis& axis, double place, double low, double high) {
    double start = place - axis.spacing / 2;
    double end = place + axis.spacing / 2;
    if (!axis.periodic()) {
      start = std::max(start, axis.origin);
      end = std::min(end, axis.end());
    }
    double length = 0;
    for (const double shift : {0.0, -axis.length(), axis.length()}) {
      if (shift == 0 || axis.periodic()) {
        length += std::max(0.0, std::min(end + shift, high) - std::max(start + shift, low));
      }
    }
    const double part = std::min(length / (end - start), 1.0);
    return part > 1e-9 ? part : 0;  // a high rate would make much of a rounding error
  }

  [[nodiscard]] std::vector<Face> faces_of(const Settings& settings,
                                           const chyle::Setup& setup) const {
    const chyle::Grid& grid = setup.grid();
    const Vector top = grid.corner() + grid.size();
    const Vector low = setup.has("from") ? settings.from : grid.corner();
    const Vector high = setup.has("to") ? settings.to : top;
    if ((high.array() <= low.array()).any()) {
      setup.reject(setup.has("to") ? "to" : "from",
                   "leaves no region: `to` must lie beyond `from` along each axis.");
    }
    const Vector skew =
        grid.in_cells(low.cwiseMax(grid.corner()) + high.cwiseMin(top) - 2 * grid.middle());
    if (std::ranges::any_of(chyle::axes, [&](int axis) {
          return grid.mirrors(axis) && std::abs(skew[axis]) > 1e-6;
        })) {
      setup.reject("from",
                   "and `to` are not symmetric about the midline. " + grid.symmetry_advice());
    }
    std::vector<Face> faces;
    for_each_free_face(grid, [&](int axis, const chyle::Index& index) {
      const Vector at = grid.place(chyle::faces_across(axis), index);
      double inside = 1;
      for (const int along : chyle::axes) {
        inside *= share(grid.axis(along), at[along], low[along], high[along]);
      }
      const double weight = inside > 0 ? inside * weight_at(at, settings, setup) : 0;
      if (weight > 0) {
        faces.push_back(
            {axis, index, at, weight * settings.rate, evaluate_at(velocity_[axis], at)});
      }
    });
    if (faces.empty()) {
      setup.reject(setup.has("weight") ? "weight" : "from",
                   "leaves no part of the grid to pull on. A formula's x and y are in metres.");
    }
    return faces;
  }

  static double weight_at(const Vector& at, const Settings& settings, const chyle::Setup& setup) {
    const chyle::Grid& grid = setup.grid();
    const double weight = evaluate_at(settings.weight, at);
    if (!(weight >= 0 && std::isfinite(weight * settings.rate))) {
      setup.reject("weight",
                   "must be finite and at least 0, but is not at " + grid.in_words(at) + ".");
    }
    for (const int axis : chyle::axes) {
      if (grid.mirrors(axis) &&
          std::abs(evaluate_at(settings.weight, mirror_image(grid, at, axis)) - weight) >
              1e-8 * (1 + weight)) {
        setup.reject("weight", "is not symmetric about the midline. " + grid.symmetry_advice());
      }
    }
    return weight;
  }

  const chyle::Model& model_;
  chyle::VectorFormula velocity_;
  bool steady_;
  std::vector<Face> faces_;
  std::vector<double>& lagged_;  ///< m/s^2, for each face.
  double quickest_ = 0;          ///< s: one over the highest rate.
  double settled_ = 0;           ///< s: when the start is forgotten at the lowest.
};

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.supports = {.open_edges = true, .axisymmetric = true};
  registry.job = "Driving the flow";
  registry.add<Relaxation>("relaxation", "Pulls the velocity in a region towards formulas.");
}
