#include <chyle/circuit.hpp>
#include <chyle/plugin.hpp>

/// Several elements of one part, side by side between two nodes.
class Bundle final : public chyle::Network {
public:
  struct Settings {
    std::string part;
    std::string from;
    std::string to;
    int count = 0;

    void declare(chyle::Schema& schema) {
      schema.add("part", part, "What each is.");
      schema.add("from", from, "The node at which they start. Other networks may name it too.");
      schema.add("to", to, "That at which they end.");
      schema.add("count", count, "How many there are.").at_least(1);
    }
  };

  Bundle(Settings settings, chyle::Setup& setup)
      : s_(std::move(settings)), name_(setup.name()), origin_{setup.key()} {}

  void lay_out(chyle::Circuit& circuit) const override {
    for (int n = 1; n <= s_.count; ++n) {
      circuit.add({.name = name_ + "." + std::to_string(n),
                   .part = &circuit.part(s_.part, origin_),
                   .nodes = {circuit.node(s_.from), circuit.node(s_.to)},
                   .origin = origin_});
    }
  }

private:
  Settings s_;
  std::string name_;
  chyle::Origin origin_;
};

CHYLE_PLUGIN(registry) { registry.add<Bundle>("starter", "Elements side by side."); }
