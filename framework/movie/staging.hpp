#pragma once

#include "movie/movie.hpp"
#include "movie/painter.hpp"

/// What a request leaves open, or says with units. Every fault is an InputError.
namespace chyle {

/// The frames from its first time to its last: at least one.
[[nodiscard]] std::vector<vtk::Entry> frames_for(const MovieRequest& request);

[[nodiscard]] Staging staging_for(const MovieRequest& request,
                                  const std::vector<vtk::Entry>& frames);

}  // namespace chyle
