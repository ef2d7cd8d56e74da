#pragma once

#include "mdflux/mdflux.hpp"
#include "physics/builtin.hpp"

namespace mdflux {

/// An equation has a Physics if its folder declares `make_physics` for it.
template <class Eq>
class BuiltinModel final : public ModelOf<Eq> {
 public:
  [[nodiscard]] std::shared_ptr<const Model::Physics> physics() const override {
    if constexpr (requires { make_physics(this->equation()); }) return make_physics(this->equation());
    return nullptr;
  }
};

template <template <int> class Eq, int... Dimensions>
Models models_of() {
  return {std::make_shared<BuiltinModel<Eq<Dimensions>>>()...};
}

}  // namespace mdflux
