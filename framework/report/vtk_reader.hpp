#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

// Reads what docs/run-folder.md describes under "Fields", not VTK at large. Damage is an
// InputError.
namespace chyle::vtk {

/// One time of a .pvd index. A part that is absent has an empty path.
struct Entry {
  double time = 0;
  std::filesystem::path grid, points;
};

struct ScalarField {
  std::string name;
  std::string unit;           ///< In which people see it.
  double unit_size = 1;       ///< In SI units.
  std::vector<float> values;  ///< In SI units.
};

struct Image {
  std::array<int, 2> cells{};
  std::array<double, 2> origin{}, spacing{};
  std::vector<float> velocity;  ///< Three components a cell, with x running fastest.
  std::vector<float> pressure, vorticity;
  std::vector<ScalarField> scalars;
};

/// Lines, vertices or polygons: the indices of their points, and where in that list each one ends.
struct Cells {
  std::vector<std::int32_t> connectivity, offsets;
};

struct PolyData {
  std::vector<float> positions;  ///< Three components a point.
  std::vector<std::int32_t> structure;
  /// What else is known at each point, by name; of a vector, its length. NaN stands for "none".
  std::map<std::string, std::vector<float>> values;
  std::map<std::string, std::vector<float>> vectors;  ///< Those vectors, three components a point.
  Cells lines, verts, polys;                          ///< Checked to lie within `positions`.
};

/// The .pvd files of a run's fields/, in the order of their names.
[[nodiscard]] std::vector<std::filesystem::path> indices_in(const std::filesystem::path& fields);

/// Visits each time in turn, and holds only one.
void read_index(const std::filesystem::path& file, const std::function<void(const Entry&)>& visit);

/// These fill in an argument, so that a series of frames shares its memory.
void read_image(const std::filesystem::path& file, Image& image);
void read_poly_data(const std::filesystem::path& file, PolyData& data);

}  // namespace chyle::vtk
