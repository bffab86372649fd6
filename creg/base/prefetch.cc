#include "creg/base/prefetch.h"

#if defined(__x86_64__)
#include <cpuid.h>
#endif

namespace creg {
namespace {

constexpr uint32_t kZen5Family = 0x1a;

bool CpuPrefersFirstLevel() noexcept {
#if defined(__x86_64__)
  __builtin_cpu_init();  // This may run before the runtime's own initialiser.
  unsigned signature = 0;
  unsigned unused = 0;
  __get_cpuid(1, &signature, &unused, &unused, &unused);
  return __builtin_cpu_is("amd") && AmdPrefersFirstLevel(signature);
#else
  return false;
#endif
}

}  // namespace

bool AmdPrefersFirstLevel(uint32_t signature) {
  const uint32_t base_family = signature >> 8 & 0xf;
  const uint32_t extended_family = signature >> 20 & 0xff;
  return base_family + extended_family >= kZen5Family;
}

const bool kCpuPrefersFirstLevel = CpuPrefersFirstLevel();

}  // namespace creg
