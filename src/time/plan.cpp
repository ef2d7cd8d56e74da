#include "time/plan.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace mdflux {
namespace {

double sum(const std::vector<double>& row) { return std::accumulate(row.begin(), row.end(), 0.0); }

/// y_i = Σ_j alpha[i][j] y_j + Σ_m Δt^(m+1) Σ_j beta[m][i][j] ∂_t^(m+1) y_j.
struct ShuOsherForm {
  Matrix alpha;
  std::vector<Matrix> beta;

  explicit ShuOsherForm(const Tableau& tableau) : alpha(tableau.convex), beta(tableau.a) {
    alpha.resize(tableau.size() + 1, std::vector<double>(tableau.size()));
    for (int i = 1; i <= tableau.size(); ++i) {
      alpha[i][0] = 0.0;
      alpha[i][0] = 1.0 - sum(alpha[i]);  // Weights that missed one by a rounding would break conservation.
      for (int m = 0; m < tableau.derivatives(); ++m) {
        for (int j = 0; j < i; ++j) {
          for (int k = 0; k < i; ++k) beta[m][i][j] -= alpha[i][k] * tableau.a[m][k][j];
          if (std::abs(beta[m][i][j]) < 1e-13) beta[m][i][j] = 0.0;
        }
      }
    }
  }

  /// How many derivatives of y_j row i needs.
  [[nodiscard]] int derivatives(int i, int j) const {
    int count = static_cast<int>(beta.size());
    while (count > 0 && beta[count - 1][i][j] == 0.0) --count;
    return count;
  }

  [[nodiscard]] bool starts_a_row_after(int row, int j) const {
    return std::any_of(alpha.begin() + row + 1, alpha.end(),
                       [j](const auto& weights) { return weights[j] != 0.0; });
  }
};

/// Hands out the lowest array that is free. A slope never takes a state's array: a stage may write its slopes at
/// any time, while it still reads its states.
class ArrayPool {
 public:
  enum class Use { state, slope };

  int take(Use use) {
    const auto first_free = [this](Use was) { return std::ranges::find(free_for_, was) - free_for_.begin(); };
    const auto found = first_free(use) < count() ? first_free(use) : first_free(Use::slope);
    if (found == count()) free_for_.emplace_back();
    free_for_[found].reset();
    return static_cast<int>(found);
  }
  void release(int array, Use use) { free_for_[array] = use; }
  [[nodiscard]] int count() const { return static_cast<int>(free_for_.size()); }

 private:
  std::vector<std::optional<Use>> free_for_;
};

}  // namespace

int Plan::evaluations() const {
  return static_cast<int>(std::ranges::count_if(stages, [](const Stage& s) { return s.derivatives > 0; }));
}

Plan make_plan(const Tableau& tableau) {
  const ShuOsherForm form(tableau);
  const int rows = tableau.size() + 1;
  using Use = ArrayPool::Use;
  ArrayPool arrays;
  std::vector<std::optional<int>> state(rows);    // Where y_i is, while it is needed.
  std::vector<std::optional<int>> carried(rows);  // Where row i's slope is gathered.
  state[0] = arrays.take(Use::state);

  Plan plan;
  for (int j = 0; j + 1 < rows; ++j) {
    const auto slope_of_row = [&](int i) {
      SlopeSum slope{{}, carried[i]};
      for (int m = 0; m < tableau.derivatives(); ++m) slope.weights[m] = form.beta[m][i][j];
      return slope;
    };
    Stage& stage = plan.stages.emplace_back();
    stage.input = *state[j];
    stage.time = sum(tableau.a[0][j]);
    stage.slope = slope_of_row(j + 1);
    stage.step_share = sum(form.beta[0][j + 1]);
    stage.derivatives = std::max(form.derivatives(j + 1, j), carried[j + 1] ? 1 : 0);

    if (carried[j + 1]) arrays.release(*carried[j + 1], Use::slope);
    for (int k = 0; k <= j; ++k) {
      if (form.alpha[j + 1][k] != 0.0) stage.base.push_back({form.alpha[j + 1][k], *state[k]});
      if (k > 0 && state[k] && !form.starts_a_row_after(j + 1, k))
        arrays.release(*std::exchange(state[k], {}), Use::state);
    }
    stage.output = arrays.take(Use::state);
    state[j + 1] = stage.output;

    for (int i = j + 2; i < rows; ++i) {
      if (form.derivatives(i, j) == 0) continue;
      stage.derivatives = std::max(stage.derivatives, form.derivatives(i, j));
      stage.shares.push_back({slope_of_row(i), carried[i] ? *carried[i] : arrays.take(Use::slope)});
      carried[i] = stage.shares.back().array;
    }
  }
  plan.arrays = arrays.count();
  return plan;
}

void take_step(const Plan& plan, System& system, double time, double dt) {
  for (const Stage& stage : plan.stages) system.run(stage, time + stage.time * dt, dt);
}

}  // namespace mdflux
