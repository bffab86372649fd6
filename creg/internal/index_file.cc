#include "creg/internal/index_file.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <vector>

#include "absl/strings/str_cat.h"
#include "creg/base/checksum.h"
#include "creg/base/file.h"
#include "creg/graph/properties.h"
#include "creg/internal/index_header.h"

namespace creg {
namespace {

static_assert(std::endian::native == std::endian::little);

// The body of a file is the index's tables as they are in memory, so that it can be mapped.
// Calls visit(table, rows) on each but the last, which is the edge weights.
void ForEachSearchedTable(IndexData& data, size_t size, const auto& visit) {
  data.space.ForEachTable(size, visit);
  visit(data.ids.rows(), size);
  visit(data.graph.neighbor_rows(), size);
}

template <typename T>
uint64_t BytesOf(const Rows<T>& table, uint64_t rows) {
  return rows * table.width() * sizeof(T);
}

uint64_t Padded(uint64_t bytes, uint32_t version) {
  return version == 1 ? bytes : RoundUp(bytes, kCacheLineBytes);
}

absl::Status Damaged(const InputFile& file, const auto&... cause) {
  return absl::DataLossError(absl::StrCat(file.path(), ": ", cause...));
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

  template <typename T>
  absl::Status MapRows(size_t count, Rows<T>& rows) {
    CREG_ASSIGN_OR_RETURN(Pages pages, Pages::Map(file_, offset_, BytesOf(rows, count)));
    rows.Adopt(std::move(pages), count);
    return Skip(rows.bytes());
  }

  absl::Status Skip(size_t bytes) {
    std::vector<char> block(std::min<size_t>(bytes, 1 << 16));
    for (; bytes > block.size(); bytes -= block.size()) {
      CREG_RETURN_IF_ERROR(Read(block.data(), block.size()));
    }
    return Read(block.data(), bytes);
  }

  absl::Status SkipPadding(uint32_t version) { return Skip(Padded(offset_, version) - offset_); }

  absl::Status CheckSum() {
    const uint64_t computed = checksum_.value();
    uint64_t stored = 0;
    CREG_RETURN_IF_ERROR(Read(&stored, sizeof stored));
    if (stored == computed) return absl::OkStatus();
    return Damaged(file_, "damaged: the checksum does not match");
  }

 private:
  const InputFile& file_;
  uint64_t offset_ = 0;
  Checksum checksum_;
};

absl::StatusOr<IndexHeader> ReadHeader(const InputFile& file, Reader& reader) {
  if (file.size() == 0) return Damaged(file, "the file is empty");
  IndexHeader header = {.magic = {}};
  CREG_RETURN_IF_ERROR(reader.Read(&header, std::min(sizeof header, file.size())));
  if (header.magic != IndexHeader::kMagic) return Damaged(file, "not a creg index file");
  if (file.size() < sizeof header) return Damaged(file, "cut short within its header");
  if (header.version < 1 || header.version > IndexHeader::kVersion) {
    return Damaged(file, "has format version ", header.version, ", and this creg reads 1 to ",
                   IndexHeader::kVersion);
  }
  if (header.size > kMaxSize) {
    return Damaged(file, "claims ", header.size, " vectors; the limit is ", kMaxSize);
  }
  return header;
}

// A header that passes describes exactly the file's length, so it cannot ask for more memory.
absl::StatusOr<std::unique_ptr<IndexData>> EmptyIndexFor(const InputFile& file,
                                                         const IndexHeader& header,
                                                         const LoadOptions& load) {
  if (const absl::Status bad = Validate(header.Options(load)); !bad.ok()) {
    return Damaged(file, "its settings cannot be used: ", bad.message());
  }
  const absl::StatusOr<Space::Layout> layout = header.Layout();
  if (!layout.ok()) return Damaged(file, layout.status().message());
  auto data = std::make_unique<IndexData>(header.Options(load));
  data->space.StartWith(*layout);
  data->refinements = header.refinements;
  data->unadapted = header.unadapted;
  data->unordered = header.unordered;

  uint64_t expected = sizeof header + sizeof(uint64_t);
  const auto count = [&](const auto& table, size_t rows) {
    expected += Padded(BytesOf(table, rows), header.version);
  };
  ForEachSearchedTable(*data, header.size, count);
  count(data->graph.weight_rows(), header.size);
  if (file.size() == expected) return data;
  return Damaged(file, "cut short or damaged: it has ", file.size(), " bytes, and its ",
                 header.size, " vectors need ", expected);
}

// Writing a row's values again gives its bytes, unless its padding is not zero.
absl::Status CheckVectors(const Space& space) {
  VectorRows again(space.dimension(), space.vectors().encoding());
  CREG_RETURN_IF_ERROR(again.bytes().Reserve(1));
  std::vector<float> values(space.dimension());
  for (Vertex vertex = 0; vertex < space.size(); ++vertex) {
    space.vectors().Read(vertex, values.data());
    const bool usable = space.Check(values).ok();
    if (usable) again.Write(0, values.data());
    if (!usable || std::memcmp(again.bytes().data(), space.vectors().bytes()[vertex].data(),
                               again.bytes().width()) != 0) {
      return absl::DataLossError(absl::StrCat("vector ", vertex, " has an unusable value"));
    }
  }
  // The order of the dimensions, and so the rounding, may have changed since it was found.
  if (again.residual() <= space.vectors().residual() * 1.001f) return absl::OkStatus();
  return absl::DataLossError("the bound on its lower halves is too small");
}

// A mapped file's vectors stay on the disk: no value of theirs can lead a search out of bounds.
absl::Status CheckContent(IndexData& data, Use use, bool mapped) {
  CREG_RETURN_IF_ERROR(data.ids.IndexRows());
  if (!data.space.HasValidOrder()) return absl::DataLossError("a dimension is missing");
  if (!data.space.codes().HasFiniteFit()) return absl::DataLossError("its codes are unusable");
  if (!mapped) CREG_RETURN_IF_ERROR(CheckVectors(data.space));
  for (Vertex vertex = 0; vertex < data.graph.size(); ++vertex) {
    if (std::ranges::max(data.graph.neighbors(vertex)) >= data.graph.size()) {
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

absl::Status WriteIndexFile(IndexData& data, const std::string& path) {
  CREG_ASSIGN_OR_RETURN(AtomicFile file, AtomicFile::Create(path));
  Checksum checksum;
  absl::Status status;
  const auto write = [&](const void* bytes, size_t count) {
    if (count == 0 || !status.ok()) return;
    checksum.Add(bytes, count);
    status = file.Write(bytes, count);
  };
  const auto write_table = [&](const auto& table, size_t rows) {
    constexpr std::array<char, kCacheLineBytes> kZeros = {};
    const size_t bytes = BytesOf(table, rows);
    write(table.data(), bytes);
    write(kZeros.data(), Padded(bytes, IndexHeader::kVersion) - bytes);
  };
  const IndexHeader header = IndexHeader::Of(data);
  write(&header, sizeof header);
  ForEachSearchedTable(data, header.size, write_table);
  write_table(data.graph.weight_rows(), header.size);
  const uint64_t sum = checksum.value();
  write(&sum, sizeof sum);
  return status.ok() ? file.Commit() : status;
}

absl::StatusOr<std::unique_ptr<IndexData>> ReadIndexFile(const std::string& path,
                                                         const LoadOptions& options, Use use) {
  if (options.mmap && use == Use::kChange) {
    return absl::InvalidArgumentError(absl::StrCat(path, ": only a read-only index can be mapped"));
  }
  CREG_ASSIGN_OR_RETURN(const InputFile file, InputFile::Open(path));
  Reader reader(file);
  CREG_ASSIGN_OR_RETURN(const IndexHeader header, ReadHeader(file, reader));
  CREG_ASSIGN_OR_RETURN(std::unique_ptr<IndexData> data, EmptyIndexFor(file, header, options));

  absl::Status status;
  ForEachSearchedTable(*data, header.size, [&](auto& table, size_t rows) {
    if (!status.ok()) return;
    status = options.mmap ? reader.MapRows(rows, table) : reader.ReadRows(rows, table);
    if (status.ok()) status = reader.SkipPadding(header.version);
  });
  CREG_RETURN_IF_ERROR(status);
  Rows<float>& weights = data->graph.weight_rows();
  CREG_RETURN_IF_ERROR(use == Use::kChange ? reader.ReadRows(header.size, weights)
                                           : reader.Skip(BytesOf(weights, header.size)));
  CREG_RETURN_IF_ERROR(reader.SkipPadding(header.version));
  CREG_RETURN_IF_ERROR(reader.CheckSum());
  data->graph.AdoptRows();
  if (use == Use::kSearchOnly) data->gate.OpenForGood();
  if (const absl::Status bad = CheckContent(*data, use, options.mmap); !bad.ok()) {
    return absl::IsDataLoss(bad) ? Damaged(file, "damaged: ", bad.message()) : bad;
  }
  // Version 1 has plain floats, which are slower to search.
  if (header.version == 1 && !options.mmap) CREG_RETURN_IF_ERROR(data->space.Adapt(Codes::kNone));
  return data;
}

}  // namespace creg
