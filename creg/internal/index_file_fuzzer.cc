// Whatever opens as an index must be safe to search, extend and refine.

#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

#include "creg/base/checksum.h"
#include "creg/index.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size < 8) return 0;
  // The right checksum, or nearly every input would end there.
  std::vector<uint8_t> bytes(data, data + size);
  const uint64_t sum = creg::Checksum().Add(data, size - 8).value();
  std::memcpy(&bytes[size - 8], &sum, 8);

  static const int file = memfd_create("index", 0);
  if (ftruncate(file, 0) != 0 || pwrite(file, bytes.data(), size, 0) < 0) std::abort();
  const std::string path = "/proc/self/fd/" + std::to_string(file);

  for (const bool mmap : {false, true}) {
    if (const auto frozen = creg::ReadOnlyIndex::Load(path, {.mmap = mmap}); frozen.ok()) {
      frozen->Search(std::vector<float>(frozen->options().dimension, 1)).IgnoreError();
      frozen->Explore(0).IgnoreError();
    }
  }
  if (auto index = creg::Index::Load(path); index.ok()) {
    index->Add(1 << 20, std::vector<float>(index->options().dimension, 2)).IgnoreError();
    index->Refine(2);
    index->Remove(1).IgnoreError();
    const creg::GraphStats stats = index->Stats();
    if (!stats.regular || !stats.symmetric || !stats.connected) std::abort();
  }
  return 0;
}
