#pragma once

#include <memory>
#include <string>

namespace mdflux {

/// A user's formula in x, and perhaps t.
class Formula {
 public:
  static constexpr std::size_t max_length = 4000;

  /// Refuses a broken formula in the name of `option`.
  Formula(const std::string& text, const std::string& option, bool with_time);

  double operator()(double x, double t = 0.0) const;

 private:
  struct Parser;
  std::shared_ptr<Parser> parser_;
};

}  // namespace mdflux
