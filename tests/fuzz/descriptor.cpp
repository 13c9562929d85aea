// Any bytes as a plugin's library. Nothing of it is loaded.
#include "kernel/descriptor.hpp"

#include "harness.hpp"

void fuzz(const std::string& bytes) { chyle::check_descriptor(write("plugin.so", bytes)); }
