#include "format/base/error.h"
#include "format/codec/facts.h"

namespace glreel::format::codec {
namespace {

// Window systems count pixels in 16 bits.
constexpr std::uint32_t kMaxExtent = 65535;
constexpr std::uint32_t kMaxSmallNumber = 1024;

int at_most(std::uint32_t value, std::uint32_t limit, const char* what) {
  if (value > limit) throw Error(std::string(what) + " is " + std::to_string(value));
  return static_cast<int>(value);
}

PixelFormat load(const Fact::PixelFormat& from) {
  const auto bits = [](std::uint32_t value) {
    return at_most(value, kMaxSmallNumber, "a pixel format's size");
  };
  return {bits(from.red_bits()),   bits(from.green_bits()),
          bits(from.blue_bits()),  bits(from.alpha_bits()),
          bits(from.depth_bits()), bits(from.stencil_bits()),
          bits(from.accum_bits()), bits(from.samples()),
          from.double_buffered(),  from.srgb(),
          from.floating_point()};
}

Drawable load(const Fact::Drawable& from) {
  return {from.id(), at_most(from.width(), kMaxExtent, "a drawable's width"),
          at_most(from.height(), kMaxExtent, "a drawable's height"), load(from.format())};
}

ContextCreated load(const Fact::ContextCreated& from) {
  return {.context = from.context(),
          .share_with = from.share_with(),
          .api = from.gles() ? Api::kGles : Api::kGl,
          .major = at_most(from.major(), kMaxSmallNumber, "a context's version"),
          .minor = at_most(from.minor(), kMaxSmallNumber, "a context's version"),
          .profile = from.core_profile() ? Profile::kCore : Profile::kCompatibility,
          .forward_compatible = from.forward_compatible(),
          .debug = from.debug(),
          .robust = from.robust(),
          .format = load(from.format())};
}

DriverInfo load(const Fact::DriverInfo& from) {
  const auto limit = [](std::uint32_t value) {
    return at_most(value, 1 << 30, "a driver's limit");
  };
  DriverInfo to{from.context(),
                from.vendor(),
                from.renderer(),
                from.version(),
                from.shading_language_version(),
                from.extensions(),
                {limit(from.max_viewports()), limit(from.max_viewport_width()),
                 limit(from.max_viewport_height()), from.viewport_bounds_min(),
                 from.viewport_bounds_max(), limit(from.viewport_subpixel_bits())}};
  if (from.limit_names_size() != from.limit_values_size()) {
    throw Error("a driver's limits have not as many values as names");
  }
  for (int i = 0; i < from.limit_names_size(); ++i) {
    to.other_limits.push_back({from.limit_names(i), from.limit_values(i)});
  }
  return to;
}

BlockLayout load(const Fact::ProgramInterface::Block& from) {
  BlockLayout to{from.is_storage() ? ResourceKind::kStorageBlock : ResourceKind::kUniformBlock,
                 from.index(), from.size()};
  for (const auto& member : from.members()) {
    to.members.push_back(
        {{member.type(), member.offset(), member.array_size(), member.array_stride(),
          member.matrix_stride(), member.is_row_major(), member.top_level_array_stride()},
         member.name()});
  }
  return to;
}

ProgramInterface load(const Fact::ProgramInterface& from) {
  ProgramInterface to{.program = from.program(), .is_partial = from.is_partial()};
  for (const auto& resource : from.resources()) {
    const int kind =
        at_most(resource.kind(), Fact::ProgramInterface::Kind_MAX, "a resource's kind");
    to.resources.push_back({static_cast<ResourceKind>(kind), resource.name(), resource.location(),
                            resource.index(), resource.stage()});
  }
  for (const auto& block : from.blocks()) to.blocks.push_back(load(block));
  return to;
}

End load(const Fact::End& from) {
  const int reason = at_most(from.reason(), Fact::End::Reason_MAX, "the kind of ending");
  return {static_cast<EndReason>(reason), from.status()};
}

template <typename Sized>
Sized load_size(const Fact::Drawable& from) {
  const Drawable drawable = load(from);
  return {drawable.id, drawable.width, drawable.height};
}

}  // namespace

Record decode_fact(const Fact& fact) {
  switch (fact.kind_case()) {
    case Fact::kContextCreated: return load(fact.context_created());
    case Fact::kContextDestroyed: return ContextDestroyed{fact.context_destroyed()};
    case Fact::kDriverInfo: return load(fact.driver_info());
    case Fact::kMakeCurrent: {
      const auto& from = fact.make_current();
      return MakeCurrent{from.context(), load(from.draw()), load(from.read())};
    }
    case Fact::kDrawableResized: return load_size<DrawableResized>(fact.drawable_resized());
    case Fact::kDrawableDestroyed: return DrawableDestroyed{fact.drawable_destroyed()};
    case Fact::kSwap: {
      auto swap = load_size<Swap>(fact.swap().drawable());
      swap.time_ns = fact.swap().time_ns();
      return swap;
    }
    case Fact::kReferenceImage: return load_size<ReferenceImage>(fact.reference_image());
    case Fact::kProgramInterface: return load(fact.program_interface());
    case Fact::kUncaptured: return Uncaptured{fact.uncaptured().name(), fact.uncaptured().reason()};
    case Fact::kEnd: return load(fact.end());
    case Fact::KIND_NOT_SET: break;
  }
  throw Error("a record is of an unknown kind");
}

Summary decode_summary(const Index& index) {
  Summary summary;
  for (const Fact& fact : index.facts()) summary.add(decode_fact(fact));
  for (const auto& drawable : index.drawables()) summary.drawables.push_back(load(drawable));
  summary.calls = index.calls();
  summary.draws = index.draws();
  summary.swaps = index.swaps();
  summary.drew_after_last_swap = index.drew_after_last_swap();
  summary.has_drawing = summary.frames() > 0 && !index.only_swaps();
  summary.reference_images = index.reference_images();
  summary.duration_ns = index.duration_ns();
  summary.threads = index.threads();
  summary.uncompressed_bytes = index.uncompressed_bytes();
  summary.unfinished_call = find_function(index.unfinished_call());
  return summary;
}

}  // namespace glreel::format::codec
