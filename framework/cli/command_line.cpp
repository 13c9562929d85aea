#include "cli/command_line.hpp"

#include <unistd.h>

#include <CLI/CLI.hpp>
#include <chyle/errors.hpp>
#include <chyle/paths.hpp>
#include <cstring>
#include <iostream>

#include "cli/commands.hpp"
#include "files/host.hpp"
#include "run/plugins.hpp"

namespace {

/// A shell leaves the ~ in --out=~/a, and in quotes.
template <class Target>
CLI::Option* add_path(CLI::App& command, const char* name, Target& target, const char* help) {
  return command.add_option(name, target, help)->transform([](const std::string& text) {
    return chyle::typed_path(text).string();
  });
}

void add_plugin_path(CLI::App& command, std::vector<std::string>& paths) {
  add_path(command, "--plugin-path", paths,
           "Search this folder for plugins first, or load this .py file")
      ->type_name("DIR")
      ->allow_extra_args(false);
}

void add_wiring_options(CLI::App& command, chyle::RunOptions& options) {
  command
      .add_option("--set", options.overrides,
                  "Change a parameter or any key, such as \"time.end=5 s\"")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  add_plugin_path(command, options.plugin_paths);
  command.add_flag("--strict", options.strict, "Fail at the first warning");
}

void add_sweep_options(CLI::App& command, chyle::SweepOptions& options) {
  auto* jobs = command.add_option("--jobs", options.jobs, "Runs at a time; by default one a core");
  jobs->type_name("N")->check(CLI::Range(1, 4096));
  command.add_flag("--slurm", options.slurm, "Submit a Slurm job array, and wait")->excludes(jobs);
  add_wiring_options(command, options);
}

void add_import(CLI::App& app, chyle::ImportOptions& options, int& status) {
  auto* command = app.add_subcommand("import", "Make a config of an IB2d or IBAMR case");
  add_path(*command, "FOLDER", options.folder, "The case, or its input file")->required();
  add_path(*command, "--out", options.out, "The new config; its tables go beside it")
      ->type_name("CONFIG")
      ->required();
  command->add_option("--first-index", options.first_index, "1 from MATLAB, 0 from Python")
      ->check(CLI::Range(0, 1));
  command->add_flag("--skip-unsupported", options.skip_unsupported, "Leave out what cannot run");
  command->add_option("--refine", options.refine, "Multiplies cells and points; keeps the material")
      ->check(CLI::Range(1, 64));
  auto* flow = command->add_option_group("Flow", "In place of the input file's");
  flow->add_option("--density", options.density, "In SI units, or with a unit")->type_name("RHO");
  flow->add_option("--viscosity", options.viscosity, "Dynamic; likewise")->type_name("MU");
  flow->add_option("--step", options.step, "The time step; likewise")->type_name("DT");
  flow->add_option("--end", options.end, "When the run ends; likewise")->type_name("T");
  for (const auto& [flag, pair, help] :
       {std::tuple{"--size", &options.size, "The box's length and height; likewise"},
        {"--origin", &options.origin, "Its lower left corner; likewise"},
        {"--cells", &options.cells, "How many lie along x and along y"}}) {
    flow->add_option(flag, *pair, help)->expected(2)->delimiter(',')->option_text("X,Y");
  }
  command->callback([&] { status = chyle::import_command(options); });
}

void add_movie(CLI::App& app, chyle::MovieRequest& request, int& status) {
  auto* command = app.add_subcommand("movie", "Make a movie of a run's fields, through ffmpeg");
  add_path(*command, "DIR", request.folder, "A run folder")->required();
  add_path(*command, "--out", request.out, "An .mp4 or .gif, or a .png for numbered frames")
      ->type_name("FILE")
      ->required();
  for (const auto& [flag, text, form, help] :
       {std::tuple{"--field", &request.field, "NAME",
                   "speed (the default), u, v, w, pressure, vorticity or a scalar"},
        {"--range", &request.range, "LOW,HIGH", "Of the colour bar; in SI units, or with units"},
        {"--view", &request.view, "X0,X1,Y0,Y1", "The part of the box to show; likewise"},
        {"--from", &request.from, "T", "The first time; likewise"},
        {"--to", &request.to, "T", "The last time; likewise"},
        {"--diagnostic", &request.diagnostic, "NAME", "Whose fields, if several kept some"},
        {"--slice", &request.slice, "PLANE", "Of a 3D run: xy, xz or yz; by default its first"},
        {"--side", &request.side, "TURN,TILT", "Shows a 3D run shaded, from there; in degrees"},
        {"--cut", &request.cut, "AXIS", "With --side: leaves out the near half along x, y or z"},
        {"--surfaces", &request.surfaces, "NAME",
         "With --side: colours them by tension, shear_inside or the like"}}) {
    command->add_option(flag, *text, help)->type_name(form);
  }
  command->add_option("--fps", request.fps, "Frames a second; by default 20")
      ->type_name("N")
      ->check(CLI::Range(1, 120));
  command->add_option("--width", request.width, "In pixels; by default the longer side is 1280")
      ->type_name("N")
      ->check(CLI::Range(240, 4096));
  command->add_flag("--see-through", request.see_through, "With --side: makes surfaces so");
  command->add_flag("--arrows", request.arrows, "Show the flow's direction too");
  command->callback([&] { status = chyle::movie_command(request); });
}

/// Lets a command that takes no config be for 3D.
void add_3d_flag(CLI::App& command, const char* help) {
  command.add_flag_callback(
      "--3d",
      [] {
        if (chyle::dimensions == 2) {
          throw chyle::ThreeDimensional();
        }
      },
      help);
}

/// Becomes the 3D program, with the same arguments. A build tree may have to build that first.
[[noreturn]] void hand_over(int argc, const char* const* argv) {
  const std::filesystem::path programs = chyle::host().prefix / "bin";
  for (const char* name : {"chyle-3d", "build-3d"}) {
    if (const std::string program = programs / name; std::filesystem::exists(program)) {
      std::vector<const char*> words(argv, argv + argc);
      words.front() = program.c_str();
      words.push_back(nullptr);
      std::fflush(nullptr);
      execv(program.c_str(), const_cast<char* const*>(words.data()));
      throw std::runtime_error("Cannot start " + program + ": " + std::strerror(errno) + ".");
    }
  }
  throw std::runtime_error("This install is not whole: " + (programs / "chyle-3d").string() +
                           ", which runs 3D configs, is missing.");
}

int dispatch(int argc, const char* const* argv) {
  CLI::App app("Chyle: elastic structures in viscous fluid, by the immersed boundary method.",
               "chyle");
  app.set_version_flag("--version", "chyle " CHYLE_VERSION);
  app.footer("Exit status: 0 done, 1 the run failed or was interrupted, 2 bad input.");
  app.require_subcommand(0, 1);
  int status = 0;
  chyle::RunOptions options;

  auto* run = app.add_subcommand("run", "Run a config, and write a run folder");
  add_path(*run, "CONFIG", options.input, "A TOML file")->required();
  add_path(*run, "--out", options.out, "The run folder; by default a new one under runs/")
      ->type_name("DIR");
  add_wiring_options(*run, options);
  run->add_option("--threads", options.threads, "Use up to this many; small grids use fewer")
      ->type_name("N")
      ->check(CLI::Range(1, 1024));
  run->callback([&] {
    chyle::refuse_study(options.input);
    status = chyle::run_command(options, false);
  });

  auto* check = app.add_subcommand(
      "check", "Check and wire a config, or each run of a study, and run nothing");
  add_path(*check, "CONFIG", options.input, "A TOML file: a config, or a study")->required();
  add_wiring_options(*check, options);
  check->callback([&] {
    status = chyle::names_study(options.input) ? chyle::check_study_command(options)
                                               : chyle::check_command(options);
  });

  auto* resume =
      app.add_subcommand("resume", "Go on with a run, or extend one by --set time.end=...");
  add_path(*resume, "DIR", options.input, "A run folder")->required();
  add_wiring_options(*resume, options);
  resume->callback([&] { status = chyle::run_command(options, true); });

  std::vector<std::string> folders;
  auto* report = app.add_subcommand("report", "Make a report again, or compare runs side by side");
  add_path(*report, "DIR", folders, "Run folders, or one study's folder")->required();
  add_path(*report, "--out", options.out, "By default DIR/report.html")->type_name("FILE");
  report->callback([&] { status = chyle::report_command(folders, options.out); });

  chyle::MovieRequest movie;
  add_movie(app, movie, status);

  chyle::SweepOptions study;
  auto* sweep = app.add_subcommand("sweep", "Run what is missing of a study, and collect it");
  add_path(*sweep, "STUDY", study.input, "A TOML file: a config, and what to vary")->required();
  add_path(*sweep, "--out", study.out, "The study's folder; by default runs/STUDY")
      ->type_name("DIR");
  add_sweep_options(*sweep, study);
  sweep->callback([&] { status = chyle::sweep_command(study); });

  int levels = 3;
  std::optional<int> coarser;
  auto* converge = app.add_subcommand(
      "converge", "Give each result's error from several grids, or a second opinion on it");
  add_path(*converge, "CONFIG", study.input, "A TOML file")->required();
  add_path(*converge, "--out", study.out,
           "The folder; by default runs/CONFIG-convergence, or runs/CONFIG-methods")
      ->type_name("DIR");
  converge->add_option("--levels", levels, "How many grids, each twice as fine; by default 3")
      ->type_name("N");
  converge
      ->add_option_function<int>(
          "--coarser", [&](const int& count) { coarser = count; },
          "How many of them are coarser than the config's; by default 1")
      ->type_name("N");
  bool methods = false;
  converge
      ->add_flag("--methods", methods,
                 "Keep the grid, and vary the stepper, step, kernel, precision and output times")
      ->excludes("--levels", "--coarser");
  add_sweep_options(*converge, study);
  converge->callback([&] {
    chyle::refuse_study(study.input);
    status = methods ? chyle::converge_methods_command(study)
                     : chyle::converge_command(study, levels, coarser);
  });

  std::string job;
  auto* task = app.add_subcommand("sweep-task", "One task of a sweep on Slurm")->group("");
  task->add_option("DIR", study.out)->required();
  task->add_option("JOB", job);
  task->callback([&] { status = chyle::sweep_task_command(study.out, job); });

  std::string type;
  auto* plugins =
      app.add_subcommand("plugins", "List the types that are installed, or one type's settings");
  plugins->add_option("TYPE", type, "A type, such as tension, or a table, such as domain");
  add_plugin_path(*plugins, options.plugin_paths);
  add_3d_flag(*plugins, "Those for 3D configs");
  plugins->callback([&] { status = chyle::plugins_command(type, options.plugin_paths); });

  auto* schema = app.add_subcommand("schema", "Print a JSON Schema of configs, for editors");
  add_plugin_path(*schema, options.plugin_paths);
  add_3d_flag(*schema, "That of 3D configs");
  schema->callback([&] { status = chyle::schema_command(options.plugin_paths); });

  std::string kind = "force";
  auto* start = app.add_subcommand("new-plugin", "Write a plugin to start from, with an example");
  add_path(*start, "NAME", options.input, "A new folder, which names the type too")->required();
  start
      ->add_option(
          "--kind", kind,
          "structure, force (the default), scalar, schedule, source, fluid, coupling, stepper, "
          "diagnostic, part or network")
      ->type_name("KIND");
  bool python = false;
  start->add_flag("--python", python,
                  "Write it in Python: not a scalar, fluid, coupling or stepper");
  add_3d_flag(*start, "Build it for 3D too, and give it a 3D example");
  start->callback([&] { status = chyle::new_plugin_command(options.input, kind, python); });

  chyle::ImportOptions import_options;
  add_import(app, import_options, status);

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  if (app.get_subcommands().empty()) {
    std::cerr << app.help();
    return 2;
  }
  return status;
}

}  // namespace

int chyle::run_command_line(int argc, const char* const* argv) {
  try {
    try {
      return dispatch(argc, argv);
    } catch (const chyle::ThreeDimensional&) {
      hand_over(argc, argv);
    }
  } catch (const chyle::InputError& error) {
    std::cerr << error.what() << '\n';
    return 2;
  } catch (const std::bad_alloc&) {
    std::cerr << "Out of memory.\n";
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
  } catch (...) {
    std::cerr << "A plugin threw something that is not a std::exception.\n";
  }
  return 1;
}
