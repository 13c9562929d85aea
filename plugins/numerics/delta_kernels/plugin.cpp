#include <chyle/plugin.hpp>
#include <chyle/tuning.hpp>

#include "shapes.hpp"

namespace {

using chyle::Shape;

class DeltaKernel : public chyle::Coupling {
public:
  using Settings = chyle::Tuning;

  [[nodiscard]] std::unique_ptr<chyle::Markers> make_markers(int capacity) const final {
    auto flat = tuned_
                    ? tuned_markers(model_, along_, across_, capacity)
                    : plain_markers(model_.grid, kernel_of(along_), kernel_of(across_), capacity);
    const auto spline = along_ != across_ ? std::optional(kernel_of(along_)) : std::nullopt;
    return round_markers(model_.grid, model_.team, std::move(flat), capacity, {spline, tuned_});
  }

protected:
  DeltaKernel(Settings settings, chyle::Setup& setup, Shape along, Shape across)
      : model_(setup.model()), tuned_(settings.tuned), along_(along), across_(across) {}

private:
  chyle::Model& model_;
  bool tuned_;
  Shape along_;
  Shape across_;
};

template <Shape shape>
struct Isotropic final : DeltaKernel {
  Isotropic(Settings settings, chyle::Setup& setup) : DeltaKernel(settings, setup, shape, shape) {}
};

/// The derivative of a B-spline is the difference of two of one degree less. So a velocity that is
/// free of divergence on the grid is so between its nodes too, and a closed curve keeps its area
/// (Gruninger and Griffith, arXiv:2408.08280).
struct Composite final : DeltaKernel {
  struct Settings : DeltaKernel::Settings {
    int degree = 3;

    void declare(chyle::Schema& schema) {
      schema.add("degree", degree, "Along each velocity component; across it, one less.")
          .at_least(2)
          .at_most(5)
          .optional();
      DeltaKernel::Settings::declare(schema);
    }
  };

  Composite(Settings settings, chyle::Setup& setup)
      : DeltaKernel(settings, setup, spline(settings.degree), spline(settings.degree - 1)) {}

  static Shape spline(int degree) {
    return static_cast<Shape>(static_cast<int>(Shape::spline2) + degree - 1);
  }
};

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.supports.axisymmetric = true;
  registry.job = "Kernels";
  registry.add<Isotropic<Shape::cosine>>("cosine", "The 4-point cosine kernel.");
  registry.add<Isotropic<Shape::peskin3>>("peskin3",
                                          "The 3-point kernel of Roma, Peskin and Berger.");
  registry.add<Isotropic<Shape::peskin4>>("peskin4", "Peskin's 4-point kernel.");
  registry.add<Isotropic<Shape::peskin6>>("peskin6",
                                          "The smooth 6-point kernel of Bao, Kaye and Peskin.");
  registry
      .add<Composite>("composite_spline", "Composite B-splines, through which a wall hardly leaks.")
      .preferred = "where a closed wall must keep its volume";
}
