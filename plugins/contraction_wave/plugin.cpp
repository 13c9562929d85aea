#include <chyle/plugin.hpp>

#include "wave.hpp"

CHYLE_PLUGIN(registry) {
  registry.add<chyle::Wave>("contraction_wave", "A periodic contraction that travels with a lag.");
}
