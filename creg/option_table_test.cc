#include "creg/option_table.h"

#include "creg/testing/test_index.h"

namespace creg {
namespace {

TEST(OptionTable, HasEveryFieldOfTheOptionsOnce) {
  // This stops compiling when a field is added, which must then be added to the table too.
  IndexOptions options;
  const auto& [a, b, distance, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v] = options;
  std::vector<const void*> listed;
  for (const OptionField& field : OptionTable()) {
    std::visit([&](auto member) { listed.push_back(&(options.*member)); }, field.member);
  }
  EXPECT_THAT(listed, testing::UnorderedElementsAreArray(
                          std::vector<const void*>{&a, &b, &d, &e, &f, &g, &h, &i, &j, &k, &l,
                                                   &m, &n, &o, &p, &q, &r, &s, &t, &u, &v}));
}

TEST(OptionTable, ReadsAndWritesText) {
  IndexOptions options;
  EXPECT_EQ(FindOption("extend_eps")->GetText(options), "0.1");
  EXPECT_OK(FindOption("scheme")->SetText("b", options));
  EXPECT_OK(FindOption("seed")->SetText("18446744073709551615", options));
  EXPECT_TRUE(options.scheme == Scheme::kB && options.seed == UINT64_MAX);
  EXPECT_THAT(FindOption("codes")->SetText("pq", options), FailsWith("none, auto, 8bit, 4bit"));
  EXPECT_THAT(FindOption("degree")->SetText("4294967300", options), FailsWith("from 4 to 1024"));
  EXPECT_THAT(FindOption("degree")->SetText("8x", options), FailsWith("not 8x"));
  EXPECT_THAT(FindOption("extend_eps")->SetText("nan", options), FailsWith("not nan"));
  EXPECT_THAT(FindOption("look_ahead")->Set(uint64_t{1}, options), FailsWith("true or false"));
  EXPECT_EQ(FindOption("nothing"), nullptr);
}

}  // namespace
}  // namespace creg
