#pragma once

// Calls and trace text as people read them.

#include <string>
#include <string_view>

#include "format/call.h"
#include "format/registry/slots.h"

namespace glreel::format {

// "glViewport(x = 0, y = 0, width = 300, height = 300)", on one line. Long arrays are given by
// their size, and so is data that was not loaded.
std::string call_text(const Call& call);

// The name that a scalar of this call stands for (an enum, or the bits of a mask), or "".
std::string symbol_of(const Call& call, const Parameter& parameter, Slot value);

// Whether a parameter's data is a string.
bool is_text(const Parameter& parameter);
// Whether data is short enough, and of a known enough type, to be shown value by value.
bool is_listable(const Parameter& parameter, const Value& value);
// Value `index` of data that holds `type`.
Slot element_of(const Value& value, Type type, std::size_t index);

// Text from a trace made safe for a terminal: control characters and bytes that are not UTF-8
// become escapes such as \n and \x1b.
std::string printable(std::string_view text);
// The same, and also safe in the text and the attributes of XML and HTML.
std::string markup_text(std::string_view text);

}  // namespace glreel::format
