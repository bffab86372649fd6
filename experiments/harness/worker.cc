#include "experiments/harness/worker.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <set>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "baselines/worker/memory.h"
#include "creg/base/status_macros.h"
#include "creg/base/stopwatch.h"
#include "experiments/system/installation.h"
#include "experiments/system/locations.h"
#include "experiments/system/machine.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

constexpr double kBuildTimeoutSeconds = 7 * 24 * 3600;
constexpr double kOtherTimeoutSeconds = 1800;
constexpr size_t kMaxReplyBytes = 256 << 20;
constexpr size_t kMaxLadders = 16;
constexpr int kPollMilliseconds = 200;

ProcessOptions CommandFor(const AlgorithmConfig& algorithm, size_t batch_threads) {
  const std::string threads = absl::StrCat(std::max<size_t>(batch_threads, 1));
  ProcessOptions options = {
      .command = {algorithm.other_worker.empty() ? WorkerProgram() : algorithm.other_worker},
      .environment = {{"OMP_NUM_THREADS", threads},
                      {"OPENBLAS_NUM_THREADS", threads},
                      {"MKL_NUM_THREADS", threads},
                      {"CREG_INSTRUCTION_SET", SimdLevelName(WorkerSimdLevel())},
                      // crEG asks for huge pages; this asks for them on every rival's behalf.
                      {"GLIBC_TUNABLES", "glibc.malloc.hugetlb=1"}}};
  if (!algorithm.command.empty()) {
    options.command = algorithm.command;
    options.folder = algorithm.command_folder;
  } else if (!algorithm.interpreter.empty()) {
    const char* inherited = std::getenv("PYTHONPATH");
    options.command = {algorithm.interpreter, "-m", "creg_worker"};
    options.environment["PYTHONPATH"] =
        ProjectPath("baselines/python") + (inherited ? absl::StrCat(":", inherited) : "");
  } else if (const std::string& environment = algorithm.type->environment; !environment.empty()) {
    options.command = PythonCommand(environment, {"-m", "creg_worker"});
  }
  return options;
}

Json ParametersOf(const AlgorithmConfig& algorithm) {
  Json parameters = algorithm.build;
  if (algorithm.other_worker.empty()) return parameters;
  for (const baselines::Parameter& parameter : algorithm.type->build) {
    if (std::ranges::count(algorithm.left_out, parameter.name) > 0 &&
        parameters[parameter.name] == ToJson(parameter.default_value)) {
      parameters.erase(parameter.name);
    }
  }
  return parameters;
}

Json DescriptionOf(const AlgorithmConfig& algorithm, Metric metric) {
  Json description = {{"type", algorithm.type->name},
                      {"metric", MetricName(metric)},
                      {"parameters", ParametersOf(algorithm)},
                      {"module", algorithm.module},
                      {"class", algorithm.class_name}};
  if (!algorithm.module.empty()) description["options"] = algorithm.user_class;
  return description;
}

std::string LastWords(const std::string& log_path) {
  const absl::StatusOr<InputFile> log = InputFile::Open(log_path);
  if (!log.ok()) return "";
  std::string tail(std::min<uint64_t>(log->size(), 400), '\0');
  log->ReadAt(log->size() - tail.size(), tail.data(), tail.size()).IgnoreError();
  std::vector<std::string> lines =
      absl::StrSplit(tail, absl::ByAnyChar("\r\n"), absl::SkipWhitespace());
  if (lines.size() > 3) lines.erase(lines.begin(), lines.end() - 3);
  return lines.empty() ? "" : "; it last printed: " + absl::StrJoin(lines, " | ");
}

}  // namespace

absl::Status PrepareEnvironment(const AlgorithmConfig& algorithm) {
  const std::string& environment = algorithm.type->environment;
  if (environment.empty() || !algorithm.interpreter.empty()) return absl::OkStatus();
  static std::set<std::string> prepared;  // Workers are started by one thread.
  if (prepared.contains(environment)) return absl::OkStatus();
  const ProgressBar bar("Preparing the Python environment " + environment);
  CREG_RETURN_IF_ERROR(OutputOf(PythonCommand(environment, {"-c", ""})).status());
  prepared.insert(environment);
  return absl::OkStatus();
}

Worker::Worker(Process process, Descriptor requests, Descriptor replies, std::string log_path,
               const WorkerOptions& options)
    : process_(std::move(process)),
      requests_(std::move(requests)),
      replies_(std::move(replies)),
      reader_(replies_.get()),
      log_path_(std::move(log_path)),
      limits_(options.limits),
      core_(options.core) {}

absl::StatusOr<std::unique_ptr<Worker>> Worker::Start(const AlgorithmConfig& algorithm,
                                                      const WorkerOptions& options) {
  // Apart, so that an installation counts against no time limit.
  CREG_RETURN_IF_ERROR(PrepareEnvironment(algorithm));
  ProcessOptions launch = CommandFor(algorithm, options.batch_threads);
  std::unique_ptr<Worker> worker;
  {  // The child's ends close here, so that its death is seen.
    CREG_ASSIGN_OR_RETURN(Pipe requests, Pipe::Create());
    CREG_ASSIGN_OR_RETURN(Pipe replies, Pipe::Create());
    const std::string log_path = options.scratch.NewPath();
    const Descriptor log(open(log_path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600));
    const Descriptor nothing(open("/dev/null", O_RDONLY | O_CLOEXEC));
    if (std::min(log.get(), nothing.get()) < 0) {
      return absl::ErrnoToStatus(errno, "cannot start a worker");
    }
    launch.worker_core = options.core;
    launch.descriptors = {{STDIN_FILENO, nothing.get()},
                          {STDOUT_FILENO, log.get()},
                          {STDERR_FILENO, log.get()},
                          {baselines::kRequestDescriptor, requests.out.get()},
                          {baselines::kReplyDescriptor, replies.in.get()}};
    CREG_ASSIGN_OR_RETURN(Process process, Process::Start(launch));
    worker.reset(new Worker(std::move(process), std::move(requests.in), std::move(replies.out),
                            log_path, options));
  }
  return worker;
}

absl::StatusOr<std::unique_ptr<Worker>> Worker::Open(const AlgorithmConfig& algorithm,
                                                     const Dataset& dataset,
                                                     const WorkerOptions& options) {
  if (options.batch_threads > UsableCores()) {
    return absl::FailedPreconditionError(absl::StrCat("the study asks for ", options.batch_threads,
                                                      " threads, and only ", UsableCores(),
                                                      " cores can be used here"));
  }
  CREG_ASSIGN_OR_RETURN(std::unique_ptr<Worker> worker, Start(algorithm, options));
  Json request = DescriptionOf(algorithm, dataset.metric);
  request.update(
      {{"seed", options.seed}, {"base", dataset.base_path}, {"base_count", dataset.base_count}});
  if (options.batch_threads > 0) request["threads"] = options.batch_threads;
  CREG_ASSIGN_OR_RETURN(worker->traits_, worker->AskFor<OpenReply>("open", request));
  // On fewer threads than its rivals it would look slower than it is.
  if (worker->traits_.threads < options.batch_threads) {
    return absl::UnimplementedError(
        absl::StrCat("it cannot share a batch of queries among ", options.batch_threads,
                     " threads: its reply to open has \"threads\": ", worker->traits_.threads));
  }
  return worker;
}

absl::StatusOr<InspectReply> Worker::Inspect(const AlgorithmConfig& algorithm, Metric metric,
                                             const WorkerOptions& options) {
  CREG_ASSIGN_OR_RETURN(const std::unique_ptr<Worker> worker, Start(algorithm, options));
  return worker->AskFor<InspectReply>("inspect", DescriptionOf(algorithm, metric));
}

void Worker::RestartPeak() const {
  // A sandbox may refuse, and then the peak stays that of the whole process, for all workers alike.
  std::ofstream(absl::StrCat("/proc/", process_.pid(), "/clear_refs")) << "5";
}

absl::StatusOr<BuildReply> Worker::Build(const BuildRequest& request,
                                         const ProgressCallback& progress) {
  CREG_ASSIGN_OR_RETURN(BuildReply reply, AskFor<BuildReply>("build", request, progress));
  if (reply.seconds < 0) return Nonsense("a build without its seconds");
  // A ratio of build times needs both above zero, and no clock is finer than this.
  reply.seconds = std::max(reply.seconds, 1e-9);
  if (!reply.details.is_object()) return Nonsense("a build's details are not an object");
  reply.peak_bytes = PeakBytes(reply.peak_bytes);
  return reply;
}

absl::Status Worker::Load(const std::string& index, bool explore) {
  return Ask({{"op", "load"}, {"index", index}, {"explore", explore}}).status();
}

absl::Status Worker::SetFilters(const FiltersRequest& request) {
  if (!traits_.filters) {
    return absl::UnimplementedError("it cannot filter: its reply to open lacks \"filters\": true");
  }
  return AskFor<Json>("filters", request).status();
}

absl::StatusOr<LadderReply> Worker::Ladder(size_t k, bool explore) {
  CREG_ASSIGN_OR_RETURN(LadderReply reply,
                        AskFor<LadderReply>("ladder", {{"k", k}, {"explore", explore}}));
  const auto is_ladder = [](const std::vector<Json>& settings) {
    return !settings.empty() && std::ranges::all_of(settings, &Json::is_object);
  };
  if (!is_ladder(reply.settings) || !std::ranges::all_of(reply.other_ladders, is_ladder)) {
    return Nonsense("no settings, or settings that are not objects");
  }
  if (reply.other_ladders.size() >= kMaxLadders) return Nonsense("over ", kMaxLadders, " ladders");
  return reply;
}

absl::StatusOr<PassReply> Worker::Pass(const PassRequest& request) {
  CREG_ASSIGN_OR_RETURN(PassReply reply, AskFor<PassReply>("pass", request));
  const bool timed = reply.seconds >= 1e-9 && reply.seconds <= kBuildTimeoutSeconds;
  if (reply.count < request.min_count || reply.count > request.count || !timed) {
    return Nonsense(reply.count, " of ", request.count, " queries in ", reply.seconds, " s");
  }
  if (reply.distance_computations.value_or(0) < 0 || reply.hops.value_or(0) < 0) {
    return Nonsense("a negative count");
  }
  reply.peak_bytes = PeakBytes(reply.peak_bytes);
  return reply;
}

uint64_t Worker::PeakBytes(uint64_t reported) const {
  return reported > 0 ? reported : baselines::MemoryBytes("VmHWM", absl::StrCat(process_.pid()));
}

template <typename Reply>
absl::StatusOr<Reply> Worker::AskFor(const char* op, Json request,
                                     const ProgressCallback& progress) {
  request["op"] = op;
  CREG_ASSIGN_OR_RETURN(const Json answer, Ask(request, progress));
  absl::StatusOr<Reply> reply = FromJson<Reply>(answer);
  if (!reply.ok()) return Nonsense("in its reply to ", op, ": ", reply.status().message());
  return reply;
}

absl::StatusOr<Json> Worker::Ask(const Json& request, const ProgressCallback& progress) {
  const double timeout = limits_.timeout_seconds.value_or(
      request["op"] == "build" ? kBuildTimeoutSeconds : kOtherTimeoutSeconds);
  const Stopwatch watch;
  process_.Resume();
  if (!baselines::WriteLine(requests_.get(), ToText(request))) return Ended();
  for (double fraction = -1;;) {
    CREG_ASSIGN_OR_RETURN(const std::string line, NextLine(timeout - watch.seconds(), timeout, [&] {
                            ReportProgress(progress, fraction);
                          }));
    Json reply = Json::parse(line, nullptr, /*allow_exceptions=*/false);
    if (reply.is_object() && reply["progress"].is_number()) {
      fraction = reply["progress"];
    } else if (!reply.is_object() || !reply["ok"].is_boolean()) {
      return Fail("wrote noise in place of a reply: " + ToText(line.substr(0, 80)));
    } else if (reply["ok"] == false) {
      return absl::InternalError(reply["error"].is_string() ? reply["error"].get<std::string>()
                                                            : "failed, and gave no reason");
    } else if (limits_.memory_bytes && reply["peak_bytes"].is_number() &&
               reply["peak_bytes"] > *limits_.memory_bytes) {
      return OutOfMemory();
    } else {
      return reply;
    }
  }
}

absl::StatusOr<std::string> Worker::NextLine(double seconds_left, double timeout,
                                             const std::function<void()>& on_wait) {
  const Stopwatch watch;
  const absl::Cleanup charge = [&] { job_seconds_ += watch.seconds(); };
  while (watch.seconds() < seconds_left) {
    on_wait();
    if (limits_.job_seconds && job_seconds_ + watch.seconds() > *limits_.job_seconds) {
      return Fail(absl::StrCat("timed out: its job took more than ", *limits_.job_seconds, " s"));
    }
    if (std::optional<std::string> line = reader_.TakeLine()) return *std::move(line);
    if (reader_.pending_bytes() > kMaxReplyBytes) return Fail("wrote noise without end");
    if (limits_.memory_bytes &&
        baselines::MemoryBytes("VmHWM", absl::StrCat(process_.pid())) > *limits_.memory_bytes) {
      return OutOfMemory();
    }
    pollfd waiting = {.fd = replies_.get(), .events = POLLIN, .revents = 0};
    const bool ready = poll(&waiting, 1, kPollMilliseconds) > 0;
    // A child of the worker may hold the pipe open after its death.
    if (ready ? !reader_.Receive() : process_.Poll().has_value()) return Ended();
  }
  return Fail(absl::StrCat("timed out: no answer within ", timeout, " s"));
}

absl::Status Worker::Ended() {
  for (int tries = 0; tries < 100; ++tries) {
    if (const std::optional<int> end = process_.Poll()) return Fail(DescribeEnd(*end));
    usleep(50000);
  }
  return Fail("closed its channel");
}

absl::Status Worker::OutOfMemory() {
  return Fail(absl::StrCat("ran out of memory: the limit is ",
                           limits_.memory_bytes.value_or(0) / 1000000, " MB"));
}

absl::Status Worker::Fail(const std::string& cause) {
  process_.Kill();
  return absl::InternalError(absl::StrCat("the worker ", cause, LastWords(log_path_)));
}

}  // namespace creg::experiments
