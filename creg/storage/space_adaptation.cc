// How a Space fits its layout to the vectors in it.

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "creg/base/status_macros.h"
#include "creg/storage/space.h"

namespace creg {
namespace {

constexpr size_t kSampleSize = 1024;

// Shorter 8-bit codes are only a few cache lines as they are.
constexpr size_t kMinNibbleDimension = 256;
// Of an estimate, as a share of the distance between neighbours. Above it, reranking costs more
// than the shorter codes save.
constexpr double kMaxNibbleError = 0.015;
constexpr size_t kNibbleProbes = 15;

}  // namespace

// A row of one cache line gains nothing from halves, and a custom distance needs plain floats.
Encoding Space::FloatEncoding() const {
  return metric_ == Metric::kCustom || dimension_ <= kFloatsPerLine ? Encoding::kFloat
                                                                    : Encoding::kHalves;
}

absl::Status Space::Admit(std::span<const float> vectors, Codes codes) {
  const Encoding current = vectors_.encoding();
  const bool bytes_may_do = codes == Codes::kAuto && codes_.bits() == 0 &&
                            (metric_ == Metric::kL2 || metric_ == Metric::kInnerProduct) &&
                            (size() == 0 || IsBytes(current));
  if (bytes_may_do) {
    if (IsBytes(current) && Holds(current, vectors)) return absl::OkStatus();
    const std::span stored(vectors_.bytes().data(), vectors_.bytes().bytes());
    if (std::ranges::all_of(stored, [](std::byte value) { return value < std::byte{128}; })) {
      for (const Encoding encoding : {Encoding::kUint8, Encoding::kInt8}) {
        if (Holds(encoding, vectors)) return vectors_.Recode(encoding);
      }
    }
  }
  if (!IsBytes(current) && size() > 0) return absl::OkStatus();
  return vectors_.Recode(FloatEncoding());
}

absl::Status Space::Adapt(Codes codes) {
  if (size() == 0) return absl::OkStatus();
  codes_ = CodeRows({dimension_, metric_, 0});
  if (!IsBytes(vectors_.encoding())) CREG_RETURN_IF_ERROR(vectors_.Recode(FloatEncoding()));
  if (metric_ == Metric::kL2 && dimension_ > kComponentsPerBlock) {
    CREG_RETURN_IF_ERROR(PutTellingDimensionsFirst());
  }
  const bool coded = codes == Codes::kAuto && vectors_.encoding() == Encoding::kHalves;
  return coded ? TrainCodes() : absl::OkStatus();
}

std::vector<float> Space::Sample() const {
  const size_t count = std::min(kSampleSize, size());
  std::vector<float> sample(count * dimension_);
  for (size_t i = 0; i < count; ++i) vectors_.Read(i * size() / count, &sample[i * dimension_]);
  return sample;
}

// With the widest dimensions first, a distance that is too long shows it early, and the rest of its
// row is never fetched.
absl::Status Space::PutTellingDimensionsFirst() {
  CREG_RETURN_IF_ERROR(order_.Reserve(dimension_));
  const std::vector<float> sample = Sample();
  std::vector<double> spread(dimension_);
  for (size_t i = dimension_; i < sample.size(); ++i) {
    const double difference = sample[i] - sample[i - dimension_];
    spread[i % dimension_] += difference * difference;
  }
  std::vector<uint32_t> from(dimension_);
  std::iota(from.begin(), from.end(), 0);
  if (!reordered_) std::ranges::copy(from, order_.data());
  std::ranges::stable_sort(from, std::greater(), [&](uint32_t j) { return spread[j]; });

  std::vector<float> before(dimension_);
  std::vector<float> after(dimension_);
  for (Vertex vertex = 0; vertex < size(); ++vertex) {
    vectors_.Read(vertex, before.data());
    for (size_t i = 0; i < dimension_; ++i) after[i] = before[from[i]];
    vectors_.Write(vertex, after.data());
  }
  reordered_ = true;
  order_.Resize(dimension_);
  order_.Permute(0, from);
  return absl::OkStatus();
}

absl::Status Space::TrainCodes() {
  const std::vector<float> sample = Sample();
  CREG_ASSIGN_OR_RETURN(const bool nibbles, NibblesSuffice(sample));
  CodeRows codes({dimension_, metric_, nibbles ? 4u : 8u});
  CREG_RETURN_IF_ERROR(codes.Train(sample));
  CREG_RETURN_IF_ERROR(codes.Reserve(size()));
  std::vector<float> values(dimension_);
  for (Vertex vertex = 0; vertex < size(); ++vertex) {
    vectors_.Read(vertex, values.data());
    codes.Append(values.data());
  }
  codes_ = std::move(codes);
  return absl::OkStatus();
}

// Compares the error of a few vectors' codes with the distance to their tenth neighbours.
absl::StatusOr<bool> Space::NibblesSuffice(std::span<const float> sample) const {
  constexpr size_t kRank = 10;
  if (dimension_ < kMinNibbleDimension || size() <= kRank) return false;
  CodeRows trial({dimension_, metric_, 4});
  CREG_RETURN_IF_ERROR(trial.Train(sample));
  CREG_RETURN_IF_ERROR(trial.Reserve(kNibbleProbes));
  std::vector<Vertex> everyone(size());
  std::iota(everyone.begin(), everyone.end(), 0);
  std::vector<float> distances(size());
  QueryBuffer buffer;
  size_t fine = 0;
  for (size_t i = 0; i < kNibbleProbes; ++i) {
    const Query probe = QueryOf(i * size() / kNibbleProbes, buffer);
    vectors_.SquaredL2(probe, {everyone}, distances.data());
    std::nth_element(distances.begin(), distances.begin() + kRank, distances.end());
    // An error e in a random direction moves a squared distance r by 2 sqrt(e r / dimension).
    const double error = trial.Append(probe.values);
    fine += 2 * std::sqrt(error / dimension_) < kMaxNibbleError * std::sqrt(distances[kRank]);
  }
  return 3 * fine >= 2 * kNibbleProbes;
}

}  // namespace creg
