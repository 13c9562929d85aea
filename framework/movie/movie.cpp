#include "movie/movie.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <chyle/characters.hpp>
#include <chyle/errors.hpp>

#include "files/file.hpp"
#include "files/process.hpp"
#include "files/run_summary.hpp"
#include "movie/staging.hpp"

namespace chyle {
namespace {

namespace fs = std::filesystem;

/// What ffmpeg is told of the output, before its name.
Command encoding_for(const std::string& extension) {
  if (extension == ".mp4") {  // as players and slides expect it
    return {"-vf",         "scale=out_color_matrix=bt709,format=yuv420p",
            "-colorspace", "bt709",
            "-crf",        "18",
            "-movflags",   "+faststart"};
  }
  if (extension == ".gif") {  // one palette for all frames would have them all held in memory
    return {"-vf",
            "split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1:dither=none"};
  }
  if (extension == ".png") {
    return {"-pix_fmt", "rgb24", "-start_number", "0"};
  }
  throw InputError("--out must end in .mp4 or .gif, or in .png for numbered frames.");
}

/// A folder beside the movie, in which ffmpeg works.
struct Workshop {
  fs::path path;

  explicit Workshop(const fs::path& out)
      : path(fs::absolute(out).parent_path() / fmt::format(".movie-{}", getpid())) {
    make_folder(path);
  }
  Workshop(const Workshop&) = delete;
  Workshop& operator=(const Workshop&) = delete;
  ~Workshop() {
    std::error_code ignored;
    fs::remove_all(path, ignored);
  }
};

/// Where frame `n` goes: "wake.png" gives "wake_00000.png".
fs::path frame_file(const fs::path& out, std::size_t n) {
  return out.parent_path() /
         fmt::format("{}_{:05}{}", out.stem().string(), n, out.extension().string());
}

}  // namespace

Movie make_movie(const MovieRequest& request, const FrameWatcher& watcher) {
  const fs::path out = request.out;
  const std::string extension = lower_case(out.extension().string());
  const bool stills = extension == ".png";
  const Command encoding = encoding_for(extension);
  Movie movie{.doubts = doubts_about_run(request.folder)};
  if (fs::is_directory(out)) {
    throw InputError(fmt::format("--out names a file, but {} is a folder.", request.out));
  }
  const std::vector<vtk::Entry> frames = frames_for(request);
  for (std::size_t n = 0; stills && n < frames.size(); ++n) {
    if (fs::exists(frame_file(out, n))) {
      throw InputError(
          fmt::format("{} exists, and the frames of two movies would mix. Choose another --out.",
                      frame_file(out, n).string()));
    }
  }
  const Staging staging = staging_for(request, frames);
  if (!is_on_path("ffmpeg")) {
    throw std::runtime_error(
        "A movie needs the program ffmpeg, which is not on the PATH. On Debian: sudo apt install "
        "ffmpeg. The run's report.html plays its animation without it.");
  }

  Painter painter(staging);
  const Workshop workshop(out);
  Command command{"ffmpeg",
                  "-loglevel",
                  "error",
                  "-f",
                  "rawvideo",
                  "-pix_fmt",
                  "bgr0",
                  "-video_size",
                  fmt::format("{}x{}", painter.width(), painter.height()),
                  "-framerate",
                  std::to_string(request.fps),
                  "-i",
                  "-"};
  command.insert(command.end(), encoding.begin(), encoding.end());
  std::string draft;
  for (const char letter : workshop.path.string()) {
    draft.append(stills && letter == '%' ? 2 : 1, letter);  // frames are named by a pattern
  }
  command.push_back(draft + (stills ? "/%d" : "/0") + extension);

  vtk::Image image;
  const Answer answer = feed(command, [&]() -> std::string_view {
    if (!watcher(movie.frames, frames.size())) {
      throw std::runtime_error("Interrupted, so no movie was written.");
    }
    if (movie.frames == frames.size()) {
      return {};
    }
    const vtk::Entry& frame = frames[movie.frames++];
    vtk::PolyData points;
    vtk::read_image(frame.grid, image);
    if (!frame.points.empty()) {
      vtk::read_poly_data(frame.points, points);
    }
    return painter.draw(frame.time, image, points);
  });
  if (!answer.succeeded) {
    throw std::runtime_error("ffmpeg failed, so no movie was written:\n" + answer.errors);
  }
  for (std::size_t n = 0; n < (stills ? frames.size() : 1); ++n) {
    fs::rename(workshop.path / (std::to_string(n) + extension), stills ? frame_file(out, n) : out);
  }

  const ShownField field(image, request.field);
  movie.file =
      stills ? frame_file(out, 0).string() + (frames.size() > 1 ? " and on" : "") : request.out;
  movie.width = painter.width();
  movie.height = painter.height();
  movie.colours =
      fmt::format("{} from {:g} to {:g}{}{}", field.name, staging.range[0] / field.unit_size,
                  staging.range[1] / field.unit_size, field.unit.empty() ? "" : " ", field.unit);
  return movie;
}

}  // namespace chyle
