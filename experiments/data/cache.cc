#include "experiments/data/cache.h"

#include <sys/stat.h>

#include <algorithm>
#include <ctime>
#include <filesystem>
#include <random>
#include <system_error>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "creg/base/checksum.h"
#include "creg/base/file.h"
#include "creg/base/status_macros.h"
#include "experiments/data/formats/errors.h"
#include "experiments/data/truth/mapped_vectors.h"
#include "experiments/data/truth/row_sample.h"
#include "experiments/system/file_checksum.h"

namespace creg::experiments {
namespace {

namespace fs = std::filesystem;

// Change this whenever the same key would come to mean something else.
constexpr char kVersion[] = "1";
constexpr uint64_t kShuffleStream = 1;

std::string NameFor(const std::string& key) { return Checksum().Add(kVersion).Add(key).hex(); }

std::string VectorsPath(const std::string& folder, const std::string& checksum) {
  return absl::StrCat(folder, "/vectors/", checksum, ".fbin");
}

Checksum StartChecksum(uint64_t dimension) { return Checksum().Add(&dimension, sizeof(dimension)); }

absl::StatusOr<AtomicFile> CreateWithFolder(const std::string& path) {
  const fs::path folder = fs::path(path).parent_path();
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) {
    return absl::FailedPreconditionError(
        absl::StrCat(folder.string(), ": cannot create the cache: ", error.message()));
  }
  return AtomicFile::Create(path);
}

absl::StatusOr<AtomicFile> CreateBigAnnFile(const std::string& path, size_t rows, size_t columns) {
  CREG_ASSIGN_OR_RETURN(AtomicFile file, CreateWithFolder(path));
  const uint32_t shape[] = {static_cast<uint32_t>(rows), static_cast<uint32_t>(columns)};
  CREG_RETURN_IF_ERROR(file.Write(shape, sizeof(shape)));
  return file;
}

bool IsWhole(const CachedVectors& vectors) {
  constexpr uint64_t kHeaderBytes = 8;
  Checksum checksum = StartChecksum(vectors.dimension);
  return MappedVectors::Open(vectors.path, vectors.count, vectors.dimension).ok() &&
         AddFileTo(checksum, vectors.path, kHeaderBytes).ok() && checksum.hex() == vectors.checksum;
}

// It stands before a note's text.
std::string SealOf(const std::string& note) { return Checksum().Add(note).hex() + "\n"; }

// The key of the note that holds a truth file's checksum, wherever the cache is.
std::string TruthSealKey(const fs::path& path) {
  return "truth " + (path.parent_path().filename() / path.filename()).string();
}

// What any change to a file alters. No tool can set the status-change time back.
struct FileStamp {
  std::string text;
  bool settled = false;  // Old enough that another change would fall in a later clock tick.
};

FileStamp StampOf(const std::string& path) {
  timespec now{};
  clock_gettime(CLOCK_REALTIME, &now);
  struct stat info {};
  if (stat(path.c_str(), &info) != 0) return {};
  const double age = std::difftime(now.tv_sec, info.st_ctim.tv_sec) +
                     1e-9 * static_cast<double>(now.tv_nsec - info.st_ctim.tv_nsec);
  const double tick = info.st_ctim.tv_nsec == 0 ? 2.0 : 0.05;
  std::error_code ignored;
  // Without the device's number, which differs among the clients of a file server.
  return {absl::StrCat(fs::absolute(path, ignored).string(), " ", info.st_ino, " ", info.st_size,
                       " ", info.st_mtim.tv_sec, ".", info.st_mtim.tv_nsec, " ",
                       info.st_ctim.tv_sec, ".", info.st_ctim.tv_nsec),
          age > tick};
}

}  // namespace

// The name of the file is known only once all of it has been written.
class DataCache::VectorWriter {
 public:
  static absl::StatusOr<VectorWriter> Create(const std::string& folder, size_t count,
                                             size_t dimension) {
    std::random_device random;
    const std::string path =
        VectorsPath(folder, absl::StrCat("incoming-", random(), "-", random()));
    CREG_ASSIGN_OR_RETURN(AtomicFile file, CreateBigAnnFile(path, count, dimension));
    return VectorWriter(folder, std::move(file), {path, count, dimension, ""});
  }

  absl::Status Append(std::span<const float> values) {
    checksum_.Add(values.data(), values.size_bytes());
    return file_.Write(values.data(), values.size_bytes());
  }

  absl::StatusOr<CachedVectors> Finish() {
    CachedVectors vectors = incoming_;
    vectors.checksum = checksum_.hex();
    vectors.path = VectorsPath(folder_, vectors.checksum);
    if (IsWhole(vectors)) return vectors;
    CREG_RETURN_IF_ERROR(file_.Commit());
    std::error_code error;
    fs::rename(incoming_.path, vectors.path, error);
    if (!error) return vectors;
    return absl::InternalError(absl::StrCat(vectors.path, ": cannot write: ", error.message()));
  }

 private:
  VectorWriter(std::string folder, AtomicFile file, CachedVectors incoming)
      : folder_(std::move(folder)),
        file_(std::move(file)),
        incoming_(std::move(incoming)),
        checksum_(StartChecksum(incoming_.dimension)) {}

  std::string folder_;
  AtomicFile file_;
  CachedVectors incoming_;
  Checksum checksum_;
};

absl::StatusOr<CachedVectors> DataCache::Import(const MatrixSource& source,
                                                const ProgressCallback& progress) const {
  const FileStamp stamp = StampOf(source.path);
  const std::string key =
      absl::StrCat("source ", stamp.text, " ", static_cast<int>(source.role), " ", source.key, "\n",
                   source.columns, "\n", source.format, " ", source.hold_out.count, " ",
                   source.hold_out.seed, source.bits ? " bits" : "");
  if (std::optional<CachedVectors> known = Recall(key)) return *std::move(known);

  CREG_ASSIGN_OR_RETURN(const std::unique_ptr<MatrixReader> reader, OpenMatrix(source));
  CREG_ASSIGN_OR_RETURN(VectorWriter writer,
                        VectorWriter::Create(folder_, reader->rows(), reader->columns()));
  std::vector<float> block;
  for (size_t done = 0; done < reader->rows();) {
    const size_t rows = std::min(RowsPerBlock(reader->columns()), reader->rows() - done);
    block.resize(rows * reader->columns());
    CREG_RETURN_IF_ERROR(reader->ReadFloats(rows, block.data()));
    for (float& value : block) value += 0.0f;  // Drops the sign of -0, as integer formats do.
    CREG_RETURN_IF_ERROR(writer.Append(block));
    done += rows;
    ReportProgress(progress, static_cast<double>(done) / static_cast<double>(reader->rows()));
  }
  if (StampOf(source.path).text != stamp.text) {
    return BadInput(source.path, "changed while it was being read");
  }
  CREG_ASSIGN_OR_RETURN(CachedVectors vectors, writer.Finish());
  vectors.metric = reader->metric();
  vectors.report = reader->Report();
  if (stamp.settled) CREG_RETURN_IF_ERROR(Remember(key, vectors));
  return vectors;
}

absl::StatusOr<CachedVectors> DataCache::Shuffle(const CachedVectors& vectors,
                                                 uint64_t seed) const {
  const std::string key = absl::StrCat("shuffle ", vectors.checksum, " ", seed);
  if (std::optional<CachedVectors> known = Recall(key)) return *std::move(known);
  CREG_ASSIGN_OR_RETURN(const MappedVectors mapped,
                        MappedVectors::Open(vectors.path, vectors.count, vectors.dimension));
  CREG_ASSIGN_OR_RETURN(VectorWriter writer,
                        VectorWriter::Create(folder_, vectors.count, vectors.dimension));
  for (const size_t row : SampleRows(vectors.count, vectors.count, Random(seed, kShuffleStream))) {
    CREG_RETURN_IF_ERROR(writer.Append({mapped.view()[row], vectors.dimension}));
  }
  CREG_ASSIGN_OR_RETURN(CachedVectors shuffled, writer.Finish());
  CREG_RETURN_IF_ERROR(Remember(key, shuffled));
  return shuffled;
}

absl::StatusOr<CachedVectors> DataCache::FirstRows(const CachedVectors& vectors,
                                                   size_t count) const {
  CachedVectors first = vectors;
  if (count >= vectors.count) return first;
  first.count = count;
  const std::string key = absl::StrCat("first ", vectors.checksum, " ", count);
  first.checksum = ReadNote(key).value_or("");
  if (first.checksum.size() == vectors.checksum.size()) return first;
  CREG_ASSIGN_OR_RETURN(const MappedVectors mapped,
                        MappedVectors::Open(first.path, count, first.dimension));
  first.checksum = StartChecksum(first.dimension)
                       .Add(mapped.view().values, count * first.dimension * sizeof(float))
                       .hex();
  CREG_RETURN_IF_ERROR(WriteNote(key, first.checksum));
  return first;
}

absl::StatusOr<CachedVectors> DataCache::Store(std::span<const float> values,
                                               size_t dimension) const {
  CREG_ASSIGN_OR_RETURN(VectorWriter writer,
                        VectorWriter::Create(folder_, values.size() / dimension, dimension));
  CREG_RETURN_IF_ERROR(writer.Append(values));
  return writer.Finish();
}

std::optional<std::string> DataCache::ReadNote(const std::string& key) const {
  const std::string sealed =
      ReadFile(absl::StrCat(folder_, "/notes/", NameFor(key)), 1 << 20).value_or("");
  std::string note = sealed.substr(sealed.find('\n') + 1);
  if (sealed != SealOf(note) + note) return std::nullopt;
  return note;
}

absl::Status DataCache::WriteNote(const std::string& key, const std::string& note) const {
  CREG_ASSIGN_OR_RETURN(AtomicFile file,
                        CreateWithFolder(absl::StrCat(folder_, "/notes/", NameFor(key))));
  CREG_RETURN_IF_ERROR(file.Write(SealOf(note) + note));
  return file.Commit();
}

std::string DataCache::TruthPath(const std::string& key, size_t width) const {
  return absl::StrCat(folder_, "/truth/", NameFor(key), "/", width, ".ibin");
}

std::vector<std::string> DataCache::TruthFiles(const std::string& key) const {
  std::vector<std::string> paths;
  std::error_code none;
  for (const auto& entry :
       fs::directory_iterator(fs::path(TruthPath(key, 0)).parent_path(), none)) {
    if (entry.path().extension() == ".ibin") paths.push_back(entry.path().string());
  }
  return paths;
}

absl::Status DataCache::WriteTruth(const std::string& key, std::span<const uint32_t> ids,
                                   size_t width) const {
  CREG_ASSIGN_OR_RETURN(AtomicFile file,
                        CreateBigAnnFile(TruthPath(key, width), ids.size() / width, width));
  CREG_RETURN_IF_ERROR(file.Write(ids.data(), ids.size_bytes()));
  CREG_RETURN_IF_ERROR(file.Commit());
  const std::string path = TruthPath(key, width);
  CREG_ASSIGN_OR_RETURN(const std::string checksum, ChecksumOfFiles({path}));
  return WriteNote(TruthSealKey(path), checksum);
}

bool DataCache::IsIntactTruth(const std::string& path) const {
  const std::optional<std::string> checksum = ReadNote(TruthSealKey(path));
  return checksum.has_value() && *checksum == ChecksumOfFiles({path}).value_or("");
}

std::optional<CachedVectors> DataCache::Recall(const std::string& key) const {
  const std::string note = ReadNote(key).value_or("");
  const std::vector<std::string> words = absl::StrSplit(note, absl::MaxSplits(' ', 4));
  CachedVectors vectors;
  if (words.size() != 5 || !absl::SimpleAtoi(words[1], &vectors.count) ||
      !absl::SimpleAtoi(words[2], &vectors.dimension)) {
    return std::nullopt;
  }
  vectors.checksum = words[0];
  vectors.report = words[4];
  vectors.path = VectorsPath(folder_, vectors.checksum);
  if (const absl::StatusOr<Metric> metric = ParseMetric(words[3]); metric.ok()) {
    vectors.metric = *metric;
  }
  if (!IsWhole(vectors)) return std::nullopt;
  return vectors;
}

absl::Status DataCache::Remember(const std::string& key, const CachedVectors& vectors) const {
  return WriteNote(key, absl::StrCat(vectors.checksum, " ", vectors.count, " ", vectors.dimension,
                                     " ", vectors.metric ? MetricName(*vectors.metric) : "none",
                                     " ", vectors.report));
}

}  // namespace creg::experiments
