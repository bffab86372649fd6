#include "experiments/harness/index_store.h"

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <functional>
#include <thread>

#include "absl/strings/str_cat.h"
#include "creg/base/status_macros.h"
#include "experiments/system/file_checksum.h"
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

// An index may be a folder of files, and need not have a graph.
absl::StatusOr<std::string> ChecksumOfIndex(const std::string& folder) {
  std::vector<std::string> files;
  std::error_code error;
  for (const char* part : {"/index", "/graph"}) {
    if (fs::is_regular_file(folder + part, error)) files.push_back(folder + part);
    for (fs::recursive_directory_iterator entry(folder + part, error), end; entry != end;
         entry.increment(error)) {
      if (fs::is_regular_file(entry->symlink_status(error))) files.push_back(entry->path());
    }
  }
  std::ranges::sort(files);
  return ChecksumOfFiles(files);
}

// What `creg cache` needs to know of an index.
struct IndexLabel {
  std::string label;
  std::string type;
  std::string instruction_set;
  std::string code;
};
CREG_JSON_RECORD(IndexLabel, label, type, instruction_set, code)

bool IsOutdated(const IndexLabel& about) {
  // Of another instruction set's code, this program knows nothing.
  if (about.instruction_set != SimdLevelName(WorkerSimdLevel())) return false;
  for (const TypeInfo& type : AvailableTypes()) {
    if (about.type != type.name || type.runs_user_code) continue;
    const absl::StatusOr<std::string> code = CodeOf(type);
    return code.ok() && about.code != *code;
  }
  return false;
}

}  // namespace

std::string IndexFolder(const std::string& key) {
  return absl::StrCat(CacheFolder(), "/indexes/", key);
}

std::optional<StoredBuild> FindIndex(const std::string& key, const Superseded& superseded) {
  const auto stored = ReadSealedRecord<StoredBuild>(IndexFolder(key) + "/build.json");
  if (!stored.ok() || stored->build.file_bytes != BytesAt(IndexFolder(key) + "/index")) {
    return std::nullopt;
  }
  // No two builds take the very same time.
  const auto old = superseded.find(key);
  if (old != superseded.end() && old->second.build.seconds == stored->build.seconds)
    return std::nullopt;
  return *stored;
}

bool IsIntact(const std::string& key, const StoredBuild& stored) {
  return ChecksumOfIndex(IndexFolder(key)).value_or("") == stored.checksum;
}

BuildTimings FindTimings(const std::string& key) {
  return ReadSealedRecord<BuildTimings>(IndexFolder(key) + "/timings.json")
      .value_or(BuildTimings());
}

absl::Status StoreTimings(const std::string& key, const BuildTimings& timings) {
  return WriteSealedRecord(IndexFolder(key) + "/timings.json", timings);
}

absl::Status StoreIndex(const BuildJob& job, StoredBuild stored, const std::string& draft,
                        ScratchFolder& scratch) {
  const IndexLabel about = {job.Label(), job.entry.algorithm.type->name,
                            SimdLevelName(WorkerSimdLevel()), job.code};
  CREG_RETURN_IF_ERROR(WriteRecord(draft + "/about.json", about));
  CREG_ASSIGN_OR_RETURN(stored.checksum, ChecksumOfIndex(draft));
  CREG_RETURN_IF_ERROR(WriteSealedRecord(draft + "/build.json", stored));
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
    const auto about = ReadRecord<IndexLabel>(entry.path() / "about.json");
    indexes.push_back(
        {.key = entry.path().filename(),
         .label = about.ok() ? about->label : "",
         .bytes = BytesAt(entry.path()),
         .idle_days =
             Days(fs::file_time_type::clock::now() - entry.last_write_time(ignored)).count(),
         .outdated = !about.ok() || IsOutdated(*about)});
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
