#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace mdflux {

using Matrix = std::vector<std::vector<double>>;

/// An explicit multiderivative Runge–Kutta method:  y_i = y_0 + Σ_m Δt^(m+1) Σ_j a[m][i][j] ∂_t^(m+1) y_j.
/// Each matrix has s columns and s + 1 rows. The last row holds the weights b, so y_s is the new solution.
struct Tableau {
  std::string name;
  std::vector<Matrix> a;
  /// For a method in Shu–Osher form, stage i starts from Σ_j convex[i][j] y_j in place of y_0. The method is the
  /// same, but a limiter then acts on convex combinations of limited states.
  Matrix convex{};

  [[nodiscard]] int size() const { return static_cast<int>(a[0][0].size()); }
  [[nodiscard]] int derivatives() const { return static_cast<int>(a.size()); }
};

/// The names that -ts_mdrk_type takes, apart from "custom".
std::vector<std::string> method_names();

Tableau named_tableau(const std::string& name);

/// Reads and checks -ts_mdrk_a1, -ts_mdrk_b1, …. `option` returns the value of an option named without its dash.
Tableau custom_tableau(const std::function<std::optional<std::string>(const std::string&)>& option);

inline constexpr int highest_order_checked = 9;
inline constexpr double order_tolerance = 1e-9;

/// The highest order whose rooted-tree conditions all hold.
int order_of(const Tableau& tableau);

/// The tableau of one of PETSc's explicit integrators, "rk" or "ssp", as its options configure it.
Tableau petsc_tableau(const std::string& type);

}  // namespace mdflux
