#include "experiments/data/convert.h"

#include <cmath>

#include "creg/base/file.h"
#include "creg/base/testing.h"
#include "experiments/data/ann_benchmarks_export.h"
#include "experiments/data/formats/hdf5_file.h"
#include "experiments/data/inspect.h"
#include "experiments/data/test_files.h"

namespace creg::experiments {
namespace {

using testing::HasSubstr;

std::string Content(const std::string& path) { return ReadFile(path, 1 << 24).value(); }

absl::StatusOr<std::string> Convert(const std::string& input, const std::string& name) {
  CREG_RETURN_IF_ERROR(ConvertFile({input, TestPath(name)}, {}));
  return TestPath(name);
}

std::string CompactInspection(const std::string& path) {
  std::string text = InspectFile({path}).value();
  std::erase_if(text, [](char c) { return c == ' ' || c == '\n' || c == '"'; });
  return text;
}

TEST(Convert, KeepsEveryFloatThroughEveryFormat) {
  Rows rows = RandomRows(1400, 100, 1);  // More than one block.
  rows[0][0] = 0x1p-149;
  rows[0][1] = 0x1p49;
  std::string path = MakeFile("a.fvecs", TexmexBytes<float>(rows));
  for (const char* name : {"b.csv", "b.npy", "b.hdf5", "b.tsv", "b.fbin", "b.txt", "b.fvecs"}) {
    ASSERT_OK_AND_ASSIGN(path, Convert(path, name));
  }
  EXPECT_TRUE(Content(path) == TexmexBytes<float>(rows));
}

TEST(Convert, NarrowsOnlyWithoutLoss) {
  const Rows rows = {{0, 127}, {3, 4}};
  const std::string input = MakeFile("a.fbin", BigAnnBytes<float>(rows));
  EXPECT_EQ(Content(Convert(input, "b.bvecs").value()), TexmexBytes<uint8_t>(rows));
  EXPECT_EQ(Content(Convert(input, "b.ivecs").value()), TexmexBytes<int32_t>(rows));
  EXPECT_EQ(Content(Convert(input, "b.i8bin").value()), BigAnnBytes<int8_t>(rows));
  EXPECT_EQ(Content(Convert(TestPath("b.ivecs"), "b.csv").value()), "0,127\n3,4\n");

  const std::string kept = MakeFile("kept.u8bin", "before");
  for (const char* text : {"1\n0.5", "1\n256", "1\n-1", "1\nnan"}) {
    EXPECT_THAT(Convert(MakeFile("c.csv", text), "kept.u8bin"), FailsWith("row 1")) << text;
  }
  EXPECT_EQ(Content(kept), "before");
  EXPECT_THAT(Convert(MakeFile("c.csv", "16777217"), "c.fvecs"), FailsWith("16777217"));
}

TEST(Convert, CarriesQueriesTruthAndMetricIntoHdf5) {
  const Rows base = {{1, 0}, {0, 2}, {-3, 0}};
  ConvertOptions options{.input = MakeHdf5("base.h5", {{"emb", base, "float64"}}),
                         .output = TestPath("a.hdf5"),
                         .queries_path = MakeFile("queries.csv", "-1,0\n"),
                         .truth_path = MakeFile("truth.ivecs", TexmexBytes<int32_t>({{3, 2, 1}})),
                         .metric = Metric::kCosine};
  EXPECT_THAT(ConvertFile(options, {}), FailsWith("1-based"));
  options.truth_id_base = 1;
  ASSERT_OK(ConvertFile(options, {}));
  ASSERT_OK_AND_ASSIGN(const std::string copy, Convert(options.output, "b.hdf5"));
  EXPECT_EQ(ReadAll({copy, "train"}).value(), base);
  EXPECT_EQ(ReadAll({copy, "test"}).value(), (Rows{{-1, 0}}));
  EXPECT_EQ(ReadAll({copy, "neighbors"}).value(), (Rows{{2, 1, 0}}));
  EXPECT_EQ(ReadAll({copy, "distances"}).value(), (Rows{{0, 1, 2}}));
  EXPECT_EQ(ReadHdf5Text(OpenHdf5File(copy).value(), "distance"), "angular");

  options.output = TestPath("a.npy");
  EXPECT_THAT(ConvertFile(options, {}), FailsWith("need .hdf5 output"));
  EXPECT_THAT(Convert(copy, "b.hdf5"), FailsWith("also an input"));
  EXPECT_THAT(Convert(copy, "b.deg"), FailsWith("cannot write this format"));
}

TEST(Inspect, DescribesEachMatrix) {
  const std::string path =
      MakeHdf5("a.hdf5", {{"train", {{3, -4}, {0, 0}, {NAN, 9}}, "float16"}, {"other", {{0.5}}}},
               {"angular"});
  const std::string text = CompactInspection(path);
  EXPECT_THAT(text, HasSubstr("format:hdf5,metric:cosine"));
  EXPECT_THAT(text, HasSubstr("key:train,role:base,rows:3,columns:2,element_type:float16,"
                              "values:{min:-4.0,max:3.0},norms:{min:0.0,max:5.0},"
                              "whole_numbers:true,zero_rows:1,invalid_rows:1,first_invalid_row:2"));
  EXPECT_THAT(text, HasSubstr("key:other,rows:1"));
  EXPECT_THAT(CompactInspection(MakeFile("a.bvecs", TexmexBytes<uint8_t>({{1, 2}}))),
              HasSubstr("format:bvecs,metric:null,matrices:[{rows:1,columns:2,element_type:uint8"));
  EXPECT_THAT(InspectFile({MakeFile("b.hdf5", "<html>")}), FailsWith("HTML"));
}

TEST(AnnBenchmarksExport, WritesTheResultLayout) {
  AnnBenchmarksResult result;
  result.algorithm = "a<b>";
  result.k = 2;
  result.index_bytes = 2048;
  result.query_seconds = {0.5, 0.25};
  result.neighbors = {4, 7, 1, -1};
  const std::string path = TestPath("run.hdf5");
  EXPECT_THAT(WriteAnnBenchmarksResult(path, result), FailsWith("not 2 x 2"));
  result.distances = {1, 2, 3, INFINITY};
  ASSERT_OK(WriteAnnBenchmarksResult(path, result));

  EXPECT_EQ(ReadAll({path, "neighbors"}).value(), (Rows{{4, 7}, {1, -1}}));
  std::vector<double> distances(4);
  ASSERT_OK(OpenMatrix({path, "distances"}).value()->ReadUnchecked(2, distances.data()));
  EXPECT_EQ(distances, result.distances);
  const Hdf5Id file = OpenHdf5File(path).value();
  EXPECT_THAT(ListHdf5Datasets(file), testing::ElementsAre("distances", "neighbors", "times"));
  EXPECT_EQ(ReadHdf5Text(file, "algo"), "a<b>");
  for (const auto& [name, expected] :
       {std::pair{"candidates", 1.5}, {"index_size", 2}, {"count", 2}}) {
    double value = 0;
    H5Aread(Hdf5Id(H5Aopen(file.get(), name, H5P_DEFAULT)).get(), H5T_NATIVE_DOUBLE, &value);
    EXPECT_EQ(value, expected) << name;
  }
}

}  // namespace
}  // namespace creg::experiments
