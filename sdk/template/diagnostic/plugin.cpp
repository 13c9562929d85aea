#include <chyle/plugin.hpp>

/// The speed of the fastest fluid, and the highest that it has been.
class TopSpeed final : public chyle::Diagnostic {
public:
  struct Settings {
    double limit = INFINITY;

    void declare(chyle::Schema& schema) {
      schema.add("limit", limit, "m/s", "A faster flow gets a warning.").positive().optional();
    }
  };

  TopSpeed(Settings settings, chyle::Setup& setup)
      : limit_(settings.limit),
        key_(setup.key()),
        state_(setup.state()),
        record_(setup.keep_numbers("record", 1)) {
    setup.output().columns = {{"speed", "m/s"}};
  }

  void sample(chyle::Sample& sample) override {
    const chyle::VectorField& u = state_.velocity;
    double fastest = 0;
    for_each_cell(u.grid(), [&](const chyle::Index& at) {
      const auto at_centre = [&](int axis) {
        return (u[axis][at] + u[axis][chyle::shifted(at, axis, 1)]) / 2;
      };
      fastest = std::max(fastest, chyle::Vector::NullaryExpr(at_centre).norm());
    });
    sample.row[0] = fastest;
    record_[0] = std::max(record_[0], fastest);
    // The state keeps one warning for each code and place, with its time, and the run shows it.
    if (fastest > limit_) {
      state_.warn({.code = "over_limit",
                   .place = key_,
                   .what = "The fluid moves at " + std::to_string(fastest) + " m/s.",
                   .advice = "Weaken the forces, or raise " + key_ + ".limit.",
                   .doubts = {"*"}});
    }
  }

  void conclude(chyle::Results& results) const override {
    results.add("record", record_[0], "m/s", "Highest speed").headline = true;
  }

private:
  double limit_;
  std::string key_;
  chyle::State& state_;
  std::vector<double>& record_;  ///< In the state, so that a resumed run remembers it.
};

CHYLE_PLUGIN(registry) {
  registry.supports.axisymmetric = true;  // it sums nothing, so it needs no Grid::weight()
  registry.add<TopSpeed>("starter", "The speed of the fastest fluid.");
}
