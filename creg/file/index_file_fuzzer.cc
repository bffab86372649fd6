// Whatever opens as an index must be safe to search, extend and refine, and must save and open
// again.

#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>
#include <string>
#include <vector>

#include "creg/file/forgery.h"
#include "creg/index.h"

namespace {

std::string PathHolding(const std::string& bytes) {
  static const int file = memfd_create("index", 0);
  if (ftruncate(file, 0) != 0 || pwrite(file, bytes.data(), bytes.size(), 0) < 0) std::abort();
  return "/proc/self/fd/" + std::to_string(file);
}

void Query(const creg::ReadOnlyIndex& index) {
  const std::vector<float> query(index.options().dimension, 1);
  index.Search(query).IgnoreError();
  index.Search(query, {.eps = 0.1f}).IgnoreError();
  index.Search(query, {.recall = 0.9}).IgnoreError();
  index.Explore(0, {.eps = 0.1f}).IgnoreError();
  index.Explore(0, {.exact = true}).IgnoreError();
  index.Get(0).IgnoreError();
  if (auto pages = index.ExploreInPages(0); pages.ok()) pages->Next(3).IgnoreError();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  std::string bytes(data, data + size);
  creg::MendChecksums(bytes);
  const std::string path = PathHolding(bytes);
  for (const creg::LoadOptions& options :
       {creg::LoadOptions{}, {.mmap = true}, {.vectors = creg::Residency::kDisk}}) {
    if (const auto frozen = creg::ReadOnlyIndex::Load(path, options); frozen.ok()) Query(*frozen);
  }
  if (auto index = creg::Index::Load(path); index.ok()) {
    index->Add(1 << 20, std::vector<float>(index->options().dimension, 1)).IgnoreError();
    index->Refine(2);
    index->Remove(1).IgnoreError();
    Query(index->AsReadOnly());
    std::string saved;
    const absl::Status outcome = index->SaveTo([&](std::string_view piece) {
      saved.append(piece);
      return absl::OkStatus();
    });
    if (!outcome.ok() || !creg::Index::Load(PathHolding(saved)).ok()) std::abort();
  }
  return 0;
}
