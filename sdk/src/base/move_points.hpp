#pragma once

namespace chyle {

/// to = from + length * rate, for `count` numbers. `to` may be `from`.
void move_points(const double* from, double length, const double* rate, double* to, int count);

}  // namespace chyle
