#include <chyle/plugin.hpp>
#include <chyle/scalar.hpp>

#include "curves.hpp"
#include "index.hpp"
#include "xml_file.hpp"

namespace {

/// Writes the whole box and all points, and an index that ParaView opens as a series.
class Vtk final : public chyle::Diagnostic {
public:
  struct Settings {
    double rounding = 0;

    void declare(chyle::Schema& schema) {
      schema
          .add("rounding", rounding,
               "Lets each value be off by this share of its array's largest, and compresses the "
               "files: 1e-4 makes them about a third of the size. Positions are not rounded.")
          .at_least(1e-6)
          .at_most(0.01)
          .optional();
    }
  };

  Vtk(Settings settings, chyle::Setup& setup)
      : rounding_(settings.rounding), model_(setup.model()), index_(setup), file_(rounding_ > 0) {
    // Of a float's 32 bits, deflate keeps about those that rounding has left.
    const double kept = rounding_ > 0 ? -std::log2(rounding_) / 36 : 1;
    const double cells = static_cast<double>(model_.grid.cells()) * model_.grid.copies();
    setup.output().file_bytes =
        kept * ((20 + 4 * static_cast<double>(model_.scalars.size())) * cells +
                48.0 * model_.points.size());
    for (const chyle::Scalar* scalar : model_.scalars) {
      scalar_tags_.push_back(fmt::format(R"( ShownIn="{}" UnitSize="{}")", scalar->unit(),
                                         setup.notation().size_of(scalar->unit())));
    }
  }

  void sample(chyle::Sample& sample) override {
    if (sample.fields.empty()) {
      return;
    }
    const auto [grid, points] = index_.next_files();
    create_directories(sample.fields);
    write_grid(sample.fields / grid);
    chyle::Curves(model_).write(file_, rounding_);
    file_.write(sample.fields / points);
    index_.add(sample.fields, model_.state.time);
  }

  void mend(const std::filesystem::path& fields, double every) override {
    index_.mend(fields, every, model_.state.time);
  }

private:
  void write_rounded(const std::string& name, std::vector<float>& values, int components = 1) {
    chyle::round_off(values, rounding_);
    file_.array(name, values, components);
  }

  void write_scalar(const chyle::Scalar& scalar, const std::string& tag) {
    const chyle::Grid& grid = model_.grid;
    scalar_.clear();
    for (int j = 0; j < grid.y.cells * grid.copies(); ++j) {
      for (int i = 0; i < grid.x.cells; ++i) {
        scalar_.push_back(static_cast<float>(scalar.values().unfolded(i, j)));
      }
    }
    // Its range sets the rounding, since a temperature varies by little of its size.
    const auto [low, high] = std::ranges::minmax(scalar_);
    const double share = (high - low) / std::max({-low, high, 1e-30F});
    chyle::round_off(scalar_, rounding_ * share > 1e-6 ? rounding_ * std::min(share, 1.0) : 0);
    file_.array(scalar.name(), scalar_, 1, tag);
  }

  template <class Real>
  void gather() {
    const chyle::Grid& grid = model_.grid;
    const auto u = model_.state.velocity.x.view<Real>();
    const auto v = model_.state.velocity.y.view<Real>();
    const auto p = model_.state.pressure.view<Real>();
    const auto across_x = static_cast<Real>(0.25 / grid.x.spacing);
    const auto across_y = static_cast<Real>(0.25 / grid.y.spacing);
    const std::size_t columns = grid.x.cells;
    const auto gather_cell = [&](int i, int j) {
      const Real curl = across_x * (v(i + 1, j) + v(i + 1, j + 1) - v(i - 1, j) - v(i - 1, j + 1)) -
                        across_y * (u(i, j + 1) + u(i + 1, j + 1) - u(i, j - 1) - u(i + 1, j - 1));
      for (int copy = 0; copy < grid.copies(); ++copy) {
        const std::size_t cell = i + columns * (copy == 0 ? j : 2 * grid.y.cells - 1 - j);
        const Real sign = copy == 0 ? 1 : -1;
        velocity_[3 * cell] = static_cast<float>((u(i, j) + u(i + 1, j)) / 2);
        velocity_[3 * cell + 1] = static_cast<float>(sign * (v(i, j) + v(i, j + 1)) / 2);
        pressure_[cell] = static_cast<float>(p(i, j));
        vorticity_[cell] = static_cast<float>(sign * curl);
      }
    };
    model_.team.split(grid.x.cells, [&](chyle::Range share) {
      for (int i = share.begin; i < share.end; ++i) {
        for (int j = 0; j < grid.y.cells; ++j) {
          gather_cell(i, j);
        }
      }
    });
  }

  void write_grid(const std::filesystem::path& path) {
    const chyle::Grid& grid = model_.grid;
    pressure_.resize(grid.cells() * grid.copies());
    vorticity_.resize(pressure_.size());
    velocity_.resize(3 * pressure_.size());
    in_precision(grid.precision, [&]<class Real>(Real) { gather<Real>(); });

    const std::string extent =
        fmt::format("0 {} 0 {} 0 0", grid.x.cells, grid.y.cells * grid.copies());
    file_.begin("ImageData");
    file_.line(fmt::format(R"(<ImageData WholeExtent="{}" Origin="{} {} 0" Spacing="{} {} {}">)",
                           extent, grid.x.origin, grid.y.origin, grid.x.spacing, grid.y.spacing,
                           grid.x.spacing));
    file_.line(fmt::format(
        "<Piece Extent=\"{}\">\n<CellData Scalars=\"pressure\" Vectors=\"velocity\">", extent));
    write_rounded("velocity", velocity_, 3);
    write_rounded("pressure", pressure_);
    write_rounded("vorticity", vorticity_);
    for (std::size_t n = 0; n < model_.scalars.size(); ++n) {
      write_scalar(*model_.scalars[n], scalar_tags_[n]);
    }
    file_.line("</CellData>\n</Piece>\n</ImageData>");
    file_.write(path);
  }

  double rounding_;
  chyle::Model& model_;
  chyle::Index index_;
  chyle::XmlFile file_;
  std::vector<float> velocity_;
  std::vector<float> pressure_;
  std::vector<float> vorticity_;
  std::vector<float> scalar_;
  std::vector<std::string> scalar_tags_;  ///< The unit in which each is shown.
};

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.supports.axisymmetric = true;
  registry.job = "Pictures, statistics and stopping";
  registry.add<Vtk>("vtk", "Fields and curves, for ParaView and the report's animation.");
}
