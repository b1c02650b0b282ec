#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <thread>

#include "cli/backend_choice.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/interruption.h"
#include "cli/suite_output.h"
#include "format/base/error.h"
#include "format/open/foreign_files.h"
#include "replayer/check/manifest_update.h"
#include "replayer/check/suite.h"
#include "replayer/check/text_file.h"

namespace glreel::cli {
namespace {

class CheckCommand final : public Command {
 public:
  Help help() const override {
    return {"check", "Replay a suite of traces against expected images",
            "  glreel check traces.yml --update\n"
            "  glreel check traces.yml -j 4 --junit results.xml --report report\n"
            "  glreel check traces.yml --shard 2/5 --report shard-2"};
  }

  void declare(Options& options) override {
    options.text({"MANIFEST", "", "The YAML file that lists the traces", true}, path_);
    backend_.declare(options);
    options.text({"--device", "NAME", "Whose expectations to use [the back end's name]"}, device_);
    options.flag("--update", "Make what the traces give now the expectation", updates_);
    options.integer({"-j,--jobs", "N", "Traces to replay side by side [1]"}, jobs_, 1, 1024);
    options.real({"--timeout", "SECONDS", "For a trace with no limit of its own [600]"},
                 time_limit_, 0.001, 1e6);
    options.text({"--shard", "I/N", "Only every Nth trace, from the Ith; I counts from 1"}, shard_);
    options.texts({"--only", "TRACE", "Only this trace, named as in the manifest"}, only_);
    options.flag("--skip-others",
                 "Skip RenderDoc captures, and traces that list only other devices", skips_others_);
    options.flag("--list", "Print the traces' names, one a line, and run nothing", lists_);
    output_.declare(options);
  }

  int run() override {
    refuse_trace_as_manifest();
    backend_.settle();
    if (backend_.name == "auto") backend_.name = has_driver() ? "native" : "software";
    if (device_.empty()) device_ = backend_.name;
    const std::vector<check::Entry> entries = chosen(
        check::parse_manifest(check::TextFile(path_).text(), path_, device_, updates_ || lists_));
    if (lists_) {
      for (const check::Entry& entry : entries) print_line(entry.name);
      return kSuccess;
    }
    output_.prepare();
    if (!updates_) return output_.finish(run_entries(entries, "", nullptr));
    const volatile std::sig_atomic_t* signal = defer_interruption();
    const format::TemporaryFolder staging;
    const std::vector<check::Result> results = run_entries(entries, staging.path(), signal);
    check::update_manifest(path_, device_, results, staging.path());
    if (results.size() == entries.size()) return output_.finish(results);
    message(fmt::format("interrupted: {} of {} had ended, and the others are as they were",
                        results.size(), counted(entries.size(), "trace")));
    return 128 + *signal;
  }

 private:
  void refuse_trace_as_manifest() const {
    const format::File file = format::File::open(path_);
    format::refuse_foreign_file(file);
    if (!format::looks_like_trace(file)) return;
    throw Error(fmt::format(
        "{0} is a trace, and check takes a manifest. Write 'traces: {{{0}: {{}}}}' to traces.yml, "
        "and run 'glreel check traces.yml --update'.",
        path_));
  }

  // One that crashes or hangs as it opens counts as none.
  bool has_driver() const {
    try {
      session::require_driver(process::Patience::for_seconds(time_limit_, {}));
      message("using the native back end");
      return true;
    } catch (const Error& error) {
      message(fmt::format("using the software back end (no GL driver: {})", error.what()));
      return false;
    }
  }

  std::vector<check::Entry> chosen(const std::vector<check::Entry>& entries) const {
    int shard = 1;
    int shards = 1;
    char rest = 0;
    if (!shard_.empty() && (std::sscanf(shard_.c_str(), "%9d/%9d%c", &shard, &shards, &rest) != 2 ||
                            shard < 1 || shard > shards)) {
      throw Error("--shard: '" + shard_ + "' is not I/N with I from 1 to N, such as 1/4");
    }
    for (const std::string& name : only_) {
      if (std::ranges::count(entries, name, &check::Entry::name) == 0) {
        throw Error(
            fmt::format("--only: {} has no trace '{}'. --list gives the names.", path_, name));
      }
    }
    std::vector<check::Entry> kept;
    for (std::size_t i = shard - 1; i < entries.size(); i += shards) {
      if (only_.empty() || std::ranges::count(only_, entries[i].name) > 0)
        kept.push_back(entries[i]);
    }
    for (check::Entry& entry : kept) {
      if (skips_others_ && entry.path.ends_with(".rdc")) entry.skip_reason = "a RenderDoc capture";
      if (skips_others_ && !entry.has_device && !entry.other_devices.empty()) {
        entry.skip_reason = "only for other devices";
      }
    }
    return kept;
  }

  std::vector<check::Result> run_entries(const std::vector<check::Entry>& entries,
                                         const std::string& staging_folder,
                                         const volatile std::sig_atomic_t* stop) {
    if (backend_.threads == 0) {
      backend_.threads = std::max<std::int64_t>(std::thread::hardware_concurrency() / jobs_, 1);
    }
    const check::Judging judging{device_, staging_folder, output_.report_folder,
                                 backend_.options()};
    Progress progress("Checking", entries.size());
    std::uint64_t done = 0;
    const auto on_result = [&](const check::Result& result) {
      output_.show(result);
      progress.update(++done);
    };
    return check::run_suite(entries, judging,
                            {static_cast<std::size_t>(jobs_), time_limit_, on_result, stop});
  }

  std::string path_;
  BackendChoice backend_{"software"};
  std::string device_;
  bool updates_ = false;
  std::int64_t jobs_ = 1;
  double time_limit_ = 600;
  std::string shard_;
  std::vector<std::string> only_;
  bool lists_ = false;
  bool skips_others_ = false;
  SuiteOutput output_;
};

}  // namespace

std::unique_ptr<Command> check_command() { return std::make_unique<CheckCommand>(); }

}  // namespace glreel::cli
