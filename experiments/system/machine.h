#ifndef EXPERIMENTS_SYSTEM_MACHINE_H_
#define EXPERIMENTS_SYSTEM_MACHINE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

namespace creg::experiments {

struct Cpu {
  std::string name;
  std::optional<int> family;
  std::optional<int> model;
  // "family 23, model 1". Virtual machines give one name to many generations.
  std::string generation;
  std::string flags;
  uint64_t cache_bytes = 0;  // Of the last level, as far as one core can use it. 0 if unknown.
};

const Cpu& ThisCpu();

// How many cores this process may run on.
size_t UsableCores();

// Tells this machine from others with the same CPU. It is a checksum, and so names nobody.
const std::string& ThisHost();

}  // namespace creg::experiments

#endif  // EXPERIMENTS_SYSTEM_MACHINE_H_
