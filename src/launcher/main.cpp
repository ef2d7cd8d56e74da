// The program of a portable build. It is itself the solver for any x86-64 processor. If every rank has a better
// instruction set, it loads the module that was built for that one, and hands the run over.
//
// Each is a whole solver with private symbols, so code compiled for two SIMD widths never meets in a link.
#include <cpuid.h>
#include <dlfcn.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>

#include "app/program.hpp"
#include "app/signals.hpp"
#include "launcher/module.hpp"
#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

/// Each includes those before it. cmake/instruction_sets.cmake lists them for the build.
const std::vector<std::string> instruction_sets{"x86-64", "x86-64-v3", "x86-64-v4"};

constexpr auto cap_variable = "MDFLUX_MAX_INSTRUCTION_SET";

/// For the features that not every compiler's __builtin_cpu_supports knows.
bool has_bits_in_ecx(unsigned leaf, unsigned bits) {
  unsigned eax = 0;
  unsigned ebx = 0;
  unsigned ecx = 0;
  unsigned edx = 0;
  return __get_cpuid(leaf, &eax, &ebx, &ecx, &edx) != 0 && (ecx & bits) == bits;
}

/// A level is a place in `instruction_sets`. The built-in also asks whether the system saves the wide registers.
int level_of_processor() {
  const bool has_v3 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                      __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
                      has_bits_in_ecx(1, bit_POPCNT | bit_F16C | bit_MOVBE) &&
                      has_bits_in_ecx(0x80000001, bit_LZCNT);
  const bool has_v4 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                      __builtin_cpu_supports("avx512cd") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl");
  return !has_v3 ? 0 : has_v4 ? 2 : 1;
}

int level_of_rank() {
  const char* cap = std::getenv(cap_variable);
  if (cap == nullptr || *cap == '\0') return level_of_processor();
  const auto found = std::ranges::find(instruction_sets, cap);
  if (found == instruction_sets.end())
    refuse(cap_variable, " is ", in_quotes(cap), ": expected one of ", joined(instruction_sets));
  return std::min(level_of_processor(), static_cast<int>(found - instruction_sets.begin()));
}

const std::string& common_instruction_set() {
  int level = 0;
  world::together([&] { level = level_of_rank(); });
  const auto lowest = static_cast<int>(-world::max(-level));
  return instruction_sets[lowest];
}

/// The modules lie beside the launcher. One stays loaded to the end, since MPI keeps callbacks into its PETSc.
auto load(const std::string& instruction_set) {
  void* entry = nullptr;
  world::together([&] {
    std::error_code error;
    const std::filesystem::path self = std::filesystem::read_symlink("/proc/self/exe", error);
    if (error) fail_on_file("cannot find the program's own folder from /proc/self/exe: ", error.message());
    void* module = dlopen((self.parent_path() / (instruction_set + ".so")).c_str(), RTLD_NOW | RTLD_LOCAL);
    if (module != nullptr) entry = dlsym(module, "mdflux_run_module");
    if (entry == nullptr) fail_on_file("cannot load the solver for ", instruction_set, ": ", dlerror());
  });
  return reinterpret_cast<decltype(&mdflux_run_module)>(entry);
}

Status launch(int argc, char** argv, const Stopwatch& since_start) {
  decltype(&mdflux_run_module) run_module = nullptr;
  const Status status = status_of([&] {
    if (const std::string& common = common_instruction_set(); common != instruction_sets.front())
      run_module = load(common);
  });
  if (status != Status::ok) return status;
  return run_module != nullptr ? run_module({argc, argv, since_start, stop_signalled})
                               : run_in_process(argc, argv, {}, since_start);
}

}  // namespace
}  // namespace mdflux

int main(int argc, char** argv) {
  const mdflux::Process process(argc, argv);
  return static_cast<int>(mdflux::launch(argc, argv, process.since_start()));
}
