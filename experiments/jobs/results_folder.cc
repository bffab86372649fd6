#include "experiments/jobs/results_folder.h"

#include <algorithm>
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
  }
  return record;
}

// Indented down to the runs, so that the file stays short and a new measurement is a small diff.
void AppendIndented(const Json& json, size_t depth, std::string& text) {
  constexpr size_t kDepthOfRuns = 4;
  if (depth == kDepthOfRuns || !json.is_structured() || json.empty()) {
    text += ToText(json);
    return;
  }
  text += json.is_object() ? "{" : "[";
  for (auto item = json.begin(); item != json.end(); ++item) {
    absl::StrAppend(&text, item == json.begin() ? "\n" : ",\n", std::string(depth + 1, ' '),
                    json.is_object() ? ToText(item.key()) + ": " : "");
    AppendIndented(*item, depth + 1, text);
  }
  absl::StrAppend(&text, "\n", std::string(depth, ' '), json.is_object() ? "}" : "]");
}

std::string WithOneLineForEachRun(const ResultsRecord& results) {
  std::string text;
  AppendIndented(results, 0, text);
  return text + "\n";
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

std::optional<RaceRecord> ResultsFolder::Read(const RaceJob& race) const {
  const auto record = ReadRecord<RaceRecord>(JobFile(race.key + ".json"));
  if (!record.ok() || record->runs.size() != race.plan.entries.size()) return std::nullopt;
  return *record;
}

bool ResultsFolder::Has(const RaceJob& race) const { return Read(race).has_value(); }

bool ResultsFolder::IsDone(const RaceJob& race) const {
  std::error_code ignored;
  if (!race.export_folder.empty() && !std::filesystem::exists(race.export_folder, ignored))
    return false;
  const std::optional<RaceRecord> record = Read(race);
  return record && std::ranges::all_of(record->runs, &RunRecord::ok);
}

absl::Status ResultsFolder::Store(const RaceJob& race, const RaceRecord& record) const {
  return WriteRecord(JobFile(race.key + ".json"), record);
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

absl::StatusOr<size_t> ResultsFolder::WriteResults(const std::set<std::string>& reused,
                                                   const std::set<std::string>& awaited) const {
  ResultsRecord results;
  results.title = plan_.config.title;
  results.claims = plan_.config.claims;
  if (!awaited.empty()) results.unfinished_races = awaited.size();
  size_t failures = 0;
  for (const RaceJob& race : plan_.races) {
    if (awaited.contains(race.key)) continue;
    std::optional<RaceRecord> record = Read(race);
    if (!record) return absl::InternalError(JobFile(race.key + ".json") + ": has gone");
    if (results.studies.empty() || results.studies.back().name != race.plan.study.name) {
      results.studies.push_back(RecordOf(race.plan.study));
    }
    StudyRecord& study = results.studies.back();
    if (!results.provenance) results.provenance = record->provenance;
    results.datasets.emplace(race.plan.name, DatasetRecord(record->dataset));
    for (RunRecord& run : record->runs) {
      failures += !run.ok();
      run.cached = reused.contains(race.key);
      if (run.cached && run.build) run.build->cached = true;
      if (run.timing) study.rounds = std::max(study.rounds, run.timing->rounds);
      study.runs.push_back(std::move(run));
    }
  }
  CREG_RETURN_IF_ERROR(WriteFileAtomically(plan_.options.out_folder + "/results.json",
                                           WithOneLineForEachRun(results)));
  return failures;
}

absl::StatusOr<int> Report(const std::string& folder) {
  return RunCommand(PythonCommand("base", {"-m", "creg_tools.report", "--", folder}));
}

}  // namespace creg::experiments
