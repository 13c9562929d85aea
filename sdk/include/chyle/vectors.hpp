#pragma once

#include <Eigen/Core>

namespace chyle {

using Vector = Eigen::Vector2d;

/// One vector for each point: `col(k)` is point k's. All x lie together, then all y.
using Vectors = Eigen::Matrix<double, 2, Eigen::Dynamic, Eigen::RowMajor>;

}  // namespace chyle
