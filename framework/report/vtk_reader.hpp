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
  /// Of a 3D run, by their planes, such as "xz". `grid` is then the first.
  std::vector<std::pair<std::string, std::filesystem::path>> slices = {};
  std::filesystem::path volume = {};
  std::string plane = {};  ///< That of `grid`; empty for a flat run.

  /// With another of the slices as its `grid`, or with none if it lacks that one.
  [[nodiscard]] Entry in_plane(const std::string& wanted) const;
};

struct ScalarField {
  std::string name;
  std::string unit;           ///< In which people see it.
  double unit_size = 1;       ///< In SI units.
  std::vector<float> values;  ///< In SI units.
};

struct Image {
  std::array<int, 3> cells{};  ///< 1 across a slice, whose origin is then its place.
  std::array<double, 3> origin{}, spacing{};
  std::array<int, 3> axes{0, 1, 2};  ///< The box's axis that each of its own is.
  bool slice = false;
  std::vector<float> velocity;             ///< Three components a cell, with x running fastest.
  std::vector<float> pressure, vorticity;  ///< The last has three components in a volume.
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

/// A frame as a picture has it: a slice is turned into the plane of x and y, and the points with
/// it. Of a surface, only its cut is left.
void read_picture(const Entry& entry, Image& image, PolyData* points = nullptr);

}  // namespace chyle::vtk
