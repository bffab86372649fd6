// The first byte picks the extension, and the rest is the file. The parsers of HDF5, Parquet
// and gzip are not ours.

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <vector>

#include "experiments/data/deg_file.h"
#include "experiments/data/matrix_reader.h"

namespace creg::experiments {
namespace {

constexpr const char* kExtensions[] = {".csv",  ".npy",  ".fvecs", ".ivecs", ".bvecs",
                                       ".fbin", ".ibin", ".u8bin", ".i8bin", ".deg"};

void Require(bool holds) {
  if (!holds) std::abort();
}

void ReadMatrix(const MatrixSource& source, size_t file_bytes) {
  const auto reader = OpenMatrix(source);
  if (!reader.ok()) {
    Require(std::string(reader.status().message()).starts_with(source.path));
    return;
  }
  // A header must never make a caller allocate for more numbers than the file can hold.
  const size_t count = (*reader)->rows() * (*reader)->columns();
  Require(count > 0 && count <= file_bytes);
  std::vector<float> values(count);
  if ((*reader)->ReadFloats((*reader)->rows(), values.data()).ok()) {
    Require(std::all_of(values.begin(), values.end(), [](float x) { return std::isfinite(x); }));
  }
}

void ReadGraph(const std::string& path) {
  absl::StatusOr<DegFile> graph = DegFile::Open(path);
  for (DegVertex vertex; graph.ok() && graph->ReadNext(vertex).ok();) {
    for (const uint32_t neighbor : vertex.neighbors) Require(neighbor < graph->size());
  }
}

void TryFile(uint8_t choice, std::string_view content) {
  for (const char* foreign : {"\x89HDF", "PAR1", "\x1f\x8b"}) {
    if (content.starts_with(foreign)) return;
  }
  const std::string path =
      std::filesystem::temp_directory_path() /
      ("creg-fuzz-" + std::to_string(getpid()) + kExtensions[choice % std::size(kExtensions)]);
  std::ofstream(path, std::ios::binary) << content;
  const auto role = choice < 128 ? MatrixSource::Role::kBase : MatrixSource::Role::kTruth;
  ReadMatrix({path, "", role}, content.size());
  ReadMatrix({path, "", role, "2-,x"}, content.size());
  ReadMatrix({path, "", role, "2-"}, content.size());
  if (path.ends_with(".deg")) ReadGraph(path);
  std::filesystem::remove(path);
}

}  // namespace
}  // namespace creg::experiments

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size > 0) {
    creg::experiments::TryFile(data[0], {reinterpret_cast<const char*>(data) + 1, size - 1});
  }
  return 0;
}
