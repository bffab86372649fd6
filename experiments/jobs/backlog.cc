#include "experiments/jobs/backlog.h"

#include <filesystem>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "creg/base/status_macros.h"
#include "experiments/harness/index_store.h"
#include "experiments/jobs/results_folder.h"

namespace creg::experiments {
namespace {

// The keys of the stored runs that are to be timed again, though they match the plan.
std::set<std::string> OutdatedKeys(const JobPlan& plan, Redo redo, const StoredRuns& stored) {
  std::set<std::string> keys;
  std::set<std::string> user_code;
  bool adds_something = false;
  for (const RaceJob& race : plan.races) {
    std::error_code ignored;
    const bool export_has_gone =
        !race.export_folder.empty() && !std::filesystem::exists(race.export_folder, ignored);
    for (const PlannedCurve& curve : race.curves) {
      if (!curve.chosen) continue;
      const std::set<std::string> own = {curve.key, curve.key + kExportedMark};
      if (redo != Redo::kNothing || export_has_gone) keys.insert(own.begin(), own.end());
      if (curve.runs_user_code) user_code.insert(own.begin(), own.end());
      adds_something |= !stored.IsCurrent(race, curve) && !stored.HasFailed(race, curve);
    }
  }
  // No key covers all that a user's code depends on. Whoever runs a finished config again has
  // probably changed something there.
  if (!adds_something) keys.merge(user_code);
  return keys;
}

Backlog BacklogGiven(const JobPlan& plan, const StoredRuns& stored, bool rebuild) {
  Backlog backlog;
  const Superseded superseded = ResultsFolder(plan).superseded();
  std::set<const BuildJob*> needed;
  for (const RaceJob& race : plan.races) {
    const Lineup lineup = stored.LineupOf(race, StoredRuns::Where::kUnknown);
    if (lineup.timed.empty()) continue;
    backlog.races.push_back(&race);
    backlog.lineups[&race] = lineup;
    for (size_t i = 0; i < race.builds.size(); ++i) {
      const Entry& entry = race.plan.entries[i];
      if (!lineup.Has(entry)) continue;
      const BuildJob* build = race.builds[i];
      for (; build != nullptr && build->persistent(); build = build->earlier) {
        if (!(rebuild && entry.algorithm.chosen) && FindIndex(build->key, superseded)) break;
        needed.insert(build);
      }
    }
  }
  for (const BuildJob& build : plan.builds.all()) {
    if (needed.contains(&build)) backlog.builds.push_back(&build);
  }
  return backlog;
}

std::string DescribeLineup(const Lineup& lineup) {
  if (lineup.pacer.empty()) return "";
  return absl::StrCat(": ", absl::StrJoin(lineup.timed, ", "), " against ", lineup.pacer);
}

}  // namespace

Backlog BacklogOf(const JobPlan& plan, Redo redo) {
  StoredRuns stored = ResultsFolder(plan).stored();
  stored.Outdate(OutdatedKeys(plan, redo, stored));
  return BacklogGiven(plan, stored, redo == Redo::kEverything);
}

Backlog RemainderOf(const JobPlan& plan) {
  return BacklogGiven(plan, ResultsFolder(plan).stored(), /*rebuild=*/false);
}

absl::StatusOr<Backlog> Begin(const JobPlan& plan, Redo redo) {
  const ResultsFolder folder(plan);
  CREG_RETURN_IF_ERROR(folder.Create());
  CREG_RETURN_IF_ERROR(folder.Reopen(OutdatedKeys(plan, redo, folder.stored())));
  Backlog backlog = BacklogGiven(plan, folder.stored(), redo == Redo::kEverything);
  if (redo == Redo::kEverything) {
    for (const BuildJob* build : backlog.builds) CREG_RETURN_IF_ERROR(folder.Supersede(*build));
  }
  if (const size_t kept = plan.races.size() - backlog.races.size(); kept > 0) {
    absl::FPrintF(stderr,
                  "%d of %d races are kept from an earlier run; --remeasure times them again.\n",
                  kept, plan.races.size());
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
  const std::set<const BuildJob*> needed(backlog.builds.begin(), backlog.builds.end());
  for (const BuildJob& build : plan.builds.all()) {
    // One that cannot be stored is a part of its race.
    if (!build.persistent() || !(build.entry.algorithm.chosen || needed.contains(&build))) continue;
    add("build", needed.contains(&build),
        absl::StrCat(build.Label(), build.earlier == nullptr ? "" : ", from ",
                     build.earlier == nullptr ? "" : build.earlier->entry.algorithm.name, "  [",
                     build.key, "]"),
        FindIndex(build.key) ? "cached" : "not needed");
  }
  for (const RaceJob& race : plan.races) {
    const bool to_do = backlog.lineups.contains(&race);
    add("measure", to_do, race.Label() + (to_do ? DescribeLineup(backlog.lineups.at(&race)) : ""));
  }
  add("report", true, plan.options.out_folder);
  return absl::StrCat(text, open, " of ", jobs, " jobs to do.\n");
}

}  // namespace creg::experiments
