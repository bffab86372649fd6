#include "creg/internal/index_file.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <vector>

#include "absl/strings/str_cat.h"
#include "creg/base/checksum.h"
#include "creg/base/file.h"
#include "creg/graph/properties.h"

namespace creg {
namespace {

static_assert(std::endian::native == std::endian::little);

// The line ends reveal a transfer in text mode.
constexpr std::array<char, 8> kMagic = {'\x89', 'c', 'r', 'E', 'G', '\r', '\n', '\x1a'};
constexpr uint32_t kVersion = 1;

struct Header {
  std::array<char, 8> magic = kMagic;
  uint32_t version = kVersion;
  uint32_t metric = 0;
  uint64_t size = 0;
  uint32_t dimension = 0;
  uint32_t degree = 0;
  uint32_t scheme = 0;
  uint32_t check_mrng = 0;
  uint32_t extend_k = 0;
  float extend_eps = 0;
  uint32_t optimize_k = 0;
  float optimize_eps = 0;
  uint32_t optimize_rounds = 0;
  uint32_t entry_vertices = 0;
  uint64_t seed = 0;
  uint64_t refinements = 0;
  uint32_t refine_all_edges = 0;
  std::array<uint32_t, 11> reserved = {};
};
static_assert(sizeof(Header) == 128);

Header HeaderOf(const IndexData& data) {
  const IndexOptions& options = data.options;
  return {.metric = static_cast<uint32_t>(options.metric),
          .size = data.graph.size(),
          .dimension = static_cast<uint32_t>(options.dimension),
          .degree = options.degree,
          .scheme = static_cast<uint32_t>(options.scheme),
          .check_mrng = options.check_mrng,
          .extend_k = options.extend_k,
          .extend_eps = options.extend_eps,
          .optimize_k = options.optimize_k,
          .optimize_eps = options.optimize_eps,
          .optimize_rounds = options.optimize_rounds,
          .entry_vertices = options.entry_vertices,
          .seed = options.seed,
          .refinements = data.refinements,
          .refine_all_edges = options.refine_all_edges};
}

IndexOptions OptionsOf(const Header& header, const LoadOptions& load) {
  return {.dimension = header.dimension,
          .metric = static_cast<Metric>(header.metric),
          .distance = load.distance,
          .degree = header.degree,
          .scheme = static_cast<Scheme>(header.scheme),
          .check_mrng = header.check_mrng != 0,
          .extend_k = header.extend_k,
          .extend_eps = header.extend_eps,
          .optimize_k = header.optimize_k,
          .optimize_eps = header.optimize_eps,
          .optimize_rounds = header.optimize_rounds,
          .refine_all_edges = header.refine_all_edges != 0,
          .entry_vertices = header.entry_vertices,
          .seed = header.seed};
}

// Reads a file from front to back, summing what passes.
class Reader {
 public:
  explicit Reader(const InputFile& file) : file_(file) {}

  absl::Status Read(void* out, size_t bytes) {
    if (bytes == 0) return absl::OkStatus();
    CREG_RETURN_IF_ERROR(file_.ReadAt(offset_, out, bytes));
    offset_ += bytes;
    checksum_.Add(out, bytes);
    return absl::OkStatus();
  }

  template <typename T>
  absl::Status ReadRows(size_t count, Rows<T>& rows) {
    CREG_RETURN_IF_ERROR(rows.Reserve(count));
    rows.Resize(count);
    return Read(rows.data(), rows.bytes());
  }

  absl::Status Skip(size_t bytes) {
    std::vector<char> block(1 << 16);
    for (; bytes > block.size(); bytes -= block.size()) {
      CREG_RETURN_IF_ERROR(Read(block.data(), block.size()));
    }
    return Read(block.data(), bytes);
  }

  uint64_t checksum() const { return checksum_.value(); }

 private:
  const InputFile& file_;
  uint64_t offset_ = 0;
  Checksum checksum_;
};

absl::Status Damaged(const InputFile& file, const auto&... cause) {
  return absl::DataLossError(absl::StrCat(file.path(), ": ", cause...));
}

// A header that passes describes exactly the file's length, so it cannot ask for more memory.
absl::StatusOr<Header> ReadHeader(const InputFile& file, const LoadOptions& load, Reader& reader) {
  if (file.size() == 0) return Damaged(file, "the file is empty");
  Header header = {.magic = {}};
  CREG_RETURN_IF_ERROR(reader.Read(&header, std::min(sizeof header, file.size())));
  if (header.magic != kMagic) return Damaged(file, "not a creg index file");
  if (file.size() < sizeof header) return Damaged(file, "cut short within its header");
  if (header.version != kVersion) {
    return Damaged(file, "has format version ", header.version, ", and this creg reads ", kVersion);
  }
  if (const absl::Status bad = Validate(OptionsOf(header, load)); !bad.ok()) {
    return Damaged(file, "its settings cannot be used: ", bad.message());
  }
  if (header.size > kMaxSize) {
    return Damaged(file, "claims ", header.size, " vectors; the limit is ", kMaxSize);
  }
  const uint64_t vertex_bytes = sizeof(float) * Space::StrideFor(header.dimension) +
                                sizeof(uint64_t) + (sizeof(Vertex) + sizeof(float)) * header.degree;
  const uint64_t expected = sizeof header + header.size * vertex_bytes + sizeof(uint64_t);
  if (file.size() != expected) {
    return Damaged(file, "cut short or damaged: it has ", file.size(), " bytes, and its ",
                   header.size, " vectors need ", expected);
  }
  return header;
}

absl::Status CheckContent(const IndexData& data, Use use) {
  const size_t size = data.graph.size();
  for (Vertex vertex = 0; vertex < size; ++vertex) {
    const std::span<const float> row = data.space.rows()[vertex];
    const size_t dimension = data.space.dimension();
    if (!data.space.Check(row.first(dimension)).ok() ||
        std::ranges::any_of(row.subspan(dimension), [](float pad) { return pad != 0; })) {
      return absl::DataLossError(absl::StrCat("vector ", vertex, " has an unusable value"));
    }
    if (std::ranges::max(data.graph.neighbors(vertex)) >= size) {
      return absl::DataLossError(absl::StrCat("vertex ", vertex, " has a neighbour out of range"));
    }
  }
  return use == Use::kChange ? CheckInvariants(data.graph) : absl::OkStatus();
}

}  // namespace

absl::Status CheckInvariants(const Graph& graph) {
  constexpr float kMaxWeight = 3e38f;  // Differences of weights must be finite too.
  const std::span weights(graph.weight_rows().data(), graph.size() * graph.degree());
  if (!std::ranges::all_of(weights, [](float w) { return std::abs(w) <= kMaxWeight / 2; })) {
    return absl::DataLossError("an edge weight is not a usable number");
  }
  if (!IsRegular(graph)) return absl::DataLossError("the graph is not regular");
  if (!IsSymmetric(graph)) return absl::DataLossError("the graph is not symmetric");
  if (!IsConnected(graph)) return absl::DataLossError("the graph is not connected");
  return absl::OkStatus();
}

absl::Status WriteIndexFile(const IndexData& data, const std::string& path) {
  CREG_ASSIGN_OR_RETURN(AtomicFile file, AtomicFile::Create(path));
  Checksum checksum;
  const auto write = [&](const void* bytes, size_t count) {
    if (count == 0) return absl::OkStatus();
    checksum.Add(bytes, count);
    return file.Write(bytes, count);
  };
  const auto write_rows = [&](const auto& rows) { return write(rows.data(), rows.bytes()); };
  const Header header = HeaderOf(data);
  CREG_RETURN_IF_ERROR(write(&header, sizeof header));
  CREG_RETURN_IF_ERROR(write_rows(data.space.rows()));
  CREG_RETURN_IF_ERROR(write_rows(data.ids.rows()));
  CREG_RETURN_IF_ERROR(write_rows(data.graph.neighbor_rows()));
  CREG_RETURN_IF_ERROR(write_rows(data.graph.weight_rows()));
  const uint64_t sum = checksum.value();
  CREG_RETURN_IF_ERROR(file.Write(&sum, sizeof sum));
  return file.Commit();
}

absl::StatusOr<std::unique_ptr<IndexData>> ReadIndexFile(const std::string& path,
                                                         const LoadOptions& options, Use use) {
  CREG_ASSIGN_OR_RETURN(const InputFile file, InputFile::Open(path));
  Reader reader(file);
  CREG_ASSIGN_OR_RETURN(const Header header, ReadHeader(file, options, reader));
  auto data = std::make_unique<IndexData>(OptionsOf(header, options));
  data->refinements = header.refinements;

  Rows<uint64_t> ids(1);
  CREG_RETURN_IF_ERROR(reader.ReadRows(header.size, data->space.rows()));
  CREG_RETURN_IF_ERROR(reader.ReadRows(header.size, ids));
  const bool ids_are_distinct = data->ids.Adopt(std::move(ids));
  CREG_RETURN_IF_ERROR(reader.ReadRows(header.size, data->graph.neighbor_rows()));
  CREG_RETURN_IF_ERROR(use == Use::kChange
                           ? reader.ReadRows(header.size, data->graph.weight_rows())
                           : reader.Skip(header.size * header.degree * sizeof(float)));
  const uint64_t computed = reader.checksum();
  uint64_t stored = 0;
  CREG_RETURN_IF_ERROR(reader.Read(&stored, sizeof stored));
  if (stored != computed) return Damaged(file, "damaged: the checksum does not match");
  if (!ids_are_distinct) return Damaged(file, "damaged: two vectors have one id");
  if (const absl::Status bad = CheckContent(*data, use); !bad.ok()) {
    return Damaged(file, "damaged: ", bad.message());
  }
  return data;
}

}  // namespace creg
