#pragma once

#include <chyle/testing/checks.hpp>
#include <random>

namespace CHYLE_SPACE::testing {

/// One check under way: its random inputs and its findings. It puts the state back at its end.
class Trial {
public:
  explicit Trial(Model& model);
  ~Trial() { roll_back(); }
  Trial(const Trial&) = delete;
  Trial& operator=(const Trial&) = delete;

  void roll_back() { model_.state.restore(saved_); }

  /// Each number is between -1 and 1.
  double noise();
  Vectors noise(int count);
  /// It is zero but on the free faces.
  VectorField noise_field(double size);
  /// For the open sides: flows that balance, pressures, and resistances that matter.
  std::vector<EdgeValues> noise_edges(double speed, double pressure);

  void expect(bool holds, const std::string& fault);
  /// The error must be at most `tolerance * scale`.
  void expect_small(double error, double scale, double tolerance, const std::string& fault);

  const double cell;       ///< m: the shorter side.
  const double rounding;   ///< A generous bound on the relative rounding errors of fields.
  const double diffusion;  ///< s: the time in which momentum diffuses across a cell.
  Faults faults;

private:
  Model& model_;
  State saved_;
  std::mt19937_64 random_{2021};
};

/// The largest |value(index)| of the cells, and `margin` layers of ghosts; NaN if any is.
[[nodiscard]] double largest(const Grid& grid, const std::function<double(const Index&)>& value,
                             int margin = 0);
[[nodiscard]] double largest(const Field& field);
[[nodiscard]] double largest(const VectorField& field, int margin = 0);
/// a - factor b, ghosts too, in full precision.
[[nodiscard]] VectorField difference(const VectorField& a, const VectorField& b, double factor = 1);
[[nodiscard]] double largest_difference(const VectorField& a, const VectorField& b, int margin = 0);

/// Over the area of the whole box, with Grid::weight().
[[nodiscard]] double integral(const Field& field);
[[nodiscard]] Vector integral(const VectorField& field);

}  // namespace CHYLE_SPACE::testing
