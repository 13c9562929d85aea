#pragma once

#include <chyle/scalar.hpp>

namespace chyle {

/// The index of the time among the variables of a local_relation().
inline constexpr std::size_t time_variable = first_scalar - 1;

/// The same for a scalar.
[[nodiscard]] inline std::size_t variable_of(const Model& model, const Scalar& scalar) {
  return first_scalar + (std::ranges::find(model.scalars, &scalar) - model.scalars.begin());
}

}  // namespace chyle
