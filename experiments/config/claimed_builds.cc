#include "experiments/config/claimed_builds.h"

#include <algorithm>

namespace creg::experiments {
namespace {

constexpr size_t kRepeatsForClaim = 3;

// Null where there is none. The report checks the claims; here anything may stand in them.
Json MemberOf(const Json& object, const char* key) {
  return object.is_object() ? object.value(key, Json()) : Json();
}

bool NamesAlgorithm(const Json& contender, const std::string& algorithm) {
  const Json prefix = MemberOf(contender, "algorithm_prefix");
  return contender == algorithm || MemberOf(contender, "algorithm") == algorithm ||
         (prefix.is_string() && algorithm.starts_with(prefix.get<std::string>()));
}

bool UsesBuildTime(const Json& part, const StudyConfig& study, const std::string& algorithm) {
  const Json measure = MemberOf(part, "measure");
  const Json kind = MemberOf(MemberOf(part, "where"), "study");
  if (measure != "build_speed" && measure != "insert_time") return false;
  if (!kind.is_null() && kind != study.kind) return false;
  const Json rivals = MemberOf(part, "rivals");
  return NamesAlgorithm(MemberOf(part, "subject"), algorithm) ||
         std::any_of(rivals.begin(), rivals.end(),
                     [&](const Json& rival) { return NamesAlgorithm(rival, algorithm); });
}

}  // namespace

size_t BuildRepeats(const Config& config, const StudyConfig& study, const std::string& algorithm) {
  if (study.build_repeats > 0) return study.build_repeats;
  for (const Json& claim : config.claims) {
    for (const Json& part : MemberOf(claim, "parts")) {
      if (UsesBuildTime(part, study, algorithm)) return kRepeatsForClaim;
    }
  }
  return 1;
}

}  // namespace creg::experiments
