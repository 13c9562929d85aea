#pragma once

#include <chyle/points.hpp>
#include <chyle/sheet.hpp>

namespace chyle {

/// The places of a sheet's rows, in order round the outline. Airfoils are also saved with a first
/// row that counts the others, as two sides that both start at one edge, or as one side of two that
/// are alike. An outline that is not `closed` is joined only at an edge that both sides share.
[[nodiscard]] Places in_order_round_outline(Places rows, const Sheet& sheet, bool closed);

}  // namespace chyle
