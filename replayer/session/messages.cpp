#include "replayer/session/messages.h"

#include <climits>
#include <type_traits>
#include "format/codec/facts.h"
#include "replayer/session/answer_checks.h"
#include "replayer/session/session.pb.h"

namespace glreel::session {
namespace {

// Each message's fields are listed once, for both directions.
#define MESSAGE(Type, Message) \
  static void copy(std::type_identity_t<Type>& value, wire::Message& message)
#define ONE(name) \
  one(value.name, message.name(), [&](auto each) { message.set_##name(std::move(each)); })
#define MAYBE(name)                                       \
  maybe(value.name, message.has_##name(), message.name(), \
        [&](auto each) { message.set_##name(each); })
#define PART(name) copy(value.name, *message.mutable_##name())
#define LIST(name) list(value.name, *message.mutable_##name())
#define CHOICE(name) \
  choice(            \
      variant, index++, chosen, [&]() -> auto& { return *message.mutable_##name(); })

template <bool kEncodes>
struct Codec {
  template <typename T, typename Stored, typename Set>
  static void one(T& value, const Stored& stored, Set set) {
    if constexpr (std::is_same_v<T, const format::Function*>) {
      if constexpr (kEncodes) return set(std::string(value->name));
      value = format::find_function(stored);
    } else if constexpr (std::is_same_v<Stored, std::string>) {
      if constexpr (kEncodes)
        return set(std::string(reinterpret_cast<const char*>(value.data()), value.size()));
      const auto* first = reinterpret_cast<const typename T::value_type*>(stored.data());
      value.assign(first, first + stored.size());
    } else if constexpr (kEncodes) {
      set(static_cast<Stored>(value));
    } else {
      value = static_cast<T>(stored);
    }
  }

  template <typename T, typename Set>
  static void maybe(std::optional<T>& value, bool is_stored, T stored, Set set) {
    if (kEncodes && value) set(*value);
    if (!kEncodes && is_stored) value = stored;
  }

  template <typename T, typename Repeated>
  static void list(std::vector<T>& values, Repeated& stored) {
    if constexpr (std::is_same_v<T, typename Repeated::value_type>) {
      kEncodes ? stored.Add(values.begin(), values.end())
               : values.assign(stored.begin(), stored.end());
    } else if constexpr (kEncodes) {
      for (T& each : values) copy(each, *stored.Add());
    } else {
      for (auto& each : stored) copy(values.emplace_back(), each);
    }
  }

  static void copy(format::NumberSet& value, wire::NumberSet& message) {
    std::vector<format::NumberSet::Range> ranges;
    if constexpr (kEncodes) ranges = value.ranges();
    list(ranges, *message.mutable_ranges());
    if (std::ranges::count(ranges, 0U, &format::NumberSet::Range::step) > 0)
      throw BadMessage("a step of 0");
    if constexpr (!kEncodes) value = format::NumberSet::of_ranges(std::move(ranges));
  }

  static void copy(format::Summary& value, wire::Summary& message) {
    if constexpr (kEncodes) format::codec::encode_summary(value, *message.mutable_index());
    if constexpr (!kEncodes) value = format::codec::decode_summary(message.index());
    ONE(file_bytes);
  }

  // clang-format off
  MESSAGE(format::NumberSet::Range, Range) { ONE(first); ONE(last); ONE(step); }
  MESSAGE(player::Target, Target) { ONE(kind); ONE(framebuffer); }
  MESSAGE(image::Tolerance, Tolerance) { ONE(channel); ONE(max_differing_percent); }
  MESSAGE(analysis::Rect, Rect) { ONE(x); ONE(y); ONE(width); ONE(height); }
  MESSAGE(software::DepthInterval, DepthInterval) { ONE(near_value); ONE(far_value); }
  MESSAGE(analysis::Target, DrawTarget) { ONE(framebuffer); ONE(texture); ONE(renderbuffer);
    ONE(drawable); ONE(context); ONE(color_attachment); ONE(level); ONE(layer); ONE(width);
    ONE(height); ONE(base_width); ONE(base_height); }
  MESSAGE(analysis::IndexState, IndexState) { PART(viewport); PART(requested_viewport);
    PART(scissor); PART(depth); PART(requested_depth); MAYBE(viewport_set_by);
    MAYBE(scissor_set_by); MAYBE(depth_set_by); ONE(scissor_enabled); ONE(set_by_index); }
  MESSAGE(analysis::Step, Step) { ONE(action); ONE(buffers); ONE(target); ONE(first_state);
    ONE(stored_states); ONE(index_count); ONE(thread); ONE(context); ONE(drawable); ONE(discarded);
    ONE(writes_viewport_index); ONE(on_first_drawable); ONE(uses_surfaceless_viewport);
    ONE(drawable_width); ONE(drawable_height); ONE(projection_aspect); PART(region);
    ONE(first_call); ONE(last_call); ONE(calls); MAYBE(bound_by); MAYBE(scissor_enabled_by); }
  MESSAGE(analysis::Viewport, Viewport) { ONE(target); ONE(context); ONE(index); PART(state);
    ONE(draws); ONE(first_call); ONE(last_call); }
  MESSAGE(analysis::Frame, Frame) { ONE(number); ONE(first_call); ONE(end_call); ONE(draws);
    ONE(window); ONE(swapped); ONE(has_reference); ONE(overflowed); LIST(targets); LIST(steps);
    LIST(states); LIST(viewports); }
  MESSAGE(analysis::FrameRange, FrameRange) { ONE(first); ONE(last); }
  MESSAGE(analysis::Finding, Finding) { ONE(rule); ONE(frame); ONE(seen_at); MAYBE(culprit);
    PART(target); PART(rect); ONE(variant); ONE(problem); ONE(fix); LIST(frames); }
  MESSAGE(image::Image, Image) { ONE(width); ONE(height); ONE(rgb); }
  MESSAGE(player::Unsupported, Feature) { ONE(feature); ONE(frame); ONE(call); }
  MESSAGE(player::RejectedCalls, RejectedCalls) { ONE(function); ONE(error); ONE(frame); ONE(call);
    ONE(count); }
  MESSAGE(player::Mismatch, Mismatch) { ONE(frame); ONE(call); ONE(message); }
  MESSAGE(player::Verification, Verification) { ONE(compared); ONE(mismatched); ONE(worst_percent);
    LIST(mismatches); }
  MESSAGE(compare::DataDifference, DataDifference) { ONE(argument); ONE(a); ONE(b); ONE(offset);
    ONE(size); }
  MESSAGE(compare::CallDifference::Side, CallSide) { ONE(call); ONE(frame); ONE(text); }
  MESSAGE(compare::CallDifference, CallDifference) { PART(a); PART(b); ONE(kind); LIST(data);
    ONE(count); }
  MESSAGE(state::Value, Value) { ONE(type); LIST(numbers); }
  MESSAGE(TraceInput, TraceInput) { ONE(name); ONE(no_room); ONE(scratch_name); }
  MESSAGE(OpenTrace, OpenTrace) { PART(trace); ONE(threads); ONE(gpu); ONE(requires_contexts); }
  MESSAGE(ListGpus, ListGpus) { ONE(only_opens_driver); }
  MESSAGE(ResolveTarget, ResolveTarget) { PART(target); }
  MESSAGE(Play, Play) { PART(target); PART(pictures); ONE(with_read_backs); ONE(verifies);
    ONE(realtime); PART(tolerance); ONE(loops); MAYBE(until); }
  MESSAGE(Shot, Shot) { PART(target); ONE(after_call); ONE(thread); }
  MESSAGE(ViewportEdit, ViewportEdit) { PART(target); ONE(index); PART(from); PART(to); }
  MESSAGE(Substitution, Substitution) { ONE(first_call); ONE(last_call); ONE(thread); PART(edit);
    ONE(by_index); ONE(moves_scissor); }
  MESSAGE(PictureOrder, PictureOrder) { ONE(frame); LIST(shots); LIST(substitutions); }
  MESSAGE(TakePictures, TakePictures) { PART(wanted); LIST(on_the_way); ONE(may_return);
    ONE(of_reference); }
  MESSAGE(Analyse, Analyse) { PART(frames); ONE(lints); ONE(with_findings_so_far); }
  MESSAGE(ListCalls, ListCalls) { PART(frames); PART(calls); ONE(form); ONE(with_records);
    ONE(in_full); ONE(only_drawing); ONE(pattern); ONE(text); }
  MESSAGE(CompareCalls, CompareCalls) { PART(other); }
  MESSAGE(Trim, Trim) { ONE(first_frame); ONE(last_frame); PART(target); ONE(level); ONE(output); }
  MESSAGE(CutPieces, CutPieces) { ONE(grain); ONE(begin); ONE(end); ONE(level); ONE(output); }
  MESSAGE(Import, Import) { ONE(input); ONE(output); ONE(width); ONE(height); }
  MESSAGE(Repack, Repack) { PART(input); ONE(level); ONE(output); }
  MESSAGE(ReadState, ReadState) { ONE(call); ONE(with_defaults); ONE(with_sources); }
  MESSAGE(ReadImage, ReadImage) { ONE(call); ONE(after); ONE(kind); ONE(name); ONE(target);
    ONE(aspect); ONE(level); }
  MESSAGE(ReadBuffer, ReadBuffer) { ONE(call); ONE(name); ONE(after); }
  MESSAGE(ReadMesh, ReadMesh) { ONE(call); }
  MESSAGE(ListSkipped, ListSkipped) { ONE(call); }
  static void copy(Cancel& /*value*/, wire::Cancel& /*message*/) {}
  MESSAGE(Failure, Failure) { ONE(message); ONE(kind); }
  MESSAGE(Progress, Progress) { ONE(done); }
  MESSAGE(Started, Started) { LIST(lacks); }
  MESSAGE(TraceFacts, TraceFacts) { ONE(program); ONE(recorder); ONE(format_version); PART(summary);
    ONE(is_cut); ONE(is_complete); ONE(is_imported); }
  MESSAGE(Gpus, Gpus) { LIST(names); }
  MESSAGE(Picture, Picture) { ONE(frame); ONE(drawable); ONE(shot); ONE(ends_frame); ONE(call);
    PART(image); }
  MESSAGE(Report, Report) { ONE(frames); ONE(renderer); LIST(unsupported); LIST(adapted);
    LIST(errors); PART(verification); }
  MESSAGE(AnalysedFrame, AnalysedFrame) { PART(frame); ONE(finding_count); }
  MESSAGE(Analysis, Analysis) { ONE(done); LIST(frames); LIST(findings); LIST(unsupported); }
  MESSAGE(CallLine, CallLine) { ONE(call); ONE(text); ONE(renders); ONE(sets_viewport); }
  MESSAGE(CallLines, CallLines) { LIST(lines); }
  MESSAGE(compare::CallDifferences, CallDifferences) { LIST(listed); ONE(unlisted); }
  MESSAGE(WrittenTrace, WrittenTrace) { PART(summary); ONE(has_drawn_pixels); LIST(unsupported);
    ONE(pieces); }
  MESSAGE(Variable, Variable) { ONE(name); ONE(type); ONE(block); PART(value); MAYBE(set_by); }
  MESSAGE(Object, Object) { ONE(kind); ONE(name); ONE(target); ONE(label); ONE(use); ONE(source);
    ONE(attachment); MAYBE(index); LIST(values); LIST(parts); }
  MESSAGE(State, State) { ONE(call); ONE(frame); ONE(thread); ONE(context); ONE(call_text);
    ONE(renders); ONE(draws); ONE(dispatches);
    LIST(variables); LIST(uniforms); LIST(programs); LIST(textures); LIST(attributes);
    LIST(buffers); LIST(labelled); PART(framebuffer); LIST(left_out); LIST(unsupported); }
  MESSAGE(state::Pixels, Pixels) { ONE(width); ONE(height); ONE(layers); ONE(channels); ONE(type);
    ONE(bytes); }
  MESSAGE(Buffer, Buffer) { ONE(bytes); ONE(was_read); }
  MESSAGE(Mesh, Mesh) { LIST(positions); LIST(normals); LIST(texture_coordinates); LIST(corners);
    LIST(corner_counts); ONE(missing); }
  // clang-format on

  // The alternative of the variant that goes with the message from `field()`.
  template <typename Variant, typename Field>
  static void choice(Variant& variant, std::size_t index, std::size_t chosen, Field field) {
    if (index != chosen) return;
    if constexpr (!kEncodes)
      choose(variant, index, std::make_index_sequence<std::variant_size_v<Variant>>());
    std::visit(
        [&](auto& value) {
          if constexpr (requires { copy(value, field()); }) copy(value, field());
        },
        variant);
  }

  template <typename Variant, std::size_t... kIndex>
  static void choose(Variant& variant, std::size_t index, std::index_sequence<kIndex...> /*all*/) {
    ((index == kIndex ? void(variant.template emplace<kIndex>()) : void()), ...);
  }

  static std::size_t chosen_in(const auto& variant, const auto& message) {
    if (!kEncodes && message.choice_case() == 0) throw BadMessage("it is of no known kind");
    return kEncodes ? variant.index() : message.choice_case() - 1;
  }

  static void copy_question(Question& variant, wire::Question& message) {
    const std::size_t chosen = chosen_in(variant, message);
    std::size_t index = 0;
    CHOICE(open_trace);
    CHOICE(list_gpus);
    CHOICE(resolve_target);
    CHOICE(play);
    CHOICE(take_pictures);
    CHOICE(analyse);
    CHOICE(list_calls);
    CHOICE(compare_calls);
    CHOICE(trim);
    CHOICE(cut_pieces);
    CHOICE(import_trace);
    CHOICE(repack);
    CHOICE(read_state);
    CHOICE(read_image);
    CHOICE(read_buffer);
    CHOICE(read_mesh);
    CHOICE(list_skipped);
    CHOICE(cancel);
  }

  static void copy_reply(Reply& value, wire::Reply& message) {
    ONE(is_last);
    Answer& variant = value.answer;
    const std::size_t chosen = chosen_in(variant, message);
    std::size_t index = 0;
    CHOICE(failure);
    CHOICE(progress);
    CHOICE(started);
    CHOICE(trace_facts);
    CHOICE(gpus);
    CHOICE(target);
    CHOICE(picture);
    CHOICE(report);
    CHOICE(analysis);
    CHOICE(call_lines);
    CHOICE(call_differences);
    CHOICE(written_trace);
    CHOICE(state);
    CHOICE(pixels);
    CHOICE(buffer);
    CHOICE(mesh);
  }
};

#undef MESSAGE
#undef ONE
#undef MAYBE
#undef PART
#undef LIST
#undef CHOICE

std::string bytes_of(const google::protobuf::MessageLite& message) {
  if (message.ByteSizeLong() > INT_MAX)
    throw Error("the answer is over 2 GB, which is more than a worker can send");
  return message.SerializeAsString();
}

void parse(std::string_view bytes, google::protobuf::MessageLite& message) {
  if (bytes.size() > INT_MAX ||
      !message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())))
    throw BadMessage("it does not parse");
}

}  // namespace

// Encoding only reads its value.
std::string encode(const Question& question) {
  wire::Question message;
  Codec<true>::copy_question(const_cast<Question&>(question), message);
  return bytes_of(message);
}

std::string encode(const Reply& reply) {
  wire::Reply message;
  Codec<true>::copy_reply(const_cast<Reply&>(reply), message);
  return bytes_of(message);
}

Question decode_question(std::string_view bytes) {
  wire::Question message;
  parse(bytes, message);
  Question question;
  Codec<false>::copy_question(question, message);
  return question;
}

Reply decode_reply(std::string_view bytes) {
  wire::Reply message;
  parse(bytes, message);
  Reply reply;
  try {
    Codec<false>::copy_reply(reply, message);
  } catch (const BadMessage&) {
    throw;
  } catch (const Error& error) {
    throw BadMessage(error.what());
  }
  check_answer(reply.answer);
  return reply;
}

}  // namespace glreel::session
