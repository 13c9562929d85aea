#pragma once

// No body moves in 3D.
