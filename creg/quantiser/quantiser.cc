#include "creg/quantiser/quantiser.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "creg/base/status_macros.h"
#include "creg/quantiser/rotated_coder.h"
#include "creg/quantiser/scalar_coder.h"

namespace creg {
namespace {

std::unique_ptr<Coder> UnfittedCoder(size_t dimension, Metric metric, CodeShape shape) {
  if (shape.rotated == 0) return std::make_unique<ScalarCoder>(dimension, metric, shape.bits);
  return std::make_unique<RotatedCoder>(
      RotatedCoder::Shape{dimension, metric, shape.bits, shape.rotated});
}

}  // namespace

bool CodeShape::IsPossible(size_t dimension) const {
  if (rotated == 0) return bits == 0 || bits == 4 || bits == 8;
  return std::ranges::count(RotatedCoder::kWidths, bits) > 0 && rotated <= dimension &&
         dimension <= RotatedCoder::kMaxDimension;
}

Quantiser::Quantiser(size_t dimension, Metric metric, CodeShape shape)
    : Quantiser(shape, UnfittedCoder(dimension, metric, shape)) {}

Quantiser::Quantiser(CodeShape shape, std::unique_ptr<Coder> coder)
    : shape_(shape),
      coder_(std::move(coder)),
      codes_(RoundUp(coder_->code_bytes(), kCacheLineBytes)),
      factors_inline_(coder_->code_bytes() + sizeof(CodeFactors) <= codes_.width()) {}

absl::Status Quantiser::Allocate(size_t size) {
  CREG_RETURN_IF_ERROR(codes_.Allocate(size));
  return factors_inline_ ? absl::OkStatus() : factors_.Allocate(size);
}

void Quantiser::Encode(Vertex vertex, const float* values) {
  const std::span<std::byte> code = codes_[vertex];
  std::ranges::fill(code, std::byte{0});
  const CodeFactors factors = coder_->Encode(values, code);
  std::memcpy(factors_inline_ ? static_cast<void*>(code.last(sizeof factors).data())
                              : factors_[vertex].data(),
              &factors, sizeof factors);
}

Quantiser::Scorer Quantiser::ScorerFor(const float* values, QueryBuffer& buffer) const {
  return {ActiveCodeKernels()[static_cast<size_t>(coder_->packing())],
          coder_->Prepare(values, buffer),
          {codes_.data(), codes_.width() / kCacheLineBytes,
           factors_inline_ ? nullptr : factors_.data()}};
}

void Quantiser::ListTables(std::vector<NamedTable>& tables) {
  coder_->ListTables(tables);
  tables.push_back({"codes", &codes_});
  if (!factors_inline_) tables.push_back({"code_factors", &factors_});
}

}  // namespace creg
