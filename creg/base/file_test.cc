#include "creg/base/file.h"

#include <sys/resource.h>

#include <csignal>
#include <filesystem>

#include "creg/base/testing.h"

namespace creg {
namespace {

TEST(AtomicFile, KeepsTheOldContentUntilCommitted) {
  const std::string path = TestPath("file");
  ASSERT_OK(WriteFileAtomically(path, "old"));
  std::string temporary;
  {
    ASSERT_OK_AND_ASSIGN(AtomicFile file, AtomicFile::Create(path));
    temporary = file.temporary_path();
    ASSERT_OK(file.Write(std::string(1 << 20, 'x')));
  }
  EXPECT_EQ(*ReadFile(path, 100), "old");
  EXPECT_FALSE(std::filesystem::exists(temporary));
}

TEST(AtomicFile, KeepsTheOldContentWhenSpaceRunsOut) {
  const std::string path = TestPath("file");
  ASSERT_OK(WriteFileAtomically(path, "old"));
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit small{100000, usual.rlim_max};
  signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  const absl::Status status = WriteFileAtomically(path, std::string(200000, 'x'));
  setrlimit(RLIMIT_FSIZE, &usual);
  EXPECT_THAT(status, FailsWith("cannot write"));
  EXPECT_EQ(*ReadFile(path, 100), "old");
}

TEST(AtomicFile, WritesThroughALink) {
  ASSERT_OK(WriteFileAtomically(TestPath("target"), "old"));
  std::filesystem::create_symlink(TestPath("target"), TestPath("link"));
  ASSERT_OK(WriteFileAtomically(TestPath("link"), "new"));
  EXPECT_EQ(*ReadFile(TestPath("target"), 100), "new");
}

TEST(ReadFile, NamesTheFileAndTheCause) {
  EXPECT_THAT(ReadFile(TestPath("absent"), 10), FailsWith("absent: cannot open: No such file"));
  EXPECT_THAT(ReadFile(testing::TempDir(), 10), FailsWith("not a regular file"));
  ASSERT_OK(WriteFileAtomically(TestPath("long"), "12345"));
  EXPECT_THAT(ReadFile(TestPath("long"), 4), FailsWith("the limit is 4"));
}

}  // namespace
}  // namespace creg
