#pragma once

#include "import/case.hpp"

namespace chyle {

/// Where a case's tables start to count points, and how that is known.
struct Counting {
  int first;
  std::string reason;
};

/// IB2d counts from 1 in MATLAB and from 0 in Python, and its files do not say which. Throws an
/// InputError if they do not show it either.
[[nodiscard]] Counting infer_counting(const Case::Body& body, const Case::Pair& box,
                                      const std::filesystem::path& folder);

}  // namespace chyle
