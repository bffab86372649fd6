#ifndef EXPERIMENTS_HARNESS_JSON_RECORD_H_
#define EXPERIMENTS_HARNESS_JSON_RECORD_H_

// Structs that cross into files and pipes as JSON objects, whose keys are their members' names.

#include <concepts>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>

#include "absl/status/statusor.h"
#include "baselines/worker/json.h"
#include "creg/base/checksum.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"

namespace creg::experiments {

// A member whose key is left out while it is empty. An empty std::optional is written as null.
template <typename T>
struct IfPresent : std::optional<T> {
  using std::optional<T>::optional;
  IfPresent(const std::optional<T>& other) : std::optional<T>(other) {}
};

template <typename T>
void WriteMember(const char* key, const T& member, Json& object) {
  object[key] = member;
}

template <typename T>
void WriteMember(const char* key, const std::optional<T>& member, Json& object) {
  object[key] = member ? Json(*member) : Json();
}

template <typename T>
void WriteMember(const char* key, const IfPresent<T>& member, Json& object) {
  if (member) object[key] = *member;
}

// A key that is absent or null leaves the member at its default.
template <typename T>
void ReadMember(const Json& object, const char* key, T& member) {
  if (!object.is_object()) throw std::runtime_error("expected an object");
  const auto found = object.find(key);
  if (found == object.end() || found->is_null()) return;
  try {
    if constexpr (requires { member.has_value(); }) {
      found->get_to(member.emplace());
    } else if constexpr (std::is_same_v<T, Json>) {
      member = *found;
    } else {
      found->get_to(member);
    }
  } catch (const std::exception& error) {
    throw std::runtime_error(std::string(key) + ": " + error.what());
  }
}

// The error names the key that has a value of the wrong kind.
template <typename Record>
absl::StatusOr<Record> FromJson(const Json& json) {
  try {
    return json.get<Record>();
  } catch (const std::exception& error) {
    return absl::DataLossError(error.what());
  }
}

template <typename Record>
absl::StatusOr<Record> ReadRecord(const std::string& path) {
  constexpr uint64_t kMaxBytes = 256 << 20;
  CREG_ASSIGN_OR_RETURN(const std::string text, ReadFile(path, kMaxBytes));
  return FromJson<Record>(Json::parse(text, nullptr, /*allow_exceptions=*/false));
}

template <typename Record>
absl::Status WriteRecord(const std::string& path, const Record& record) {
  return WriteFileAtomically(path, ToText(record) + "\n");
}

// For the cache: with a checksum of its own text, so that a changed digit is noticed.
template <typename Record>
absl::Status WriteSealedRecord(const std::string& path, const Record& record) {
  Json json = record;
  json["seal"] = Checksum().Add(ToText(json)).hex();
  return WriteRecord(path, json);
}

template <typename Record>
absl::StatusOr<Record> ReadSealedRecord(const std::string& path) {
  CREG_ASSIGN_OR_RETURN(Json json, ReadRecord<Json>(path));
  if (json.is_object()) {
    const Json seal = json["seal"];
    json.erase("seal");
    if (seal == Checksum().Add(ToText(json)).hex()) return FromJson<Record>(json);
  }
  return absl::DataLossError(path + ": is damaged");
}

}  // namespace creg::experiments

#define CREG_WRITE_MEMBER(member) WriteMember(#member, record.member, json);
#define CREG_READ_MEMBER(member) ReadMember(json, #member, record.member);

// Stands after a struct, and lists its members. As templates, the conversions are compiled only
// where they are used.
#define CREG_JSON_RECORD(Type, ...)                                           \
  template <std::same_as<Json> AnyJson>                                       \
  void to_json(AnyJson& json, const std::type_identity_t<Type>& record) {     \
    json = AnyJson::object();                                                 \
    NLOHMANN_JSON_EXPAND(NLOHMANN_JSON_PASTE(CREG_WRITE_MEMBER, __VA_ARGS__)) \
  }                                                                           \
  template <std::same_as<Json> AnyJson>                                       \
  void from_json(const AnyJson& json, std::type_identity_t<Type>& record) {   \
    NLOHMANN_JSON_EXPAND(NLOHMANN_JSON_PASTE(CREG_READ_MEMBER, __VA_ARGS__))  \
  }

#endif  // EXPERIMENTS_HARNESS_JSON_RECORD_H_
