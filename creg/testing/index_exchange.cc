// index_exchange write|answer FOLDER: saves indexes of every form, or prints what they answer.
// tools/check_install has one architecture write them, and both answer.

#include <cstdio>
#include <string>

#include "creg/base/status_macros.h"
#include "creg/index.h"
#include "creg/simd.h"
#include "creg/testing/test_data.h"

namespace creg {
namespace {

constexpr size_t kDimension = 160;
constexpr size_t kRank = 12;  // So low a rank makes Codes::kAuto rotate and project.
constexpr size_t kRows = 1500;
constexpr size_t kQueries = 20;

struct Form {
  std::string name;
  IndexOptions options;
};

std::vector<Form> Forms() {
  return {{"floats", {}},
          {"auto", {.metric = Metric::kCosine, .codes = Codes::kAuto}},
          {"bits8", {.metric = Metric::kInnerProduct, .codes = Codes::kBits8}},
          {"bits4", {.codes = Codes::kBits4}},
          {"float16", {.dtype = DataType::kFloat16}},
          {"int8", {.dtype = DataType::kInt8}}};
}

// The queries come last. Whole numbers suit every form, and are the same on every CPU.
TestData Data() {
  TestData data = TestData::OfRank(kRows + kQueries, kDimension, kRank, 1);
  for (float& value : data.values) value = std::clamp(std::round(20 * value), -128.0f, 127.0f);
  return data;
}

absl::Status Write(Form form, const std::string& path) {
  const TestData data = Data();
  form.options.dimension = kDimension;
  form.options.degree = 12;
  CREG_ASSIGN_OR_RETURN(Index index, Index::Create(form.options));
  std::vector<uint64_t> ids(kRows);
  std::iota(ids.begin(), ids.end(), 0);
  CREG_RETURN_IF_ERROR(index.AddBatch(ids, {data.values.data(), kRows * kDimension}));
  CREG_RETURN_IF_ERROR(index.Remove(7));
  return index.Save(path);
}

absl::Status Answer(const Form& form, const std::string& path) {
  const TestData data = Data();
  CREG_ASSIGN_OR_RETURN(const Index index, Index::Load(path));
  for (size_t query = 0; query < kQueries; ++query) {
    CREG_ASSIGN_OR_RETURN(const auto found, index.Search(data[kRows + query]));
    for (const Neighbor& neighbor : found) {
      std::printf("%s %zu %zu %.9g\n", form.name.c_str(), query, size_t{neighbor.id},
                  neighbor.distance);
    }
  }
  return absl::OkStatus();
}

}  // namespace
}  // namespace creg

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  std::printf("%s\n", creg::SimdLevelName(creg::ActiveSimdLevel()));
  for (const creg::Form& form : creg::Forms()) {
    const std::string path = argv[2] + ("/" + form.name);
    const absl::Status status =
        argv[1] == std::string("write") ? creg::Write(form, path) : creg::Answer(form, path);
    if (!status.ok()) {
      std::fprintf(stderr, "%s\n", status.ToString().c_str());
      return 1;
    }
  }
  return 0;
}
