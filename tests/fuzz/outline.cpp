// Any bytes as a traced outline.
#include "config/config.hpp"
#include "harness.hpp"
#include "tracing.hpp"

void fuzz(const std::string& bytes) {
  const double unit = bytes.size() % 2 == 0 ? 0 : 1e-3;
  for (const chyle::Vector& place :
       chyle::read_tracing(write("a.csv", bytes), {}, unit, chyle::notation())) {
    require([&] { return place.allFinite(); });
  }
}
