#ifndef EXPERIMENTS_JOBS_BACKLOG_H_
#define EXPERIMENTS_JOBS_BACKLOG_H_

#include <map>
#include <string>
#include <vector>

#include "experiments/jobs/job_plan.h"
#include "experiments/jobs/lineup.h"

namespace creg::experiments {

// What to do again, though it is cached.
enum class Redo { kNothing, kRaces, kEverything };

// The jobs of a plan that are still to be done, in the plan's order.
struct Backlog {
  std::vector<const RaceJob*> races;
  std::map<const RaceJob*, Lineup> lineups;  // As far as they can be told on any machine.
  std::vector<const BuildJob*> builds;       // Those that the races need, and that can be stored.
};

// What a new run would do.
Backlog BacklogOf(const JobPlan& plan, Redo redo);

// What is left of a run that has begun.
Backlog RemainderOf(const JobPlan& plan);

// The same as BacklogOf(), for a run that starts now. It makes the folder, and drops what is to be
// redone, so that it cannot come back if this run is killed and resumed.
absl::StatusOr<Backlog> Begin(const JobPlan& plan, Redo redo);

// For --dry-run: a line for each job.
std::string Describe(const JobPlan& plan, const Backlog& backlog);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_JOBS_BACKLOG_H_
