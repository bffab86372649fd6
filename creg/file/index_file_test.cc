#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmath>
#include <csignal>
#include <cstring>
#include <fstream>
#include <sstream>

#include "creg/file/forgery.h"
#include "creg/testing/test_index.h"

namespace creg {
namespace {

// Written by `creg build --metric cosine --degree 4 --seed 3 --refine 5` from the twelve points
// (1, i), i = 0 to 11. Never rewrite it: every later release must open it.
constexpr char kVersion1[] = "creg/file/testdata/version_1.creg";

// The same for version 2, by `creg build --codes auto --degree 4 --seed 3 --refine 5` from the 256
// points whose component j is i * (j + 1) % 257 / 2, with 17 dimensions; and from the twelve
// points.
constexpr char kVersion2[] = "creg/file/testdata/version_2.creg";
constexpr char kVersion2Bytes[] = "creg/file/testdata/version_2_bytes.creg";

// The same for version 3, from the same 256 points, by
// `creg build --metric cosine --dtype float16 --codes 8bit --degree 4 --seed 3 --refine 5`.
constexpr char kVersion3[] = "creg/file/testdata/version_3.creg";

// Version 3 with every section that tuning adds: 1,024 points of 3 dimensions in 16 clusters, under
// the lifted inner product, with degree 4, and fitted to 640 queries.
constexpr char kVersion3Tuned[] = "creg/file/testdata/version_3_tuned.creg";

std::vector<float> PointOfRow(uint64_t row) {
  std::vector<float> point(17);
  for (size_t j = 0; j < point.size(); ++j) point[j] = static_cast<float>(row * (j + 1) % 257) / 2;
  return point;
}

class IndexFile : public testing::Test {
 protected:
  absl::Status Open(const std::string& bytes) {
    unlink(TestPath("bad").c_str());
    std::ofstream(TestPath("bad"), std::ios::binary) << bytes;
    return Index::Load(TestPath("bad")).status();
  }

  // With the checksum put right, so that the checks behind it are reached.
  template <typename T>
  std::string Forged(size_t offset, T value, const char* source = kVersion1) {
    std::string bytes = ReadFile(source, 1 << 20).value();
    std::memcpy(&bytes[offset], &value, sizeof value);
    MendChecksums(bytes);
    return bytes;
  }

  static constexpr size_t kIds = 128 + 12 * 64;
  static constexpr size_t kNeighbors = kIds + 12 * 8;
  static constexpr size_t kWeights = kNeighbors + 12 * 16;
  const std::string good_ = ReadFile(kVersion1, 1 << 20).value();
};

TEST_F(IndexFile, Version1OpensWithItsMetricAndSettings) {
  ASSERT_OK_AND_ASSIGN(Index index, Index::Load(kVersion1));
  EXPECT_EQ(index.size(), 12);
  EXPECT_EQ(index.options().metric, Metric::kCosine);
  EXPECT_EQ(index.options().degree, 4);
  EXPECT_EQ(index.options().seed, 3);
  EXPECT_FALSE(index.options().look_ahead || index.options().local_refinement);
  EXPECT_EQ(index.Stats().refine_iterations, 5);
  EXPECT_TRUE(index.Stats().weights_are_distances);
  ASSERT_OK_AND_ASSIGN(const ReadOnlyIndex frozen, ReadOnlyIndex::Load(kVersion1));
  EXPECT_EQ(frozen.Search(std::vector<float>{2, 4})->front(), (Neighbor{2, 0}));
  EXPECT_EQ(2 * frozen.Storage().graph_bytes, index.Storage().graph_bytes);
  EXPECT_EQ(index.next_id(), 12);
  EXPECT_THAT(index.Get(0).value(), testing::ElementsAre(1, 0));
}

TEST_F(IndexFile, Version2OpensWithItsCodes) {
  ASSERT_OK_AND_ASSIGN(const Index index, Index::Load(kVersion2));
  EXPECT_EQ(index.size(), 256);
  EXPECT_EQ(index.Storage().code_bits, 8);
  ExpectSound(index);
  for (uint64_t row = 0; row < index.size(); ++row) {
    ASSERT_EQ(index.Search(PointOfRow(row), {.k = 256})->front(), (Neighbor{row, 0}));
    ASSERT_EQ(*index.Get(row), PointOfRow(row));
  }
  ASSERT_OK_AND_ASSIGN(const Index bytes, Index::Load(kVersion2Bytes));
  EXPECT_EQ(bytes.Storage().stored_as, "uint8");
  EXPECT_EQ(bytes.Search(std::vector<float>{2, 4})->front(), (Neighbor{4, 1}));
}

TEST_F(IndexFile, Version3OpensWithItsVectorsAndCodes) {
  ASSERT_OK_AND_ASSIGN(const Index index, Index::Load(kVersion3));
  EXPECT_TRUE(index.options().dtype == DataType::kFloat16 && index.Storage().code_bits == 8);
  EXPECT_TRUE(index.next_id() == 256 && index.refine_iterations() == 5);
  ExpectSound(index);
  for (uint64_t row = 1; row < index.size(); ++row) {
    ASSERT_EQ(*index.Get(row), PointOfRow(row));
    ASSERT_NEAR(index.Search(PointOfRow(row), {.k = 256})->front().distance, 0, 1e-6);
  }
}

TEST_F(IndexFile, Version3OpensWithAllThatItHasLearnt) {
  ASSERT_OK_AND_ASSIGN(const Index index, Index::Load(kVersion3Tuned));
  ExpectSound(index);
  EXPECT_TRUE(index.Storage().lifted && index.Storage().learnt_entries > 0);
  SearchStats work;
  ASSERT_OK(index.Search(std::vector<float>{0, 1, 1}, {.stats = &work, .recall = 0.7}));
  EXPECT_LT(work.distance_computations, index.size() / 2);
  EXPECT_TRUE(BytesOf(index) == ReadFile(kVersion3Tuned, 1 << 20).value());
}

TEST_F(IndexFile, RefusesWhatItHasLearntIfThatIsUnusable) {
  const std::string good = ReadFile(kVersion3Tuned, 1 << 20).value();
  for (const auto& [section, cause] :
       {std::pair("cluster_entries", "entry vertex"), std::pair("query_entries", "entry vertex"),
        std::pair("calibration", "its calibration"), std::pair("queries", "its queries"),
        std::pair("lifts", "unusable value")}) {
    DirectoryEntry entry;
    std::memcpy(&entry, &good[good.rfind(section)], sizeof entry);
    const size_t last = entry.offset + entry.bytes - sizeof(float);
    EXPECT_THAT(Open(Forged(last, NAN, kVersion3Tuned)), FailsWith(cause)) << section;
  }
}

TEST_F(IndexFile, AFileWithoutACalibrationGetsOneAsItIsLoaded) {
  const TestData data = TestData::Uniform(4000, 4, 1);
  Index stopped = Index::Create({.dimension = 4, .degree = 8}).value();
  const auto stop = [](size_t done) { return done < 3000; };
  ASSERT_FALSE(stopped.AddBatch(data.RowNumbers(), data.values, {.progress = stop}).ok());
  ASSERT_OK(stopped.Save(TestPath("index")));
  SearchStats work;
  ASSERT_OK(stopped.Search(data[0], {.stats = &work, .recall = 0.9}));
  EXPECT_EQ(work.distance_computations, stopped.size());
  for (const Residency vectors : {Residency::kMemory, Residency::kDisk}) {
    ASSERT_OK_AND_ASSIGN(const auto index,
                         ReadOnlyIndex::Load(TestPath("index"), {.vectors = vectors}));
    ASSERT_OK(index.Search(data[0], {.stats = &work, .recall = 0.9}));
    EXPECT_LT(work.distance_computations, 500);
  }
}

TEST_F(IndexFile, OlderFormatsAreSavedAgainWithNothingLost) {
  for (const char* source : {kVersion1, kVersion2, kVersion2Bytes}) {
    ASSERT_OK_AND_ASSIGN(const Index old, Index::Load(source));
    ASSERT_OK(old.Save(TestPath("index")));
    ASSERT_OK_AND_ASSIGN(const Index index, Index::Load(TestPath("index")));
    ASSERT_OK_AND_ASSIGN(const auto disk,
                         ReadOnlyIndex::Load(source, {.vectors = Residency::kDisk}));
    ASSERT_EQ(index.Ids(), old.Ids());
    for (const uint64_t id : old.Ids()) {
      ASSERT_TRUE(*index.Get(id) == *old.Get(id) && *disk.Get(id) == *old.Get(id));
      ASSERT_EQ(*index.AdjacentIds(id), *old.AdjacentIds(id));
    }
  }
}

TEST_F(IndexFile, ASinkGetsTheBytesOfTheFileAndCanStopThem) {
  const Index index = Build(TestData::Uniform(600, 200, 1), {.degree = 4});
  std::string bytes;
  ASSERT_OK(index.SaveTo([&](std::string_view piece) {
    bytes.append(piece);
    return absl::OkStatus();
  }));
  EXPECT_TRUE(bytes == BytesOf(index));
  int calls = 0;
  EXPECT_THAT(index.SaveTo([&](auto) { return absl::UnavailableError(std::to_string(++calls)); }),
              FailsWith("1"));
  EXPECT_EQ(calls, 1);
}

TEST_F(IndexFile, AMappedFileAnswersAsALoadedOneEvenAfterItIsReplaced) {
  for (const char* source : {kVersion1, kVersion2, kVersion2Bytes, kVersion3}) {
    const std::string path = TestPath("mapped");
    ASSERT_OK(WriteFileAtomically(path, ReadFile(source, 1 << 20).value()));
    ASSERT_OK_AND_ASSIGN(const auto loaded, ReadOnlyIndex::Load(path));
    ASSERT_OK_AND_ASSIGN(const auto mapped, ReadOnlyIndex::Load(path, {.mmap = true}));
    std::stringstream maps;
    maps << std::ifstream("/proc/self/maps").rdbuf();
    EXPECT_THAT(maps.str(), testing::HasSubstr("Replaced.mapped"));
    ASSERT_OK(Index::Create({.dimension = 1})->Save(path));
    for (uint64_t id = 0; id < 12; ++id) EXPECT_EQ(*mapped.Explore(id), *loaded.Explore(id));
    EXPECT_EQ(ReadOnlyIndex::Load(path, {.mmap = true})->size(), 0);
  }
  EXPECT_THAT(Index::Load(kVersion2, {.mmap = true}), FailsWith("only a read-only index"));
}

// The limit on a file's size stops the save at a chosen byte: by a signal that kills the process,
// or with that ignored, by an error, as a full disk does.
TEST_F(IndexFile, ASaveThatIsKilledOrRunsOutOfRoomLeavesThePreviousFile) {
  const Index index = Index::Load(kVersion2).value();
  const size_t whole = BytesOf(index).size();
  ASSERT_OK(WriteFileAtomically(TestPath("index"), good_));
  for (const rlim_t room : {size_t{0}, size_t{100}, whole / 2, whole - 1}) {
    for (const bool killed : {true, false}) {
      const pid_t child = fork();
      if (child == 0) {
        const rlimit limit = {room, room};
        setrlimit(RLIMIT_FSIZE, &limit);
        std::signal(SIGXFSZ, killed ? +[](int) { std::raise(SIGKILL); } : SIG_IGN);
        _exit(index.Save(TestPath("index")).ok() ? 0 : 3);
      }
      int end = 0;
      ASSERT_EQ(waitpid(child, &end, 0), child);
      EXPECT_TRUE(killed ? WTERMSIG(end) == SIGKILL : WEXITSTATUS(end) == 3) << end;
      EXPECT_EQ(ReadFile(TestPath("index"), 1 << 20).value(), good_);
    }
  }
}

TEST_F(IndexFile, KeepsEverySetting) {
  const IndexOptions given = {.dimension = 3,
                              .metric = Metric::kInnerProduct,
                              .degree = 6,
                              .scheme = Scheme::kB,
                              .check_mrng = false,
                              .extend_k = 9,
                              .extend_eps = 0.25f,
                              .optimize_k = 7,
                              .optimize_eps = 0.5f,
                              .optimize_rounds = 2,
                              .refine_all_edges = true,
                              .entry_vertices = 11,
                              .seed = 1234567890123,
                              .codes = Codes::kAuto,
                              .locality_order = false,
                              .look_ahead = true,
                              .local_refinement = false,
                              .refinement = Refinement::kLongestEdge};
  ASSERT_OK(Index::Create(given)->Save(TestPath("index")));
  ASSERT_OK_AND_ASSIGN(const Index index, Index::Load(TestPath("index")));
  const auto fields = [](const IndexOptions& o) {
    return std::tuple(o.dimension, o.metric, o.degree, o.scheme, o.check_mrng, o.extend_k,
                      o.extend_eps, o.optimize_k, o.optimize_eps, o.optimize_rounds,
                      o.refine_all_edges, o.entry_vertices, o.seed, o.codes, o.locality_order,
                      o.look_ahead, o.local_refinement, o.refinement);
  };
  EXPECT_TRUE(fields(index.options()) == fields(given));
}

TEST_F(IndexFile, RefusesEveryCutAndEveryFlippedByte) {
  for (const std::string& good : {good_, ReadFile(kVersion2Bytes, 1 << 20).value(),
                                  BytesOf(Index::Load(kVersion1).value())}) {
    for (size_t i = 0; i < good.size(); i += 3) {
      ASSERT_THAT(Open(good.substr(0, i)), FailsWith(TestPath("bad"))) << i;
      std::string flipped = good;
      flipped[i] = static_cast<char>(flipped[i] ^ 1 << i % 8);
      ASSERT_THAT(Open(flipped), FailsWith(TestPath("bad"))) << i;
      ASSERT_FALSE(ReadOnlyIndex::Load(TestPath("bad")).ok()) << i;
      ASSERT_FALSE(ReadOnlyIndex::Load(TestPath("bad"), {.mmap = true}).ok()) << i;
      ASSERT_FALSE(ReadOnlyIndex::Load(TestPath("bad"), {.vectors = Residency::kDisk}).ok()) << i;
    }
  }
}

TEST_F(IndexFile, RefusesABoundThatWouldHideNeighbors) {
  std::string bytes = BytesOf(Build(TestData::Uniform(20, 17, 1)));
  bytes.replace(bytes.find("residual=0.00"), 14, "residual=0.000");
  MendChecksums(bytes);
  EXPECT_THAT(Open(bytes), FailsWith("too small"));
}

TEST_F(IndexFile, CodesThatEstimateNothingCannotSpoilTheGraph) {
  for (const char fill : {'\xff', '\x7f'}) {  // As floats, these are NaN and nearly the largest.
    std::string bytes = ReadFile(kVersion3, 1 << 20).value();
    DirectoryEntry codes;
    std::memcpy(&codes, &bytes[bytes.rfind("codes")], sizeof codes);
    bytes.replace(codes.offset, codes.bytes, codes.bytes, fill);
    MendChecksums(bytes);
    ASSERT_OK(Open(bytes));
    ASSERT_OK_AND_ASSIGN(Index index, Index::Load(TestPath("bad")));
    ASSERT_OK(index.AddBlock({Vectors(TestData::Uniform(20, 17, 1).values)}, {.threads = 2}));
    index.Refine(20);
    ExpectSound(index);
    EXPECT_EQ(index.Search(PointOfRow(5))->size(), 10);
  }
}

TEST_F(IndexFile, NamesTheSectionOrTheSettingAtFault) {
  const std::string good = ReadFile(kVersion3, 1 << 20).value();
  const auto with = [&](const std::string& old, const std::string& text) {
    std::string bytes = good;
    bytes.replace(bytes.rfind(old), text.size(), text);
    MendChecksums(bytes);
    return bytes;
  };
  EXPECT_THAT(Open(std::string(good).replace(2000, 2, "?!")), FailsWith("section \"vectors\""));
  EXPECT_THAT(Open(good.substr(0, 5000)), FailsWith("cut short"));
  EXPECT_THAT(Open(with("degree=4", "degree=2")), FailsWith("degree must be from 4"));
  EXPECT_THAT(Open(with("unsorted", "unheard_")), FailsWith("does not know \"unheard_="));
  EXPECT_THAT(Open(with("size=256", "size=999")), FailsWith("lacks a section \"vectors\""));
  EXPECT_THAT(Open(with("weights", "futures")), FailsWith("section \"futures\""));
  EXPECT_THAT(Open(with("encoding=float16", "encoding=float32")), FailsWith("unknown layout"));
  EXPECT_TRUE(absl::IsInvalidArgument(Open(with("metric=cosine", "metric=custom"))));
}

TEST_F(IndexFile, NamesTheCause) {
  EXPECT_THAT(Index::Load(TestPath("absent")), FailsWith("No such file"));
  EXPECT_THAT(Open(""), FailsWith("empty"));
  EXPECT_THAT(Open("<html>"), FailsWith("not a creg index"));
  EXPECT_THAT(Open(good_ + "x"), FailsWith("cut short or damaged"));
  EXPECT_THAT(Open(Forged<uint32_t>(8, 99)), FailsWith("format version 99"));
  EXPECT_THAT(Open(Forged<uint64_t>(16, uint64_t{1} << 31)), FailsWith("claims 2147483648"));
  EXPECT_THAT(Open(Forged<uint64_t>(16, kMaxSize)), FailsWith("cut short"));
  EXPECT_THAT(Open(Forged<uint32_t>(100, 9)), FailsWith("unknown layout"));
  EXPECT_THAT(Open(Forged<uint32_t>(108, 1)), FailsWith("unknown layout"));
  EXPECT_THAT(Open(Forged<float>(128 + 256 * 128, NAN, kVersion2)), FailsWith("codes"));
  EXPECT_THAT(Open(Forged<float>(128, NAN)), FailsWith("unusable value"));
  EXPECT_THAT(Open(Forged<uint64_t>(kIds, 5)), FailsWith("one id"));
  EXPECT_THAT(Open(Forged<uint32_t>(kNeighbors, 12)), FailsWith("out of range"));
  EXPECT_THAT(Open(Forged<uint32_t>(kNeighbors, 0)), FailsWith("not regular"));
  EXPECT_THAT(Open(Forged<float>(kWeights, 7)), FailsWith("not symmetric"));
}

}  // namespace
}  // namespace creg
