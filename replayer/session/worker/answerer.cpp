#include "replayer/session/worker/answerer.h"

#include <fcntl.h>
#include <fmt/core.h>
#include "format/apitrace/import.h"
#include "replayer/native/native_backend.h"
#include "replayer/process/crash_report.h"
#include "replayer/session/worker/analyse.h"
#include "replayer/session/worker/describe_state.h"
#include "replayer/session/worker/driver_choice.h"
#include "replayer/session/worker/list_calls.h"
#include "replayer/session/worker/pictures.h"
#include "replayer/session/worker/read_mesh.h"
#include "replayer/software/software_backend.h"
#include "replayer/state/buffers.h"
#include "replayer/state/helper_context.h"
#include "replayer/state/images.h"
#include "replayer/state/read_pixels.h"
#include "replayer/trim/trim.h"

namespace glreel::session {
namespace {

// The program has not asked to read them in the way that we are about to.
void await_shader_writes(state::LiveGl& gl) { gl.attempt(gl.glMemoryBarrier, GL_ALL_BARRIER_BITS); }

// An earlier question may have taken the replay further.
std::vector<player::Unsupported> skipped_until(Seeker& seeker, std::uint64_t call) {
  std::vector<player::Unsupported> skipped = seeker.unsupported();
  std::erase_if(skipped, [&](const player::Unsupported& each) { return each.call > call; });
  return skipped;
}

}  // namespace

std::optional<Answer> Answerer::answer(Connection::Request request) {
  request_ = std::move(request);
  return std::visit(
      [this]<typename T>(const T& question) -> std::optional<Answer> {
        // It came too late to cancel anything.
        if constexpr (std::is_same_v<T, Cancel>) {
          return {};
        } else {
          return this->answer(question);
        }
      },
      decode_question(request_.bytes));
}

format::File Answerer::take_file(const std::string& name, bool last) {
  std::vector<format::File>& files = request_.files;
  const auto is_open = [](const format::File& each) { return each.descriptor() >= 0; };
  const auto found =
      last ? files.end() - (files.empty() ? 0 : 1) : std::ranges::find_if(files, is_open);
  if (found == files.end()) throw Error("the worker was not given " + name);
  const format::File taken = std::move(*found);
  return {name, fcntl(taken.descriptor(), F_DUPFD_CLOEXEC, 0)};
}

format::AnyTrace Answerer::open_input(const TraceInput& input, bool salvage) {
  return format::open_any_trace(take_file(input.name), salvage, [&] {
    if (!input.no_room.empty()) throw Error(input.no_room);
    return take_file(input.scratch_name);
  });
}

format::TraceReader& Answerer::reader() {
  if (!reader_) throw Error("the worker has no trace open");
  reader_->seek_frame(0);
  return *reader_;
}

format::TraceReader& Answerer::reader_for_replay() {
  if (checkpoints_ != nullptr && seeker_)
    throw Error("a session that has begun to seek cannot replay the whole trace");
  seeker_.reset();
  return reader();
}

std::unique_ptr<player::Backend> Answerer::make_backend() {
  if (spare_backend_) return std::move(spare_backend_);
  return is_native_ ? open_driver(opened_.gpu)
                    : software::make_backend({.threads = opened_.threads});
}

Seeker& Answerer::seeker() {
  if (seeker_) return *seeker_;
  format::TraceReader& index = reader();
  const Replayable replayable{*trace_, index, connection_, [this] { return make_backend(); }};
  seeker_ = checkpoints_ != nullptr ? make_fork_seeker(replayable, *checkpoints_, request_.bytes)
            : seeks_                ? make_keyframe_seeker(replayable)
                                    : make_plain_seeker(replayable);
  return *seeker_;
}

Answer Answerer::answer(const OpenTrace& question) {
  opened_ = question;
  // First: with no driver, a sandboxed worker is to read the trace in place of this one.
  if (is_native_) spare_backend_ = make_backend();
  trace_.emplace(open_input(question.trace));
  const format::TraceReader& opened = reader_.emplace(trace_->file.duplicate(), trace_->name);
  if (is_native_ && question.requires_contexts) require_contexts(*spare_backend_, opened.summary());
  return TraceFacts{opened.header().program, opened.header().recorder, opened.format_version(),
                    opened.summary(),        opened.is_cut(),          opened.is_complete(),
                    trace_->is_imported};
}

Answer Answerer::answer(const ListGpus& question) {
  if (question.only_opens_driver) open_driver("");
  return question.only_opens_driver ? Gpus{} : Gpus{native::list_gpus()};
}

Answer Answerer::answer(const ResolveTarget& question) {
  return player::resolve_target(question.target, reader());
}

Answer Answerer::answer(const Play& question) {
  format::TraceReader& from = reader_for_replay();
  // A driver is left all the cores and memory.
  return play_trace(question, from, *make_backend(), !is_native_ && opened_.threads != 1,
                    connection_);
}

Answer Answerer::answer(const TakePictures& question) {
  if (!question.of_reference) return take_pictures(question, seeker(), connection_);
  send_reference_pictures(question.wanted, reader(), connection_);
  return Report{};
}

Answer Answerer::answer(const Analyse& question) {
  if (is_native_) throw Error("analysis needs a sandboxed worker");
  return analyse_trace(question, reader_for_replay(), connection_);
}

Answer Answerer::answer(const ListCalls& question) {
  format::TraceReader& from = reader();
  return list_calls(question, *trace_, from, connection_);
}

Answer Answerer::answer(const CompareCalls& question) {
  format::TraceReader other = open_input(question.other).reader();
  return compare::call_differences(reader(), other);
}

Answer Answerer::answer(const Trim& question) {
  format::File output = take_file(question.output);
  format::TraceReader& from = reader_for_replay();
  const trim::TrimResult result =
      trim::trim(from, *make_backend(), output,
                 {question.first_frame,
                  question.last_frame,
                  question.target,
                  {question.level},
                  [this](std::uint64_t done) { connection_.advance(done); }});
  return WrittenTrace{result.summary, result.has_drawn_pixels, result.unsupported};
}

Answer Answerer::answer(const CutPieces& question) {
  const auto grain = static_cast<trim::Grain>(question.grain);
  const bool needs_pieces = question.output.empty() || question.begin != question.end;
  if (needs_pieces && (!pieces_ || pieces_->first != grain)) {
    reader();
    format::TraceReader calls = trace_->reader({.load_large_data = false});
    pieces_ = {grain, trim::cut_into_pieces(calls, grain)};
  }
  if (question.output.empty()) return WrittenTrace{.pieces = pieces_->second.count};
  const trim::Pieces none;
  return WrittenTrace{trim::write_without(reader(), needs_pieces ? pieces_->second : none,
                                          {question.begin, question.end},
                                          take_file(question.output), question.level)};
}

Answer Answerer::answer(const Import& question) {
  const format::File input = take_file(question.input);
  if (!format::apitrace::is_apitrace(input))
    throw Error(question.input + (input.size() == 0 ? " is empty" : " is not an apitrace trace"));
  return WrittenTrace{format::apitrace::import_trace(
      input, take_file(question.output),
      {.width = question.width,
       .height = question.height,
       .on_progress = [this](std::uint64_t done) { connection_.advance(done); }})};
}

Answer Answerer::answer(const Repack& question) {
  format::File output = take_file(question.output, /*last=*/true);
  format::TraceReader from = open_input(question.input, /*salvage=*/true).reader({.salvage = true});
  return WrittenTrace{trim::write_without(from, {}, {}, std::move(output), question.level)};
}

void Answerer::visit_call(std::uint64_t call, bool after,
                          const std::function<void(Cursor&, const format::Position&)>& read) {
  format::TraceReader& index = reader();
  index.seek_call(call);
  const format::Event* event = index.next_without_data();
  while (event != nullptr && event->kind != format::EventKind::kCall)
    event = index.next_without_data();
  if (event == nullptr) throw Error(fmt::format("{} has no call {}", index.path(), call));
  const format::Position at = event->position;
  if (at.context == 0)
    throw Error(fmt::format("call {} is made with no context current, so it finds no state", call));
  Visit visit{
      .place = after ? Place::after_call(at.frame, call) : Place::before_call(at.frame, call),
      .reads_state = true};
  visit.work = [&](Cursor& cursor) {
    cursor.play_to(visit.place);
    const process::CrashScope scope;
    if ((!after && cursor.next_event() == nullptr) || !cursor.enter_for_reading(at)) {
      throw Error(fmt::format("the {} back end could not create the context of call {}",
                              cursor.backend().name(), call));
    }
    read(cursor, at);
  };
  seeker().visit(visit);
}

Answer Answerer::answer(const ReadState& question) {
  State state;
  visit_call(question.call, false, [&](Cursor& cursor, const format::Position& at) {
    state = describe_state(question, at, cursor);
  });
  state.unsupported = skipped_until(*seeker_, question.call);
  return state;
}

Answer Answerer::answer(const ReadImage& question) {
  std::optional<state::Pixels> pixels;
  visit_call(question.call, question.after, [&](Cursor& cursor, const format::Position& at) {
    state::LiveGl& gl = cursor.history().gl();
    await_shader_writes(gl);
    if (question.kind == ImageKind::kTexture && question.name == 0) {
      pixels =
          state::read_default_texture_pixels(gl, question.target, question.level, question.aspect);
      return;
    }
    const format::Drawable window = question.kind == ImageKind::kWindow
                                        ? cursor.player().drawable(question.name)
                                        : format::Drawable();
    const state::HelperContext helper(gl, {.share_with = at.context, .format = window.format},
                                      window);
    gl.perform(state::prepare_for_images());
    pixels = question.kind == ImageKind::kWindow
                 ? state::read_window_pixels(gl, window, question.aspect)
             : question.kind == ImageKind::kRenderbuffer
                 ? state::read_renderbuffer_pixels(gl, question.name, question.aspect)
                 : state::read_texture_pixels(gl, question.name, question.target, question.level,
                                              question.aspect);
  });
  return std::move(pixels).value_or(state::Pixels{});
}

Answer Answerer::answer(const ReadBuffer& question) {
  std::optional<std::vector<std::byte>> bytes;
  visit_call(question.call, question.after, [&](Cursor& cursor, const format::Position& /*at*/) {
    state::LiveGl& gl = cursor.history().gl();
    await_shader_writes(gl);
    const GLuint actual = gl.actual(format::NameKind::kBuffer, question.name);
    bytes = actual != 0 ? state::read_buffer_bytes(gl, actual) : std::nullopt;
  });
  return bytes ? Buffer{std::move(*bytes), true} : Buffer{};
}

Answer Answerer::answer(const ReadMesh& question) {
  Mesh mesh;
  visit_call(question.call, false, [&](Cursor& cursor, const format::Position& /*at*/) {
    mesh = read_mesh(cursor, *reader_);
  });
  return mesh;
}

Answer Answerer::answer(const ListSkipped& question) {
  visit_call(question.call, true, [](Cursor& /*cursor*/, const format::Position& /*at*/) {});
  return Report{.unsupported = skipped_until(*seeker_, question.call)};
}

}  // namespace glreel::session
