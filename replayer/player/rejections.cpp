#include "replayer/player/rejections.h"

#include <fmt/core.h>

#include <utility>
#include "format/record_text.h"

namespace glreel::player {

void note_rejection(const format::Call& call, GLenum error, const format::Position& at,
                    Context& context, Remarks& remarks) {
  remarks.add_error(call, error, at);
  // Once something has been skipped, later errors are likely to follow from that.
  UncheckedError unchecked{call.function, error, at, !remarks.unsupported.items().empty()};
  const std::string reason =
      call.args.size() == call.function->parameter_count ? context.driver.explain(call, error) : "";
  if (!reason.empty()) {
    const std::string feature = fmt::format("{} {}", call.function->name, reason);
    if (remarks.unsupported.add(feature, at)) unchecked.named_as = feature;
    unchecked.is_explained = true;
  }
  // GL keeps only the first error.
  if (!context.unchecked_error) context.unchecked_error = std::move(unchecked);
}

void note_recorded_error(GLenum error, Context& context, Remarks& remarks) {
  if (context.is_inside_begin || !context.unchecked_error) return;
  const UncheckedError ours = *std::exchange(context.unchecked_error, std::nullopt);
  if (error == ours.error) {
    remarks.unsupported.remove(ours.named_as);
  } else if (error == GL_NO_ERROR && !ours.is_explained) {
    remarks.unsupported.add(fmt::format("{}, which gives {} where the program saw no error",
                                        ours.function->name, format::enum_text(ours.error)),
                            ours.at);
  }
}

}  // namespace glreel::player
