#include "replayer/state/settings.h"

namespace glreel::state {

void Settings::append(const Settings& more) {
  settings.insert(settings.end(), more.settings.begin(), more.settings.end());
  selectors.insert(selectors.end(), more.selectors.begin(), more.selectors.end());
}

Script changes(const Settings& from, const Settings& to,
               const std::function<bool(const Script&)>& is_unwanted) {
  Script script;
  for (std::size_t i = 0; i < to.settings.size(); ++i) {
    const Script& setting = to.settings[i];
    if (i < from.settings.size() && setting == from.settings[i]) continue;
    if (!is_unwanted || !is_unwanted(setting)) script.add(setting);
  }
  for (std::size_t i = 0; i < to.selectors.size(); ++i) {
    const Script& selector = to.selectors[i];
    if (selector.empty()) continue;
    const bool is_same = i < from.selectors.size() && selector == from.selectors[i];
    if (!is_same || script.calls(selector.events()[0]->call.function->canonical)) {
      script.add(selector);
    }
  }
  return script;
}

Script call_with(format::FunctionId function, std::vector<Arg> first, const Values& values,
                 const std::vector<Key>& keys) {
  std::vector<double> numbers;
  for (const Key& key : keys) {
    const std::span<const double> own = values.numbers(key);
    if (own.empty()) return {};
    numbers.insert(numbers.end(), own.begin(), own.end());
  }
  return call_with(function, std::move(first), numbers);
}

Script call_with(format::FunctionId function, std::vector<Arg> first,
                 std::span<const double> numbers) {
  const format::Parameter& last = format::all_functions()[function].parameters().back();
  if (!last.is_pointer()) {
    first.insert(first.end(), numbers.begin(), numbers.end());
    return Script().call(function, first);
  }
  const auto with_array = [&]<typename T>(std::vector<T> array) {
    array.assign(numbers.begin(), numbers.end());
    first.emplace_back(array);
    return Script().call(function, first);
  };
  switch (last.type) {
    case format::Type::kFloat: return with_array(std::vector<GLfloat>());
    case format::Type::kDouble: return with_array(std::vector<GLdouble>());
    case format::Type::kUint8: return with_array(std::vector<GLubyte>());
    case format::Type::kUint32: return with_array(std::vector<GLuint>());
    default: return with_array(std::vector<GLint>());
  }
}

Script write_enable(const Values& values, const Key& key) {
  if (!values.contains(key)) return {};
  return Script().call(values.integer(key) != 0 ? id::glEnable : id::glDisable, {key.name});
}

}  // namespace glreel::state
