#pragma once

// Questions and replies, to and from their protobuf form.

#include "format/base/error.h"
#include "replayer/session/answers.h"
#include "replayer/session/questions.h"

namespace glreel::session {

// A worker has read a stranger's trace, so nothing that it says is taken on trust.
class BadMessage : public Error {
 public:
  explicit BadMessage(const std::string& what)
      : Error("the worker sent a message that makes no sense: " + what) {}
};

// These throw Error for a value that is too large for a message.
std::string encode(const Question& question);
std::string encode(const Reply& reply);

// These throw BadMessage. In a reply that they return, every size and index fits what it is of,
// every enum has one of its values, and lines of calls are safe for a terminal.
Question decode_question(std::string_view bytes);
Reply decode_reply(std::string_view bytes);

}  // namespace glreel::session
