#pragma once

// The boxes in which shipped_types.cpp tries each type, as changes to a periodic one.

#include <string>
#include <vector>

using Overrides = std::vector<std::string>;

const Overrides mirrored{"domain.mirror=true", "domain.mirror_z=true"};

const std::vector<Overrides> closed_boxes{
    {"fluid.precision=single"},
    mirrored,
    {"domain.cells=[17, 11, 9]", "domain.back=wall", "domain.front=mirror",
     R"(domain.back_speed=["1 m/s", "-2 m/s", 0])"},
    {"domain.left=wall", "domain.right=wall", "domain.bottom=wall", "domain.top=wall",
     "domain.back=wall", "domain.front=wall", "domain.mirror_z=true"}};

const std::vector<Overrides> open_boxes{
    {"domain.left=velocity", R"(domain.left_velocity=["(1 + y * t) m/s", "(z) m/s", "(y) m/s"])",
     "domain.right=pressure", "domain.right_resistance=2 Pa s/m^3",
     "domain.right_compliance=1 m^3/Pa", "domain.right_distal_resistance=3 Pa s/m^3",
     "domain.bottom=wall", "domain.top=wall"},
    {"domain.left=pressure", "domain.right=pressure", "domain.back=mirror", "domain.front=pressure",
     "domain.left_pressure=(t) Pa", "fluid.precision=single"}};
