#pragma once

#include <chyle/setup.hpp>

namespace chyle {

/// A diagnostic without memory: each of its quantities is a column, and its last value a result.
class Gauge : public Diagnostic {
public:
  void sample(Sample& sample) final { measure(sample.row); }

  void conclude(Results& results) const final {
    std::vector<double> values(quantities_.size());
    measure(values);
    for (std::size_t n = 0; n < values.size(); ++n) {
      const auto& [name, unit, label, headline] = quantities_[n];
      results.add(name, values[n], unit, label).headline = headline;
    }
  }

protected:
  struct Quantity {
    std::string name;
    std::string unit;
    std::string label;
    bool headline = false;
  };

  Gauge(Setup& setup, std::vector<Quantity> quantities)
      : model_(setup.model()), quantities_(std::move(quantities)) {
    for (const Quantity& quantity : quantities_) {
      setup.output().columns.push_back({quantity.name, quantity.unit});
    }
  }

  virtual void measure(std::span<double> values) const = 0;

  [[nodiscard]] Configuration now() const {
    return {model_.state.position, model_.state.point_velocity, model_.state.time};
  }

  const Model& model_;

private:
  std::vector<Quantity> quantities_;
};

}  // namespace chyle
