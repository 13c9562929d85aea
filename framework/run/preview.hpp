#pragma once

#include <chyle/grid.hpp>

#include "run/run.hpp"

namespace chyle {

/// What is known of a run before it starts.
struct Preview {
  Grid grid;
  int points;
  std::size_t elements;  ///< Of its networks.
  std::size_t components;
  double end;     ///< s
  double step;    ///< s; NaN if it adapts.
  double memory;  ///< Bytes, about.
  double output;  ///< Likewise.
  Findings findings;
};

/// Checks and wires a config, and writes nothing. The listener hears its warnings.
[[nodiscard]] Preview preview(const RunRequest& request, Listener& listener);

}  // namespace chyle
