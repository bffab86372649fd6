// The compiled half of compare_with_faiss.py: builds or searches one index, under the L2 metric.
//
//   probe build TYPE BASE.fbin ROWS INDEX [NAME=NUMBER]...       prints the seconds taken
//   probe search TYPE BASE.fbin ROWS INDEX QUERIES.fbin COUNT K EFFORT...
//       prints for each effort and query: distance computations, hops and K ids

#include <algorithm>
#include <iostream>
#include <span>
#include <string>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "baselines/algorithm.h"
#include "creg/base/status_macros.h"
#include "creg/base/stopwatch.h"

namespace creg::baselines {
namespace {

using Arguments = std::span<const std::string>;

absl::Status Usage() { return absl::InvalidArgumentError("see the top of probe.cc for the usage"); }

absl::StatusOr<size_t> ParseCount(const std::string& text) {
  uint32_t count = 0;
  if (absl::SimpleAtoi(text, &count) && count > 0) return count;
  return absl::InvalidArgumentError(absl::StrCat(text, " is not a positive whole number"));
}

absl::Status SetNumber(const AlgorithmType& type, const std::string& setting,
                       Parameters& parameters) {
  const std::pair<std::string, std::string> parts = absl::StrSplit(setting, '=');
  const auto declared = std::ranges::find(type.build, parts.first, &Parameter::name);
  double number = 0;
  if (declared != type.build.end() && absl::SimpleAtod(parts.second, &number) &&
      number >= declared->min && number <= declared->max) {
    const Value& kind = declared->default_value;
    if (std::holds_alternative<int64_t>(kind) || std::holds_alternative<double>(kind)) {
      parameters.Set(parts.first, std::holds_alternative<double>(kind)
                                      ? Value(number)
                                      : Value(static_cast<int64_t>(number)));
      return absl::OkStatus();
    }
  }
  return absl::InvalidArgumentError(absl::StrCat(type.name, " does not take ", setting));
}

absl::Status Build(const AlgorithmType& type, Problem problem, const std::string& index,
                   Arguments settings) {
  for (const std::string& setting : settings) {
    CREG_RETURN_IF_ERROR(SetNumber(type, setting, problem.parameters));
  }
  if (type.validate) CREG_RETURN_IF_ERROR(type.validate(problem.parameters));
  const std::unique_ptr<Algorithm> algorithm = type.create(problem);
  BuildContext context;
  const Stopwatch watch;
  CREG_RETURN_IF_ERROR(algorithm->Build(context));
  std::cout << watch.seconds() << '\n';
  for (const auto& [name, value] : context.details) std::cout << name << ' ' << value << '\n';
  return algorithm->Save(index);
}

absl::Status Search(const AlgorithmType& type, const Problem& problem, const std::string& index,
                    Arguments rest) {
  if (rest.size() < 4) return Usage();
  CREG_ASSIGN_OR_RETURN(const size_t count, ParseCount(rest[1]));
  CREG_ASSIGN_OR_RETURN(const VectorFile queries, VectorFile::Open(rest[0], count));
  if (queries.dimension() != problem.base.dimension()) {
    return absl::InvalidArgumentError(absl::StrCat(rest[0], ": its dimension is not the base's"));
  }
  CREG_ASSIGN_OR_RETURN(const size_t k, ParseCount(rest[2]));
  const std::unique_ptr<Algorithm> algorithm = type.create(problem);
  CREG_RETURN_IF_ERROR(algorithm->Load(index));
  for (const std::string& text : rest.subspan(3)) {
    CREG_ASSIGN_OR_RETURN(const size_t effort, ParseCount(text));
    algorithm->SetEffort(effort);
    CREG_RETURN_IF_ERROR(queries.ForEach([&](size_t, std::span<const float> query) {
      std::vector<int64_t> ids(k, -1);
      SearchStats stats;
      algorithm->Search(query, ids, &stats);
      std::cout << stats.distance_computations << ' ' << stats.hops << ' '
                << absl::StrJoin(ids, " ") << '\n';
      return absl::OkStatus();
    }));
  }
  return absl::OkStatus();
}

absl::Status Run(Arguments arguments) {
  if (arguments.size() < 5 || !RegisteredTypes().contains(arguments[1])) return Usage();
  const AlgorithmType& type = RegisteredTypes().at(arguments[1]);
  CREG_ASSIGN_OR_RETURN(const size_t rows, ParseCount(arguments[3]));
  CREG_ASSIGN_OR_RETURN(const VectorFile base, VectorFile::Open(arguments[2], rows));
  const Problem problem = {base, Metric::kL2, 0, Parameters(type.build)};
  if (arguments[0] == "build") return Build(type, problem, arguments[4], arguments.subspan(5));
  if (arguments[0] == "search") return Search(type, problem, arguments[4], arguments.subspan(5));
  return Usage();
}

}  // namespace
}  // namespace creg::baselines

int main(int argc, char** argv) {
  const absl::Status status = creg::baselines::Run(std::vector<std::string>(argv + 1, argv + argc));
  if (status.ok()) return 0;
  std::cerr << "probe: " << status.message() << '\n';
  return 2;
}
