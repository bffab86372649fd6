#include "experiments/jobs/results_folder.h"

#include <unistd.h>

#include <filesystem>
#include <utility>

#include "absl/strings/str_cat.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"
#include "experiments/system/locations.h"
#include "experiments/system/process.h"

namespace creg::experiments {
namespace {

StudyRecord RecordOf(const StudyConfig& study) {
  StudyRecord record;
  record.name = study.name;
  record.study = study.kind;
  if (!study.title.empty()) record.title = study.title;
  record.seed = study.seed;
  record.seconds_per_point = study.seconds_per_point;
  record.recall_range = {study.lowest_recall, study.highest_recall};
  if (!study.reference.empty()) record.reference = study.reference;
  if (study.kind == "streaming") {
    record.slices = study.slices;
    record.turnovers = study.turnovers;
    if (study.drift) record.drift = true;
  }
  if (record.drift || study.kind == "filtered") record.clusters = study.clusters;
  if (study.batch_threads > 0) record.threads = study.batch_threads;
  return record;
}

ResultsRecord OutlineOf(const Config& config) {
  ResultsRecord results;
  results.title = config.title;
  results.claims = config.claims;
  return results;
}

}  // namespace

absl::Status ResultsFolder::Create() const {
  CREG_RETURN_IF_ERROR(MakeFolder(plan_.options.out_folder));
  CREG_RETURN_IF_ERROR(AtomicFile::Create(plan_.options.out_folder + "/results.json").status());
  return MakeFolder(JobFile(""));
}

std::string ResultsFolder::JobFile(const std::string& name) const {
  return JobPath(plan_.options.out_folder, name);
}

StoredRuns ResultsFolder::stored() const {
  return StoredRuns::Read(plan_.options.out_folder + "/results.json");
}

bool ResultsFolder::Has(const RaceJob& race) const {
  return ReadRecord<Json>(JobFile(race.key + ".json")).value_or(Json()).is_object();
}

absl::Status ResultsFolder::Store(const RaceJob& race, const RaceRecord& record) const {
  ResultsRecord results = OutlineOf(plan_.config);
  results.provenance = record.provenance;
  results.datasets.emplace(race.plan.name, DatasetRecord(record.dataset));
  StudyRecord& study = results.studies.emplace_back(RecordOf(race.plan.study));
  study.runs = record.runs;
  study.pacers = record.pacers;
  return WriteRecord(JobFile(race.key + ".json"), results);
}

absl::Status ResultsFolder::Reopen(const std::set<std::string>& outdated) const {
  // With --only, the failures of the others are not tried again, and so must stay in view.
  return Update(
      {{"reopen", true}, {"outdated", outdated}, {"drop_failures", plan_.options.only.empty()}});
}

absl::Status ResultsFolder::Publish(size_t unfinished_races) const {
  return Update({{"unfinished_races", unfinished_races}});
}

absl::Status ResultsFolder::Update(Json request) const {
  ResultsRecord outline = OutlineOf(plan_.config);
  for (const StudyConfig& study : plan_.config.studies) outline.studies.push_back(RecordOf(study));
  request["outline"] = outline;
  const std::string path = JobFile(absl::StrCat("update-", getpid(), ".json"));
  CREG_RETURN_IF_ERROR(WriteRecord(path, request));
  const absl::StatusOr<int> status = RunCommand(
      PythonCommand("base", {"-m", "creg_tools.folder", plan_.options.out_folder, path}));
  std::error_code ignored;
  std::filesystem::remove(path, ignored);
  if (!status.ok() || *status == 0) return status.status();
  return absl::Status(
      *status == 2 ? absl::StatusCode::kInvalidArgument : absl::StatusCode::kInternal,
      plan_.options.out_folder + "/results.json was left as it was");
}

absl::Status ResultsFolder::Supersede(const BuildJob& build) const {
  const std::optional<StoredBuild> stored = FindIndex(build.key);
  return stored ? WriteRecord(JobFile(build.key + ".old"), *stored) : absl::OkStatus();
}

Superseded ResultsFolder::superseded() const {
  Superseded all;
  for (const BuildJob& build : plan_.builds.all()) {
    const auto record = ReadRecord<StoredBuild>(JobFile(build.key + ".old"));
    if (record.ok()) all[build.key] = *record;
  }
  return all;
}

absl::StatusOr<int> Report(const std::string& folder) {
  return RunCommand(PythonCommand("base", {"-m", "creg_tools.report", "--", folder}));
}

}  // namespace creg::experiments
