#include "experiments/harness/index_store.h"

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <functional>
#include <thread>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "experiments/config/json_text.h"
#include "experiments/system/file_lock.h"
#include "experiments/system/installation.h"
#include "experiments/system/locations.h"
#include "experiments/system/progress_bar.h"

namespace creg::experiments {
namespace {

namespace fs = std::filesystem;

std::string LockPath(const std::string& key, const char* purpose) {
  const std::string folder = CacheFolder() + "/locks";
  MakeFolder(folder).IgnoreError();  // A cache that cannot be written needs no locks.
  return absl::StrCat(folder, "/", key, ".", purpose);
}

// By way of a rename, so that a kill leaves no half of it in place.
absl::Status Discard(const std::string& folder, ScratchFolder& scratch) {
  const std::string doomed = scratch.NewPath();
  std::error_code error;
  fs::rename(folder, doomed, error);
  if (error && error != std::errc::no_such_file_or_directory) {
    return absl::InternalError(absl::StrCat(folder, ": cannot remove: ", error.message()));
  }
  fs::remove_all(doomed, error);
  return absl::OkStatus();
}

bool IsOutdated(Json about) {
  if (!about.is_object()) return true;
  // Of another instruction set's code, this program knows nothing.
  if (about["instruction_set"] != SimdLevelName(WorkerSimdLevel())) return false;
  for (const TypeInfo& type : AvailableTypes()) {
    if (about["type"] != type.name) continue;
    const absl::StatusOr<std::string> code = CodeOf(type);
    return code.ok() && about["code"] != *code;
  }
  return false;
}

}  // namespace

std::string IndexFolder(const std::string& key) {
  return absl::StrCat(CacheFolder(), "/indexes/", key);
}

std::optional<Json> FindIndex(const std::string& key, const Superseded& superseded) {
  Json record = ReadJsonFile(IndexFolder(key) + "/build.json").value_or(Json());
  if (superseded.contains(key) && superseded.at(key) == record) return std::nullopt;
  const bool whole =
      record.is_object() && record["file_bytes"] == BytesAt(IndexFolder(key) + "/index");
  return whole ? std::optional<Json>(std::in_place, record) : std::nullopt;
}

absl::Status StoreIndex(const BuildJob& job, const Json& record, const std::string& draft,
                        ScratchFolder& scratch) {
  const Json about = {{"label", job.Label()},
                      {"type", job.entry.algorithm.type->name},
                      {"instruction_set", SimdLevelName(WorkerSimdLevel())},
                      {"code", job.code}};
  CREG_RETURN_IF_ERROR(WriteFileAtomically(draft + "/about.json", ToText(about, 1)));
  CREG_RETURN_IF_ERROR(WriteFileAtomically(draft + "/build.json", ToText(record, 1)));
  const std::string folder = IndexFolder(job.key);
  CREG_RETURN_IF_ERROR(MakeFolder(fs::path(folder).parent_path()));
  CREG_RETURN_IF_ERROR(Discard(folder, scratch));
  std::error_code error;
  fs::rename(draft, folder, error);
  // Without locks, another run may just have put the same index there.
  if (!error || FindIndex(job.key)) return absl::OkStatus();
  return absl::InternalError(absl::StrCat(folder, ": cannot store the index: ", error.message()));
}

Descriptor MarkInUse(const std::string& key) {
  Descriptor lock = Lock(LockPath(key, "use"), Sharing::kShared);
  std::error_code ignored;
  fs::last_write_time(IndexFolder(key), fs::file_time_type::clock::now(), ignored);
  return lock;
}

Descriptor ClaimBuild(const BuildJob& job) {
  ProgressBar bar("Waiting for another run to build " + job.Label());
  for (;; std::this_thread::sleep_for(std::chrono::milliseconds(100))) {
    std::optional<Descriptor> claim = TryLock(LockPath(job.key, "build"), Sharing::kExclusive);
    if (claim) return *std::move(claim);
    bar.Update(-1);
  }
}

std::vector<StoredIndex> ListIndexes() {
  using Days = std::chrono::duration<double, std::chrono::days::period>;
  std::vector<StoredIndex> indexes;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(IndexFolder(""), ignored)) {
    if (!fs::exists(entry.path() / "build.json", ignored)) continue;
    Json about = ReadJsonFile(entry.path() / "about.json").value_or(Json());
    const bool labelled = about.is_object() && about["label"].is_string();
    indexes.push_back(
        {.key = entry.path().filename(),
         .label = labelled ? about["label"].get<std::string>() : "",
         .bytes = BytesAt(entry.path()),
         .idle_days =
             Days(fs::file_time_type::clock::now() - entry.last_write_time(ignored)).count(),
         .outdated = IsOutdated(about)});
  }
  std::ranges::sort(indexes, std::greater(), &StoredIndex::idle_days);
  return indexes;
}

absl::StatusOr<bool> RemoveIndex(const std::string& key, ScratchFolder& scratch) {
  const std::optional<Descriptor> unused = TryLock(LockPath(key, "use"), Sharing::kExclusive);
  if (!unused) return false;
  CREG_RETURN_IF_ERROR(Discard(IndexFolder(key), scratch));
  return true;
}

}  // namespace creg::experiments
