// From the command line to an exit status.
#include "mdflux/models/program.hpp"

#include <iostream>

#include "app/preflight.hpp"
#include "app/restart.hpp"
#include "app/run.hpp"
#include "app/signals.hpp"
#include "io/report.hpp"
#include "io/summary.hpp"
#include "mdflux/ts.hpp"
#include "models/builtin.hpp"
#include "options/command_line.hpp"
#include "options/petsc_session.hpp"
#include "support/text.hpp"
#include "support/version.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

Models make_models(std::initializer_list<ModelFactory> extra) {
  Models models = builtin_models();
  for (const auto make : extra) {
    const std::shared_ptr<Model> model = make();
    for (const auto& other : models) {
      if (other->description().name == model->description().name) {
        refuse("two equations have the name ", other->description().name);
      }
    }
    models.push_back(model);
  }
  return models;
}

void print_petsc_help() {
  petsc::Handle<TS, TSDestroy> ts;
  petsc::check(TSCreate(PETSC_COMM_WORLD, ts.out()));
  petsc::check(TSSetFromOptions(ts));
}

class Program {
 public:
  Program(const std::vector<std::string>& arguments, std::initializer_list<ModelFactory> extra,
          const Stopwatch& since_start)
      : since_start_(since_start), models_(make_models(extra)), line_(read_command_line(arguments, catalogue_)) {
    options_.add(line_.ours, Layer::user);
  }

  void run() {
    if (options_.flag("help")) return world::print(catalogue_.help());
    if (options_.flag("version")) {
      return world::print(concat("mdflux ", version, " (PETSc ", PETSC_VERSION_MAJOR, ".", PETSC_VERSION_MINOR, ".",
                                 PETSC_VERSION_SUBMINOR, ", ", simd_width, " doubles per SIMD instruction)\n"));
    }
    if (options_.flag("help_petsc")) line_.others.push_back({"help", {}, ""});
    check_viewer_files(line_);
    PetscSession session("mdflux", line_.others, catalogue_);
    if (options_.flag("help_petsc")) return print_petsc_help();
    petsc::check(TSMDRKRegister());
    options_.add(session.environment(), Layer::environment);
    if (!options_.has("restart")) add_bundled_problem(options_, catalogue_);
    if (options_.flag("method_info")) return describe_method(session);
    solve(session);
  }

 private:
  void describe_method(PetscSession& session) {
    if (options_.has("restart")) {
      refuse("-method_info does not read a checkpoint; leave out -restart, and name the method");
    }
    const Method method = read_method(options_, nullptr);
    Files files;
    files.summary = options_.text("summary");
    check_files(files, line_);
    session.check_all_were_read();
    warn_of_unread_options({"weno_", "dg_", "ts_mdrk_", "ts_rk_", "ts_ssp_", "output", "checkpoint"});
    world::print(method_report(method.figures));
    if (!method.rule.fixed_dt) warn_if_unstable(method, method.rule.cfl);
    if (!files.summary.empty()) {
      world::on_root([&] { write_summary(files.summary, options_.resolved(), method.figures, {}, false); });
    }
  }

  void solve(PetscSession& session) {
    const Settings settings =
        (options_.has("restart") ? read_restart_settings : read_settings)(options_, catalogue_, models_);
    check_files(settings.files, line_);
    for (const Index cells : settings.meshes) check_grid(settings, cells);

    std::vector<RunFigures> runs;
    std::optional<Error> failure;
    for (const Index cells : settings.meshes) {
      Run run(settings, cells, since_start_);
      session.check_all_were_read();
      if (runs.empty()) warn_of_unread_options({""});
      if (runs.empty() || settings.method.rule.fixed_dt) {
        warn_if_unstable(settings.method, settings.method.rule.fixed_dt
                                              ? run.solver().cfl_of(run.solver().allowed_dt())
                                              : settings.method.rule.cfl);
      }
      world::print(concat(settings.problem.name, ": ", settings.method.figures.name, " with ",
                          settings.method.figures.space, ", ", cells, " cells on ", world::ranks(),
                          world::ranks() == 1 ? " rank\n" : " ranks\n"));
      runs.push_back(run.execute());
      failure = run.failure();
      if (runs.back().status != "finished") break;
    }
    if (!failure) {
      world::print(settings.convergence && runs.back().status == "finished" ? convergence_report(runs)
                                                                            : run_report(runs.back()));
    }
    try {
      if (!settings.files.summary.empty()) {
        world::on_root([&] {
          write_summary(settings.files.summary, settings.saved, settings.method.figures, runs,
                        settings.convergence);
        });
      }
    } catch (const Error& error) {
      failure = failure ? Error(failure->status(), concat(failure->what(), "; and ", error.what())) : error;
    }
    if (failure) throw Error(*failure);
  }

  void warn_of_unread_options(std::initializer_list<std::string_view> prefixes) const {
    for (const std::string& name : options_.unread()) {
      for (const std::string_view prefix : prefixes) {
        if (name.starts_with(prefix)) world::warn(options_.label(name) + " has no effect on this run");
      }
    }
  }

  const Stopwatch& since_start_;
  Models models_;
  Catalogue catalogue_{models_};
  CommandLine line_;
  Options options_{catalogue_};
};

}  // namespace

int run_program(int argc, char** argv, std::initializer_list<ModelFactory> equations) {
  const Stopwatch since_start;
  catch_signals();
  // Open MPI guards shared file pointers, which we never use, with locks that outlive a killed job and hang the
  // next.
  setenv("OMPI_MCA_sharedfp", "individual", 0);
  MPI_Init(&argc, &argv);
  Status status = Status::ok;
  try {
    Program({argv + 1, argv + argc}, equations, since_start).run();
  } catch (const Error& error) {
    status = error.status();
    if (world::rank() == 0) std::cerr << concat("mdflux: error: ", error.what(), "\n");
  } catch (const std::exception& error) {
    world::abort(Status::solution_failed, error.what());
  }
  MPI_Finalize();
  return static_cast<int>(status);
}

}  // namespace mdflux
