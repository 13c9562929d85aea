#include <fmt/format.h>

#include <chyle/wall_law.hpp>

namespace CHYLE_SPACE {
namespace {

using Rows = std::vector<std::array<double, 2>>;

constexpr double cm_of_water = 98.0665;  // Pa

/// Straight between the rows, which rise in the column `by`, and beyond them.
double along_rows(const Rows& rows, int by, double argument) {
  const auto after = std::ranges::upper_bound(rows.begin() + 1, rows.end() - 1, argument, {},
                                              [by](const auto& row) { return row[by]; });
  const auto& low = *(after - 1);
  return std::lerp(low[1 - by], (*after)[1 - by], (argument - low[by]) / ((*after)[by] - low[by]));
}

/// Pressures and diameters that both rise. A plateau, with its noise, widens by 0.05% for each
/// cmH2O.
Rows rising_diameters(const Deferred& setting) {
  Rows rows = setting.rows("Pa", "m");
  std::ranges::sort(rows);
  for (std::size_t n = 0; n < rows.size(); ++n) {
    auto& [pressure, diameter] = rows[n];
    if (!(diameter > 0)) {
      setting.reject(
          fmt::format("has a diameter of {:g} um. Each must be above 0.", 1e6 * diameter));
    }
    if (n == 0) {
      continue;
    }
    const auto [lower, narrower] = rows[n - 1];
    if (pressure == lower || diameter < 0.97 * narrower) {
      setting.reject(
          fmt::format("has {:.4g} um at {:.4g} cmH2O, and {:.4g} um at {:.4g} cmH2O. It needs one "
                      "diameter for each pressure, "
                      "which does not fall as that rises.",
                      1e6 * narrower, lower / cm_of_water, 1e6 * diameter, pressure / cm_of_water));
    }
    diameter =
        std::max(diameter, narrower * (1 + 5e-4 * std::min((pressure - lower) / cm_of_water, 5.0)));
  }
  return rows;
}

/// Below the first row the wall goes slack along an exponential, with no kink, and then resists
/// being crushed as d^-3, as in Bertram, Macaskill and Moore (2011).
double passive_pressure(const Rows& rows, double diameter) {
  const auto [first, narrowest] = rows.front();
  if (diameter >= narrowest) {
    return along_rows(rows, 1, diameter);
  }
  const double slope = (rows[1][0] - first) / (rows[1][1] - narrowest);
  const double load = std::max(first, 0.5 * cm_of_water);
  const double share = diameter / narrowest;
  return first + load * std::expm1(slope * (diameter - narrowest) / load) -
         0.2 * load * (std::pow(share, -3) - 1 - 3 * (1 - share));
}

/// The share of its plateau that muscle gives at a share of the usual diameter: Bertram, Macaskill
/// and Moore (2014).
double length_factor(double share) {
  return 1 / (1 + std::exp(-10 * (share - 0.85))) + 1 / (1 + std::exp(10 * (share - 2))) - 1;
}

/// Diameters and active tensions, from those or from end-systolic diameters against pressure.
Rows active_tensions(const Deferred& setting, const Formula& resting) {
  Rows rows;
  try {
    rows = setting.rows("m", "N/m");
  } catch (const InputError&) {
    for (const auto [pressure, diameter] : rising_diameters(setting)) {
      rows.push_back({diameter, (pressure - resting(diameter)) * diameter / 2});
    }
  }
  std::ranges::sort(rows);
  for (std::size_t n = 0; n < rows.size(); ++n) {
    const auto [diameter, tension] = rows[n];
    if (!(diameter > 0 && tension >= 0) || (n > 0 && diameter == rows[n - 1][0])) {
      setting.reject(fmt::format(
          "gives an active tension of {:.3g} N/m at {:.4g} um. It needs one for each "
          "diameter, which is not below 0: a contracted vessel is narrower than at rest.",
          tension, 1e6 * diameter));
    }
  }
  return rows;
}

}  // namespace

void WallLaw::Settings::declare(Schema& schema) {
  schema.add("passive", passive, "The passive wall's measured diameters, against the pressure.")
      .table()
      .optional();
  schema.add("pressure", pressure, "Pa", "Or the pressure that it holds at the diameter d.")
      .of({"d"})
      .optional();
  schema.add("stiffening", stiffening, "Multiplies the passive pressure at each diameter.")
      .positive()
      .optional();
  schema.add("tone", tone, "At rest it is narrower than passive by this share, at every pressure.")
      .at_least(0)
      .at_most(0.8)
      .optional();
  schema
      .add("muscle", muscle, "N/m", "The plateau of the active tension, for a measured `passive`.")
      .at_least(0)
      .optional();
  schema
      .add("active", active,
           "Or active tensions against diameter, or end-systolic diameters against pressure.")
      .table()
      .optional();
  schema
      .add("active_pressure", active_pressure, "Pa",
           "Or what the muscle adds, at an activity of 1.")
      .of({"d"})
      .optional();
}

WallLaw::WallLaw(const Settings& settings, const Setup& setup) : active(settings.active_pressure) {
  if (setup.has("passive") == setup.has("pressure")) {
    setup.reject(
        "pressure",
        "or `passive` is needed, and only one of them. Drop a key by setting it to false.");
  }
  std::string muscle;
  for (const char* setting : {"muscle", "active", "active_pressure"}) {
    if (setup.has(setting) && !muscle.empty()) {
      setup.reject(setting,
                   "and `" + muscle + "` both give the muscle. Drop one, by setting it to false.");
    }
    muscle = setup.has(setting) ? setting : muscle;
  }
  if (muscle.empty() == (setup.has("schedule") || setup.has("activity"))) {
    setup.reject(muscle.empty() ? "active_pressure" : muscle,
                 "and `schedule` go together. Give both, or neither.");
  }
  if (!muscle.empty() && muscle != "active_pressure" && !setup.has("passive")) {
    setup.reject(muscle, "needs a measured `passive`. With formulas, give `active_pressure`.");
  }

  Formula passive = settings.pressure;
  const double narrowing = 1 - settings.tone;
  if (setup.has("passive")) {
    const Rows rows = rising_diameters(settings.passive);
    passive = {[rows](double d, double, double) { return passive_pressure(rows, d); }, {"d"}};
    usual_ =
        std::clamp(along_rows(rows, 0, 5.6 * cm_of_water), rows.front()[1], 1.05 * rows.back()[1]);
    least_ = narrowing * rows.front()[1];
    most_ = narrowing * rows.back()[1] * 1.02;
    lowest_pressure_ = settings.stiffening * rows.front()[0];
    highest_pressure_ = settings.stiffening * rows.back()[0];
  }
  resting = {[passive, narrowing, factor = settings.stiffening](double d, double, double) {
               return factor * passive(d / narrowing);
             },
             passive.used};
  if (muscle == "muscle") {
    active = {[tension = settings.muscle, usual = usual_](double d, double, double) {
                return 2 * tension * length_factor(d / usual) / d;
              },
              {"d"}};
  } else if (muscle == "active") {
    // Beyond its rows, it has the usual shape.
    active = {[rows = active_tensions(settings.active, resting), usual = usual_](double d, double,
                                                                                 double) {
                const double known = std::clamp(d, rows.front()[0], rows.back()[0]);
                return 2 * along_rows(rows, 0, known) * length_factor(d / usual) /
                       length_factor(known / usual) / d;
              },
              {"d"}};
  }
}

bool WallLaw::doubts(double diameter, double held) const {
  return diameter > most_ ||
         (diameter < least_ && held < std::min(lowest_pressure_, 0.0) - cm_of_water / 2);
}

Warning WallLaw::doubt(double held, const std::string& key, const std::string& where) const {
  const bool pressed = held < lowest_pressure_;
  return Warning{"beyond_law", key,
                 fmt::format("{} the wall holds {:.3g} cmH2O, but {} was measured only from {:.3g} "
                             "to {:.3g} cmH2O. {}",
                             where, held / cm_of_water, key, lowest_pressure_ / cm_of_water,
                             highest_pressure_ / cm_of_water,
                             pressed ? "A real vessel would buckle out of round."
                                     : "Beyond that it goes on straight."),
                 "Extend its table, or keep the pressures within what was measured."};
}

}  // namespace CHYLE_SPACE
