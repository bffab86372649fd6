// The process in which one compiled algorithm is built or searched: docs/worker-protocol.md.

#include <malloc.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <exception>
#include <string_view>
#include <utility>

#include "baselines/algorithm.h"
#include "baselines/replacer.h"
#include "baselines/worker/channel.h"
#include "baselines/worker/code_digests.h"
#include "baselines/worker/filters.h"
#include "baselines/worker/hardware.h"
#include "baselines/worker/json.h"
#include "baselines/worker/memory.h"
#include "baselines/worker/pass.h"
#include "creg/base/status_macros.h"
#include "creg/base/stopwatch.h"

namespace creg::baselines {
namespace {

std::string PathOrEmpty(const Json& request, const char* key) {
  return request.contains(key) && request[key].is_string() ? request[key] : "";
}

class Session {
 public:
  absl::StatusOr<Json> Answer(const Json& request) {
    const std::string op = request.at("op");
    if (op == "open") return Open(request);
    if (algorithm_ == nullptr) return absl::FailedPreconditionError("\"open\" must come first");
    if (op == "build") return Build(request);
    if (op == "load") return Load(request);
    if (op == "filters") return Filters(request);
    if (op == "ladder") return Ladder(request);
    if (op == "pass") return Pass(request);
    return absl::InvalidArgumentError("unknown op " + op);
  }

 private:
  absl::StatusOr<Json> Open(const Json& request) {
    const uint64_t idle_bytes = MemoryBytes("VmRSS");
    CREG_RETURN_IF_ERROR(ForceSimdLevel(kCompiledSimdLevel));
    type_ = &RegisteredTypes().at(request.at("type"));
    CREG_ASSIGN_OR_RETURN(const Metric metric,
                          ParseMetric(request.at("metric").get<std::string>()));
    CREG_ASSIGN_OR_RETURN(base_, VectorFile::Open(request.at("base"), request.at("base_count")));
    const Parameters parameters = ToParameters(request.at("parameters"), type_->build);
    problem_.emplace(Problem{*base_, metric, request.at("seed"), parameters});
    algorithm_ = type_->create(*problem_);
    if (type_->batches) batch_threads_ = request.value("threads", 0u);
    return Json{{"library", type_->library},
                {"quantised", type_->quantised && type_->quantised(parameters)},
                {"explores", CanExplore()},
                {"learns", type_->learns && type_->learns(parameters)},
                {"filters", CanFilter()},
                {"threads", std::max<size_t>(batch_threads_, 1)},
                {"filter_note", type_->filter_note},
                {"idle_bytes", idle_bytes}};
  }

  bool CanExplore() const {
    return type_->is_graph &&
           (!type_->starts_from_seed || type_->starts_from_seed(problem_->parameters));
  }

  bool CanFilter() const { return type_->filters && type_->filters(problem_->parameters); }

  absl::StatusOr<Json> Build(const Json& request) {
    BuildContext context = {.start_from = PathOrEmpty(request, "start_from")};
    context.progress = [shown = 0.0](double fraction) mutable {
      if (std::abs(fraction - shown) < 0.005) return;
      shown = fraction;
      WriteLine(kReplyDescriptor, ToText({{"progress", fraction}}));
    };
    // A churn starts from the finished index, which has been fitted already.
    if (request.contains("learn") && !request.contains("churn")) {
      const Json& learn = request["learn"];
      CREG_ASSIGN_OR_RETURN(context.learn, LearnSet::Read(learn.at("queries"), learn.at("count"),
                                                          learn.at("neighbors")));
    }
    const Stopwatch watch;
    CREG_RETURN_IF_ERROR(algorithm_->Build(context));
    double seconds = watch.seconds() - base_->read_seconds();
    if (request.contains("churn")) {
      CREG_ASSIGN_OR_RETURN(seconds, Churn(request["churn"], context));
    }
    const Json reply = {
        {"seconds", seconds}, {"peak_bytes", MemoryBytes("VmHWM")}, {"details", context.details}};
    CREG_RETURN_IF_ERROR(algorithm_->Save(request.at("index")));
    if (const std::string path = PathOrEmpty(request, "graph"); type_->is_graph && !path.empty()) {
      CREG_RETURN_IF_ERROR(WriteGraph(path));
    }
    return reply;
  }

  // Gives the time that the algorithm took.
  absl::StatusOr<double> Churn(const Json& churn, const BuildContext& context) {
    auto* const replacer = dynamic_cast<Replacer*>(algorithm_.get());
    if (replacer == nullptr)
      return absl::UnimplementedError(type_->name + " cannot remove vectors");
    CREG_ASSIGN_OR_RETURN(const VectorFile pool,
                          VectorFile::Open(churn.at("pool"), churn.at("pool_count")));
    const Json& slices = churn.at("slices");
    double seconds = 0;
    for (size_t i = 0; i < slices.size(); ++i) {
      const auto [first_removed, first_added, count] = slices[i].get<std::array<size_t, 3>>();
      std::vector<float> vectors(count * pool.dimension());
      CREG_RETURN_IF_ERROR(pool.Read(first_added, count, vectors.data()));
      const Stopwatch watch;
      CREG_RETURN_IF_ERROR(replacer->Replace({first_removed, first_added, count, vectors}));
      seconds += watch.seconds();
      context.progress(static_cast<double>(i + 1) / slices.size());
    }
    return seconds;
  }

  absl::Status WriteGraph(const std::string& path) const {
    CREG_ASSIGN_OR_RETURN(AtomicFile file, AtomicFile::Create(path));
    for (uint32_t row = 0; row < base_->size(); ++row) {
      std::vector<uint32_t> record = algorithm_->Neighbors(row);
      record.insert(record.begin(), record.size());
      CREG_RETURN_IF_ERROR(file.Write(record.data(), record.size() * sizeof(uint32_t)));
    }
    return file.Commit();
  }

  absl::StatusOr<Json> Load(const Json& request) {
    const std::string path = request.at("index");
    CREG_RETURN_IF_ERROR(request.at("explore") ? algorithm_->LoadForExploration(path)
                                               : algorithm_->Load(path));
    malloc_trim(0);  // The search peak is not charged for copies made while loading.
    return Json::object();
  }

  absl::StatusOr<Json> Filters(const Json& request) {
    if (filterer_ != nullptr)
      return absl::FailedPreconditionError("\"filters\" may come only once");
    auto* const filterer = CanFilter() ? dynamic_cast<Filterer*>(algorithm_.get()) : nullptr;
    if (filterer == nullptr) return absl::UnimplementedError(type_->name + " cannot filter");
    CREG_ASSIGN_OR_RETURN(const std::vector<RowMask> masks,
                          ReadMasks(request.at("masks"), base_->size()));
    CREG_ASSIGN_OR_RETURN(filter_choices_, ReadChoices(request.at("choices"), masks.size()));
    filterer->PrepareFilters(masks,
                             request.at("form") == "ids" ? FilterForm::kIds : FilterForm::kMask);
    filterer_ = filterer;
    return Json::object();
  }

  // Null if the algorithm has only one rule for stopping.
  const Knob* SecondKnob() const {
    const bool usable = !type_->has_second_knob || type_->has_second_knob(problem_->parameters);
    return type_->second_knob && usable ? &*type_->second_knob : nullptr;
  }

  Json Ladder(const Json& request) const {
    const auto settings_of = [&](const Knob& knob) {
      const bool whole = std::holds_alternative<int64_t>(knob.parameter.default_value);
      Json settings = Json::array();
      for (const double value : knob.ladder(request.at("k"), base_->size())) {
        settings.push_back(
            {{knob.parameter.name, whole ? Json(std::llround(value)) : Json(value)}});
      }
      return settings;
    };
    if (request.at("explore")) return {{"settings", settings_of(WidthKnob("budget"))}};
    Json reply = {{"settings", settings_of(type_->knob)}};
    if (const Knob* second = SecondKnob()) reply["other_ladders"].push_back(settings_of(*second));
    return reply;
  }

  // The values of the two knobs in a search's setting.
  std::pair<double, double> Efforts(const Json& setting) const {
    const Parameter& first = type_->knob.parameter;
    if (const Knob* second = SecondKnob(); second && setting.contains(second->parameter.name)) {
      return {setting.value(first.name, 0.0), setting[second->parameter.name]};
    }
    return {setting.value(first.name, ToJson(first.default_value)), 0};
  }

  absl::StatusOr<Json> Pass(const Json& request) {
    const std::string vertices = PathOrEmpty(request, "vertices");
    const Json& setting = request.at("setting");
    const auto [effort, second_effort] = Efforts(setting);
    PassRequest pass = {.k = request.at("k"),
                        .effort = vertices.empty() ? effort : setting.at("budget").get<double>(),
                        .second_effort = second_effort,
                        .queries = request.at("queries"),
                        .vertices = vertices,
                        .first = request.at("first"),
                        .count = request.at("count"),
                        .min_count = request.at("min_count"),
                        .max_seconds = request.at("max_seconds"),
                        .count_work = request.at("count_work"),
                        .out = request.at("out"),
                        .batch_threads = vertices.empty() ? batch_threads_ : 0};
    if (filterer_ != nullptr) {
      pass.before_query = [this](size_t query) { filterer_->UseFilter(filter_choices_.at(query)); };
    }
    CREG_ASSIGN_OR_RETURN(PassReply done, RunPass(*algorithm_, pass));
    for (double& latency : done.latencies) latency = std::round(latency * 1e8) / 100;
    Json reply = {{"count", done.count},
                  {"seconds", done.seconds},
                  {"peak_bytes", MemoryBytes("VmHWM")},
                  {"latencies_us", done.latencies}};
    if (done.work.distance_computations > 0) {
      reply["distance_computations"] = done.work.distance_computations;
    }
    if (done.work.hops > 0) reply["hops"] = done.work.hops;
    return reply;
  }

  const AlgorithmType* type_ = nullptr;
  std::optional<VectorFile> base_;
  std::optional<Problem> problem_;
  std::unique_ptr<Algorithm> algorithm_;
  size_t batch_threads_ = 0;      // As in PassRequest.
  Filterer* filterer_ = nullptr;  // The algorithm, once it has been given filters.
  std::vector<uint32_t> filter_choices_;
};

Json Reply(Session& session, const std::string& line) {
  std::string error;
  try {
    absl::StatusOr<Json> reply = session.Answer(Json::parse(line));
    if (reply.ok()) {
      (*reply)["ok"] = true;
      return *std::move(reply);
    }
    error = std::string(reply.status().message());
  } catch (const std::bad_alloc&) {
    error = "ran out of memory";
  } catch (const std::exception& thrown) {  // Wrapped libraries throw.
    error = thrown.what();
  }
  return {{"ok", false}, {"error", error}};
}

void PrintCodeDigests() {
  for (const auto& [name, type] : RegisteredTypes()) {
    const auto digest = kCodeDigests.find(type.source);
    if (digest != kCodeDigests.end()) std::printf("%s %s\n", digest->second.c_str(), name.c_str());
  }
}

}  // namespace
}  // namespace creg::baselines

int main(int argc, char** argv) {
  using namespace creg::baselines;
  if (argc == 2 && std::string_view(argv[1]) == "--code-digests") {
    PrintCodeDigests();
    return 0;
  }
  Session session;
  LineReader requests(kRequestDescriptor);
  do {
    while (const std::optional<std::string> line = requests.TakeLine()) {
      if (!WriteLine(kReplyDescriptor, creg::ToText(Reply(session, *line)))) return 1;
    }
  } while (requests.Receive());
  return 0;
}
