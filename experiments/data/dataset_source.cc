#include "experiments/data/dataset_source.h"

#include <filesystem>
#include <system_error>

#include "experiments/data/formats/errors.h"

namespace creg::experiments {
namespace {

using Role = MatrixSource::Role;

std::optional<MatrixSource> Locate(const DatasetSource& source, const std::string& path,
                                   const std::string& key, Role role) {
  MatrixSource matrix{path.empty() ? source.path : path, key, role};
  if (path.empty() && key.empty() && !HoldsMatrix(matrix)) return std::nullopt;
  namespace fs = std::filesystem;
  if (role != Role::kTruth &&
      fs::path(matrix.path).extension() == fs::path(source.path).extension()) {
    matrix.columns = source.columns;
    matrix.format = source.format;
  }
  matrix.bits = source.metric == Metric::kHamming;
  return matrix;
}

// Whether `matrix` is what its role would find in the base's file without a key.
bool IsUsual(const DatasetSource& source, const MatrixSource& matrix) {
  std::error_code unknown;
  if (!std::filesystem::equivalent(source.path, matrix.path, unknown)) return false;
  if (matrix.key.empty()) return true;
  const auto named = OpenMatrix({source.path, matrix.key, matrix.role});
  const auto usual = OpenMatrix({source.path, "", matrix.role});
  return named.ok() && usual.ok() && (*named)->name() == (*usual)->name();
}

}  // namespace

MatrixSource BaseOf(const DatasetSource& source) {
  return {source.path,
          source.base_key,
          Role::kBase,
          source.columns,
          source.format,
          {source.hold_out, source.seed},
          source.metric == Metric::kHamming};
}

std::optional<MatrixSource> QueriesOf(const DatasetSource& source) {
  std::optional<MatrixSource> queries =
      source.hold_out > 0 ? BaseOf(source)
                          : Locate(source, source.queries_path, source.queries_key, Role::kQueries);
  if (queries) queries->role = Role::kQueries;
  if (queries && !source.queries_columns.empty()) queries->columns = source.queries_columns;
  return queries;
}

std::optional<MatrixSource> LearnSetOf(const DatasetSource& source) {
  return Locate(source, source.learn_path, source.learn_key, Role::kLearn);
}

std::optional<MatrixSource> TruthOf(const DatasetSource& source, std::optional<Metric> declared) {
  if (source.truth_path.empty() && source.truth_key.empty()) {
    const std::optional<MatrixSource> queries = QueriesOf(source);
    const bool other_metric = source.metric && declared && source.metric != declared;
    const bool other_vectors = source.hold_out > 0 || !source.columns.empty();
    if (other_metric || other_vectors || !queries.has_value() || !IsUsual(source, BaseOf(source)) ||
        !IsUsual(source, *queries)) {
      return std::nullopt;
    }
  }
  return Locate(source, source.truth_path, source.truth_key, Role::kTruth);
}

absl::Status CheckSource(const DatasetSource& source) {
  const std::string named = source.queries_path + source.queries_key + source.queries_columns +
                            source.truth_path + source.truth_key;
  if (source.hold_out == 0 || named.empty()) return absl::OkStatus();
  return BadInput(source.path,
                  "rows that are held out are the queries, so name no others, and no truth");
}

absl::Status CheckSameDimension(const DatasetSource& source, size_t base, size_t queries) {
  if (base == queries) return absl::OkStatus();
  return BadInput(source.queries_path.empty() ? source.path : source.queries_path,
                  "the queries have dimension ", queries, ", and the base vectors in ", source.path,
                  " have dimension ", base);
}

}  // namespace creg::experiments
