#include "experiments/data/dataset.h"

#include <algorithm>
#include <optional>

#include "creg/base/checksum.h"
#include "creg/base/status_macros.h"
#include "experiments/data/cache.h"
#include "experiments/data/formats/errors.h"
#include "experiments/data/truth/mapped_vectors.h"
#include "experiments/data/truth/supplied_truth.h"

namespace creg::experiments {
namespace {

// The path of the checked truth; empty if it is too narrow or too imprecise to use.
absl::StatusOr<std::string> AdoptTruth(const MatrixSource& source, int id_base,
                                       const Dataset& dataset) {
  CREG_ASSIGN_OR_RETURN(const std::unique_ptr<MatrixReader> reader, OpenMatrix(source));
  CREG_ASSIGN_OR_RETURN(
      const SuppliedTruth truth,
      ReadSuppliedTruth(*reader, id_base, dataset.base_count, dataset.query_count));
  if (truth.width == 0) return "";
  const DataCache cache(dataset.cache_folder);
  const std::string key =
      absl::StrCat("supplied ", dataset.checksum, " ",
                   Checksum().Add(truth.ids.data(), truth.ids.size() * sizeof(uint32_t)).hex());
  const std::string path = cache.TruthPath(key, truth.width);
  if (cache.IsIntactTruth(path)) return path;  // It is there only if it has passed.
  if (cache.ReadNote(key).has_value()) return "";

  CREG_ASSIGN_OR_RETURN(const MappedVectors base, MapBase(dataset));
  CREG_ASSIGN_OR_RETURN(
      const MappedVectors queries,
      MappedVectors::Open(dataset.queries_path, dataset.query_count, dataset.dimension));
  CREG_ASSIGN_OR_RETURN(const TruthQuality quality,
                        CheckSuppliedTruth(truth, base.view(), queries.view(), dataset.metric));
  if (quality == TruthQuality::kImprecise) {
    CREG_RETURN_IF_ERROR(cache.WriteNote(key, "imprecise"));
    return "";
  }
  CREG_RETURN_IF_ERROR(cache.WriteTruth(key, truth.ids, truth.width));
  return path;
}

absl::StatusOr<CachedVectors> ChooseSubset(const DataCache& cache, const CachedVectors& base,
                                           const DatasetSource& source) {
  if (source.base_count == 0) return base;
  if (source.base_count > base.count) {
    return BadInput(source.path, "has ", base.count, " vectors, and a subset of ",
                    source.base_count, " is asked for");
  }
  CREG_ASSIGN_OR_RETURN(const CachedVectors shuffled, cache.Shuffle(base, source.seed));
  return cache.FirstRows(shuffled, source.base_count);
}

absl::Status AddLearnSet(const DataCache& cache, const DatasetSource& source, Dataset& dataset) {
  const std::optional<MatrixSource> matrix = LearnSetOf(source);
  if (!matrix) return absl::OkStatus();
  CREG_ASSIGN_OR_RETURN(const CachedVectors learn, cache.Import(*matrix, {}));
  if (learn.dimension != dataset.dimension) {
    return BadInput(matrix->path, "the learn set has dimension ", learn.dimension,
                    ", and the base vectors have ", dataset.dimension);
  }
  dataset.learn_path = learn.path;
  dataset.learn_count = learn.count;
  dataset.learn_checksum = learn.checksum;
  dataset.report += learn.report;
  const MatrixSource truth = {matrix->path, "learn_neighbors", MatrixSource::Role::kTruth};
  if (source.base_count == 0 && HoldsMatrix(truth)) dataset.learn_truth = truth;
  return absl::OkStatus();
}

// The rows of a subset have other numbers, so it has no list.
absl::Status AddExploreRows(const DatasetSource& source, Dataset& dataset) {
  const MatrixSource list = {source.path, "explore", MatrixSource::Role::kTruth};
  if (source.base_count > 0 || source.hold_out > 0) return absl::OkStatus();
  if (!HoldsMatrix(list)) return absl::OkStatus();
  CREG_ASSIGN_OR_RETURN(const std::unique_ptr<MatrixReader> reader, OpenMatrix(list));
  CREG_ASSIGN_OR_RETURN(SuppliedTruth rows,
                        ReadSuppliedTruth(*reader, 0, dataset.base_count, reader->rows()));
  if (rows.width != 1) return BadInput(source.path, "\"explore\" must have one column");
  dataset.explore_rows = std::move(rows.ids);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::string> LearnNeighbors(const Dataset& dataset,
                                           const ProgressCallback& progress) {
  constexpr size_t kLearnNeighbors = 100;
  Dataset as_queries = dataset;
  as_queries.queries_path = dataset.learn_path;
  as_queries.query_count = dataset.learn_count;
  as_queries.checksum = Checksum()
                            .Add(dataset.base_checksum)
                            .Add(dataset.learn_checksum)
                            .Add(MetricName(dataset.metric))
                            .hex();
  const DataCache cache(dataset.cache_folder);
  const std::string key = "search " + as_queries.checksum;
  const std::string path = cache.TruthPath(key, std::min(kLearnNeighbors, dataset.base_count));
  if (cache.IsIntactTruth(path)) return path;
  // The file's own spare the computing, if they pass the check for these vectors and this metric.
  as_queries.truth_path =
      dataset.learn_truth ? AdoptTruth(*dataset.learn_truth, 0, as_queries).value_or("") : "";
  CREG_ASSIGN_OR_RETURN(const QuerySet set, SearchQueries(as_queries, kLearnNeighbors, progress));
  CREG_RETURN_IF_ERROR(cache.WriteTruth(key, set.truth, set.k));
  return path;
}

absl::StatusOr<MappedVectors> MapBase(const Dataset& dataset) {
  return MappedVectors::Open(dataset.base_path, dataset.base_count, dataset.dimension);
}

absl::StatusOr<Dataset> PrepareDataset(const DatasetSource& source, const std::string& cache_folder,
                                       const ProgressCallback& progress) {
  CREG_RETURN_IF_ERROR(CheckIdBase(source.truth_id_base));
  CREG_RETURN_IF_ERROR(CheckSource(source));
  if (source.metric == Metric::kCustom) {
    return BadInput(source.path, "a dataset's metric must be l2, cosine, ip or hamming");
  }
  const DataCache cache(cache_folder);
  CREG_ASSIGN_OR_RETURN(const CachedVectors whole,
                        cache.Import(BaseOf(source), ProgressPart(progress, 0, 0.8)));
  CachedVectors queries;
  if (const std::optional<MatrixSource> matrix = QueriesOf(source)) {
    CREG_ASSIGN_OR_RETURN(queries, cache.Import(*matrix, ProgressPart(progress, 0.8, 0.85)));
    CREG_RETURN_IF_ERROR(CheckSameDimension(source, whole.dimension, queries.dimension));
    if (source.query_count > 0) {
      CREG_ASSIGN_OR_RETURN(queries, cache.FirstRows(queries, source.query_count));
    }
  }
  CREG_ASSIGN_OR_RETURN(const CachedVectors base, ChooseSubset(cache, whole, source));

  const Metric metric = source.metric.value_or(whole.metric.value_or(Metric::kL2));
  Dataset dataset{
      .base_path = base.path,
      .queries_path = queries.path,
      .base_count = base.count,
      .query_count = queries.count,
      .dimension = base.dimension,
      .metric = metric,
      .base_checksum = base.checksum,
      .checksum = Checksum().Add(base.checksum).Add(queries.checksum).Add(MetricName(metric)).hex(),
      .truth_path = "",
      .cache_folder = cache_folder,
      .report = whole.report + queries.report};
  // A file's own learn set is optional, so a fault in it must not stop a study that never uses it.
  const absl::Status learned = AddLearnSet(cache, source, dataset);
  if (!source.learn_path.empty() || !source.learn_key.empty()) CREG_RETURN_IF_ERROR(learned);

  // A user's file may hold something else under the name "explore", so a fault is only reported.
  if (const absl::Status listed = AddExploreRows(source, dataset); !listed.ok()) {
    absl::StrAppend(&dataset.report, listed.message(), "; explorations start at random rows\n");
  }

  // A subset has other rows, and so its own truth.
  if (const auto truth = TruthOf(source, whole.metric); truth && source.base_count == 0) {
    CREG_ASSIGN_OR_RETURN(dataset.truth_path, AdoptTruth(*truth, source.truth_id_base, dataset));
  }
  ReportProgress(progress, 1);
  return dataset;
}

}  // namespace creg::experiments
