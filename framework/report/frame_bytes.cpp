#include "report/frame_bytes.hpp"

#include <libdeflate.h>

#include <algorithm>
#include <bit>
#include <cmath>

namespace chyle {
namespace {

/// Maps floats to integers of the same order, and back. Unlike floats, their extremes vectorise.
constexpr std::int32_t ordered(std::int32_t bits) { return bits ^ ((bits >> 31) & 0x7fffffff); }

}  // namespace

std::array<float, 2> range_of(std::span<const float> values) {
  std::int32_t low = INT32_MAX;
  std::int32_t high = INT32_MIN;
  for (const float value : values) {
    const std::int32_t rank = ordered(std::bit_cast<std::int32_t>(value));
    low = std::min(low, rank);
    high = std::max(high, rank);
  }
  return {std::bit_cast<float>(ordered(low)), std::bit_cast<float>(ordered(high))};
}

FrameBytes::FrameBytes()
    : compressor_(libdeflate_alloc_compressor(1), libdeflate_free_compressor) {}

std::uint8_t* FrameBytes::extend(std::size_t count) {
  raw_.resize(raw_.size() + count);
  return raw_.data() + raw_.size() - count;
}

std::array<float, 2> FrameBytes::add_coordinates(const std::vector<float>& values) {
  const std::array<float, 2> range = range_of(values);
  const double low = range[0];
  const double scale = range[1] > low ? 65535 / (range[1] - low) : 0;
  std::uint8_t* out = extend(2 * values.size());
  int last = 0;
  for (std::size_t k = 0; k < values.size(); ++k) {
    const int level = static_cast<int>((values[k] - low) * scale + 0.5);  // NOLINT: not negative
    out[k] = (level - last) & 255;
    out[values.size() + k] = ((level - last) >> 8) & 255;
    last = level;
  }
  return range;
}

PointValues FrameBytes::add_point_values(const vtk::PolyData& points,
                                         const std::vector<std::size_t>& kept) {
  PointValues added;
  const auto known = [](float value) { return std::abs(value) < 1e30F; };
  for (const auto& [name, values] : points.values) {
    known_.clear();
    for (const std::size_t k : kept) {
      if (known(values[k])) {
        known_.push_back(values[k]);
      }
    }
    const auto [low, high] = range_of(known_);
    const float reach = std::max(-low, high);
    if (known_.empty() || reach < 1e-30F) {
      continue;
    }
    const auto usual = known_.begin() + std::ssize(known_) * 98 / 100;
    std::ranges::nth_element(known_, usual, {}, [](float value) { return std::abs(value); });
    added.push_back({name, {low, high, std::abs(*usual)}});
    int last = 0;
    for (const std::size_t k : kept) {
      const float root = std::copysign(std::sqrt(std::abs(values[k]) / reach), values[k]);
      const int level = known(values[k]) ? static_cast<int>(127.5F + 127 * root) : 255;
      raw_.push_back((level - last) & 255);
      last = level;
    }
  }
  return added;
}

Spool::Blob FrameBytes::store(Spool& spool) {
  deflated_.resize(libdeflate_zlib_compress_bound(compressor_.get(), raw_.size()));
  const std::size_t size = libdeflate_zlib_compress(compressor_.get(), raw_.data(), raw_.size(),
                                                    deflated_.data(), deflated_.size());
  raw_.clear();
  return spool.add({deflated_.data(), size});
}

}  // namespace chyle
