#pragma once

#include <chyle/activation.hpp>

namespace chyle {

/// Hill's muscle. Its contractile element, of length l, shortens at v times its top speed and pulls
///
///     strength exp(-((l / optimal - 1) / width)^2) (1 - v) / (1 + v / curvature)
///
/// When it is stretched, the last factor rises smoothly towards `eccentric`. A spring may lie in
/// series with it, and another beside both. The speed is that since the last step, so that an
/// implicit stepper sees the muscle's damping as a stiffness.
class HillMuscle final : public ForceLaw {
public:
  struct Settings {
    Region on;
    Formula strength;
    double optimal_length = 1;
    double width = 0.5;
    double top_speed = 0;
    double curvature = 0.25;
    double eccentric = 1.5;
    double series_stiffness = 0;
    double parallel_stiffness = 0;
    Activation::Timing timing;

    void declare(Schema& schema) {
      schema.add("on", on,
                 "Each segment of its curves is a muscle; with none, each pair of points.");
      schema
          .add("strength", strength, "N",
               "The tension when held at the optimal length, of the muscle that started at that "
               "place.")
          .at_least(0);
      schema.add("top_speed", top_speed, "1/s", "Of shortening without load, in optimal lengths.")
          .positive();
      schema.add("optimal_length", optimal_length, "Over the first length.").positive().optional();
      schema.add("width", width, "The strain from there at which the tension falls to 1/e.")
          .positive()
          .optional();
      schema.add("curvature", curvature, "Hill's a over the strength.").positive().optional();
      schema.add("eccentric", eccentric, "The most tension while stretched, over that when held.")
          .at_least(1)
          .optional();
      schema
          .add("series_stiffness", series_stiffness, "N",
               "Tension over strain of the spring in series. By default there is none.")
          .positive()
          .optional();
      schema
          .add("parallel_stiffness", parallel_stiffness, "N",
               "The same for the spring beside both, which is slack below the first length.")
          .at_least(0)
          .optional();
      timing.declare(schema);
    }
  };

  HillMuscle(Settings settings, Setup& setup)
      : s_(std::move(settings)),
        state_(setup.state()),
        fibres_(s_.on.segments()),
        lengths_(setup.keep_numbers("lengths")),
        speeds_(setup.keep_numbers("speeds")) {
    for (std::size_t n = 0; s_.on.curves.empty() && s_.on.paired() && n < s_.on.parts.size(); ++n) {
      fibres_.push_back({s_.on.parts[n][0], s_.on.parts[n][1], 0, Vector::Zero()});
    }
    if (fibres_.empty()) {
      setup.reject("on", "has neither a curve nor parts that are pairs of points.");
    }
    std::vector<Activation::Element> middles;
    for (Segment& fibre : fibres_) {
      const Vector span = fibre.span(state_.position);
      fibre.spacing = span.norm();
      if (fibre.spacing == 0) {
        setup.reject("on", "has a muscle of no length.");
      }
      middles.push_back({fibre.to, state_.position.col(fibre.from) + span / 2});
    }
    lengths_.assign(fibres_.size(), 1);
    speeds_.assign(fibres_.size(), 0);
    active_ = {setup, "strength", s_.strength, 0, s_.timing, s_.on, middles};
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    for_each_fibre(now, [&](std::size_t n, const Vector& span, const Pull& pull) {
      const Vector force = pull.tension * span.normalized();
      forces.col(fibres_[n].from) += force;
      forces.col(fibres_[n].to) -= force;
    });
  }

  bool add_stiffness(const Configuration& now, std::vector<Stiffness>& matrix) const override {
    for_each_fibre(now, [&](std::size_t n, const Vector& span, const Pull& pull) {
      const auto& [from, to, first_length, shift] = fibres_[n];
      const double across = std::max(pull.tension, 0.0) / std::max(span.norm(), 1e-150);
      add_spring(matrix, from, to,
                 spring_block(span.normalized(), pull.slope / first_length, across));
    });
    return true;
  }

  void add_tensions(const Configuration& now, std::span<double> tensions) const override {
    for_each_fibre(now, [&](std::size_t n, const Vector& /*span*/, const Pull& pull) {
      tensions[fibres_[n].from] += pull.tension;
      tensions[fibres_[n].to] += pull.tension;
    });
  }

  [[nodiscard]] bool is_internal() const override { return true; }

  [[nodiscard]] std::vector<std::vector<int>> driven_by(const Schedule& schedule) const override {
    return active_.driven_by(schedule);
  }

  void evolve(double length) override {
    const std::vector<double>& strengths = active_.at(state_.time);
    for (std::size_t n = 0; n < fibres_.size(); ++n) {
      const double stretch = fibres_[n].span(state_.position).norm() / fibres_[n].spacing;
      speeds_[n] = pull(n, strengths[n], stretch, length).speed;
      lengths_[n] -= speeds_[n] * length * s_.top_speed * s_.optimal_length;
    }
  }

private:
  struct Pull {
    double tension;  ///< N
    double slope;    ///< N: its derivative by the stretch.
    double speed;    ///< v
  };

  /// The factor of the speed, and minus its derivative.
  [[nodiscard]] std::pair<double, double> by_speed(double v) const {
    const double steepest = 1 + 1 / s_.curvature;
    if (v >= 0) {
      const double below = 1 + v / s_.curvature;
      return v < 1 ? std::pair((1 - v) / below, steepest / (below * below)) : std::pair(0.0, 0.0);
    }
    const double room = s_.eccentric - 1;
    const double rest = room / (room - steepest * v);
    return {s_.eccentric - room * rest, steepest * rest * rest};
  }

  /// `stretch` is the whole muscle's length over its first, `ahead` seconds after the last step.
  [[nodiscard]] Pull pull(std::size_t n, double strength, double stretch, double ahead) const {
    const double reach = ahead * s_.top_speed * s_.optimal_length;  // shortening, for v = 1
    const double likely = lengths_[n] - speeds_[n] * reach;
    const double held = std::max(strength, 0.0) *
                        std::exp(-std::pow((likely / s_.optimal_length - 1) / s_.width, 2));
    const double series = s_.series_stiffness;
    const double slack = stretch - lengths_[n];
    Pull result{series > 0 ? series * slack : held * by_speed(speeds_[n]).first, series,
                speeds_[n]};
    if (reach > 0) {
      const double v = series > 0 ? balance(held, series * slack, series * reach) : -slack / reach;
      const auto [factor, steepness] = by_speed(v);
      const double damping = held * steepness / reach;
      result = {held * factor, series > 0 ? series * damping / (series + damping) : damping, v};
    }
    if (stretch > 1) {
      result.tension += s_.parallel_stiffness * (stretch - 1);
      result.slope += s_.parallel_stiffness;
    }
    return result;
  }

  /// The v at which held by_speed(v) = spring + gain v. The left falls and the right rises, and on
  /// each side of v = 0 the equation is a quadratic.
  [[nodiscard]] double balance(double held, double spring, double gain) const {
    const auto root = [](double a, double b, double c) {  // above 0, of a z^2 + b z = c
      const double radical = std::sqrt(b * b + 4 * a * c);
      return b > 0 ? 2 * c / (b + radical) : (radical - b) / (2 * a);
    };
    if (spring + gain <= 0) {
      return -spring / gain;  // slack
    }
    if (spring <= held) {
      return root(gain / s_.curvature, gain + spring / s_.curvature + held, held - spring);
    }
    const double room = s_.eccentric - 1;
    const double steepest = 1 + 1 / s_.curvature;
    return -root(gain * steepest, gain * room + steepest * (held * s_.eccentric - spring),
                 room * (spring - held));
  }

  template <class Body>
  void for_each_fibre(const Configuration& now, const Body& body) const {
    const std::vector<double>& strengths = active_.at(now.time);
    for (std::size_t n = 0; n < fibres_.size(); ++n) {
      const Vector span = fibres_[n].span(now.position);
      body(n, span,
           pull(n, strengths[n], span.norm() / fibres_[n].spacing, now.time - state_.time));
    }
  }

  Settings s_;
  const State& state_;
  std::vector<Segment> fibres_;   ///< Each `spacing` is a first length.
  std::vector<double>& lengths_;  ///< Of the contractile elements, over those.
  std::vector<double>& speeds_;   ///< v, in the last step.
  Activation active_;
};

}  // namespace chyle
