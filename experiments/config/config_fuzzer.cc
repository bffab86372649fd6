// Any bytes must give a config or an error, never a crash.

#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>

#include "experiments/config/config.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const int file = memfd_create("config", 0);
  if (ftruncate(file, 0) != 0 || pwrite(file, data, size, 0) < 0) std::abort();
  creg::experiments::ReadConfig("/proc/self/fd/" + std::to_string(file)).IgnoreError();
  return 0;
}
