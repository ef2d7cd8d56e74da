// From the command line to an exit status.
#include "app/program.hpp"

#include <iomanip>
#include <iostream>

#include "app/old_summary.hpp"
#include "app/preflight.hpp"
#include "app/run.hpp"
#include "app/signals.hpp"
#include "diagnostics/kept_solution.hpp"
#include "io/hdf5.hpp"
#include "io/report.hpp"
#include "mdflux/ts.hpp"
#include "options/petsc_session.hpp"
#include "physics/builtin.hpp"
#include "settings/domain.hpp"
#include "support/version.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

const Option method_info{"method_info", "", "",
                         "print the method's order, costs and stability limit; solve nothing", Role::passing};
const Option help{"help", "", "", "print this list", Role::passing, "h"};
const Option help_petsc{"help_petsc", "", "", "print PETSc's own options", Role::passing};
const Option show_version{"version", "", "", "print the version", Role::passing};

Models make_models(std::initializer_list<ModelFactory> extra) {
  Models models = reserved_models();
  for (const auto make : extra) {
    const std::shared_ptr<Model> model = make();
    warn_of_unusable_members(model->description());
    for (const auto& other : models) {
      if (other->description().name == model->description().name &&
          other->description().dimensions == model->description().dimensions) {
        refuse("two equations have the name ", other->description().name);
      }
    }
    models.push_back(model);
  }
  const Models earlier = models;
  std::ranges::copy_if(yielding_models(), std::back_inserter(models), [&](const auto& model) {
    return std::ranges::none_of(
        earlier, [&](const auto& other) { return other->description().name == model->description().name; });
  });
  return models;
}

void print_petsc_help() {
  petsc::Handle<TS, TSDestroy> ts;
  petsc::check(TSCreate(PETSC_COMM_WORLD, ts.out()));
  petsc::check(TSSetFromOptions(ts));
}

/// The line that announces a run.
std::string heading(const Settings& settings, const Case& one) {
  const int dimensions = one.problem.domain.dimensions;
  return concat(one.problem.name, ": ", settings.method.figures.name, " with ", settings.method.figures.space, ", ",
                describe_counts(one.mesh.cells, dimensions), " cells on ",
                world::ranks() == 1 ? "1 rank" : describe_counts(one.mesh.ranks, dimensions) + " ranks",
                one.dt ? concat(", dt = ", *one.dt) : "", "\n");
}

/// A study of steps takes each run's steps to be as long as its `dt`.
void warn_of_shortened_steps(const RunFigures& run) {
  if (!run.dt) return;
  const double mean = run.time / static_cast<double>(run.steps);
  if (mean > 0.98 * *run.dt) return;
  world::warn(concat("the steps of ", *run.dt, " were shortened to ", std::setprecision(3), mean,
                     " on average, which distorts the orders. Choose steps that divide -ts_max_time and the times "
                     "of the output, and that are short enough to need no second try"));
}

/// Measures how a run's solution differs from the `previous` one, if any, and then stores it in `previous`.
Errors compare_with(std::optional<KeptSolution>& previous, Discretization& system) {
  KeptSolution now = KeptSolution::of(system.grid(), system.layout(), system.solution());
  Errors differences = previous ? measure_differences(system.model(), *previous, now) : Errors{};
  previous = std::move(now);
  return differences;
}

class Program {
 public:
  Program(const std::vector<std::string>& arguments, std::initializer_list<ModelFactory> extra,
          const Stopwatch& since_start)
      : since_start_(since_start), models_(make_models(extra)), line_(read_command_line(arguments, catalogue_)) {
    options_.add(line_.ours, Layer::user);
  }

  void run() {
    try {
      dispatch();
    } catch (const Error&) {
      if (!has_settings_ && !options_.has(method_info)) remove_old_summary(likely_summary());
      throw;
    }
  }

 private:
  void dispatch() {
    if (options_.flag(help)) return world::print(catalogue_.help());
    if (options_.flag(show_version)) {
      return world::print(concat("mdflux ", version, " (PETSc ", PETSC_VERSION_MAJOR, ".", PETSC_VERSION_MINOR, ".",
                                 PETSC_VERSION_SUBMINOR, ", ", instruction_set, ", ", simd_width,
                                 " doubles per SIMD instruction)\n"));
    }
    if (options_.flag(help_petsc)) line_.others.push_back({"help", {}, ""});
    if (!options_.flag(help_petsc)) remove_old_summary(options_.peek(summary_option));
    check_viewer_files(line_);
    PetscSession session(line_.others, catalogue_);
    if (options_.flag(help_petsc)) return print_petsc_help();
    petsc::check(TSMDRKRegister());
    options_.add(session.environment(), Layer::environment);
    add_preset(options_, catalogue_);
    if (!options_.has(restart_option)) add_bundled_problem(options_, catalogue_);
    if (options_.flag(method_info)) return describe_method(session);
    solve(session);
  }

  void describe_method(PetscSession& session) {
    if (options_.has(restart_option)) {
      refuse("-method_info does not read a checkpoint; leave out -restart, and name the method");
    }
    const int dimensions = read_dimensions(options_);
    const Method method = read_method(options_, nullptr, dimensions);
    Files files;
    files.summary = options_.text(summary_option);
    check_files(files, line_, 1);
    session.check_all_were_read();
    warn_of_unread_options(
        {"weno_", "dg_", "ts_mdrk_", "ts_rk_", "ts_ssp_", "output", "checkpoint", "history", "probe_"});
    world::print(method.preset + method_report(method.figures, dimensions));
    // A central flux keeps below its own limit by itself.
    const auto [cfl, limit] =
        method.rule.at_shocks.value_or(StepRule::AtShocks{method.rule.cfl, method.rule.cfl_limit});
    if (!method.rule.fixed_dt) warn_if_unstable(method, dimensions * cfl, limit);
    if (!files.summary.empty()) {
      world::on_root([&] { write_summary(files.summary, options_.resolved(), method.figures, {}, Study::none); });
    }
  }

  /// Finds the summary's path for a run that is refused before it has its settings.
  [[nodiscard]] std::string likely_summary() const {
    return options_.has(summary_option) ? options_.peek(summary_option)
                                        : summary_of_checkpoint(options_.peek(restart_option));
  }

  void solve(PetscSession& session) {
    begin_start_up(world::rank() == 0);
    const Settings settings = options_.has(restart_option) ? read_restart_settings(options_, catalogue_, models_)
                                                           : read_settings(options_, models_);
    has_settings_ = true;
    // The summary's name may be known only now, from PETSC_OPTIONS or from the checkpoint.
    remove_old_summary(settings.files.summary);
    check_files(settings.files, line_, settings.problem().domain.dimensions);
    const std::list<FileLock> locks = lock_files(settings.files);
    warn_if_libm_differs();
    for (const Case& one : settings.cases) check_room(settings, one.mesh);

    Study study = settings.study;
    std::vector<RunFigures> runs;
    std::optional<KeptSolution> previous;
    std::optional<Error> failure;
    for (const Case& one : settings.cases) {
      Run run(settings, one, since_start_);
      session.check_all_were_read();
      if (runs.empty()) check_equation(settings, run.solver());
      if (runs.empty()) warn_of_unread_options({""});
      if (runs.empty() || settings.method.rule.fixed_dt) run.warn_if_step_is_unstable();
      end_start_up();
      if (runs.empty()) world::print(settings.method.preset);
      world::print(heading(settings, one));
      RunFigures& figures = runs.emplace_back(run.execute());
      figures.dt = one.dt;
      failure = run.failure();
      if (figures.status != "finished") break;
      warn_of_shortened_steps(figures);
      // A solution that was recognised from samples is dropped if it does not fit the data on the mesh.
      if (study == Study::against_exact && runs.front().errors.empty()) study = Study::between_meshes;
      if (is_self_convergence(study)) figures.differences = compare_with(previous, run.solver().system());
    }
    add_orders(runs, study, settings.method.scheme.space.modal);
    if (!failure) {
      const bool has_table = study != Study::none && runs.back().status == "finished";
      world::print(has_table ? convergence_report(settings.method.figures, runs, study) : run_report(runs.back()));
    }
    try {
      if (!settings.files.summary.empty()) {
        world::on_root(
            [&] { write_summary(settings.files.summary, settings.saved, settings.method.figures, runs, study); });
      }
    } catch (const Error& error) {
      failure = failure ? Error(failure->status(), concat(failure->what(), "; and ", error.what())) : error;
    }
    if (failure) throw Error(*failure);
  }

  void warn_of_unread_options(std::initializer_list<std::string_view> prefixes) const {
    for (const Entry& entry : options_.unread()) {
      for (const std::string_view prefix : prefixes) {
        if (entry.name.starts_with(prefix))
          world::warn(concat(entry.origin, "-", entry.name, " has no effect on this run"));
      }
    }
  }

  const Stopwatch& since_start_;
  Models models_;
  Catalogue catalogue_ =
      make_catalogue(models_, {options_file, options_file_yaml, method_info, help, help_petsc, show_version});
  CommandLine line_;
  Options options_;
  bool has_settings_ = false;
};

}  // namespace

Process::Process(int& argc, char**& argv) {
  catch_signals();
  hdf5::start();
  MPI_Init(&argc, &argv);
}

Process::~Process() { MPI_Finalize(); }

Status status_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    if (world::rank() == 0) std::cerr << concat("mdflux: error: ", error.what(), "\n");
    return error.status();
  } catch (const std::exception& error) {
    world::abort(Status::solution_failed, error.what());
  }
  return Status::ok;
}

Status run_in_process(int argc, char** argv, std::initializer_list<ModelFactory> equations,
                      const Stopwatch& since_start) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  return status_of([&] {
    std::optional<Program> program;
    try {
      program.emplace(arguments, equations, since_start);
    } catch (const Error&) {
      remove_old_summary(guess_summary(arguments));
      throw;
    }
    program->run();
  });
}

int run_program(int argc, char** argv, std::initializer_list<ModelFactory> equations) {
  const Process process(argc, argv);
  return static_cast<int>(run_in_process(argc, argv, equations, process.since_start()));
}

}  // namespace mdflux
