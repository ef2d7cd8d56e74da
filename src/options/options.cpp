#include "options/options.hpp"

#include <algorithm>

#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {

void Options::add(const std::vector<Entry>& entries, Layer layer) {
  for (const Entry& entry : entries) {
    const auto own = static_cast<Layer>(static_cast<int>(layer) + entry.source);
    if (own >= this->layer(entry.name)) given_.insert_or_assign(entry.name, Given{entry, own});
  }
}

void Options::drop(const std::vector<std::string>& names, Layer layer) {
  for (const std::string& name : names) {
    if (this->layer(name) == layer) given_.erase(name);
  }
}

Layer Options::layer(const std::string& name) const {
  return given_.contains(name) ? given_.at(name).layer : Layer::none;
}

bool Options::replaces(const std::string& name, const std::string& other) const {
  if (has(name) && layer(name) == layer(other)) {
    refuse(label(name), " and -", other, " contradict each other; give one of them");
  }
  return layer(name) > layer(other);
}

std::string Options::value(const std::string& name) const {
  return has(name) ? given_.at(name).entry.value.value_or("") : catalogue_->find(name)->fallback;
}

std::string Options::text(const std::string& name) {
  if (has(name)) given_.at(name).read = true;
  if (!value(name).empty()) resolve(name, value(name));
  return value(name);
}

std::vector<std::string> Options::choices(const std::string& name) const {
  std::vector<std::string> all;
  std::istringstream form(catalogue_->find(name)->form);
  for (std::string one; std::getline(form, one, '|');) all.push_back(one);
  return all;
}

int Options::choice_index(const std::string& name) {
  const std::string wanted = lower_case(text(name));
  const auto all = choices(name);
  const auto found =
      std::find_if(all.begin(), all.end(), [&](const std::string& one) { return lower_case(one) == wanted; });
  if (found == all.end()) reject(name, "choose from " + joined(all));
  resolve(name, *found);
  return static_cast<int>(found - all.begin());
}

std::string Options::choice(const std::string& name) { return choices(name)[choice_index(name)]; }

bool Options::flag(const std::string& name) {
  const std::string word = lower_case(text(name));
  const bool yes = word == "true" || word == "yes" || word == "on" || word == "1";
  const bool no = word == "false" || word == "no" || word == "off" || word == "0" || word.empty();
  if (!yes && !no) reject(name, "expected true or false");
  resolve(name, yes ? "true" : "false");
  return yes;
}

double Options::number(const std::string& name) {
  const auto parsed = parse_number(text(name));
  if (!parsed) {
    reject(name, value(name).find(',') != std::string::npos ? "expected one number, written with a decimal point"
                                                            : "expected a finite number");
  }
  resolve(name, exact_text(*parsed));
  return *parsed;
}

double Options::number_above(const std::string& name, double bound) {
  const double parsed = number(name);
  if (parsed <= bound) reject(name, concat("it must be greater than ", bound));
  return parsed;
}

std::int64_t Options::count(const std::string& name, std::int64_t least, std::int64_t most) {
  const double parsed = number(name);
  if (parsed != std::floor(parsed) || parsed < static_cast<double>(least) || parsed > static_cast<double>(most)) {
    reject(name, concat("expected a whole number from ", least, " to ", most));
  }
  // In much of the world, 6.000 is six thousand.
  if (value(name).ends_with(".000") && parsed > 0.0) reject(name, "write a whole number without separators");
  resolve(name, std::to_string(static_cast<std::int64_t>(parsed)));
  return static_cast<std::int64_t>(parsed);
}

std::vector<double> Options::numbers(const std::string& name) {
  auto parsed = parse_numbers(text(name), label(name));
  std::vector<std::string> texts;
  std::transform(parsed.begin(), parsed.end(), std::back_inserter(texts), exact_text);
  resolve(name, joined(texts, ","));
  return parsed;
}

std::string Options::label(const std::string& name) const {
  return (has(name) ? given_.at(name).entry.origin : "") + "-" + name;
}

void Options::reject(const std::string& name, const std::string& why) const {
  refuse(label(name), " ", in_quotes(value(name)), ": ", why);
}

std::vector<std::string> Options::unread() const {
  std::vector<std::string> names;
  for (const auto& [name, given] : given_) {
    if (!given.read && given.layer >= Layer::environment) names.push_back(name);
  }
  return names;
}

}  // namespace mdflux
