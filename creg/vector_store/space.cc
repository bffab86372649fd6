#include "creg/vector_store/space.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "creg/base/prefetch.h"
#include "creg/base/status_macros.h"

namespace creg {
namespace {

// Below this, 1 - dot keeps only four of float32's seven digits.
constexpr float kCosineCancellation = 1e-3f;

// This leaves room to widen a distance by eps without reaching infinity.
constexpr float kMaxCustomDistance = 1e36f;

// So many rows are asked of the disk at once.
constexpr size_t kRowsPerFetch = 128;

bool IsUsable(float component) { return std::abs(component) <= kMaxComponent; }

AlignedBuffer<std::byte>& FetchBuffer() {
  thread_local AlignedBuffer<std::byte> buffer;
  return buffer;
}

}  // namespace

Space::Space(size_t dimension, Metric metric)
    : Space(dimension, metric, nullptr,
            {.encoding = metric == Metric::kHamming ? Encoding::kBits : Encoding::kFloat}) {}

Space::Space(size_t dimension, Metric metric, DistanceFunction custom, const Layout& layout)
    : metric_(metric),
      custom_(std::move(custom)),
      transform_(dimension, {.reorder = layout.reordered,
                             .normalize = metric == Metric::kCosine && IsFloat32(layout.encoding)}),
      store_({dimension, layout.encoding}),
      keeps_lengths_(layout.keeps_lengths),
      lifted_(layout.lifted),
      sphere_radius_(layout.sphere_radius) {}

absl::Status Space::Check(std::span<const float> vector) const {
  if (vector.size() != dimension()) {
    return absl::InvalidArgumentError(absl::StrCat("the vector has ", vector.size(),
                                                   " dimensions, and the index has ", dimension()));
  }
  const auto refusal = [&](const auto& is_good, const auto&... rule) {
    const auto bad = std::ranges::find_if_not(vector, is_good);
    return absl::InvalidArgumentError(
        absl::StrCat("component ", bad - vector.begin(), " is ", *bad, "; it must be ", rule...));
  };
  if (metric_ == Metric::kHamming && !Holds(Encoding::kBits, vector)) {
    return refusal([](float value) { return value == 0 || value == 1; }, "0 or 1 under hamming");
  }
  uint32_t unusable = 0;
  for (const float component : vector) unusable += !IsUsable(component);
  if (unusable == 0) return absl::OkStatus();
  return refusal(IsUsable, "finite and at most ", kMaxComponent, " in size");
}

absl::Status Space::Reserve(size_t size) {
  if (keeps_lengths_) CREG_RETURN_IF_ERROR(lengths_.Reserve(size));
  if (lifted_) CREG_RETURN_IF_ERROR(lifts_.Reserve(size));
  return store_.rows().Reserve(size);
}

absl::Status Space::Allocate(size_t size) {
  if (keeps_lengths_) CREG_RETURN_IF_ERROR(lengths_.Allocate(size));
  if (lifted_) CREG_RETURN_IF_ERROR(lifts_.Allocate(size));
  return store_.rows().Allocate(size);
}

const float* Space::Write(Vertex vertex, std::span<const float> vector, QueryBuffer& buffer) {
  float* const values = buffer.values.For(dimension());
  float length = transform_.Apply(vector, values);
  store_.Write(vertex, values);
  if (DividesByLengths()) {
    store_.Read(vertex, values);  // The length is that of the rounded values.
    length = Normalize(values, dimension());
  }
  if (keeps_lengths_) lengths_.data()[vertex] = length;
  if (lifted_) lifts_.data()[vertex] = Lift(LengthOf(values, dimension()), sphere_radius_);
  return values;
}

void Space::Append(std::span<const float> vector) {
  store_.rows().Append();
  if (keeps_lengths_) lengths_.Append();
  if (lifted_) lifts_.Append();
  Write(size() - 1, vector, appended_);
}

void Space::AppendTransformed(const float* values) {
  store_.rows().Append();
  store_.Write(size() - 1, values);
  if (keeps_lengths_) lengths_.Append()[0] = static_cast<float>(LengthOf(values, dimension()));
}

absl::Status Space::Rewrite(Encoding encoding, std::span<const uint32_t> from, ThreadTeam& team) {
  if (!from.empty()) CREG_RETURN_IF_ERROR(transform_.Reorder(from));
  return store_.Rewrite(encoding, from, team);
}

absl::Status Space::SetLift(std::optional<float> sphere_radius) {
  CREG_RETURN_IF_ERROR(lifts_.Allocate(sphere_radius ? size() : 0));
  lifted_ = sphere_radius.has_value();
  sphere_radius_ = sphere_radius.value_or(0);
  std::vector<float> values(dimension());
  for (Vertex vertex = 0; vertex < lifts_.size(); ++vertex) {
    store_.Read(vertex, values.data());
    lifts_.data()[vertex] = Lift(LengthOf(values.data(), dimension()), sphere_radius_);
  }
  return absl::OkStatus();
}

Query Space::PrepareQuery(std::span<const float> vector, QueryBuffer& buffer) const {
  float* const values = buffer.values.For(dimension());
  transform_.Apply(vector, values);
  return Complete(values, buffer);
}

Query Space::QueryOf(Vertex vertex, QueryBuffer& buffer) const {
  if (store_.encoding() == Encoding::kBits) {
    Query query(nullptr);
    query.bits = reinterpret_cast<const uint64_t*>(store_.rows()[vertex].data());
    return query;
  }
  float* const values = buffer.values.For(dimension());
  store_.Read(vertex, values);
  if (!lifted_) return Complete(values, buffer);
  Query query = store_.QueryFor(values, buffer);
  query.lift = lifts_.data()[vertex];
  return query;
}

void Space::LiftProducts(const Query& query, std::span<const Vertex> vertices,
                         float* values) const {
  const float shared = 2 * sphere_radius_ * sphere_radius_ + query.lift->excess();
  const float height = query.lift->height();
  for (const Vertex vertex : vertices) {
    const Lift lift = lifts_.data()[vertex];
    *values = shared + lift.excess() + 2 * (*values - height * lift.height());
    ++values;
  }
}

bool Space::IsEquallyFarFromAll(const Query& query) const {
  return (metric_ == Metric::kCosine || (metric_ == Metric::kInnerProduct && !query.lift)) &&
         std::all_of(query.values, query.values + dimension(), [](float x) { return x == 0; });
}

Query Space::Complete(float* values, QueryBuffer& buffer) const {
  Query query = store_.QueryFor(values, buffer);
  if (metric_ == Metric::kCosine && query.integers == nullptr) {
    if (DividesByLengths()) Normalize(values, dimension());
    query.length = 1;
  } else if (metric_ == Metric::kCosine) {
    query.length = Normalize(values, dimension());  // The integers keep this length.
  } else if (metric_ == Metric::kInnerProduct) {
    query.length = static_cast<float>(LengthOf(values, dimension()));
  }
  return query;
}

float Space::Distance(const Query& query, Vertex vertex) const {
  float distance;
  Score(query, {{&vertex, 1}}, &distance);
  return distance;
}

float Space::Between(Vertex a, Vertex b) const {
  if (store_.encoding() == Encoding::kFloat && !lifted_) return Distance(row(a), b);
  thread_local QueryBuffer buffer;
  return Distance(QueryOf(a, buffer), b);
}

absl::Status Space::FetchStored(std::span<const Vertex> vertices, float* out) const {
  for (size_t first = 0; first < vertices.size(); first += kRowsPerFetch) {
    const auto some = vertices.subspan(first, std::min(kRowsPerFetch, vertices.size() - first));
    CREG_ASSIGN_OR_RETURN(const Table table, store_.Fetch(some, FetchBuffer()));
    for (size_t i = 0; i < some.size(); ++i, out += dimension()) {
      store_.format().Decode(table.data + i * table.stride, out);
      // Vectors in memory were checked when they were added or loaded.
      if (store_.on_disk() && !Check({out, dimension()}).ok()) {
        return absl::DataLossError(absl::StrCat("vector ", some[i], " has an unusable value"));
      }
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<Query> Space::FetchQueryOf(Vertex vertex, QueryBuffer& buffer) const {
  if (!store_.on_disk() && !lifted_) return QueryOf(vertex, buffer);
  float* const values = buffer.values.For(dimension());
  CREG_RETURN_IF_ERROR(FetchStored({&vertex, 1}, values));
  return Complete(values, buffer);
}

absl::Status Space::FetchAndScore(const Query& query, const Batch& batch, float* out) const {
  if (!store_.on_disk()) {
    Score(query, batch, out);
    return absl::OkStatus();
  }
  std::array<uint32_t, kRowsPerFetch> positions;
  std::iota(positions.begin(), positions.end(), 0);
  for (size_t first = 0; first < batch.rows.size(); first += kRowsPerFetch) {
    const auto some = batch.rows.subspan(first, std::min(kRowsPerFetch, batch.rows.size() - first));
    CREG_ASSIGN_OR_RETURN(const Table table, store_.Fetch(some, FetchBuffer()));
    ScoreRows(query, table, {{positions.data(), some.size()}, batch.bound}, some, out + first);
  }
  return absl::OkStatus();
}

absl::Status Space::FetchTransformed(std::span<const Vertex> vertices, float* out) const {
  CREG_RETURN_IF_ERROR(FetchStored(vertices, out));
  if (!DividesByLengths()) return absl::OkStatus();
  for (size_t i = 0; i < vertices.size(); ++i) Normalize(out + i * dimension(), dimension());
  return absl::OkStatus();
}

absl::Status Space::FetchAsGiven(Vertex vertex, std::span<float> out) const {
  thread_local std::vector<float> stored;
  stored.resize(dimension());
  CREG_RETURN_IF_ERROR(FetchStored({&vertex, 1}, stored.data()));
  transform_.Invert(stored.data(), keeps_lengths_ ? lengths_.data()[vertex] : 1, out);
  return absl::OkStatus();
}

void Space::ScoreRows(const Query& query, const Table& table, const Batch& batch,
                      std::span<const Vertex> vertices, float* out) const {
  switch (metric_) {
    case Metric::kL2:
    case Metric::kHamming:
      return store_.SquaredL2(query, table, batch, out);
    case Metric::kInnerProduct:
      if (query.lift) return ScoreLifted(query, batch, out);
      return store_.NegatedDot(query, table, batch, out);
    case Metric::kCosine:
      if (DividesByLengths()) return ScoreScaledCosine(query, table, batch, vertices, out);
      return ScoreUnitCosine(query, table, batch, out);
    case Metric::kCustom:
      return ScoreCustom(query, batch, out);
  }
}

void Space::ScoreUnitCosine(const Query& query, const Table& table, const Batch& batch,
                            float* out) const {
  // The bound is a little wider, so that adding 1 cannot round a distance back below it.
  const float bound = std::max(batch.bound, kCosineCancellation) - 1 + 1e-6f;
  store_.NegatedDot(query, table, {batch.rows, bound, batch.upcoming, batch.fetched}, out);
  for (size_t i = 0; i < batch.rows.size(); ++i) {
    out[i] += 1;
    if (out[i] >= kCosineCancellation) continue;
    // For unit vectors this is the same value, but never negative, and exactly 0 for a copy.
    store_.SquaredL2(query, table, {batch.rows.subspan(i, 1)}, out + i);
    out[i] /= 2;
  }
}

void Space::ScoreScaledCosine(const Query& query, const Table& table, const Batch& batch,
                              std::span<const Vertex> vertices, float* out) const {
  for (const Vertex vertex : vertices) PrefetchLine(lengths_.data() + vertex);
  store_.NegatedDot(query, table, {batch.rows, kUnbounded, batch.upcoming, batch.fetched}, out);
  for (const Vertex vertex : vertices) {
    const float lengths = query.length * lengths_.data()[vertex];
    *out = lengths == 0 ? 1 : std::max(0.0f, 1 + *out / lengths);
    ++out;
  }
}

void Space::ScoreLifted(const Query& query, const Batch& batch, float* out) const {
  store_.SquaredL2(query, store_.table(), batch, out);
  const float height = query.lift->height();
  for (const Vertex vertex : batch.rows) {
    const float rise = lifts_.data()[vertex].height() - height;
    *out++ += rise * rise;
  }
}

void Space::ScoreCustom(const Query& query, const Batch& batch, float* out) const {
  for (const Vertex vertex : batch.rows) {
    const float distance = custom_({query.values, dimension()}, {row(vertex), dimension()});
    *out++ = std::isnan(distance) ? kMaxCustomDistance
                                  : std::clamp(distance, -kMaxCustomDistance, kMaxCustomDistance);
  }
}

absl::Status Space::CheckTables(bool with_vectors) const {
  if (!transform_.IsValid()) return absl::DataLossError("a dimension is missing");
  if (!with_vectors) return absl::OkStatus();
  const RowFormat& format = store_.format();
  std::vector<float> values(dimension());
  AlignedBuffer<std::byte> buffer;
  std::byte* const again = buffer.For(format.stride());
  float residual = 0;
  for (Vertex vertex = 0; vertex < size(); ++vertex) {
    store_.Read(vertex, values.data());
    bool usable = Check(values).ok();
    if (usable) residual = std::max(residual, format.Encode(values.data(), again));
    // Encoding a row's values again gives its bytes, unless its padding is not zero.
    usable = usable && std::memcmp(again, store_.rows()[vertex].data(), format.stride()) == 0;
    if (usable && DividesByLengths()) {
      const double length = LengthOf(values.data(), dimension());
      usable = std::abs(lengths_.data()[vertex] - length) <= 1e-6 * length;
    }
    if (usable && lifted_) {
      const Lift lift = lifts_.data()[vertex];
      const double longest = 2.0 * kMaxComponent * std::sqrt(dimension());
      usable = lift.height() <= longest && lift.excess() <= longest * longest;
    }
    if (!usable) {
      return absl::DataLossError(absl::StrCat("vector ", vertex, " has an unusable value"));
    }
  }
  // The order of the dimensions, and so the rounding, may have changed since it was found.
  if (residual <= store_.residual() * 1.001f) return absl::OkStatus();
  return absl::DataLossError("the bound on its lower halves is too small");
}

void Space::ListTables(std::vector<NamedTable>& tables) {
  transform_.ListTables(tables);
  tables.push_back({"vectors", &store_.rows()});
  if (keeps_lengths_) tables.push_back({"lengths", &lengths_});
  if (lifted_) tables.push_back({"lifts", &lifts_});
}

}  // namespace creg
