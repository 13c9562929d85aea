#pragma once

#include <chyle/plugin.hpp>

/// Each adds the types of one source file.
namespace tables {

void add_points(chyle::Registry& registry);
void add_springs(chyle::Registry& registry);
void add_beams(chyle::Registry& registry);
void add_anchors(chyle::Registry& registry);
void add_muscles(chyle::Registry& registry);
void add_pores(chyle::Registry& registry);
void add_diagnostics(chyle::Registry& registry);

}  // namespace tables
