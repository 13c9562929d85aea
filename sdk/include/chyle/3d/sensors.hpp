#pragma once

// The 3D part of <chyle/sensors.hpp>.

#include <Eigen/Geometry>  // for cross()
