#include "experiments/config/dataset_entry.h"

#include <filesystem>

namespace creg::experiments {
namespace {

// The text of --columns, or a list of its items.
std::string ReadColumns(const Node& node) {
  std::string joined;
  for (const Node& item : node.OneOrMore()) {
    if (!joined.empty()) joined += ",";
    joined += item.json().is_number() ? std::to_string(item.Int(1, 1e6)) : item.Text();
  }
  return joined;
}

}  // namespace

DatasetConfig ReadDataset(const Node& entry) {
  DatasetConfig dataset;
  dataset.place = entry.Where();
  if (entry.json().is_string()) {
    dataset.name = dataset.catalog_name = entry.Choice(CatalogDatasets());
    return dataset;
  }
  entry.AllowOnly({"name", "source", "path", "queries", "truth", "base_key", "queries_key",
                   "truth_key", "truth_id_base", "metric", "base_count", "query_count", "hold_out",
                   "columns", "queries_columns", "format", "learn", "learn_key"});
  DatasetSource& source = dataset.source;
  const std::optional<Node> name = entry.Find("name");
  const std::optional<Node> known = entry.Find("source");
  if (const std::optional<Node> path = entry.Find("path")) {
    if (known) known->Fail("a dataset has a \"source\" or a \"path\", not both");
    source.path = path->ExistingPath();
    dataset.name = std::filesystem::path(source.path).stem();
  } else if (known || name) {
    dataset.name = dataset.catalog_name = (known ? known : name)->Choice(CatalogDatasets());
  } else {
    entry.Fail("needs a \"path\", or the \"name\" of a dataset that `creg data list` shows");
  }
  if (name) dataset.name = name->Text();

  if (const auto node = entry.Find("queries")) source.queries_path = node->ExistingPath();
  if (const auto node = entry.Find("truth")) source.truth_path = node->ExistingPath();
  if (const auto node = entry.Find("base_key")) source.base_key = node->Text();
  if (const auto node = entry.Find("queries_key")) source.queries_key = node->Text();
  if (const auto node = entry.Find("truth_key")) source.truth_key = node->Text();
  if (const auto node = entry.Find("truth_id_base")) source.truth_id_base = node->Int(0, 1);
  if (const auto node = entry.Find("base_count")) source.base_count = node->Int(1, kMaxSize);
  if (const auto node = entry.Find("query_count")) source.query_count = node->Int(1, kMaxSize);
  if (const auto node = entry.Find("hold_out")) source.hold_out = node->Int(1, kMaxSize);
  if (const auto node = entry.Find("columns")) source.columns = ReadColumns(*node);
  if (const auto node = entry.Find("queries_columns")) source.queries_columns = ReadColumns(*node);
  if (const auto node = entry.Find("format")) source.format = node->Text();
  if (const auto node = entry.Find("learn")) source.learn_path = node->ExistingPath();
  if (const auto node = entry.Find("learn_key")) source.learn_key = node->Text();
  if (const auto node = entry.Find("metric")) {
    const absl::StatusOr<Metric> metric = ParseMetric(node->Text());
    if (!metric.ok()) node->Fail(std::string(metric.status().message()));
    source.metric = *metric;
  }
  return dataset;
}

}  // namespace creg::experiments
