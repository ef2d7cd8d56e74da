// The built-in methods. Each matrix is written as its rows below the diagonal, the weights last.
#include "support/error.hpp"
#include "support/text.hpp"
#include "time/tableau.hpp"

namespace mdflux {
namespace {

Matrix padded_with_zeros(Matrix rows) {
  const std::size_t stages = rows.size();
  rows.emplace(rows.begin());
  for (auto& row : rows) row.resize(stages);
  return rows;
}

Tableau method(const char* name, std::vector<Matrix> a, const Matrix& convex = {}) {
  for (Matrix& matrix : a) matrix = padded_with_zeros(matrix);
  return {name, a, convex.empty() ? Matrix{} : padded_with_zeros(convex)};
}

/// Ketcheson's SSP-RK(10,4): five forward-Euler steps of Δt/6, a mix with y_0, and five more. The mix has a row of
/// its own, in which nothing is evaluated. That is what lets the method run on two registers.
Tableau ssprk104() {
  constexpr int before_mix = 5;
  Matrix a;
  Matrix convex;
  for (int i = 1; i <= 11; ++i) {
    auto& row = a.emplace_back(i, i == 11 ? 1.0 / 10 : 1.0 / 6);
    convex.emplace_back(i).back() = 1.0;
    if (i <= before_mix) continue;
    row[before_mix] = 0.0;
    if (i < 11) std::fill_n(row.begin(), before_mix, 1.0 / 15);
  }
  convex[before_mix] = {3.0 / 5, 0, 0, 0, 0, 2.0 / 5};
  convex.back() = {1.0 / 25, 0, 0, 0, 0, 9.0 / 25, 0, 0, 0, 0, 3.0 / 5};
  return method("ssprk104", {a}, convex);
}

const std::vector<Tableau>& methods() {
  // clang-format off
  static const std::vector<Tableau> all{
      // The paper's displayed equation. Its printed table has order one.
      method("tdrk3", {{{1}, {2.0 / 3, 1.0 / 3}},
                       {{1.0 / 2}, {1.0 / 6, 0}}}),
      method("tdrk4", {{{1.0 / 2}, {1, 0}},
                       {{1.0 / 8}, {1.0 / 6, 1.0 / 3}}}),
      method("tdrk5", {{{2.0 / 5}, {1, 0}, {1, 0, 0}},
                       {{2.0 / 25}, {-1.0 / 4, 3.0 / 4}, {1.0 / 8, 25.0 / 72, 1.0 / 36}}}),
      method("thdrk5", {{{2.0 / 5}, {1, 0}},
                        {{2.0 / 25}, {1.0 / 2, 0}},
                        {{4.0 / 375}, {1.0 / 16, 5.0 / 48}}}),
      method("taylor2", {{{1}}, {{1.0 / 2}}}),
      method("taylor3", {{{1}}, {{1.0 / 2}}, {{1.0 / 6}}}),
      method("taylor4", {{{1}}, {{1.0 / 2}}, {{1.0 / 6}}, {{1.0 / 24}}}),
      // Christlieb, Gottlieb, Grant and Seal, "Explicit strong stability preserving multistage two-derivative
      // time-stepping schemes", for K = 1/√2. The convex weights are their P + Q, and R e in the first column.
      method("ssptdrk3", {{{0.594223212099088}, {0.693972512991841, 0.306027487008159}},
                          {{0.176550612898679}, {0.128597465450411, 0.189553898228989}}},
             {{1}, {0.271611333775367, 0.728388666224633}}),
      method("ssptdrk4", {{{0.443752012194422},
                           {0.543193299768317, 0.149202742858795},
                           {0.515040964378407, 0.178821699719783, 0.306137335901811}},
                          {{0.098457924163299},
                           {0.062758211639901, 0.110738910914425},
                           {0.072864982225864, 0.073840478463180, 0.061973770357455}}},
             {{1}, {0.362588515112176, 0.637411484887824},
              {0.222710448439114, 0.110491604448675, 0.666797947112211}}),
      // tools/optimise_method.py upwind --stages 3 --order 3
      method("tdrk3u", {{{0.3406978099807433},
                         {0.4634213706548682, 0.17521851759958},
                         {0.4634213706548682, 0.17521851759958, 0.3613601117455475}},
                        {{0.08584863639063524},
                         {0.08398108850734091, 0.04676756398304002},
                         {0.08398108850734091, -0.008820809056860335, 0.1343641739504771}}},
             {{1}, {0.1861415941459808, 0.8138584058540191}, {0, 0, 1}}),
      // tools/optimise_method.py central --stages 5 --at-shocks 3.6
      method("tdrk4c", {{{0.2460713779442843},
                         {0.3004846792300517, 0.2789200320475641},
                         {0.1493404752854544, 0.1386228750808521, 0.2482700664104924},
                         {0.1493404752854544, 0.1386228750808521, 0.2482700664104924, 0.3050295026080918},
                         {0.1438009234727513, 0.1334808759177422, 0.2390608758424609, 0.4836573247670394, 0}},
                        {{0.03402997699848404},
                         {0.07309933567668914, 0.02022220783185358},
                         {0.03633027001902444, -0.08901884437347837, 0.02038139894718776},
                         {0.03633027001902444, -0.08901884437347837, 0.03333597036784795, 0.05384176373741096},
                         {0.03498265536361909, -0.08571682929838732, 0.03209942458395078,
                          0.0606866848807501, 0.02723602384954487}}},
             {{1},
              {0, 1},
              {0.5030013654336135, 0, 0.4969986345663865},
              {0, 0, 0, 1},
              {0.03709343901654635, 0, 0, 0, 0.9629065609834536}}),
      method("ssprk3", {{{1}, {1.0 / 4, 1.0 / 4}, {1.0 / 6, 1.0 / 6, 2.0 / 3}}},
             {{1}, {3.0 / 4, 1.0 / 4}, {1.0 / 3, 0, 2.0 / 3}}),
      method("rk4", {{{1.0 / 2}, {0, 1.0 / 2}, {0, 0, 1}, {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}}}),
      ssprk104(),
  };
  // clang-format on
  return all;
}

}  // namespace

std::vector<std::string> method_names() {
  std::vector<std::string> names;
  for (const Tableau& tableau : methods()) names.push_back(tableau.name);
  return names;
}

Tableau named_tableau(const std::string& name) {
  for (const Tableau& tableau : methods()) {
    if (tableau.name == name) return tableau;
  }
  refuse("there is no method ", in_quotes(name), "; choose from ", joined(method_names()));
}

}  // namespace mdflux
