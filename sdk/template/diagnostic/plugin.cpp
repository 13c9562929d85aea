#include <chyle/plugin.hpp>

/// The speed of the fastest fluid, and the highest that it has been.
class TopSpeed final : public chyle::Diagnostic {
public:
  using Settings = chyle::NoSettings;

  TopSpeed(Settings /*none*/, chyle::Setup& setup)
      : state_(setup.state()), record_(setup.keep_numbers("record", 1)) {
    setup.output().columns = {{"speed", "m/s"}};
  }

  void sample(chyle::Sample& sample) override {
    const chyle::Field& u = state_.velocity.x;
    const chyle::Field& v = state_.velocity.y;
    double fastest = 0;
    for_each_cell(u.grid(), [&](int i, int j) {
      fastest = std::max(fastest, std::hypot(u(i, j) + u(i + 1, j), v(i, j) + v(i, j + 1)) / 2);
    });
    sample.row[0] = fastest;
    record_[0] = std::max(record_[0], fastest);
  }

  void conclude(chyle::Results& results) const override {
    results.add("record", record_[0], "m/s", "Highest speed").headline = true;
  }

private:
  const chyle::State& state_;
  std::vector<double>& record_;  ///< In the state, so that a resumed run remembers it.
};

CHYLE_PLUGIN(registry) { registry.add<TopSpeed>("starter", "The speed of the fastest fluid."); }
