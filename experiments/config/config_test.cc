#include "experiments/config/config.h"

#include <filesystem>
#include <set>

#include "absl/strings/str_replace.h"
#include "creg/base/file.h"
#include "creg/base/testing.h"

namespace creg::experiments {
namespace {

constexpr char kClean[] = R"({
  "study": "anns",
  "datasets": [{"name": "märz", "source": "fashion-mnist", "metric": "l2"}],
  "k": 100,
  "algorithms": [{"type": "creg", "build": {"degree": 20}, "search": {"eps": [0, 0.1]}}]
})";

absl::StatusOr<Config> Parse(const std::string& text) {
  CREG_RETURN_IF_ERROR(WriteFileAtomically(TestPath("config.json"), text));
  return ReadConfig(TestPath("config.json"));
}

std::string With(const std::string& old, const std::string& replacement) {
  return absl::StrReplaceAll(kClean, {{old, replacement}});
}

std::string Utf16(const std::string& utf8, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : u'\xfeff' + std::filesystem::path(utf8).u16string()) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

std::vector<Json> BuildsOf(const std::string& algorithm) {
  const Config config = Parse(R"({"study": "anns", "datasets": ["sift1m"], "definitions": {"H":
      {"type": "hnswlib", "grid": {"M": [4, 8], "ef_construction": [10, 20]}}}, "algorithms": [)" +
                              algorithm + "]}")
                            .value();
  std::vector<Json> builds;
  for (const AlgorithmConfig& build : config.studies[0].datasets[0].algorithms) {
    builds.push_back({build.build["M"], build.build["ef_construction"]});
  }
  return builds;
}

TEST(Config, AGridGivesEachCombinationOnce) {
  EXPECT_EQ(Json(BuildsOf(R"("H")")), Json::parse("[[4, 10], [4, 20], [8, 10], [8, 20]]"));
  EXPECT_EQ(Json(BuildsOf(R"({"use": "H", "build": {"M": 5}})")),
            Json::parse("[[5, 10], [5, 20]]"));
  EXPECT_EQ(Json(BuildsOf(R"({"use": "H", "grid": [{"M": [4, 4.0]}, {"ef_construction": 9}]})")),
            Json::parse("[[4, 200], [16, 9]]"));
  EXPECT_EQ(Json(BuildsOf(R"({"use": "H", "per_dataset": {"sift1m": {"grid": {}}}})")),
            Json::parse("[[16, 200]]"));
}

TEST(Config, NamesTheFaultInAGridOrARange) {
  const auto with_grid = [](const std::string& grid) {
    return Parse(With(R"("build": {"degree": 20})", "\"grid\": " + grid));
  };
  EXPECT_THAT(with_grid(R"({"degre": [8]})"), FailsWith("did you mean \"degree\""));
  EXPECT_THAT(with_grid(R"({"degree": [8, 9]})"), FailsWith("grid.degree[1]"));
  EXPECT_THAT(with_grid(R"({"degree": []})"), FailsWith("must not be empty"));
  EXPECT_THAT(Parse(With("[0, 0.1]", R"({"from": 0, "to": "far"})")), FailsWith("search.eps.to"));
  EXPECT_THAT(Parse(With("[0, 0.1]", R"([0, {"from": 0, "to": 1}])")), FailsWith("both ranges"));
}

TEST(Config, Utf16KeepsCharactersOfEveryLengthAndRefusesHalfOfOne) {
  const std::string name = "a\u00e4\u20ac\U0001f600";
  for (const bool big_endian : {false, true}) {
    const std::string whole = Utf16(With("märz", name), big_endian);
    EXPECT_EQ(Parse(whole).value().studies[0].datasets[0].name, name);
    const size_t pair = whole.find(Utf16("\U0001f600", big_endian).substr(2));
    for (const size_t lost : {pair, pair + 2, whole.size() - 1}) {
      EXPECT_THAT(Parse(std::string(whole).erase(lost, 2)), FailsWith("not valid UTF-8 or UTF-16"));
    }
  }
}

TEST(Config, EverySpellingGivesTheSameStudy) {
  for (const std::string& text :
       {std::string(kClean), "\xef\xbb\xbf" + std::string(kClean), Utf16(kClean, false),
        Utf16(kClean, true), With("\n", "\r\n"), With("\"k\"", "// a\n/* b */ \"k\""),
        With("l2", "L2"), With("l2", "Euclidean"), With("100", "100.0"), With("100", "[1e2]"),
        With("20", "20.0"), With("anns", "ANNS")}) {
    ASSERT_OK_AND_ASSIGN(const Config config, Parse(text));
    const StudyConfig& study = config.studies.at(0);
    EXPECT_EQ(study.kind, "anns");
    EXPECT_THAT(study.variants, testing::ElementsAre(Variant{100, Task::kSearch}));
    EXPECT_EQ(study.datasets.at(0).name, "märz");
    EXPECT_EQ(study.datasets[0].source.metric, Metric::kL2);
    const AlgorithmConfig& algorithm = study.datasets[0].algorithms.at(0);
    EXPECT_EQ(ToText(algorithm.build["degree"]), "20");
    EXPECT_EQ(algorithm.build["scheme"], "D");
    EXPECT_EQ(ToText(algorithm.settings), R"([{"eps":0.0},{"eps":0.1}])");
  }
}

TEST(Config, EveryFaultNamesTheFileTheKeyAndTheCause) {
  const std::vector<std::pair<std::string, std::string>> faults = {
      {With("degree", "degre"), R"(algorithms[0].build.degre: unknown key; did you mean "degree")"},
      {With("20", "21"), "algorithms[0].build.degree: degree must be even"},
      {With("20", "\"20\""), R"(algorithms[0].build.degree: must be a whole number, not "20")"},
      {With("20", "20.5"), "algorithms[0].build.degree: must be a whole number"},
      {With("\"k\"", "\"K\""), R"(K: unknown key; did you mean "k")"},
      {With("100", "0"), "k: must be from 1 to 100000, not 0"},
      {With("\"k\"", "\"sizes\""), R"(sizes: only the study "scalability" takes this)"},
      {With("\"k\"", "\"slices\""), R"(slices: only the study "streaming" takes this)"},
      {With("\"k\"", "\"recall_range\": [1, 0.5], \"k\""), "recall_range: must be two rising"},
      {With("\"k\"", "\"reference\": \"x\", \"k\""), "reference: is not among the algorithms"},
      {With("anns", "ans"), R"(study: "ans" is not known; did you mean "anns")"},
      {With("\"creg\"", "\"hnsw\""), R"(algorithms[0].type: "hnsw" is not known)"},
      {With("eps", "ef"), R"(algorithms[0].search.ef: unknown key; did you mean "eps")"},
      {With("[0, 0.1]", "[]"), "algorithms[0].search.eps: must not be empty"},
      {With("\"build\"", R"("per_dataset": {"sift": {}}, "build")"),
       "algorithms[0].per_dataset.sift: unknown key"},
      {With("[{\"type", "[{\"type\": \"creg\"}, {\"type"),
       R"(algorithms[1]: the name "creg" is taken)"},
      {With("[{\"type", "[\"EG\", {\"type"),
       R"(algorithms[0]: "EG" is not among the "definitions")"},
      {With("fashion-mnist", "fashion"), R"(datasets[0].source: "fashion" is not known)"},
      {With("source", "path"), "datasets[0].path: there is no file"},
      {With("l2", "jaccard"), R"(datasets[0].metric: the metric "jaccard" is not supported)"},
      {With("\"study\": \"anns\",", ""), R"(the key "study" is missing)"},
      {With("\"k\"", "\"k\": 1, \"k\""), R"(the key "k" appears twice)"},
      {With("100,", "100"), "parse error at line 5"},
      {"", "parse error"},
      {"[]", "must be an object"},
      {std::string(100000, '['), "nested more than 32 levels"},
      {std::string(2 << 20, ' '), "has 2097152 bytes; the limit is"},
  };
  for (const auto& [text, message] : faults) {
    EXPECT_THAT(Parse(text), FailsWith("config.json: " + message));
  }
}

TEST(Config, CirclesAreRefused) {
  EXPECT_THAT(Parse(R"({"include": ")" + TestPath("config.json") + "\"}"), FailsWith("circle"));
  EXPECT_THAT(Parse(R"({"study": "anns", "datasets": "audio", "algorithms": "a",
                       "definitions": {"a": {"use": "b"}, "b": {"use": "a"}}})"),
              FailsWith("circle"));
}

Json BuildOf(const Config& config, const std::string& dataset, const std::string& algorithm) {
  const auto& datasets = config.studies.at(0).datasets;
  const auto& algorithms = std::ranges::find(datasets, dataset, &DatasetConfig::name)->algorithms;
  return std::ranges::find(algorithms, algorithm, &AlgorithmConfig::name)->build;
}

TEST(Config, DefinitionsAndOverridesAreLayered) {
  ASSERT_OK_AND_ASSIGN(const Config paper, ReadConfig("configs/paper/components.json"));
  EXPECT_EQ(BuildOf(paper, "sift1m", "crEG")["refine_iterations"], 200000);
  EXPECT_EQ(BuildOf(paper, "sift1m", "crEG")["entry_vertices"], 1);
  ASSERT_OK_AND_ASSIGN(const Config local, ReadConfig("configs/local/components.json"));
  EXPECT_EQ(BuildOf(local, "glove-6b-50", "crEG")["scheme"], "C");
  EXPECT_EQ(BuildOf(local, "fashion-mnist", "crEG")["scheme"], "D");
  EXPECT_EQ(BuildOf(local, "fashion-mnist", "crEG")["refine_iterations"], 20000);
  EXPECT_EQ(BuildOf(local, "fashion-mnist", "EG")["refine_iterations"], 0);
}

TEST(Config, ThePaperRunsEveryAlgorithmThatAClaimNames) {
  ASSERT_OK_AND_ASSIGN(const Config paper, ReadConfig("configs/paper/all.json"));
  std::set<std::pair<std::string, std::string>> run;
  for (const StudyConfig& study : paper.studies) {
    for (const auto& algorithm : study.datasets[0].algorithms)
      run.emplace(study.kind, algorithm.name);
  }
  for (const Json& claim : paper.claims) {
    for (const Json& part : claim["parts"]) {
      Json named = part.value("rivals", Json::array());
      named.push_back(part.value("subject", Json::object()));
      for (const Json& one : named) {
        const std::string name =
            one.is_string() ? one.get<std::string>() : one.value("algorithm", "");
        if (name.empty() || name.starts_with("Scheme")) continue;  // The ablation names those.
        EXPECT_TRUE(run.contains({part["where"]["study"].get<std::string>(), name}))
            << ToText(part);
      }
    }
  }
}

TEST(Config, EveryShippedStudyIsValid) {
  size_t studies = 0;
  for (const auto& file : std::filesystem::recursive_directory_iterator("configs")) {
    const std::filesystem::path& path = file.path();
    const bool shared =
        path.stem() == "algorithms" || path.stem() == "common" || path.stem() == "claims" ||
        path.stem() == "rivals" || path.stem() == "strongest" || path.stem() == "estimates" ||
        path.parent_path().filename() == "datasets" || path.parent_path().filename() == "styles";
    if (path.extension() != ".json" || shared) continue;
    EXPECT_OK(ReadConfig(path));
    ++studies;
  }
  EXPECT_GE(studies, 20);
}

}  // namespace
}  // namespace creg::experiments
