#include "options/options.hpp"

#include <algorithm>
#include <cmath>

#include "support/error.hpp"
#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {

namespace {

std::vector<std::string> choices(const Option& option) {
  std::vector<std::string> all;
  std::istringstream form(option.form);
  for (std::string one; std::getline(form, one, '|');) all.push_back(one);
  return all;
}

/// Names of options ignore case, but in formulas q and Q are two things, so -initial_Q may be meant as another
/// option.
void check_spellings(const Entry& first, const Entry& second, bool in_same_layer) {
  const bool is_respelt = !first.spelling.empty() && !second.spelling.empty() && first.spelling != second.spelling;
  if (!is_respelt) return;
  const std::string message = concat(second.origin, "-", first.spelling, " and -", second.spelling,
                                     " are the same option, since the case of its name is ignored");
  if (in_same_layer) refuse(message, "; give one of them");
  world::warn(message + ", so one replaces the other");
}

}  // namespace

void Options::add(const std::vector<Entry>& entries, Layer layer) {
  for (const Entry& entry : entries) {
    const Given given{entry, static_cast<Layer>(static_cast<int>(layer) + entry.source)};
    Given& kept = given_.try_emplace(entry.name, given).first->second;
    if (std::min(kept.layer, given.layer) >= Layer::user)
      check_spellings(kept.entry, entry, kept.layer == given.layer);
    if (given.layer >= kept.layer) kept = given;
  }
}

void Options::drop(const std::vector<Option>& options, Layer layer) {
  for (const Option& option : options) {
    if (this->layer(option) == layer) given_.erase(option.name);
  }
}

Layer Options::layer(const Option& option) const {
  return given_.contains(option.name) ? given_.at(option.name).layer : Layer::none;
}

Layer Options::top_layer(const std::vector<Option>& options) const {
  Layer top = Layer::none;
  for (const Option& option : options) top = std::max(top, layer(option));
  return top;
}

bool Options::replaces(const Option& option, const Option& other) const {
  if (has(option) && layer(option) == layer(other)) {
    refuse(label(option), " and -", other.name, " contradict each other; give one of them");
  }
  return layer(option) > layer(other);
}

std::vector<std::string> Options::names_in(const Option& family) const {
  std::vector<std::string> names;
  for (const auto& [name, given] : given_) {
    if (name.starts_with(family.prefix())) names.push_back(name.substr(family.prefix().size()));
  }
  return names;
}

std::string Options::peek(const Option& option) const {
  return has(option) ? given_.at(option.name).entry.value.value_or("") : option.fallback;
}

std::string Options::text(const Option& option) {
  if (has(option)) given_.at(option.name).read = true;
  if (!peek(option).empty()) resolve(option, peek(option));
  return peek(option);
}

int Options::choice_index(const Option& option) {
  const std::string wanted = lower_case(text(option));
  const auto all = choices(option);
  const auto found = std::ranges::find(all, wanted, lower_case);
  if (found == all.end()) reject(option, "choose from " + joined(all));
  resolve(option, *found);
  return static_cast<int>(found - all.begin());
}

std::string Options::choice(const Option& option) { return choices(option)[choice_index(option)]; }

bool Options::flag(const Option& option) {
  const std::string word = lower_case(text(option));
  const bool yes = word == "true" || word == "yes" || word == "on" || word == "1";
  const bool no = word == "false" || word == "no" || word == "off" || word == "0" || word.empty();
  if (!yes && !no) reject(option, "expected true or false");
  resolve(option, yes ? "true" : "false");
  return yes;
}

Constants Options::constants() const {
  Constants constants;
  for (const std::string& name : names_in(let_option)) constants.lets[name] = peek(let_option.member(name));
  return constants;
}

void Options::mark_as_read(const Constants& constants, const Option& user) {
  for (const std::string& name : constants.used) {
    const std::string let = let_option.member(name).name;
    given_.at(let).read = true;
    if (user.role <= Role::driving) behind_numbers_.insert(let);
  }
}

double Options::number(const Option& option) {
  Constants known = constants();
  const std::string given = text(option);
  if (first_in_list(given) != given) reject(option, "expected one number, written with a decimal point");
  const auto parsed = known.value_of(given);
  if (!parsed) reject(option, "expected a finite number, or a constant formula such as 2*pi" + known.hint);
  mark_as_read(known, option);
  resolve(option, exact_text(*parsed));
  return *parsed;
}

double Options::number_above(const Option& option, double bound) {
  const double parsed = number(option);
  if (parsed <= bound) reject(option, concat("it must be greater than ", bound));
  return parsed;
}

std::int64_t Options::count(const Option& option, std::int64_t least, std::int64_t most) {
  const double exact = number(option);
  const double parsed = std::round(exact);  // 1.1*100 is not quite 110.
  if (std::abs(exact - parsed) > std::min(1e-15 * parsed, 1e-3) || parsed < static_cast<double>(least) ||
      parsed > static_cast<double>(most)) {
    reject(option, concat("expected a whole number from ", least, " to ", most));
  }
  // In much of the world, 6.000 is six thousand.
  if (peek(option).ends_with(".000") && parsed > 0.0) reject(option, "write a whole number without separators");
  resolve(option, std::to_string(static_cast<std::int64_t>(parsed)));
  return static_cast<std::int64_t>(parsed);
}

std::vector<double> Options::numbers(const Option& option) {
  Constants known = constants();
  auto parsed = known.values_of(text(option), label(option));
  mark_as_read(known, option);
  std::vector<std::string> texts;
  std::ranges::transform(parsed, std::back_inserter(texts), exact_text);
  resolve(option, joined(texts, ","));
  return parsed;
}

std::string Options::label(const Option& option) const {
  return (has(option) ? given_.at(option.name).entry.origin : "") + "-" + option.name;
}

void Options::reject(const Option& option, const std::string& why) const {
  refuse(label(option), " ", in_quotes(peek(option)), ": ", why);
}

void Options::resolve(const Option& option, const std::string& value) {
  const Role role = used_.contains(option.name) ? std::min(used_.at(option.name).role, option.role) : option.role;
  used_.insert_or_assign(option.name, Used{value, role});
}

Resolved Options::resolved(Role loosest) const {
  Resolved values;
  for (const auto& [name, used] : used_) {
    if (used.role <= loosest) values[name] = used.value;
  }
  return values;
}

void Options::excuse_unless_typed(const Option& option) {
  if (has(option) && !given_.at(option.name).entry.origin.empty()) given_.at(option.name).read = true;
}

void Options::refuse_unknown_variables(const std::vector<std::string>& variables) {
  for (auto& [name, given] : given_) {
    if (given.entry.variable.empty() || std::ranges::count(variables, given.entry.variable) > 0) continue;
    const auto meant = std::ranges::find(variables, lower_case(given.entry.variable), lower_case);
    const std::string message =
        given.entry.origin + (meant == variables.end()
                                  ? given.entry.if_unknown
                                  : concat("unknown option -", name, "; the variable is spelt ", *meant));
    if (given.layer != Layer::environment) refuse(message);
    world::warn(message);  // It may be meant for another program.
    given.read = true;
  }
}

std::vector<Entry> Options::unread() const {
  std::vector<Entry> entries;
  for (const auto& [name, given] : given_) {
    if (!given.read && given.layer >= Layer::environment) entries.push_back(given.entry);
  }
  return entries;
}

}  // namespace mdflux
