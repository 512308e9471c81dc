#include <fstream>

#include "common/base/backoff.h"
#include "common/base/duration.h"
#include "common/base/files.h"
#include "common/base/machine.h"
#include "common/base/secrets.h"
#include "common/base/text.h"
#include "common/base/tool.h"
#include "tests/support/expect.h"
#include "tests/support/sandbox.h"

namespace tscgrid {
namespace {

namespace fs = std::filesystem;

TEST(Duration, ReadsUnitsUpToDays) {
  EXPECT_EQ(Must(ParseDuration("90s")), absl::Seconds(90));
  EXPECT_EQ(Must(ParseDuration("1.5m")), absl::Seconds(90));
  EXPECT_EQ(Must(ParseDuration("2d")), absl::Hours(48));
  EXPECT_EQ(Must(ParseDuration("1d12h")), absl::Hours(36));
  for (const char* bad : {"", "60", "0s", "-5s", "d", "1d-1h", "inf", "ten", "99999d"}) {
    EXPECT_FALSE(ParseDuration(bad).ok()) << bad;
  }
}

TEST(Text, EscapesWhatATerminalWouldActOn) {
  EXPECT_TRUE(IsPrintable("größe ✓"));
  for (const char* bad : {"a\nb", "\x1b[2J", "caf\xe9", "\xc0\xaf", "\xed\xa0\x80", "\xc2\x9b"}) {
    EXPECT_FALSE(IsPrintable(bad));
  }
  EXPECT_EQ(Printable("a\x1b\xe9z"), "a\\x1b\\xe9z");
  EXPECT_EQ(Printable("abcdef", 3), "abc...");
}

TEST(Secrets, DigestIsSha256) {
  EXPECT_EQ(Digest("abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  EXPECT_NE(NewSecret(), NewSecret());
}

TEST(Secrets, TokensAndPasswordsAreHidden) {
  EXPECT_EQ(WithoutSecrets("a tscgrid://abc@h:1 b tscgrid://de"),
            "a tscgrid://***@h:1 b tscgrid://***");
  EXPECT_EQ(WithoutSecrets("host=h password=pw user=me"), "host=h password=*** user=me");
  EXPECT_EQ(WithoutSecrets("--db=postgresql://me:pw@h:1/d"), "--db=postgresql://me:***@h:1/d");
  for (const char* text : {"http://h:1/", "postgresql://me@h:1/d", "tscgrid://TOKEN@HOST"}) {
    EXPECT_EQ(WithoutSecrets(text), text);
  }
}

TEST(Backoff, GrowsToItsLimitAndSpreadsCallersOut) {
  Backoff one(absl::Seconds(1), absl::Seconds(8), 1);
  Backoff other(absl::Seconds(1), absl::Seconds(8), 2);
  for (const int most : {1, 2, 4, 8, 8}) {
    const absl::Duration wait = one.Next();
    EXPECT_TRUE(wait >= absl::Seconds(most) / 2 && wait <= absl::Seconds(most));
    EXPECT_NE(wait, other.Next());
  }
  one.Reset();
  EXPECT_LE(one.Next(), absl::Seconds(1));
}

TEST(Machine, KeepsWithinItsControlGroups) {
  const Sandbox box;
  for (const char* folder : {"proc/self", "sys/fs/cgroup/a/b", "sys/fs/cgroup/cpu,cpuacct/c"}) {
    fs::create_directories(box.Path(folder));
  }
  box.Write("proc/self/cgroup", "0::/a/b\n");
  box.Write("sys/fs/cgroup/a/b/cpu.max", "max 100000\n");
  EXPECT_EQ(AvailableProcessors(box.Path("")), AvailableProcessors(box.Path("none")));
  box.Write("sys/fs/cgroup/a/cpu.max", "50000 100000\n");
  box.Write("sys/fs/cgroup/a/memory.max", "4096\n");
  EXPECT_EQ(AvailableProcessors(box.Path("")), 1);
  EXPECT_EQ(AvailableMemory(box.Path("")), 4096);

  box.Write("proc/self/cgroup", "3:cpu,cpuacct:/c\n");
  box.Write("sys/fs/cgroup/cpu,cpuacct/c/cpu.cfs_quota_us", "100000\n");
  box.Write("sys/fs/cgroup/cpu,cpuacct/c/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(AvailableProcessors(box.Path("")), 1);
}

TEST(Tool, IsStoppedAtItsMemoryAndKeepsTheEndOfItsLog) {
  Tool shell = Must(Tool::Find("/bin/bash", "bash"));
  EXPECT_THAT(ErrorOf(shell.Run({"-c", "printf -v x %50000000s; while :; do :; done"},
                                absl::Minutes(5), 20)),
              HasSubstr("stopped at its limit of 20 MB"));
  EXPECT_THAT(ErrorOf(shell.Run({"-c", "printf 'first%3000000s' last; false"}, absl::Minutes(5))),
              testing::AllOf(testing::StartsWith("first"), testing::EndsWith(" last")));
}

TEST(Files, AReaderOfTheOldFileNeverSeesTheNewOne) {
  const Sandbox box;
  std::ifstream reader(box.Write("file", "old"));
  box.Write("file", "new");
  std::string seen;
  reader >> seen;
  EXPECT_EQ(seen, "old");
  EXPECT_EQ(box.Read("file"), "new");
  EXPECT_EQ(std::distance(fs::directory_iterator(box.Path("")), {}), 1);
}

TEST(Files, ReplacingKeepsLinksAndPermissions) {
  const Sandbox box;
  fs::permissions(box.Write("file", "old"), fs::perms::owner_read | fs::perms::owner_write);
  fs::create_symlink("file", box.Path("link"));
  box.Write("link", "new");
  EXPECT_TRUE(fs::is_symlink(box.Path("link")));
  EXPECT_EQ(box.Read("file"), "new");
  EXPECT_EQ(fs::status(box.Path("file")).permissions(),
            fs::perms::owner_read | fs::perms::owner_write);
}

TEST(Files, ErrorsNameTheFileAndTheCause) {
  const Sandbox box;
  EXPECT_THAT(ErrorOf(ReadFile(box.Path("none"), 10)),
              HasSubstr("none: cannot read: No such file"));
  EXPECT_THAT(ErrorOf(ReadFile("/dev/zero", 10)), HasSubstr("over the limit of 10 bytes"));
  EXPECT_THAT(ErrorOf(CheckReplaceable(box.Path("no/file"))), HasSubstr("no/file: cannot write"));
  EXPECT_THAT(ErrorOf(CheckReplaceable(box.Path(""))), HasSubstr("not a regular file"));
}

}  // namespace
}  // namespace tscgrid
