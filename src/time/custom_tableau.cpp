#include <algorithm>
#include <numeric>

#include "mdflux/stage/kernel.hpp"
#include "options/numbers.hpp"
#include "support/error.hpp"
#include "support/text.hpp"
#include "time/tableau.hpp"

namespace mdflux {
namespace {

constexpr std::size_t max_stages = 32;
constexpr double max_coefficient = 1e6;

std::optional<std::vector<double>> coefficients(const std::optional<std::string>& text, const std::string& name) {
  if (!text) return std::nullopt;
  auto numbers = Constants{}.values_of(*text, "-" + name);
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    if (std::abs(numbers[k]) > max_coefficient) {
      refuse("-", name, ": entry ", k + 1, ", ", numbers[k], ", is too large");
    }
  }
  return numbers;
}

Matrix explicit_matrix(const std::vector<double>& entries, std::size_t stages, const std::string& name) {
  if (entries.size() != stages * stages) {
    refuse("-", name, " has ", entries.size(), " entries, but the ", stages, " weights of -ts_mdrk_b1 call for ",
           stages * stages, ": the full matrix, row by row");
  }
  Matrix matrix(stages, std::vector<double>(stages));
  for (std::size_t i = 0; i < stages; ++i) {
    for (std::size_t j = 0; j < stages; ++j) {
      matrix[i][j] = entries[i * stages + j];
      if (j >= i && matrix[i][j] != 0.0) {
        refuse("-", name, ": the entry in row ", i + 1, ", column ", j + 1, " is ", matrix[i][j],
               ", which makes the method implicit; entries on and above the diagonal must be 0");
      }
    }
  }
  return matrix;
}

bool is_zero(const Matrix& matrix) {
  return std::ranges::all_of(matrix, [](const auto& row) { return row == std::vector<double>(row.size()); });
}

}  // namespace

Tableau custom_tableau(const std::function<std::optional<std::string>(const std::string&)>& option) {
  const auto first_weights = coefficients(option("ts_mdrk_b1"), "ts_mdrk_b1");
  if (!first_weights) refuse("-ts_mdrk_type custom needs the weights -ts_mdrk_b1");
  const std::size_t stages = first_weights->size();
  if (stages > max_stages) {
    refuse("-ts_mdrk_b1 has ", stages, " weights; a method may have up to ", max_stages, " stages");
  }

  Tableau tableau{"custom", {}};
  for (int m = 1; m <= max_derivatives; ++m) {
    const std::string a_name = concat("ts_mdrk_a", m);
    const std::string b_name = concat("ts_mdrk_b", m);
    const auto a = coefficients(option(a_name), a_name);
    const auto b = coefficients(option(b_name), b_name);
    if (a && !b) refuse("-", a_name, " needs its weights -", b_name);
    if (b && b->size() != stages) refuse("-", b_name, " has ", b->size(), " weights, but -ts_mdrk_b1 has ", stages);
    if (b && !a && stages > 1) refuse("-", b_name, " needs its matrix -", a_name);
    tableau.a.push_back(explicit_matrix(a.value_or(std::vector<double>(stages * stages)), stages, a_name));
    tableau.a.back().push_back(b.value_or(std::vector<double>(stages)));
  }
  const double sum = std::accumulate(first_weights->begin(), first_weights->end(), 0.0);
  if (std::abs(sum - 1.0) > order_tolerance) {
    refuse("-ts_mdrk_b1: the weights sum to ", exact_text(sum), ", not 1, so the method is inconsistent",
           std::abs(sum - 1.0) < 1e-2 ? "; fractions such as 1/3 are read exactly" : "");
  }
  while (is_zero(tableau.a.back())) tableau.a.pop_back();
  return tableau;
}

}  // namespace mdflux
