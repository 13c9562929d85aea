#include <chyle/cycles.hpp>
#include <chyle/plugin.hpp>
#include <numeric>

namespace {

/// Watches another diagnostic's result from cycle to cycle.
class SteadyCycle final : public chyle::Diagnostic {
public:
  struct Settings {
    std::string result;
    double tolerance = 0.01;
    bool stop = true;
    int min_cycles = 2;
    int max_cycles = 0;
    chyle::BeatSettings cycle;

    void declare(chyle::Schema& schema) {
      schema.add("result", result,
                 "A number that an earlier diagnostic gives for each cycle, such as pump.cmfr.");
      schema.add("tolerance", tolerance, "The relative change that counts as none.")
          .positive()
          .optional();
      schema.add("stop", stop, "Whether to finish the run once it is steady.").optional();
      schema.add("min_cycles", min_cycles, "It never stops sooner.").at_least(2).optional();
      schema.add("max_cycles", max_cycles, "It stops here, steady or not. time.end holds too.")
          .at_least(2)
          .optional();
      cycle.declare(schema);
    }
  };

  SteadyCycle(Settings settings, chyle::Setup& setup)
      : settings_(std::move(settings)),
        state_(setup.state()),
        history_(setup.keep_numbers("history")),
        cycles_(setup, settings_.cycle, 1) {
    const std::size_t dot = settings_.result.find('.');
    if (dot == std::string::npos) {
      setup.reject("result", "needs a diagnostic and one of its results, such as \"pump.cmfr\".");
    }
    if (!cycles_.active()) {
      setup.reject("schedule", "or `period` is needed.");
    }
    try {
      watched_ = &setup.model()
                      .find(chyle::Kind::diagnostic, settings_.result.substr(0, dot))
                      .as<Diagnostic>();
    } catch (const chyle::InputError& error) {
      setup.reject("result", error.what());
    }
    setup.output().may_stop = settings_.stop || settings_.max_cycles > 0;
    name_ = settings_.result.substr(dot + 1);
  }

  void sample(chyle::Sample& sample) override {
    cycles_.add(std::array{0.0});
    if (ended() <= std::ssize(history_)) {
      return;
    }
    const std::size_t known = history_.size();
    if (const auto found = find(); found) {
      history_ = found->values;
    }
    const int cycles = static_cast<int>(history_.size());
    const bool steady = cycles >= settings_.min_cycles && repeat() > 0;
    const bool at_limit = settings_.max_cycles > 0 && cycles >= settings_.max_cycles;
    sample.stop = history_.size() > known && ((settings_.stop && steady) || at_limit);
  }

  void conclude(chyle::Results& results) const override {
    if (history_.empty()) {
      return;
    }
    const int every = repeat();
    results.add("cycles", static_cast<double>(history_.size()), "", "Whole cycles");
    results.add("repeats_every", every, "", "Steady state").text =
        every == 0   ? "not steady"
        : every == 1 ? "steady"
                     : "repeats every " + std::to_string(every) + " cycles";
    const auto last = std::span(history_).last(std::max(every, 1));
    results.add("mean", std::reduce(last.begin(), last.end()) / static_cast<double>(last.size()),
                find().value().unit, "Mean of " + settings_.result + " over one repeat");
  }

private:
  /// The whole cycles so far. Those of a clock follow from the time, in a resumed run too.
  [[nodiscard]] int ended() const {
    return cycles_.period() > 0 ? static_cast<int>(state_.time / cycles_.period() + 1e-9)
                                : cycles_.count();
  }

  [[nodiscard]] std::optional<chyle::Result> find() const {
    chyle::Results results;
    watched_->conclude(results);
    std::vector<std::string> names;
    for (const chyle::Result& result : results.all()) {
      if (result.name.ends_with("_cycles") && result.shape.size() == 1) {
        names.push_back(result.name.substr(0, result.name.rfind('_')));
        if (names.back() == name_) {
          return result;
        }
      }
    }
    if (names.empty() && ended() < 2) {
      return std::nullopt;  // its own sample may be still to come
    }
    throw std::runtime_error("steady_cycle finds no number for each cycle named " +
                             settings_.result + "." + chyle::suggestion(name_, names));
  }

  /// After how many cycles the result comes again: 1, 2 or 4, or 0 if it does not.
  [[nodiscard]] int repeat() const {
    const auto same = [&](double now, double before) {
      return std::abs(now - before) <= settings_.tolerance * std::abs(before);
    };
    for (const int every : {1, 2, 4}) {
      if (std::ssize(history_) >= 2L * every &&
          std::equal(history_.rbegin(), history_.rbegin() + every, history_.rbegin() + every,
                     same)) {
        return every;
      }
    }
    return 0;
  }

  Settings settings_;
  const chyle::State& state_;
  std::vector<double>& history_;
  chyle::Cycles cycles_;
  const Diagnostic* watched_ = nullptr;
  std::string name_;
};

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.supports = {.axisymmetric = true, .no_grid = true};
  registry.job = "Pictures, statistics and stopping";
  registry.add<SteadyCycle>("steady_cycle",
                            "Finds when a result repeats, and can stop the run there.");
}
