#pragma once

// The spool: a file that the shim and the collector both map. It is a Header followed by a ring of
// 64-bit words that holds records. Only fixed-width fields are used, so 32-bit and 64-bit programs
// write the same layout.
//
// Positions count words since the recording began and never wrap; a position's place in the ring is
// its remainder. The shim may write from `head` up to `released` plus the ring's size.
//
// Where there is no collector, the shim writes a log. Logs are kept and passed around, so theirs is
// a released format. A log is the same Header, a smaller ring, and then a stream of the ring's
// blocks up to `released`: each a 32-bit size and that many bytes of zlib. The words after that are
// in the ring, so they too outlive a kill. When the program ends in good order, the last words are
// compressed as a short block, and the stream's end is moved into the ring's place.
//
// A log of layout version 1 has neither ring nor blocks: all its words follow the Header.

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "format/registry/description.h"

namespace glreel::spool {

using Word = std::uint64_t;
using Position = std::uint64_t;

inline constexpr Word kMagic = 0x4c4f4f5053524c47;     // "GLRSPOOL"
inline constexpr Word kLogMagic = 0x474f4c4c45524c47;  // "GLRELLOG"
inline constexpr Word kLayoutVersion = 2;
inline constexpr std::size_t kHeaderBytes = 64 << 10;
inline constexpr std::size_t kRingWords = 4 << 20;  // A power of two.
inline constexpr std::size_t kFileBytes = kHeaderBytes + kRingWords * sizeof(Word);
inline constexpr std::size_t kLogRingWords = 512 << 10;  // A power of two.
inline constexpr std::size_t kLogRingBytes = kLogRingWords * sizeof(Word);
inline constexpr std::size_t kLogStreamOffset = kHeaderBytes + kLogRingBytes;
inline constexpr std::size_t kLogBlockWords = 32 << 10;
inline constexpr std::size_t kLogMostBlockBytes = kLogBlockWords * (sizeof(Word) + 1);
inline constexpr Position kFirstPosition = 1;  // So that 0 can mean "nowhere".
// The ring is larger than a core's caches, so both sides fetch this far ahead of themselves.
inline constexpr std::size_t kPrefetchWords = 128;
inline constexpr std::size_t kThreadSlots = 64;

// Each side holds a lock on one byte of the file for as long as it has the file mapped. The kernel
// drops it at exit or exec, so the other side can tell without a descriptor or a process id.
inline constexpr int kProgramLockByte = 0;
inline constexpr int kCollectorLockByte = 1;

// What follows a record's first word. "Bytes" are a count and then the bytes, padded to a word.
enum class Kind : std::uint8_t {
  kThread,      // The thread that later records belong to.
  kScalarCall,  // A slot for each argument.
  // Each argument, then the result. A scalar is its slot. A pointer is its ValueKind and its bits,
  // followed by the padded bytes of kData or the items of kList.
  kCall,
  kStartedCall,   // A kCall that matters only if it never returns; else it is written again.
  kClientMemory,  // An address and bytes.
  kMappedWrite,   // An address and bytes.
  // These are the fields that facts.h lists.
  kContextCreated,
  kContextDestroyed,
  kMakeCurrent,
  kDrawableResized,
  kDrawableDestroyed,
  kSwap,
  kDriverInfo,  // The context, the ViewportLimits, five strings as bytes, then any DriverLimits.
  kReferenceImage,    // Drawable, width, height, then bytes: RGBA, bottom row first.
  kImageIfLast,       // A kReferenceImage that is wanted only if no other image follows.
  kProgramInterface,  // The program, then its entries: see InterfaceEntry.
  kUncaptured,        // A name and a reason, as bytes.
  kFunctionNames,     // A log's first record: each name, by id, with a space after it.
  kMappedZeros,       // An address and a count: a kMappedWrite of that many zeros.
};

// An entry of a kProgramInterface begins with one of these, or else with a ResourceKind that the
// resource's location, index, stage and name follow.
enum class InterfaceEntry {
  kBlockLayout = 256,  // The block's ResourceKind, index and size.
  kBlockMember,        // Of the last block: its MemberLayout and its name.
};

// A record's first word.
struct Tag {
  Kind kind = Kind::kThread;
  format::FunctionId function = 0;
  std::uint64_t words = 0;  // Of the whole record.

  constexpr Word pack() const {
    return static_cast<Word>(kind) | Word{function} << 8 | words << 24;
  }
  static constexpr Tag unpack(Word word) {
    return {static_cast<Kind>(word), static_cast<format::FunctionId>(word >> 8), word >> 24};
  }
};

constexpr std::uint64_t words_for(std::uint64_t bytes) { return (bytes + 7) / 8; }

// Says which call a thread is inside, so that a call that never returns can be named.
struct alignas(64) ThreadSlot {
  // The record of the call that the driver is running, or 0.
  std::atomic<Position> running;
  std::atomic<std::uint32_t> thread;  // 0 while the slot is free.
  // One more than the id of a call that has begun and has no final record yet, or 0.
  std::atomic<std::uint32_t> pending;
  Word args[format::kMaxParameters];  // Of the pending call.
};

// Who starts the collector.
enum class Owner : std::uint32_t { kNobody, kLauncher, kShim };
enum class CollectorState : std::uint32_t { kAbsent, kAttached, kGaveUp };
enum class Ending : std::uint32_t { kUnknown, kExited, kSignalled, kFrameLimit };

// Where collecting can take up again if the collector dies: the trace on disk holds `events`
// events from the records before `position`.
struct Checkpoint {
  Position position;
  std::uint64_t events;
  std::uint64_t thread;
};

struct Header {
  alignas(8) Word magic;
  Word layout_version;
  Word registry_fingerprint;  // Function ids mean something only within one build.
  Word run_started_ns;        // Real time, shared by all processes of one run.
  Word process;
  char program[256];
  char output[4096];  // The absolute path that the user asked for.
  char trace[4096];   // Where the collector is writing now.

  std::atomic<Owner> owner;
  std::atomic<CollectorState> collector;
  std::atomic<std::uint32_t> closed;  // The program lives, but will write no more.
  std::atomic<std::uint32_t> launcher_reports_ending;
  std::atomic<Ending> ending;
  std::atomic<std::int32_t> status;  // Written before `ending`.

  alignas(64) std::atomic<Position> head;  // May stand inside a record while the ring is full.
  alignas(64) std::atomic<Position> released;
  // Written in turns, so that the one in force is whole whenever the collector dies.
  Checkpoint checkpoints[2];
  std::atomic<std::uint32_t> checkpoint_in_force;

  ThreadSlot threads[kThreadSlots];

  // Of a log: the stream's length once its end lies in the ring's place, and 0 until then.
  Word finished_stream_bytes;
  Word is_portable;  // The program saw only extensions that can be captured.
};

static_assert(std::atomic<Position>::is_always_lock_free);
static_assert(offsetof(Header, threads) == 8640 && sizeof(ThreadSlot) == 256);
static_assert(offsetof(Header, finished_stream_bytes) == 25024);
static_assert(sizeof(Header) <= kHeaderBytes);

inline Word* ring_of(Header& header) {
  return reinterpret_cast<Word*>(&header) + kHeaderBytes / sizeof(Word);
}

// FNV-1a over the names of all functions.
inline Word registry_fingerprint() {
  Word hash = 0xcbf29ce484222325;
  for (const format::Function& function : format::all_functions()) {
    for (const char* c = function.name; *c != 0; ++c) hash = (hash ^ *c) * 0x100000001b3;
  }
  return hash;
}

// Completes a new header that has been given the program's name and process.
inline void begin(Header& header, Word magic) {
  header.layout_version = kLayoutVersion;
  header.registry_fingerprint = registry_fingerprint();
  header.head = header.released = kFirstPosition;
  header.checkpoints[0] = {kFirstPosition, 0, 1};
  std::atomic_ref(header.magic).store(magic);
}

}  // namespace glreel::spool
