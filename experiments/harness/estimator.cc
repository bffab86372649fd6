#include "experiments/harness/estimator.h"

#include <unistd.h>

#include <utility>

#include "creg/base/status_macros.h"
#include "experiments/system/locations.h"

namespace creg::experiments {

Estimator::Estimator(Process process, Descriptor requests, Descriptor replies)
    : process_(std::move(process)),
      requests_(std::move(requests)),
      replies_(std::move(replies)),
      reader_(replies_.get()) {}

absl::StatusOr<std::unique_ptr<Estimator>> Estimator::Start() {
  CREG_ASSIGN_OR_RETURN(Pipe requests, Pipe::Create());
  CREG_ASSIGN_OR_RETURN(Pipe replies, Pipe::Create());
  // -S and run_module.py keep installed packages and the caller's folder out of its imports.
  CREG_ASSIGN_OR_RETURN(
      Process process,
      Process::Start({.command = {"python3", "-S", ProjectPath("tools/run_module.py"),
                                  "creg_tools.estimation"},
                      .environment = {{"PYTHONPATH", ProjectPath("tools")}},
                      .descriptors = {{STDIN_FILENO, requests.out.get()},
                                      {STDOUT_FILENO, replies.in.get()}}}));
  return std::unique_ptr<Estimator>(
      new Estimator(std::move(process), std::move(requests.in), std::move(replies.out)));
}

absl::StatusOr<Review> Estimator::Ask(const ReviewRequest& request) {
  for (bool open = baselines::WriteLine(requests_.get(), ToText(request)); open;
       open = reader_.Receive()) {
    if (const std::optional<std::string> line = reader_.TakeLine()) {
      return FromJson<Review>(Json::parse(*line, nullptr, /*allow_exceptions=*/false));
    }
  }
  return absl::InternalError("the statistics, which need python3 of version 3.11 or later, " +
                             DescribeEnd(process_.Wait()));
}

}  // namespace creg::experiments
