#include "experiments/jobs/submission.h"

#include "creg/base/checksum.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"
#include "experiments/system/locations.h"

namespace creg::experiments {
namespace {

std::string PathIn(const std::string& out_folder) { return JobPath(out_folder, "submission.json"); }

}  // namespace

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PlanOptions, config_path, out_folder, only, other_worker,
                                   export_ann_benchmarks)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Submission, options, plan_key, attempt, cluster, tasks, datasets,
                                   submitted_builds, outcome)

absl::StatusOr<Submission> Submission::Read(const std::string& out_folder) {
  CREG_ASSIGN_OR_RETURN(const std::string text, ReadFile(PathIn(out_folder), 64 << 20));
  try {
    return nlohmann::json::parse(text).get<Submission>();
  } catch (const nlohmann::json::exception& error) {
    return absl::DataLossError(PathIn(out_folder) + ": " + error.what());
  }
}

absl::Status Submission::Write() const {
  try {
    return WriteFileAtomically(PathIn(options.out_folder), nlohmann::json(*this).dump(1));
  } catch (const nlohmann::json::exception&) {
    return absl::InvalidArgumentError(options.out_folder + ": Slurm needs paths that are UTF-8");
  }
}

std::string PlanKey(const JobPlan& plan) {
  Checksum all;
  for (const RaceJob& race : plan.races) all.Add(race.key);
  return all.hex();
}

}  // namespace creg::experiments
