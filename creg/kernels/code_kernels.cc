#include "creg/kernels/code_kernels.h"

#include <sys/auxv.h>

#include <algorithm>

#include "creg/base/prefetch.h"
#include "creg/kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "creg/kernels/code_kernels.cc"
#include <hwy/foreach_target.h>  // Must precede highway.h.
#include <hwy/highway.h>

#include "creg/kernels/code_sums-inl.h"

HWY_BEFORE_NAMESPACE();
namespace creg::HWY_NAMESPACE {
namespace {

// The hardware follows a longer row by itself.
constexpr size_t kMostLinesFetched = 16;

// kLines is 0 for rows of any length. Knowing it unrolls the loops of the commonest, short rows.
template <Packing kPacking, bool kDotInstruction, size_t kLines>
HWY_NOINLINE void EstimateRows(const CodedQuery& given, const CodeTable& codes, const Batch& batch,
                               float* out) {
  // Without these copies, each store to `out` would make the compiler read them again.
  const CodedQuery query = given;
  const CodeTable table = codes;
  const std::span<const uint32_t> rows = batch.rows;
  const std::span<const uint32_t> upcoming = batch.upcoming;
  const size_t lines = kLines != 0 ? kLines : table.lines;
  const size_t stride = lines * kCacheLineBytes;
  const bool apart = table.factors != nullptr;
  const std::byte* const first_factors = apart ? reinterpret_cast<const std::byte*>(table.factors)
                                               : table.rows + stride - sizeof(CodeFactors);
  const size_t factors_stride = apart ? sizeof(CodeFactors) : stride;

  const auto fetch = [&](uint32_t row) {
    for (size_t line = 0; line < std::min(lines, kMostLinesFetched); ++line) {
      PrefetchLine(table.rows + row * stride + line * kCacheLineBytes);
    }
    if (apart) PrefetchLine(table.factors + row);
  };
  const auto estimate = [&](const uint32_t* four, float* estimates) HWY_ATTR
      __attribute__((always_inline)) {
    FourRows starts;
    FourFactors factors;
    for (size_t i = 0; i < kRowsTogether; ++i) {
      starts[i] = table.rows + four[i] * stride;
      factors[i] = first_factors + four[i] * factors_stride;
    }
    EstimateFour<kPacking, kDotInstruction>(query, starts, lines, factors, estimates);
  };

  if (!batch.fetched) {
    for (const uint32_t row : rows) fetch(row);
  }
  size_t fetched = 0;
  if (rows.size() >= kRowsTogether) {
    for (size_t done = 0; done < rows.size(); done += kRowsTogether) {
      // Fetches between the sums keep both the memory and the arithmetic busy.
      if (fetched + kRowsTogether <= upcoming.size()) {
        for (size_t i = 0; i < kRowsTogether; ++i) fetch(upcoming[fetched++]);
      }
      // The last four may overlap those before them.
      const size_t first = std::min(done, rows.size() - kRowsTogether);
      estimate(rows.data() + first, out + first);
    }
  } else if (!rows.empty()) {
    std::array<uint32_t, kRowsTogether> padded;
    std::array<float, kRowsTogether> estimates;
    for (size_t i = 0; i < kRowsTogether; ++i) padded[i] = rows[std::min(i, rows.size() - 1)];
    estimate(padded.data(), estimates.data());
    for (size_t i = 0; i < rows.size(); ++i) out[i] = estimates[i];
  }
  for (; fetched < upcoming.size(); ++fetched) fetch(upcoming[fetched]);
}

template <Packing kPacking, bool kDotInstruction = false>
void Estimate(const CodedQuery& query, const CodeTable& table, const Batch& batch, float* out) {
  if (table.lines == 1) return EstimateRows<kPacking, kDotInstruction, 1>(query, table, batch, out);
  if (table.lines == 2) return EstimateRows<kPacking, kDotInstruction, 2>(query, table, batch, out);
  if (table.lines == 3) return EstimateRows<kPacking, kDotInstruction, 3>(query, table, batch, out);
  EstimateRows<kPacking, kDotInstruction, 0>(query, table, batch, out);
}

template <bool kDotInstruction>
constexpr CodeKernels kKernelsWith = {
    &Estimate<Packing::kSignedBytes>, &Estimate<Packing::kNibbles>,
    &Estimate<Packing::kSevenBits, kDotInstruction>, &Estimate<Packing::kFourBits, kDotInstruction>,
    &Estimate<Packing::kTwoBits, kDotInstruction>};

// The second set is for CPUs with a dot-product instruction: AVX-512 VNNI, or ARM's SDOT.
constexpr bool kMayHaveDotInstruction = HWY_TARGET == HWY_AVX3 || (HWY_TARGET & HWY_BASELINE_NEON);
constexpr std::array kCodeKernels = {kKernelsWith<false>, kKernelsWith<kMayHaveDotInstruction>};

}  // namespace
}  // namespace creg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace creg {
namespace {

bool CpuHasDotInstruction() {
#if defined(__x86_64__)
  return __builtin_cpu_supports("avx512vnni");
#elif defined(__aarch64__)
  return (getauxval(AT_HWCAP) & HWCAP_ASIMDDP) != 0;
#else
  return false;
#endif
}

}  // namespace

const CodeKernels& ActiveCodeKernels(bool allow_dot_instruction) {
  return (*CREG_ACTIVE_INSTANCE(kCodeKernels))[allow_dot_instruction && CpuHasDotInstruction()];
}

}  // namespace creg
#endif
