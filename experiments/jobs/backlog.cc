#include "experiments/jobs/backlog.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "creg/base/status_macros.h"
#include "experiments/harness/index_store.h"
#include "experiments/jobs/results_folder.h"

namespace creg::experiments {

Backlog BacklogOf(const JobPlan& plan, Redo redo) {
  Backlog backlog;
  const Superseded superseded = ResultsFolder(plan).superseded();
  std::set<const BuildJob*> needed;
  for (const RaceJob& race : plan.races) {
    if (redo == Redo::kNothing && ResultsFolder(plan).IsDone(race)) {
      backlog.done_races.insert(race.key);
      continue;
    }
    backlog.races.push_back(&race);
    for (const BuildJob* build : race.builds) {
      for (; build != nullptr && build->persistent(); build = build->earlier) {
        if (redo != Redo::kEverything && FindIndex(build->key, superseded)) break;
        needed.insert(build);
      }
    }
  }
  for (const BuildJob& build : plan.builds.all()) {
    if (needed.contains(&build)) backlog.builds.push_back(&build);
  }
  return backlog;
}

absl::StatusOr<Backlog> Begin(const JobPlan& plan, Redo redo) {
  const ResultsFolder folder(plan);
  CREG_RETURN_IF_ERROR(folder.Create());
  Backlog backlog = BacklogOf(plan, redo);
  for (const RaceJob* race : backlog.races) folder.Forget(*race);
  if (redo == Redo::kEverything) {
    for (const BuildJob* build : backlog.builds) CREG_RETURN_IF_ERROR(folder.Supersede(*build));
  }
  if (!backlog.done_races.empty()) {
    absl::FPrintF(stderr,
                  "%d of %d races are kept from an earlier run; --remeasure times them again.\n",
                  backlog.done_races.size(), plan.races.size());
  }
  return backlog;
}

std::string Describe(const JobPlan& plan, const Backlog& backlog) {
  std::string text;
  size_t jobs = 0;
  size_t open = 0;
  const auto add = [&](const char* kind, bool to_do, const std::string& what,
                       const char* otherwise = "cached") {
    absl::StrAppendFormat(&text, "%-8s %-11s %s\n", kind, to_do ? "to do" : otherwise, what);
    ++jobs;
    open += to_do;
  };
  std::set<std::string> listed;
  for (const DatasetPlan& dataset : plan.datasets) {
    if (listed.insert(dataset.name).second) add("prepare", !dataset.fetched(), dataset.name);
  }
  for (const BuildJob& build : plan.builds.all()) {
    if (!build.persistent()) continue;  // It is a part of its race.
    add("build", std::ranges::count(backlog.builds, &build) > 0,
        absl::StrCat(build.Label(), build.earlier == nullptr ? "" : ", from ",
                     build.earlier == nullptr ? "" : build.earlier->entry.algorithm.name, "  [",
                     build.key, "]"),
        FindIndex(build.key) ? "cached" : "not needed");
  }
  for (const RaceJob& race : plan.races) {
    add("measure", !backlog.done_races.contains(race.key), race.Label());
  }
  add("report", true, plan.options.out_folder);
  return absl::StrCat(text, open, " of ", jobs, " jobs to do.\n");
}

}  // namespace creg::experiments
