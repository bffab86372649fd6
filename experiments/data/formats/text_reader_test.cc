#include <string>

#include "creg/base/testing.h"
#include "experiments/data/test_files.h"

namespace creg::experiments {
namespace {

using namespace std::string_literals;

absl::StatusOr<Rows> Read(const std::string& text) { return ReadAll({MakeFile("a.csv", text)}); }

void ExpectRows(const std::string& text, const Rows& expected) {
  const absl::StatusOr<Rows> rows = Read(text);
  EXPECT_EQ(rows.value_or(Rows()), expected) << text << "\n" << rows.status();
}

std::string Utf16(const std::u16string& text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += {static_cast<char>(big_endian ? unit >> 8 : unit),
              static_cast<char>(big_endian ? unit : unit >> 8)};
  }
  return bytes;
}

TEST(TextReader, ReadsEveryOrdinarySpellingAlike) {
  const std::vector<std::string> spellings = {
      "0.5,-2,30\n4,1.25,6\n",
      "0.5,-2,30\r\n4,1.25,6",
      "0.5,-2,30\r4,1.25,6\r",
      "\ufeff0.5,\u22122,30\n4,1.25,6\n",
      Utf16(u"\ufeff0.5\t\u22122\t30\r\n4\t1.25\t6\r\n", false),
      Utf16(u"\ufeff0.5,-2,30\n4,1.25,6\n", true),
      Utf16(u"0.5,-2,30\n4,1.25,6\n", false),
      "\n .5 , -2., +3E1 ,\n,,,\n\n\"4\",\"1.25\",\u00a06,\n",
      "0,5;-2;30\n4;1,25;6\n",
      "sep=;\nx;y;z\n0.5;-2;30\n4;1.25;6\n",
      "\"0,5\",-2,30\n4,\"1,25\",6\n",
      "  0.5  -2\t30 \n 4 1.25 6\n",
      "# 2 vectors\n0.5 -2 30\n# the last\n4 1.25 6\n",
      "My vectors,,\n\nx,y,z\n0.5,-2,30\n4,1.25,6\n",
      "0,1,2\n0.5,-2.0,30.0\n4.0,1.25,6.0\n",
      ",0,1,2\n0,0.5,-2,30\n1,4,1.25,6\n",
      "\"V1\" \"V2\" \"V3\"\n\"1\" 0.5 -2 30\n\"2\" 4 1.25 6\n",
      "ID,x,y,z,label\n17,0.5,-2,30,1\n5,4,1.25,6,0\n",
      "\"a, \"\"b\"\"\nc\",0.5,-2,30\ncaf\xe9,4,1.25,6\n",
      "0.5,-2,30,cat\n4,1.25,6,dog\n",
      ", 0.5 -2 30\n\" 4 1.25 6\n",
      "# 0.5 -2 30\n. . . 4 1.25 6\n",
      "2 3\n1990 0.5 -2 30 \nnan 4 1.25 6 \n",
  };
  for (const std::string& text : spellings) ExpectRows(text, {{0.5, -2, 30}, {4, 1.25, 6}});
}

TEST(TextReader, ReadsAVectorThatIsAListInOneColumn) {
  const std::vector<std::string> spellings = {
      ",text,score,n_tokens,embedding\n0,a,5,91,\"[0.5, -2, 30]\"\n1,b,4,12,\"[4, 1.25, 6]\"\n",
      "id,v\n7,\"[ 0.5 -2.\n 30. ]\"\n9,[4.   1.25 6.  ]\n",
      "[ 0.5 -2.\n 30. ]\n[4.   1.25 6.  ]\n",
      "a,[0.5, -2, 30],x\nb,[4, 1.25, 6],y\n",
      "a [0.5, -2, 30]\nb [4, 1.25, 6]\n",
      "[0.5, -2, 30],\n[4, 1.25, 6]\n",
      "\"0.5,-2,30\"\n\"4,1.25,6\"\n",
      ",0\n0,\"[0.5, -2, 30]\"\n1,\"[4, 1.25, 6]\"\n",
      "1|{0.5,-2,30}\n2|{4,1.25,6}\n",
      "a;(0.5, -2, 30)\nb;(4, 1.25, 6)\n",
      "a,\"array([0.5, -2, 30], dtype=float32)\"\nb,\"tensor([[4, 1.25, 6]])\"\n",
      "a,\"[np.float32(0.5), np.float32(-2), np.float32(30)]\"\nb,\"['4', '1.25', '6']\"\n",
      "word\tembedding\na\t0.5,-2,30\nb\t4,1.25,6\n",
      "a,0.5 -2 30\nb,4 1.25 6\n",
      "a 0.5,-2,30\nb 4,1.25,6\n",
      "0.5,-2,30\ta\n4,1.25,6\tb\n",
      "17\t0.5 -2 30\n3\t4 1.25 6\n",
      "17,0.5;-2;30\n3,4;1.25;6\n",
      "a;0,5;-2;30\nb;4;1,25;6\n",
      "Apollo 11,0.5,-2,30\nApollo 12,4.0,1.25,6\n",
      "2024-01-31 12:30:45.5,0.5,-2,30\n2024-01-31 12:30:46.5,4,1.25,6\n",
      "\"[1] See (2, 3\",0.5,-2,30\n[2] Also,4,1.25,6\n",
  };
  for (const std::string& text : spellings) ExpectRows(text, {{0.5, -2, 30}, {4, 1.25, 6}});
  ExpectRows("0,5;2;3;4\n1,5;6;7;8\n", {{0.5, 2, 3, 4}, {1.5, 6, 7, 8}});
}

TEST(TextReader, NeverDropsNumbersAsALabel) {
  EXPECT_THAT(Read("w0: 0.5, 2, 3\nw1: 1.5, 2, 3\n"), FailsWith("label or of the vector"));
  EXPECT_THAT(Read("7,\"[0.1 0.2 ... 0.3 0.4]\"\n9,\"[0.1 0.2 ... 0.3 0.4]\"\n"),
              FailsWith("shortened"));
  EXPECT_THAT(Read("n,embedding\n7,AACAPw==\n9,AAAAQA==\n"), FailsWith("seems to hold the vector"));
  EXPECT_THAT(Read("1 1:0.5 2:0.25\n0 1:0.5 2:0.75\n"), FailsWith("holds numbers"));
  EXPECT_THAT(Read("\"[1,2]\",\"[3,4]\"\n"), FailsWith("each hold a list"));
  EXPECT_THAT(Read("\"[1,2]\",1.5,2.5,3.5\n"), FailsWith("could be the list"));
  EXPECT_THAT(Read("a,[1,2]\nb,[1,2]\nc,[1]\n"), FailsWith("line 3, column 2 holds a list of 1"));
  EXPECT_FALSE(Read("[[1e-3 2e-3 3e-3]\n [4e-3 5e-3 6e-3]]\n").ok());
}

TEST(TextReader, AsksAboutAColumnThatMayBeIds) {
  const auto table = [](const auto& line) {
    std::string text;
    for (int i = 0; i < 30; ++i) text += line(std::to_string(i % 7), i) + "\n";
    return text;
  };
  const std::string counted =
      table([](auto x, int i) { return x + "\t3\t" + x + "\t" + std::to_string(100001 + i); });
  EXPECT_THAT(Read(counted), FailsWith("column 4 counts the rows"));
  EXPECT_EQ(ReadAll({.path = MakeFile("a.tsv", counted), .columns = "1-3"}).value()[1],
            (std::vector<double>{1, 3, 1}));
  EXPECT_EQ(ReadAll({.path = MakeFile("a.tsv", counted), .columns = "all"}).value()[0].size(), 4);
  EXPECT_THAT(Read(table([](auto x, int i) { return std::to_string(i * 7919 % 997) + ",5," + x; })),
              FailsWith("column 1 has a different number in each row"));
  EXPECT_THAT(Read(table([](auto x, int) { return "0.5,1.5," + x; })),
              FailsWith("column 3 holds only whole numbers"));
  EXPECT_OK(Read(table([](auto x, int) { return x + ".5,1.5,0"; })));
  const std::string named = "score,x0,x1,x2\n0.5,1,2,3\n";
  EXPECT_THAT(Read(named), FailsWith("--columns 2-4"));
  EXPECT_EQ(ReadAll({.path = MakeFile("a.csv", named), .columns = "x2, x0"}).value(),
            (Rows{{3, 1}}));
  EXPECT_THAT(ReadAll({.path = MakeFile("a.csv", named), .columns = "5"}),
              FailsWith("no column \"5\""));
}

TEST(TextReader, KeepsSmallFilesAsTheyAre) {
  ExpectRows("7", {{7}});
  ExpectRows("1,5\n2,5\n", {{1, 5}, {2, 5}});
  ExpectRows("0,1\n1,0\n", {{0, 1}, {1, 0}});
  ExpectRows("2 2\n3 4\n5 6\n", {{2, 2}, {3, 4}, {5, 6}});
  ExpectRows("1,2,3,4\n5,6,7,8\n", {{1, 2, 3, 4}, {5, 6, 7, 8}});
  ExpectRows("x,y\n0,0.5\n1,0.5\n2,0.5\n", {{0, 0.5}, {1, 0.5}, {2, 0.5}});
  ExpectRows("the 1\n1990 2\nof 3\n", {{1}, {2}, {3}});
  ExpectRows("a,1\ntotal,3\n", {{1}, {3}});
  ExpectRows("1.125\t2.000\n", {{1.125, 2}});
  ExpectRows("2024-01-31,1\n2024-02-01,2\n", {{1}, {2}});
  ExpectRows("1e-999,1\n", {{0, 1}});
}

TEST(TextReader, AsksWhereAFileIsAmbiguous) {
  EXPECT_THAT(Read("1,234\t5\n6\t7\n"), FailsWith("decimals or thousands"));
  EXPECT_THAT(Read("1.234;5\n6;7\n"), FailsWith("decimals or thousands"));
  EXPECT_THAT(Read("a,1\nb,2\nTotal,3\n"), FailsWith("line 3 totals"));
  EXPECT_THAT(Read("1,5;2.5\n"), FailsWith("decimals or thousands"));
  EXPECT_THAT(Read("0,1,2,3\n9,9,9,9\n"), FailsWith("column names or a vector"));
  EXPECT_THAT(Read("0,0.5\n1,0.5\n2,0.5\n"), FailsWith("could be ids"));
}

TEST(TextReader, NamesTheLineOfAFault) {
  EXPECT_THAT(Read("1,2\n3,4\n5\n"), FailsWith("a.csv: line 3 has 1 fields"));
  EXPECT_THAT(Read("1,2\n3,4\n5,6,7\n"), FailsWith("line 3 has 3 fields"));
  EXPECT_THAT(Read("1x,2\n3,4\n5,6\n"), FailsWith("line 1, column 1 holds \"1x\""));
  EXPECT_THAT(Read("1,2,3\n4,,6\n"), FailsWith("line 2, column 2 is empty"));
  EXPECT_THAT(Read("x,y\n1,2\n\n3,NaN\n"), FailsWith("row 1 (line 4) holds NaN"));
  EXPECT_THAT(Read("#DIV/0!,2\n3,4\n5,6\n"), FailsWith("line 1, column 1"));
  EXPECT_THAT(Read("1,2\n3,4\n#N/A,6\n"), FailsWith("line 3, column 1"));
  EXPECT_THAT(Read("1 234.5,2\n2 000.5,4\n"), FailsWith("could be the list"));
  EXPECT_THAT(Read("x0,x1,x2\n1,2,\n3,4,\n"), FailsWith("column 3"));
  EXPECT_THAT(Read("1,1e999\n"), FailsWith("infinity"));
  EXPECT_THAT(Read("1,2\n\"3,4\n"), FailsWith("line 2 opens a quote"));
  EXPECT_THAT(Read("3 2\na 1 2\nb 3 4\n"), FailsWith("declares 3 rows, and it has 2"));
  EXPECT_THAT(Read("x,y\n"), FailsWith("no numbers"));
  EXPECT_THAT(Read("1,2\n\0\0"s), FailsWith("not a text file"));
  EXPECT_THAT(Read(std::string(9 << 20, '1')), FailsWith("longer than the limit"));
}

}  // namespace
}  // namespace creg::experiments
