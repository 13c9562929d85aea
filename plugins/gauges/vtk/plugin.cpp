#include <chyle/plugin.hpp>

#include "curves.hpp"
#include "images.hpp"
#include "index.hpp"

namespace {

/// Writes the fields and all points, and an index that ParaView opens as a series.
class Vtk final : public chyle::Diagnostic {
public:
  struct Settings {
    double rounding = 0;
    chyle::Images::Settings images;

    void declare(chyle::Schema& schema) {
      schema
          .add("rounding", rounding,
               "Lets each value be off by this share of its array's largest, and compresses the "
               "files: 1e-4 makes them about a third of the size. Positions are not rounded.")
          .at_least(1e-6)
          .at_most(0.01)
          .optional();
      images.declare(schema);
    }
  };

  Vtk(const Settings& settings, chyle::Setup& setup)
      : model_(setup.model()),
        file_(settings.rounding),
        images_(settings.images, setup),
        index_(setup, images_.names()) {
    // Of a float's 32 bits, deflate keeps about those that rounding has left.
    const double kept = settings.rounding > 0 ? -std::log2(settings.rounding) / 36 : 1;
    setup.output().file_bytes = kept * (images_.bytes() + 48.0 * model_.points.size());
    for (const chyle::Scalar* scalar : model_.scalars) {
      file_.describe(scalar->name(), scalar->unit(), setup.notation().size_of(scalar->unit()));
    }
  }

  void sample(chyle::Sample& sample) override {
    if (sample.fields.empty()) {
      return;
    }
    const std::vector<std::string> files = index_.next_files();
    create_directories(sample.fields);
    for (std::size_t image = 0; image + 1 < files.size(); ++image) {
      images_.write(image, file_);
      file_.write(sample.fields / files[image]);
    }
    chyle::Curves(model_).write(file_);
    file_.write(sample.fields / files.back());
    index_.add(sample.fields, model_.state.time);
  }

  void mend(const std::filesystem::path& fields, double every) override {
    index_.mend(fields, every, model_.state.time);
  }

private:
  chyle::Model& model_;
  chyle::XmlFile file_;
  chyle::Images images_;
  chyle::FrameIndex index_;
};

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.supports.axisymmetric = true;
  registry.job = "Pictures, statistics and stopping";
  registry.add<Vtk>("vtk", "Fields and curves, for ParaView and the report's animation.");
}
