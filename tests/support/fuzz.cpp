// Gives any bytes to all of our own parsing. A refusal is the right answer; anything else that stops it is a bug.
// This is libFuzzer's entry point, and unit/parsing_test.cpp calls it too.
#include "fuzz.hpp"

#include "options/encoding.hpp"
#include "physics/builtin.hpp"
#include "settings/settings.hpp"
#include "support/error.hpp"
#include "table/readers.hpp"
#include "time/tableau.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace mdflux;
  static const Models models = builtin_models();
  static const Catalogue catalogue = make_catalogue(models);
  const auto option = [](const std::string& name) { return Option{name, "", "1", ""}; };
  const auto ignoring_refusal = [](const auto& work) {
    try {
      work();
    } catch (const Error&) {
      return;
    }
  };
  ignoring_refusal([&] { read_text_table({data, data + size}, {"fuzz", ""}); });
  for (const auto parse : {parse_options_file, parse_yaml_file}) {
    ignoring_refusal([&] {
      Options options;
      options.add(parse(decode_text({data, data + size}, "fuzz"), "fuzz", catalogue), Layer::user);
      ignoring_refusal([&] { options.count(option("da_grid_x"), 1, 1 << 30); });
      ignoring_refusal([&] {
        const Tableau tableau = custom_tableau([&](const std::string& name) {
          return options.has(option(name)) ? std::optional(options.text(option(name))) : std::nullopt;
        });
        order_of(tableau);
        make_plan(tableau);
      });
      add_bundled_problem(options, catalogue);
      Problem problem = read_problem(options, models, read_model(options, models));
      read_diffusivities(options, {}, problem);
      with_data(options, problem, {10, 10, 10});
    });
  }
  return 0;
}
