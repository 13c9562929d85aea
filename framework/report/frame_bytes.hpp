#pragma once

#include <memory>
#include <span>

#include "report/spool.hpp"
#include "report/vtk_reader.hpp"

struct libdeflate_compressor;

namespace chyle {

/// The least and the greatest value. A NaN or an infinity shows in one of them.
[[nodiscard]] std::array<float, 2> range_of(std::span<const float> values);

/// The arrays of values at the points that are not all zero. Each has its least and its greatest
/// value, and the magnitude that 98% of its values stay within.
using PointValues = std::vector<std::pair<std::string, std::array<float, 3>>>;

/// The bytes of one frame for a page. Every value is stored as its difference from the one before.
class FrameBytes {
public:
  FrameBytes();

  /// Returns where the caller may write so many more.
  [[nodiscard]] std::uint8_t* extend(std::size_t count);

  /// In 16 bits over their range, which it returns: the low bytes, and then the high ones.
  std::array<float, 2> add_coordinates(const std::vector<float>& values);

  /// A byte for each of the `kept` points, by the signed root, where 255 stands for "none".
  PointValues add_point_values(const vtk::PolyData& points, const std::vector<std::size_t>& kept);

  /// Deflates them, and starts anew.
  Spool::Blob store(Spool& spool);

private:
  std::vector<std::uint8_t> raw_;
  std::vector<float> known_;
  std::string deflated_;
  std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor_;
};

}  // namespace chyle
