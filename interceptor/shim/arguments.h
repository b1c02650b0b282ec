#pragma once

// Turns the arguments of a call into the values that the trace holds, as their roles say.

#include <cstdint>

#include "format/call.h"
#include "format/registry/slots.h"
#include "interceptor/shim/platform.h"
#include "interceptor/shim/range.h"

namespace glreel::shim {

struct Context;

// Whether the driver had an error. As there, the first one is kept until the program asks.
bool take_error(Context& context);

// GL reads no more values than a uniform array has, so a program can pass a count far beyond its
// memory. This cuts the count down to what is there. Other functions are left alone.
void limit_uniform_count(const format::Function& function, format::Slot* args,
                         const Context& context);

// The values borrow the program's memory, and the context's scratch space.
class Arguments {
 public:
  // Takes the inputs. Outputs are addresses until take_outputs().
  Arguments(const format::Function& function, const format::Slot* args, Context& context);

  bool has_outputs() const { return has_outputs_; }
  bool has_input_data() const { return has_input_data_; }
  bool missed_input() const { return missed_input_; }
  // The pointer to pixels or to a query's result, if the call has one and it concerns a buffer: it
  // is an offset in one, or else the call waits for the GPU.
  const format::Parameter* transfer() const { return transfer_; }
  // The part of the buffer that such an offset stands for. It may be too much.
  Range transferred_range() const;

  // Just before and just after the driver runs.
  void expect_outputs();
  void take_outputs(format::Slot result);

  // Writes a kCall or kStartedCall. If `running`, the collector is told that it has not returned.
  void record(spool::Kind kind, bool running) const;

 private:
  format::Value input(const format::Parameter& parameter, format::Slot slot);
  format::Value output(const format::Parameter& parameter, format::Slot slot);
  format::Value pixels_read(const format::Parameter& parameter, format::Slot slot);
  format::Value list(const format::Parameter& parameter, format::Slot slot);

  const format::Function& function_;
  const format::Slot* args_;
  Context& context_;
  bool has_outputs_;
  bool has_input_data_ = false;
  bool missed_input_ = false;
  const format::Parameter* transfer_ = nullptr;
  bool keeps_pixels_ = false;
  union {  // Left uninitialised: most calls use few of them.
    format::Value values_[format::kMaxParameters];
  };
  format::Value result_;
};

}  // namespace glreel::shim
