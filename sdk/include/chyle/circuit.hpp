#pragma once

#include <chyle/model.hpp>
#include <chyle/network.hpp>
#include <unordered_map>

namespace CHYLE_SPACE {

class CircuitSolver;

/// All of a model's networks as one graph, with their pressures, flows and volumes.
class Circuit final : public Component {
public:
  static constexpr int most_elements = 1'000'000;

  struct Node {
    std::string name;
    double height = NAN;  ///< m. NaN until it is given, and 0 if it never is.
    int depth = 0;        ///< Elements from the nearest inlet.
    double distance = 0;  ///< m, likewise.
  };

  /// Where a node meets the resolved flow: at one of Model::ports, or else at a pressure edge.
  struct Link {
    int port = -1;
    BoxSide side{};
    int node = 0;
  };

  explicit Circuit(Model& model);
  ~Circuit() override;

  // For Network::lay_out(). Each throws an InputError at the origin.

  /// The node of that name, which is made if it is new.
  [[nodiscard]] int node(const std::string& name);
  void set_height(int node, double height, const Origin& origin);
  [[nodiscard]] const Member& part(const std::string& name, const Origin& origin) const;
  void add(Element element);

  // For gauges, once the sources exist. Elements are numbered as in elements().

  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  [[nodiscard]] const std::vector<Element>& elements() const { return elements_; }
  /// The element of that name, or else all of that part. An InputError suggests the nearest name.
  [[nodiscard]] std::vector<int> named(const std::string& name) const;

  [[nodiscard]] double flow(int element) const;      ///< m^3/s: the mean of its two ends'.
  [[nodiscard]] double passed(int element) const;    ///< m^3, since the start.
  [[nodiscard]] double pressure(int element) const;  ///< Pa
  [[nodiscard]] double diameter(int element) const;  ///< m, or NaN.
  [[nodiscard]] double volume(int element) const;    ///< m^3, or NaN.
  /// m^3: what the elements with two ends have gained, and what has entered by ends and links.
  [[nodiscard]] std::array<double, 2> gained_and_entered() const;

  /// For the stepper of a model with no grid. Returns the step's error over the tolerance, which is
  /// infinite if it failed.
  double advance(const Step& step, double tolerance);

  // What the model itself calls.

  void lay_out(const Member& network);
  void link(const std::string& key, const std::string& node, Link link);
  void finish();
  void evolve(double length) override;
  [[nodiscard]] double step_limit() const override;
  [[nodiscard]] const std::vector<Link>& links() const { return links_; }
  [[nodiscard]] CircuitSolver& solver() const { return *solver_; }

private:
  void require_whole() const;
  void find_distances();

  Model& model_;
  std::vector<Node> nodes_;
  std::vector<Element> elements_;
  std::vector<Link> links_;
  std::vector<std::size_t> ends_of_networks_;  ///< In `elements_`.
  std::unordered_map<std::string, int> node_numbers_;
  std::unordered_map<std::string, int> element_numbers_;
  std::unique_ptr<CircuitSolver> solver_;
};

/// The model's circuit, or an InputError at `setting`.
[[nodiscard]] const Circuit& circuit_of(const Setup& setup, const std::string& setting);

/// The elements that a setting's names stand for, likewise.
[[nodiscard]] std::vector<int> elements_named(const Setup& setup, const std::string& setting,
                                              const std::vector<std::string>& names);

}  // namespace CHYLE_SPACE
