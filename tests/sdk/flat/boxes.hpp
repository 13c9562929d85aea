#pragma once

// The boxes in which shipped_types.cpp tries each type, as changes to a periodic one.

#include <string>
#include <vector>

using Overrides = std::vector<std::string>;

const Overrides mirrored{"domain.mirror=true"};

const std::vector<Overrides> closed_boxes{
    {},
    {"fluid.precision=single"},
    mirrored,
    {"domain.cells=[21, 15]"},
    {"domain.bottom=wall", "domain.top=mirror", "domain.bottom_speed=-3 m/s"},
    {"domain.left=mirror", "domain.right=wall", "domain.right_speed=2 m/s"},
    {"domain.left=wall", "domain.right=wall", "domain.bottom=wall", "domain.top=wall",
     "domain.top_speed=1 m/s", "domain.left_speed=2 m/s"},
    {"domain.left=wall", "domain.right=wall", "domain.bottom=wall", "domain.top=wall",
     "domain.mirror=true", "fluid.precision=single"},
    {"domain.axisymmetric=true", "domain.depth=false"},
    {"domain.axisymmetric=true", "domain.depth=false", "domain.left=pressure", "domain.right=wall",
     "domain.bottom=wall", "domain.top=wall", "fluid.precision=single"}};

const std::vector<Overrides> open_boxes{
    {"domain.left=velocity", R"(domain.left_velocity=["(1 + y * t) m/s", "(y) m/s"])",
     "domain.right=pressure", "domain.right_resistance=2 Pa s/m^3",
     "domain.right_compliance=1 m^3/Pa", "domain.right_distal_resistance=3 Pa s/m^3",
     "domain.bottom=wall", "domain.top=wall"},
    {"domain.left=pressure", "domain.right=pressure", "domain.bottom=mirror", "domain.top=pressure",
     "domain.left_pressure=(t) Pa", "fluid.precision=single"}};
