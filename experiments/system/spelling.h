#ifndef EXPERIMENTS_SYSTEM_SPELLING_H_
#define EXPERIMENTS_SYSTEM_SPELLING_H_

#include <string>
#include <vector>

namespace creg::experiments {

// For an error message:  did you mean "degree"? (known: degree, scheme)
std::string Suggest(const std::string& given, const std::vector<std::string>& known);

}  // namespace creg::experiments

#endif  // EXPERIMENTS_SYSTEM_SPELLING_H_
