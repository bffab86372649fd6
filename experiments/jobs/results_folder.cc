#include "experiments/jobs/results_folder.h"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "absl/strings/str_cat.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"
#include "experiments/config/json_text.h"
#include "experiments/system/locations.h"
#include "experiments/system/process.h"

namespace creg::experiments {
namespace {

constexpr int kSchemaVersion = 1;
constexpr uint64_t kMaxRecordBytes = 256 << 20;

Json StudyRecord(const StudyConfig& study) {
  Json record = {{"name", study.name},
                 {"study", study.kind},
                 {"title", study.title.empty() ? Json() : Json(study.title)},
                 {"seed", study.seed},
                 {"rounds", study.rounds},
                 {"seconds_per_point", study.seconds_per_point},
                 {"recall_range", {study.lowest_recall, study.highest_recall}},
                 {"reference", study.reference.empty() ? Json() : Json(study.reference)}};
  if (study.kind == "streaming") {
    record["slices"] = study.slices;
    record["turnovers"] = study.turnovers;
  }
  record["runs"] = Json::array();
  return record;
}

bool Succeeded(const Json& run) { return run.is_object() && run.value("status", Json()) == "ok"; }

}  // namespace

absl::Status ResultsFolder::Create() const {
  CREG_RETURN_IF_ERROR(MakeFolder(plan_.options.out_folder));
  CREG_RETURN_IF_ERROR(AtomicFile::Create(plan_.options.out_folder + "/results.json").status());
  return MakeFolder(JobFile(""));
}

std::string ResultsFolder::JobFile(const std::string& name) const {
  return JobPath(plan_.options.out_folder, name);
}

// Null if it is missing or damaged.
Json ResultsFolder::Read(const RaceJob& race) const {
  Json record = Json::parse(ReadFile(JobFile(race.key + ".json"), kMaxRecordBytes).value_or(""),
                            nullptr, /*allow_exceptions=*/false);
  const auto is_run = [](const Json& run) {
    return run.is_object() && run.value("build", Json::object()).is_object();
  };
  const bool whole = record.is_object() && record["runs"].is_array() &&
                     record["runs"].size() == race.plan.entries.size() &&
                     std::all_of(record["runs"].begin(), record["runs"].end(), is_run);
  return whole ? record : Json();
}

bool ResultsFolder::Has(const RaceJob& race) const { return !Read(race).is_null(); }

bool ResultsFolder::IsDone(const RaceJob& race) const {
  std::error_code ignored;
  if (!race.export_folder.empty() && !std::filesystem::exists(race.export_folder, ignored))
    return false;
  const Json runs = Read(race)["runs"];
  return !runs.empty() && std::all_of(runs.begin(), runs.end(), Succeeded);
}

absl::Status ResultsFolder::Store(const RaceJob& race, const Json& record) const {
  return WriteFileAtomically(JobFile(race.key + ".json"), ToText(record));
}

void ResultsFolder::Forget(const RaceJob& race) const {
  std::error_code ignored;
  std::filesystem::remove(JobFile(race.key + ".json"), ignored);
}

void ResultsFolder::ForgetUserCode() const {
  for (const RaceJob& race : plan_.races) {
    if (race.HasUserCode()) Forget(race);
  }
}

absl::Status ResultsFolder::Supersede(const BuildJob& build) const {
  const std::optional<Json> record = FindIndex(build.key);
  return record ? WriteFileAtomically(JobFile(build.key + ".old"), ToText(*record))
                : absl::OkStatus();
}

Superseded ResultsFolder::superseded() const {
  Superseded all;
  for (const BuildJob& build : plan_.builds.all()) {
    const absl::StatusOr<Json> record = ReadJsonFile(JobFile(build.key + ".old"));
    if (record.ok()) all[build.key] = *record;
  }
  return all;
}

absl::StatusOr<size_t> ResultsFolder::WriteResults(const std::set<std::string>& reused,
                                                   const std::set<std::string>& awaited) const {
  Json results = {{"schema_version", kSchemaVersion},
                  {"title", plan_.config.title},
                  {"provenance", nullptr},
                  {"datasets", Json::object()},
                  {"claims", plan_.config.claims},
                  {"studies", Json::array()}};
  size_t failures = 0;
  const StudyConfig* study = nullptr;
  for (const RaceJob& race : plan_.races) {
    if (awaited.contains(race.key)) continue;
    Json record = Read(race);
    if (record.is_null()) return absl::InternalError(JobFile(race.key + ".json") + ": has gone");
    if (std::exchange(study, &race.plan.study) != &race.plan.study) {
      results["studies"].push_back(StudyRecord(*study));
    }
    if (results["provenance"].is_null()) results["provenance"] = record["provenance"];
    results["datasets"].emplace(race.plan.name, Json(record["dataset"]));
    for (Json& run : record["runs"]) {
      failures += !Succeeded(run);
      run["cached"] = reused.contains(race.key);
      if (run["cached"] == true && run.contains("build")) run["build"]["cached"] = true;
      results["studies"].back()["runs"].push_back(std::move(run));
    }
  }
  if (!awaited.empty()) results["unfinished_races"] = awaited.size();
  CREG_RETURN_IF_ERROR(
      WriteFileAtomically(plan_.options.out_folder + "/results.json", ToText(results, 1) + "\n"));
  return failures;
}

absl::StatusOr<int> Report(const std::string& folder) {
  return RunCommand(PythonCommand("base", {"-m", "creg_tools.report", "--", folder}));
}

}  // namespace creg::experiments
