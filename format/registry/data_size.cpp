#include "format/registry/data_size.h"

#include <cstring>

#include "format/registry/size_rules.h"

namespace glreel::format {

std::uint64_t data_size(const Parameter& parameter, const Slot* args, SizeContext& context) {
  SizeRules rules(context);
  const Number size = evaluate_rule(parameter.rule, args, rules);
  if (parameter.role == Role::kReadback && parameter.length >= 0) {
    // The robust forms refuse an image that is larger than the room they are given.
    if (size > static_cast<Number>(args[parameter.length])) return 0;
  }
  return size < 0 ? 0 : size;
}

PackedImage readback_image(const Parameter& parameter, const Slot* args, SizeContext& context) {
  SizeRules rules(context);
  evaluate_rule(parameter.rule, args, rules);
  return rules.packed_image();
}

std::uint64_t element_count(const Parameter& parameter, const Slot* args, SizeContext& context) {
  return data_size(parameter, args, context);
}

std::uint64_t list_item_size(const Function& function, const Parameter& parameter, const Slot* args,
                             std::uint64_t item) {
  std::int32_t count = 0;
  std::memcpy(&count, from_slot<const char*>(args[parameter.length]) + item * sizeof count,
              sizeof count);
  // In every such function, the type of the indices comes just before them.
  const Slot type = args[&parameter - function.parameters_begin - 1];
  return times(count, SizeRules::index_bytes(static_cast<Number>(type)));
}

}  // namespace glreel::format
