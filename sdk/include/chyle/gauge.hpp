#pragma once

#include <chyle/setup.hpp>

namespace CHYLE_SPACE {

/// A diagnostic that reads some quantities off the present state. Each is a column, and its last
/// value is a result. If a headline quantity swings in the second half of the run, `name_mean` and
/// `name_amplitude` take its place among the headlines.
class Gauge : public Diagnostic {
public:
  struct Quantity {
    std::string name;
    std::string unit;
    std::string label;
    bool headline = false;

    /// Itself for one line, and "name_1", "name_2" and so on for several. `line` counts from 0.
    [[nodiscard]] Quantity at_line(std::size_t line, std::size_t lines) const;
  };

  void sample(Sample& sample) override;
  void read(std::span<double> row) override;
  void conclude(Results& results) const override;

protected:
  Gauge(Setup& setup, std::vector<Quantity> quantities);

  /// Sets one value for each quantity.
  virtual void measure(std::span<double> values) const = 0;

  enum class Pressure : std::uint8_t { unread, read };

  /// A gauge that can be read after any step calls this in its constructor. Its late means and
  /// amplitudes, and statistics of it, then do not depend on how often it is sampled.
  static void follow_steps(Setup& setup, Pressure pressure = Pressure::unread);

  [[nodiscard]] const std::vector<Quantity>& quantities() const { return quantities_; }
  [[nodiscard]] Configuration now() const {
    return {model_.state.position, model_.state.point_velocity, model_.state.time};
  }

  const Model& model_;

private:
  void remember(std::span<const double> values);

  std::string name_;
  std::vector<Quantity> quantities_;
  std::vector<double>& times_;                ///< Of the recent samples,
  std::vector<std::vector<double>*> recent_;  ///< and their values: null but for a headline.
};

}  // namespace CHYLE_SPACE
