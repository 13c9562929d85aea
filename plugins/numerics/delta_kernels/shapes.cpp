#include "shapes.hpp"

#include <cmath>

namespace chyle {
namespace {

/// Roma, Peskin and Berger (1999)
double peskin3(double r) {
  return r <= 0.5 ? (1 + std::sqrt(1 - 3 * r * r)) / 3
                  : (5 - 3 * r - std::sqrt(1 - 3 * (1 - r) * (1 - r))) / 6;
}

/// Peskin (2002)
double peskin4(double r) {
  return r <= 1 ? (3 - 2 * r + std::sqrt(1 + 4 * r - 4 * r * r)) / 8
                : (5 - 2 * r - std::sqrt(-7 + 12 * r - 4 * r * r)) / 8;
}

double peskin6(double distance) {
  const double k = peskin6_moment;
  const int cell = std::min(static_cast<int>(distance), 2);
  const double r = distance - cell;
  const double odd = (3 * k - 1) * r + r * r * r;
  const double other = (4 - 3 * k) * r - r * r * r;
  const double even = k + r * r;
  const double beta = 9.0 / 4 - 1.5 * even + (22.0 / 3 - 7 * k) * r - 7 * r * r * r / 3;
  const double gamma = (3 * (k + even) - 11) * r * r / 32 + odd * odd / 72 + other * other / 18;
  const double tail = (std::sqrt(beta * beta - 112 * gamma) - beta) / 56;
  const std::array values{2 * tail + 5.0 / 8 - even / 4, -3 * tail + 0.25 - other / 6,
                          tail - 1.0 / 16 + even / 8 - odd / 12};
  return values.at(cell);
}

/// The sum over k of (-1)^k C(width, k) max(0, width/2 - r - k)^(width - 1) / (width - 1)!
double spline(int width, double r) {
  double sum = 0;
  double coefficient = 1 / std::tgamma(width);
  for (int k = 0; k < width / 2.0 - r; ++k) {
    sum += coefficient * std::pow(width / 2.0 - r - k, width - 1);
    coefficient *= -static_cast<double>(width - k) / (k + 1);
  }
  return sum;
}

}  // namespace

Kernel kernel_of(Shape shape) {
  switch (shape) {
    case Shape::cosine:
      return cosine_kernel();
    case Shape::peskin3:
      return {3, peskin3};
    case Shape::peskin4:
      return {4, peskin4};
    case Shape::peskin6:
      return {6, peskin6};
    default:
      const int width = 2 + static_cast<int>(shape) - static_cast<int>(Shape::spline2);
      return {width, [width](double r) { return spline(width, r); }};
  }
}

}  // namespace chyle
