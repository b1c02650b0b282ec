#include "replayer/player/contexts.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/base/limits.h"
#include "format/function_table.h"
#include "format/record_text.h"

namespace glreel::player {
namespace {

// The ids above are for our own contexts.
constexpr format::ContextId kLastRecordedContext = INT32_MAX;

void check_size(int width, int height) {
  format::check_limit(format::Limit::kImageSide, std::max(width, height), "a window's side");
}

}  // namespace

Contexts::~Contexts() {
  try {
    leave();
    while (!drawables_.empty()) destroy_drawable(drawables_.begin()->first);
    for (const auto& [id, context] : contexts_) backend_.destroy_context(id);
  } catch (const Error&) {
    // The back end frees what is left when it goes.
  }
}

void Contexts::apply(const format::Record& record, format::ThreadId thread) {
  if (const auto* swap = std::get_if<format::Swap>(&record)) {
    if (!drawables_.contains(swap->drawable)) return;
    enter(thread);
    backend_.swap(swap->drawable);
    resize(swap->drawable, swap->width, swap->height);
  } else if (const auto* current = std::get_if<format::MakeCurrent>(&record)) {
    make_current(*current, thread);
  } else if (const auto* resized = std::get_if<format::DrawableResized>(&record)) {
    resize(resized->drawable, resized->width, resized->height);
  } else if (const auto* created = std::get_if<format::ContextCreated>(&record)) {
    create(*created);
  } else if (const auto* driver = std::get_if<format::DriverInfo>(&record)) {
    describe(*driver);
  } else if (const auto* context = std::get_if<format::ContextDestroyed>(&record)) {
    if (contexts_.contains(context->context)) doomed_contexts_.insert(context->context);
    destroy_unused();
  } else if (const auto* drawable = std::get_if<format::DrawableDestroyed>(&record)) {
    if (drawables_.contains(drawable->drawable)) doomed_drawables_.insert(drawable->drawable);
    destroy_unused();
  }
}

void Contexts::create(const format::ContextCreated& created) {
  if (created.context == 0 || created.context > kLastRecordedContext) {
    throw Error(fmt::format("the trace creates a context with the id {}", created.context));
  }
  // A frame that is played again creates its contexts again.
  if (contexts_.contains(created.context)) return;
  std::shared_ptr<ShareGroup> group = groups_[created.share_with].lock();
  if (group == nullptr || group->members.empty()) group = std::make_shared<ShareGroup>();
  format::ContextCreated request = created;
  request.share_with = group->members.empty() ? 0 : *group->members.begin();
  try {
    backend_.create_context(request);
  } catch (const Error&) {
    // Programs create contexts only to see whether they can, so it is named once it is used.
    refused_contexts_[created.context] =
        fmt::format("an {} context, which it cannot create", format::version_text(created));
    return;
  }
  group->members.insert(created.context);
  groups_[created.context] = group;
  contexts_[created.context] = {.description = created, .group = group};
}

void Contexts::describe(const format::DriverInfo& driver) {
  const auto found = contexts_.find(driver.context);
  if (found == contexts_.end()) return;
  found->second.max_viewports = driver.limits.max_viewports;
  found->second.driver.learn(driver);
  backend_.describe_recorded_driver(driver);
}

void Contexts::make_current(const format::MakeCurrent& current, format::ThreadId thread) {
  entered_thread_ = UINT64_MAX;
  if (current.context == 0) {
    threads_.erase(thread);
  } else if (refused_contexts_.contains(current.context)) {
    threads_.erase(thread);
    backend_.report_unsupported(refused_contexts_[current.context]);
  } else {
    const auto context = contexts_.find(current.context);
    if (context == contexts_.end()) {
      throw Error(fmt::format("context {} is made current but does not exist", current.context));
    }
    prepare(current.draw, context->second.description.api);
    prepare(current.read, context->second.description.api);
    threads_[thread] = {current.context, current.draw.id, current.read.id};
    // At once: a context's first drawable sets its viewport, even if no call follows.
    enter(thread);
    context->second.drawable = current.draw;
    if (!context->second.driver.has_met()) on_first_use_(context->second);
  }
  destroy_unused();
}

void Contexts::prepare(const format::Drawable& drawable, format::Api api) {
  if (drawable.id == 0) return;
  if (!drawables_.contains(drawable.id)) {
    check_size(drawable.width, drawable.height);
    backend_.create_drawable(drawable);
    drawables_[drawable.id].description = drawable;
  }
  drawables_[drawable.id].api = api;
  resize(drawable.id, drawable.width, drawable.height);
}

void Contexts::resize(format::DrawableId drawable, int width, int height) {
  const auto found = drawables_.find(drawable);
  if (found == drawables_.end()) return;
  format::Drawable& known = found->second.description;
  if (known.width == width && known.height == height) return;
  check_size(width, height);
  backend_.resize_drawable(drawable, width, height);
  known.width = width;
  known.height = height;
}

void Contexts::set_last_drawn(format::DrawableId drawable) {
  last_drawn_ = drawable;
  destroy_unused();
}

void Contexts::destroy_unused() {
  const auto in_use = [&](auto uses) {
    if (std::ranges::any_of(threads_, [&](const auto& each) { return uses(each.second); })) {
      return true;
    }
    if (uses(bound_)) leave();
    return false;
  };
  std::erase_if(doomed_contexts_, [&](format::ContextId id) {
    if (in_use([&](const Binding& each) { return each.context == id; })) return false;
    backend_.destroy_context(id);
    contexts_.at(id).group->members.erase(id);
    contexts_.erase(id);
    return true;
  });
  std::erase_if(doomed_drawables_, [&](format::DrawableId id) {
    if (id == last_drawn_) return false;
    if (in_use([&](const Binding& each) { return each.draw == id || each.read == id; }))
      return false;
    destroy_drawable(id);
    return true;
  });
}

void Contexts::destroy_drawable(format::DrawableId drawable) {
  if (const format::ContextId reader = drawables_.at(drawable).reader) {
    backend_.destroy_context(reader);
  }
  backend_.destroy_drawable(drawable);
  destroyed_drawables_[drawable] = drawables_.at(drawable).description;
  drawables_.erase(drawable);
}

format::Drawable Contexts::drawable(format::DrawableId id) const {
  if (const auto open = drawables_.find(id); open != drawables_.end())
    return open->second.description;
  const auto destroyed = destroyed_drawables_.find(id);
  return destroyed != destroyed_drawables_.end() ? destroyed->second : format::Drawable{};
}

Context* Contexts::context_of(format::ThreadId thread) {
  const auto found = threads_.find(thread);
  return found != threads_.end() ? &contexts_.at(found->second.context) : nullptr;
}

Context* Contexts::switch_to(format::ThreadId thread) {
  entered_context_ = context_of(thread);
  // A thread with no context makes no GL call, so whatever is bound can stay.
  if (entered_context_ != nullptr) bind(threads_.at(thread));
  entered_thread_ = thread;
  return entered_context_;
}

void Contexts::bind(const Binding& binding) {
  entered_thread_ = UINT64_MAX;
  if (binding == bound_) return;
  backend_.make_current(binding.context, binding.draw, binding.read);
  bound_ = binding;
}

void Contexts::leave() { bind({}); }

// The program's context may be compiling a list, be between glBegin and glEnd, or have any pixel
// transfer state. A context of our own has none of that.
image::Image Contexts::snapshot(format::DrawableId drawable, bool of_front) {
  const auto found = drawables_.find(drawable);
  if (found == drawables_.end()) return {};
  OpenDrawable& surface = found->second;
  if (surface.reader == 0) {
    backend_.create_context({.context = next_reader_,
                             .api = surface.api,
                             .major = surface.api == format::Api::kGles ? 2 : 1,
                             .format = surface.description.format});
    surface.reader = next_reader_--;
  }
  const int width = surface.description.width;
  const int height = surface.description.height;
  std::vector<std::uint8_t> rgba(std::size_t{4} * width * height);
  bind({surface.reader, drawable, drawable});
  const format::FunctionTable& gl = backend_.functions();
  const bool reads_front = of_front && backend_.has_front_buffers();
  if (reads_front) gl.glReadBuffer(GL_FRONT);
  gl.glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, rgba.data());
  if (reads_front) gl.glReadBuffer(GL_BACK);
  return image::from_gl_pixels(rgba.data(), width, height);
}

}  // namespace glreel::player
