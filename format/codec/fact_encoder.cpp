#include "format/codec/facts.h"

namespace glreel::format::codec {
namespace {

void store(const PixelFormat& from, Fact::PixelFormat& to) {
  to.set_red_bits(from.red_bits);
  to.set_green_bits(from.green_bits);
  to.set_blue_bits(from.blue_bits);
  to.set_alpha_bits(from.alpha_bits);
  to.set_depth_bits(from.depth_bits);
  to.set_stencil_bits(from.stencil_bits);
  to.set_accum_bits(from.accum_bits);
  to.set_samples(from.samples);
  to.set_double_buffered(from.double_buffered);
  to.set_srgb(from.srgb);
  to.set_floating_point(from.floating_point);
}

void store_size(DrawableId id, int width, int height, Fact::Drawable& to) {
  to.set_id(id);
  to.set_width(width);
  to.set_height(height);
}

void store(const Drawable& from, Fact::Drawable& to) {
  store_size(from.id, from.width, from.height, to);
  store(from.format, *to.mutable_format());
}

void store(const ContextCreated& from, Fact& fact) {
  auto& to = *fact.mutable_context_created();
  to.set_context(from.context);
  to.set_share_with(from.share_with);
  to.set_gles(from.api == Api::kGles);
  to.set_major(from.major);
  to.set_minor(from.minor);
  to.set_core_profile(from.profile == Profile::kCore);
  to.set_forward_compatible(from.forward_compatible);
  to.set_debug(from.debug);
  to.set_robust(from.robust);
  store(from.format, *to.mutable_format());
}

void store(const ContextDestroyed& from, Fact& fact) { fact.set_context_destroyed(from.context); }

void store(const DriverInfo& from, Fact& fact) {
  auto& to = *fact.mutable_driver_info();
  to.set_context(from.context);
  to.set_vendor(from.vendor);
  to.set_renderer(from.renderer);
  to.set_version(from.version);
  to.set_shading_language_version(from.shading_language_version);
  to.set_extensions(from.extensions);
  to.set_max_viewports(from.limits.max_viewports);
  to.set_max_viewport_width(from.limits.max_width);
  to.set_max_viewport_height(from.limits.max_height);
  to.set_viewport_bounds_min(from.limits.bounds_min);
  to.set_viewport_bounds_max(from.limits.bounds_max);
  to.set_viewport_subpixel_bits(from.limits.subpixel_bits);
  for (const DriverLimit& limit : from.other_limits) {
    to.add_limit_names(limit.name);
    to.add_limit_values(limit.value);
  }
}

void store(const MakeCurrent& from, Fact& fact) {
  auto& to = *fact.mutable_make_current();
  to.set_context(from.context);
  store(from.draw, *to.mutable_draw());
  store(from.read, *to.mutable_read());
}

void store(const DrawableResized& from, Fact& fact) {
  store_size(from.drawable, from.width, from.height, *fact.mutable_drawable_resized());
}

void store(const DrawableDestroyed& from, Fact& fact) {
  fact.set_drawable_destroyed(from.drawable);
}

void store(const Swap& from, Fact& fact) {
  auto& to = *fact.mutable_swap();
  store_size(from.drawable, from.width, from.height, *to.mutable_drawable());
  to.set_time_ns(from.time_ns);
}

void store(const ReferenceImage& from, Fact& fact) {
  store_size(from.drawable, from.width, from.height, *fact.mutable_reference_image());
}

void store(const BlockLayout& from, Fact::ProgramInterface::Block& to) {
  to.set_is_storage(from.kind == ResourceKind::kStorageBlock);
  to.set_index(from.index);
  to.set_size(from.size);
  for (const auto& [layout, name] : from.members) {
    auto& added = *to.add_members();
    added.set_name(name);
    added.set_type(layout.type);
    added.set_offset(layout.offset);
    added.set_array_size(layout.array_size);
    added.set_array_stride(layout.array_stride);
    added.set_matrix_stride(layout.matrix_stride);
    added.set_is_row_major(layout.is_row_major);
    added.set_top_level_array_stride(layout.top_level_array_stride);
  }
}

void store(const ProgramInterface& from, Fact& fact) {
  auto& to = *fact.mutable_program_interface();
  to.set_program(from.program);
  to.set_is_partial(from.is_partial);
  for (const ProgramResource& resource : from.resources) {
    auto& added = *to.add_resources();
    added.set_kind(static_cast<Fact::ProgramInterface::Kind>(resource.kind));
    added.set_name(resource.name);
    added.set_location(resource.location);
    added.set_index(resource.index);
    added.set_stage(resource.stage);
  }
  for (const BlockLayout& block : from.blocks) store(block, *to.add_blocks());
}

void store(const Uncaptured& from, Fact& fact) {
  fact.mutable_uncaptured()->set_name(from.name);
  fact.mutable_uncaptured()->set_reason(from.reason);
}

void store(const End& from, Fact& fact) {
  fact.mutable_end()->set_reason(static_cast<Fact::End::Reason>(from.reason));
  fact.mutable_end()->set_status(from.status);
}

}  // namespace

void encode_fact(const Record& record, Fact& fact) {
  std::visit([&](const auto& each) { store(each, fact); }, record);
}

void encode_summary(const Summary& summary, Index& index) {
  index.set_calls(summary.calls);
  index.set_draws(summary.draws);
  index.set_swaps(summary.swaps);
  index.set_drew_after_last_swap(summary.drew_after_last_swap);
  index.set_only_swaps(summary.frames() > 0 && !summary.has_drawing);
  index.set_reference_images(summary.reference_images);
  index.set_duration_ns(summary.duration_ns);
  index.set_threads(summary.threads);
  index.set_uncompressed_bytes(summary.uncompressed_bytes);
  if (summary.unfinished_call) index.set_unfinished_call(summary.unfinished_call->name);
  for (const auto& context : summary.contexts) store(context, *index.add_facts());
  for (const auto& driver : summary.drivers) store(driver, *index.add_facts());
  for (const auto& uncaptured : summary.uncaptured) store(uncaptured, *index.add_facts());
  if (summary.end) store(*summary.end, *index.add_facts());
  for (const auto& drawable : summary.drawables) store(drawable, *index.add_drawables());
}

}  // namespace glreel::format::codec
