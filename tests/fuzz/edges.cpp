// Any bytes as a table of edges between a few parts. A network that is accepted takes a step.
#include <chyle/testing/bench.hpp>
#include <cmath>

#include "edge_list.hpp"
#include "ends.hpp"
#include "harness.hpp"
#include "tube.hpp"
#include "valve.hpp"

void fuzz(const std::string& bytes) {
  chyle::testing::Bench bench(chyle::Grid{});
  bench.registry.add<chyle::Tube>("tube", "");
  bench.registry.add<chyle::Valve>("valve", "");
  bench.registry.add<chyle::PressureEnd>("end", "");
  bench.registry.add<chyle::Compliance>("vein", "");
  bench.registry.add<chyle::EdgeList>("edge_list", "");
  bench.add("tube", {{"resistance", 1}, {"length", 1}});
  bench.add("valve", {{"resistance", 1}});
  bench.add("end", {{"pressure", 1}, {"resistance", 1}});
  bench.add("vein", {{"compliance", 1}});
  bench.add("edge_list", {{"file", write("edges.csv", bytes).string()}});
  bench.model.connect_networks();
  (void)bench.model.circuit->advance({0, 0.1, false}, 1e-4);
}
