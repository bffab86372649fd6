#include "experiments/data/matrix_reader.h"

#include <cmath>
#include <filesystem>

#include "creg/base/file.h"
#include "creg/base/testing.h"
#include "experiments/data/deg_file.h"
#include "experiments/data/npy_writer.h"
#include "experiments/data/test_files.h"
#include "experiments/data/truth/mapped_vectors.h"

namespace creg::experiments {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using Role = MatrixSource::Role;
using namespace std::string_literals;

Rows Sample() { return {{1, 2, 3}, {4, 0, 127}}; }

absl::StatusOr<Rows> Read(const std::string& name, const std::string& content) {
  return ReadAll({MakeFile(name, content)});
}

std::string Npy(const std::string& type, const std::string& shape, const std::string& data,
                const std::string& fortran = "False", char version = 1) {
  const std::string text =
      "{'descr': '" + type + "', 'fortran_order': " + fortran + ", 'shape': " + shape + ", }\n";
  return "\x93NUMPY"s + version + '\0' + static_cast<char>(text.size()) +
         std::string(version == 1 ? 1 : 3, '\0') + text + data;
}

// Two vertices of dimension 3 and degree 2, each with an empty slot.
std::string Deg(uint32_t neighbor = 1) {
  return "\1\3\0\2\0\0\0\2"s + Bytes<float>({1, 2, 3}) + Bytes<uint32_t>({0, neighbor}) +
         Bytes<float>({0, 2.5}) + Bytes<uint32_t>({70}) + Bytes<float>({4, 0, 127}) +
         Bytes<uint32_t>({0, 1}) + Bytes<float>({2.5, 0}) + Bytes<uint32_t>({71});
}

TEST(MatrixReader, ReadsTheSameRowsFromEveryBinaryFormat) {
  const Rows rows = Sample();
  const std::vector<std::pair<std::string, std::string>> files = {
      {"a.fvecs", TexmexBytes<float>(rows)},
      {"a.IVECS", TexmexBytes<int32_t>(rows)},
      {"a.bvecs", TexmexBytes<uint8_t>(rows)},
      {"a.fbin", BigAnnBytes<float>(rows)},
      {"a.u8bin", BigAnnBytes<uint8_t>(rows)},
      {"a.i8bin", BigAnnBytes<int8_t>(rows)},
      {"a.ibin", BigAnnBytes<int32_t>(rows)},
      {"distances.ibin", BigAnnBytes<int32_t>(rows) + Bytes(Flat<float>(rows))},
      {"a.deg", Deg()},
      {"v1.npy", Npy("<f4", "(2, 3)", Bytes(Flat<float>(rows)))},
      {"v2.npy", Npy("<f8", "(2L, 3L)", Bytes(Flat<double>(rows)), "False", 2)},
      {"v3.npy", Npy("<u8", "(2, 3)", Bytes(Flat<uint64_t>(rows)), "False", 3)},
      {"fortran.npy", Npy("|u1", "(2, 3)", "\1\4\2\0\3\177"s, "True")},
      {"big.npy", Npy(">i2", "(2, 3)", "\0\1\0\2\0\3\0\4\0\0\0\177"s)},
      {"misnamed.fvecs", Npy("<i4", "(2, 3)", Bytes(Flat<int32_t>(rows)))},
  };
  for (const auto& [name, content] : files) EXPECT_EQ(Read(name, content).value(), rows) << name;
  const std::string truth = MakeFile("truth.bin", BigAnnBytes<int32_t>(rows));
  EXPECT_EQ(ReadAll({truth, "", Role::kTruth}).value(), rows);
}

TEST(MatrixReader, KeepsSignsAndDecodesFloat16) {
  EXPECT_EQ(Read("a.i8bin", BigAnnBytes<int8_t>({{-128}})).value(), Rows{{-128}});
  EXPECT_EQ(Read("a.u8bin", BigAnnBytes<uint8_t>({{255}})).value(), Rows{{255}});
  EXPECT_EQ(Read("a.npy", Npy("<f2", "(4,)", Bytes<uint16_t>({0x3c00, 0xc100, 1, 0x7bff}))).value(),
            (Rows{{1, -2.5, 0x1p-24, 65504}}));
  EXPECT_THAT(Read("a.npy", Npy("<f2", "(1,)", Bytes<uint16_t>({0x7c00}))), FailsWith("infinity"));
}

TEST(MatrixReader, ReadsHdf5OfAnyTypeAndStorage) {
  for (const char* type : {"float16", "float32", "float32be", "float64", "int64", "uint8"}) {
    for (const bool gzipped : {false, true}) {
      const std::string path =
          MakeHdf5("a.hdf5", {{"train", Sample(), type}}, {.gzipped = gzipped});
      EXPECT_EQ(ReadAll({path}).value(), Sample()) << type;
    }
  }
  const Rows blocks = RandomRows(3000, 100, 1);
  const std::string path = MakeHdf5("a.hdf5", {{"x/y", blocks}}, {.gzipped = true});
  EXPECT_EQ(ReadAll({path, "/x/y"}).value(), blocks);
  EXPECT_THAT(OpenMatrix({MakeHdf5("b.hdf5", {{"x/y", Sample()}, {"z", Sample()}})}),
              AllOf(FailsWith("\"train\""), FailsWith("it holds \"x/y\"")));
}

TEST(MatrixReader, ReadsTheDeclaredMetric) {
  for (const bool fixed : {false, true}) {
    const auto open = [&](const char* name) {
      return OpenMatrix({MakeHdf5("a.hdf5", {{"train", Sample()}}, {name, fixed})});
    };
    EXPECT_EQ(open("").value()->metric(), std::nullopt);
    EXPECT_EQ(open("euclidean").value()->metric(), Metric::kL2);
    EXPECT_EQ(open("angular").value()->metric(), Metric::kCosine);
    EXPECT_EQ(open("normalized").value()->metric(), Metric::kCosine);
    EXPECT_EQ(open("ip").value()->metric(), Metric::kInnerProduct);
    EXPECT_THAT(open("jaccard"), FailsWith("\"jaccard\" is not supported"));
    EXPECT_THAT(open("jaccard"), FailsWith("\"jaccard\" is not supported"));
  }
}

TEST(MatrixReader, NamesWhatAFailedDownloadIsAndPrintsNothing) {
  const std::string whole = ReadFile(MakeHdf5("a.hdf5", {{"train", Sample()}}), 1 << 20).value();
  testing::internal::CaptureStderr();
  EXPECT_THAT(Read("a.hdf5", whole.substr(0, whole.size() / 2)), FailsWith("a.hdf5: is cut short"));
  EXPECT_THAT(Read("a.hdf5", "\n<!DOCTYPE html><h1>403</h1>"), FailsWith("a.hdf5: is an HTML"));
  EXPECT_THAT(Read("a.hdf5", "Forbidden"), FailsWith("a.hdf5: is not a readable HDF5 file"));
  EXPECT_THAT(Read("a.hdf5", ""), FailsWith("a.hdf5: is empty"));
  EXPECT_THAT(Read("a.fvecs", "\x1f\x8b\x08zzzzzzzz"), FailsWith("gzip"));
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
  EXPECT_THAT(OpenMatrix({TestPath("absent.npy")}), FailsWith("absent.npy: cannot open"));
  EXPECT_THAT(Read("a.xyz", "1,2"), FailsWith("format is unknown"));
}

TEST(MatrixReader, RefusesSizesThatDoNotAddUp) {
  const std::string fvecs = TexmexBytes<float>(Sample());
  EXPECT_THAT(Read("a.fvecs", fvecs.substr(0, 30)), FailsWith("a.fvecs: is cut short"));
  EXPECT_THAT(Read("a.fvecs", TexmexBytes<float>({{1}, {1, 2, 3}})),
              FailsWith("row 1 has dimension 3"));
  EXPECT_THAT(Read("a.fbin", BigAnnBytes<float>(Sample()) + "x"), FailsWith("too long"));
  EXPECT_THAT(Read("a.fbin", Bytes<uint32_t>({1u << 30, 4})), FailsWith("cut short"));
  EXPECT_THAT(Read("a.fbin", Bytes<uint32_t>({1u << 31, 4})), FailsWith("limit is 2147483647"));
  EXPECT_THAT(Read("a.fbin", Bytes<uint32_t>({1, 65537})), FailsWith("limit is 65536"));
  EXPECT_THAT(Read("a.fbin", Bytes<uint32_t>({0, 4})), FailsWith("no vectors"));
  EXPECT_THAT(Read("a.npy", Npy("<f4", "(1, 1, 1)", "1234")), FailsWith("shape"));
  EXPECT_THAT(Read("a.npy", Npy("<c8", "(1, 1)", "12345678")), FailsWith("dtype \"<c8\""));
  EXPECT_THAT(Read("a.npy", Npy("|O", "(1, 1)", "")), FailsWith("dtype"));
}

TEST(MatrixReader, RefusesBadValuesByRow) {
  const auto with = [](double value) { return Read("a.fbin", BigAnnBytes<float>({{1}, {value}})); };
  EXPECT_THAT(with(NAN), FailsWith("a.fbin: row 1 holds NaN"));
  EXPECT_THAT(with(-INFINITY), FailsWith("row 1 holds infinity"));
  EXPECT_THAT(with(2e15), FailsWith("limit on magnitude"));
  EXPECT_OK(with(1e15));
  const auto reader = OpenMatrix({MakeFile("b.fbin", BigAnnBytes<float>({{1}, {1.5}}))}).value();
  int64_t ids[3] = {};
  EXPECT_THAT(reader->ReadIntegers(3, ids), FailsWith("has 2 rows"));
  EXPECT_THAT(reader->ReadIntegers(2, ids), FailsWith("row 1 holds 1.5"));
}

// A sparse file, in which the second column begins past 2^32 bytes.
TEST(MatrixReader, ReadsPastFourGibibytes) {
  constexpr uint64_t kRows = uint64_t{1} << 30;
  const std::string header = Npy("<f4", "(1073741824, 2)", "", "True");
  const std::string path = MakeFile("large.npy", header + Bytes<float>({5}));
  std::filesystem::resize_file(path, header.size() + kRows * 8);
  float row[2] = {-1, -1};
  EXPECT_OK(OpenMatrix({path}).value()->ReadFloats(1, row));
  EXPECT_THAT(row, ElementsAre(5, 0));
  std::filesystem::remove(path);

  const std::string fbin = MakeFile("large.fbin", Bytes<uint32_t>({kRows, 2}) + Bytes<float>({5}));
  std::filesystem::resize_file(fbin, 8 + kRows * 8);
  EXPECT_EQ(MappedVectors::Open(fbin, kRows, 2).value().view()[kRows / 2][0], 0);
  std::filesystem::remove(fbin);
}

TEST(DegFile, ReadsEdgesAndLabelsWithoutEmptySlots) {
  ASSERT_OK_AND_ASSIGN(DegFile file, DegFile::Open(MakeFile("a.deg", Deg())));
  EXPECT_THAT((std::vector{file.dimension(), file.size(), file.degree()}), ElementsAre(3, 2, 2));
  DegVertex vertex;
  for (const uint32_t position : {0, 1}) {
    ASSERT_OK(file.ReadNext(vertex));
    EXPECT_EQ(vertex.vector, Flat<float>({Sample()[position]}));
    EXPECT_THAT(vertex.neighbors, ElementsAre(1 - position));
    EXPECT_THAT(vertex.weights, ElementsAre(2.5));
    EXPECT_EQ(vertex.label, 70 + position);
  }
  EXPECT_THAT(file.ReadNext(vertex), FailsWith("only 2"));
  EXPECT_THAT(DegFile::Open(MakeFile("a.deg", Deg(2)))->ReadNext(vertex), FailsWith("edge to 2"));
  EXPECT_THAT(DegFile::Open(MakeFile("a.deg", Deg().substr(0, 50))), FailsWith("cut short"));
  EXPECT_THAT(DegFile::Open(MakeFile("a.deg", "\2" + Deg().substr(1))), FailsWith("metric code 2"));
}

TEST(WriteNpy, WritesAnAlignedHeaderAndTheValues) {
  const std::string path = TestPath("ids.npy");
  const std::vector<int64_t> ids = {3, -1};
  ASSERT_OK(WriteNpy(path, ids, 1, 2));
  std::string header =
      "\x93NUMPY\1\0\x76\0{'descr': '<i8', 'fortran_order': False, 'shape': (1, 2), }"s;
  header.resize(127, ' ');
  EXPECT_EQ(ReadFile(path, 1000).value(), header + "\n" + Bytes(ids));
  ASSERT_OK(WriteNpy(path, Flat<float>(Sample()), 2, 3));
  EXPECT_THAT(WriteNpy(path, ids, 2, 2), FailsWith("do not make"));
  EXPECT_EQ(ReadAll({path}).value(), Sample());
}

}  // namespace
}  // namespace creg::experiments
