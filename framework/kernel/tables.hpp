#pragma once

#include <chyle/model.hpp>
#include <chyle/settings.hpp>
#include <chyle/value.hpp>
#include <cmath>

/// The keys that the kernel reads itself, one struct for each table of the config.
namespace chyle::tables {

struct Top {
  std::string title;
  std::vector<std::string> plugin_path;

  void declare(Schema& schema);
};

struct Domain {
  Vector size = Vector::Zero();
  Vector origin = Vector::Zero();
  double spacing = 0;
  Vector cells = Vector::Zero();
  double depth = 1;
  bool mirror = false;
  bool axisymmetric = false;
  bool mirror_z = false;
  PerSide<std::string> edges;
  PerSide<std::conditional_t<dimensions == 2, double, std::vector<double>>> speeds{};
  PerSide<EdgeCondition> conditions;

  void declare(Schema& schema);
  /// `table` is [domain], for the places of errors.
  [[nodiscard]] Grid grid(const SettingsTree& table) const;
};

struct Fluid : chyle::Fluid {
  std::string type = "fft_projection";
  std::string precision = "double";

  void declare(Schema& schema);
};

struct Time {
  std::string type = "midpoint";
  double step = NAN;  ///< NaN for "auto".
  double end = 0;
  double max_step = INFINITY;

  void declare(Schema& schema);
};

struct Coupling {
  std::string type = "peskin4";

  void declare(Schema& schema);
};

struct Output {
  static constexpr double most_samples = 1e8;

  double every = 0;
  bool fields = true;

  void declare(Schema& schema);
};

struct Checkpoint {
  double every = 60;

  void declare(Schema& schema);
};

/// A [table.*]. The config's own reader takes its other keys.
struct Measured {
  std::filesystem::path file;

  void declare(Schema& schema);
};

/// What every [structure.*], [schedule.*], [force.*] and the like has.
struct Named {
  std::string type;

  void declare(Schema& schema);
};

struct Diagnostic : Named {
  double every = 0;

  void declare(Schema& schema);
};

}  // namespace chyle::tables

namespace chyle {

/// Where a key of a table was written, or else the table itself.
[[nodiscard]] const Origin& origin_of(const SettingsTree& table, const std::string& key);

}  // namespace chyle
