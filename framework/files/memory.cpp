#include "files/memory.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <chyle/errors.hpp>
#include <fstream>

namespace chyle {

void require_memory(double bytes) {
  const auto require = [&](double limit, const char* name) {
    if (bytes > limit) {
      throw InputError(fmt::format(
          "This run needs about {:.0f} MB of memory, past the limit of {:.0f} MB ({}). Use fewer "
          "cells or points.",
          bytes / 1e6, limit / 1e6, name));
    }
  };
  const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    constexpr double libraries = 100e6;  // of address space, mostly never touched
    require(static_cast<double>(limit.rlim_cur) - libraries, "what ulimit -v leaves");
  }
  if (double limit = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> limit) {
    require(limit, "this container's memory");
  }
  require(static_cast<double>(sysconf(_SC_PHYS_PAGES)) * page, "this machine's memory");
}

}  // namespace chyle
