#pragma once

#include "mdflux/models/model_of.hpp"
#include "physics/balances.hpp"

namespace mdflux {

/// The Model of a built-in equation that has its own rules for what lies beyond a side.
template <class Eq>
class ModelWithBalance final : public ModelOf<Eq> {
 public:
  static std::unique_ptr<Model> create() { return std::make_unique<ModelWithBalance>(); }

  [[nodiscard]] std::shared_ptr<const Balance> balance() const override { return balance_of(this->equation()); }
};

}  // namespace mdflux
