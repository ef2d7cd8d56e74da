#pragma once

#include "formula/table.hpp"
#include "table/table_data.hpp"

namespace mdflux {

/// Interpolates linearly between a grid's points, and keeps the outermost values as far as its axes reach.
class LinearTable : public Table {
 public:
  /// What a place gets whose nearest point has a value, if another one around it is missing.
  enum class BesideGap { nothing, nearest_value };

  /// Messages speak of the table as `label`.
  LinearTable(TableData data, std::string label, BesideGap beside_gap = BesideGap::nothing);

  [[nodiscard]] int arity() const override { return static_cast<int>(data_.axes.size()); }

  /// Throws `OutsideTable` beyond an axis, and a plain `Error` for a missing value whose weight is more than
  /// rounding. An argument that is NaN gives NaN.
  [[nodiscard]] Patch patch(const std::array<double, 3>& at) const override;

  [[nodiscard]] std::span<const double> knots(int argument) const override { return data_.axes[argument].points; }
  [[nodiscard]] std::span<const double> listed_values() const override { return data_.values; }

  [[nodiscard]] const TableData& data() const { return data_; }

 protected:
  [[nodiscard]] virtual double value(std::size_t index) const { return data_.value(index); }

 private:
  /// The points on either side of a coordinate. They are the same one where the table is constant.
  struct Bracket {
    std::size_t below = 0;
    std::size_t above = 0;
  };
  using Brackets = std::array<Bracket, 3>;

  struct Lookup {
    std::size_t stride = 0;
    double points_per_unit = 0.0;
    double least = 0.0;  ///< The range, with its allowance for rounding.
    double most = 0.0;
  };

  [[nodiscard]] Bracket bracket(int d, double at) const;
  [[nodiscard]] Patch patch_between(const Brackets& brackets) const;
  [[nodiscard]] Patch patch_avoiding_gap(const Brackets& brackets, const std::array<double, 3>& at) const;
  [[nodiscard]] std::string describe(const std::array<double, 3>& at) const;
  [[noreturn]] void refuse_outside(int d, const std::array<double, 3>& at) const;

  TableData data_;
  std::string label_;
  BesideGap beside_gap_;
  std::array<Lookup, 3> lookups_{};
};

}  // namespace mdflux
