// What is installed, packaged, and handed to cluster schedulers.
#include <unistd.h>

#include "absl/strings/str_split.h"
#include "common/base/files.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/grid.h"

namespace tscgrid {
namespace {

using testing::AllOf;
using testing::Not;

class Deploy : public testing::Test, protected ProcessGrid {
 protected:
  // In the sandbox. $build and $source are the two trees.
  std::string Do(const std::string& script) {
    const auto outcome =
        box.Run({"/bin/bash", "-euo", "pipefail", "-c", "cd \"$0\"; build=$1; source=$2\n" + script,
                 box.Path(""), ProgramPath(".."), SourcePath("")});
    if (outcome.code != 0) throw std::runtime_error(script + "\n" + outcome.out + outcome.err);
    return outcome.out;
  }

  void ExpectTheMainJobFrom(const std::string& prefix) {
    const std::string program = box.Path(prefix + "/bin/tscgrid");
    Process up = Host({.arguments = {program, "up", "--threads", "1"}, .folder = "/"});
    EXPECT_EQ(
        box.Run({program, "run", "start", box.Path(prefix + "/share/doc/tscgrid/examples/dice.pla"),
                 "--stop-at-gates", "30", "-o", box.Path("out.blif"), "--certificate",
                 box.Path("proof"), "--spec-blif", box.Path("spec.blif")})
            .code,
        0);
    EXPECT_THAT(Do(prefix + "/bin/tscgrid-check spec.blif out.blif proof"), HasSubstr("TSC: "));
    EXPECT_THAT(Do("exec 3<>/dev/tcp/127.0.0.1/" + Between(web, "1:", "/").at(0) +
                   "; printf 'GET /viewer.js HTTP/1.0\\r\\n\\r\\n' >&3; cat <&3"),
                HasSubstr("export function viewer"));
  }
};

TEST_F(Deploy, AnInstalledCopyWorksWithManualsAndCompletion) {
  Do("cmake --install \"$build\" --prefix \"$PWD/prefix\"");
  ExpectTheMainJobFrom("prefix");
  EXPECT_THAT(Do("zcat prefix/share/man/man1/tscgrid.1.gz"),
              AllOf(HasSubstr(".SS tscgrid run extend"), HasSubstr("\\-\\-max\\-depth N")));
  const auto complete = [&](const std::string& program, const std::string& words) {
    return Do("set +e; . prefix/share/bash-completion/completions/" + program + "; COMP_WORDS=(" +
              program + " " + words + "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); $(complete -p " +
              program + " | grep -o '_[a-z_]*'); echo \"${COMPREPLY[*]}\"");
  };
  EXPECT_EQ(complete("tscgrid", "run ex"), "extend export\n");
  EXPECT_EQ(complete("tscgrid", "run start x.v --pri"), "--private\n");
  EXPECT_EQ(complete("tscgrid-worker", "pa"), "pause\n");
}

TEST_F(Deploy, ThePackagesHaveTheirDependenciesAndWork) {
  Do("cpack --config \"$build/CPackConfig.cmake\" -B packages; for p in packages/*.deb; do "
     "dpkg-deb -x \"$p\" root; done");
  EXPECT_THAT(Do("dpkg-deb -f packages/tscgrid-worker_*.deb Depends"),
              AllOf(HasSubstr("libgrpc++"), Not(HasSubstr("pq")), Not(HasSubstr("postgres"))));
  EXPECT_THAT(
      Do("dpkg-deb -f packages/tscgrid_*.deb Depends"),
      AllOf(HasSubstr("postgresql"), HasSubstr("libpqxx"), HasSubstr("tscgrid-worker (= ")));
  EXPECT_THAT(Do("dpkg-deb -c packages/tscgrid-worker_*.deb"),
              AllOf(HasSubstr(" ./lib/systemd/system/tscgrid-worker.service"),
                    HasSubstr(" ./etc/tscgrid/worker.conf")));
  ExpectTheMainJobFrom("root/usr");
  EXPECT_THAT(Do("cd root/lib/systemd/system; cat $(sed -n 's/^Slice=//p' tscgrid-worker.service)"),
              HasSubstr("CPUWeight=idle"));
  EXPECT_THAT(Do(". root/etc/default/tscgrid; eval \"$(sed -n 's|^ExecStart=|root|p' "
                 "root/lib/systemd/system/tscgrid.service) --lease never\" 2>&1 || true"),
              HasSubstr("--lease: 'never'"));

  // The unit's own command line, with every setting of the config file switched on.
  Do("sed -i 's/^#\\([a-z]\\)/\\1/' root/etc/tscgrid/worker.conf; mkdir -p "
     "root/var/lib/tscgrid-worker");
  EXPECT_THAT(Do("$(sed -n \"s| /| root/|g; s|^ExecStart=|root|p\" "
                 "root/lib/systemd/system/tscgrid-worker.service) status || test $? = 3"),
              HasSubstr("Not running"));
}

TEST_F(Deploy, TheArchivesWorkerRunsWithNothingAroundIt) {
  if (!Exists(ProgramPath("tscgrid-worker-static")))
    GTEST_SKIP() << "sanitizers need shared libraries";
  Process up = Host({.arguments = {"tscgrid", "up", "--threads", "0"}});
  Do("$source/deploy/packaging/archive-worker $build $(uname -m) .; mkdir root; tar xzf "
     "tscgrid-worker-linux-*.tar.gz -C root");
  // Only root can take the rest of the machine away.
  std::vector<std::string> command = {box.Path("root/tscgrid-worker/tscgrid-worker"), "--state-dir",
                                      box.Path("w")};
  if (geteuid() == 0)
    command = {"/usr/sbin/chroot", box.Path("root"), "/tscgrid-worker/tscgrid-worker",
               "--state-dir", "/w"};
  std::vector<std::string> status = command;
  status.emplace_back("status");
  command.insert(command.end(),
                 {"--threads", "1", "--priority", "normal", "--on-battery", "--join", NewJoin()});
  Process worker = box.Start("w", {.arguments = command});
  Tscgrid({"run", "start", SourcePath("examples/dice.pla")});
  AwaitText("w.err", "set a record");
  EXPECT_THAT(box.Run(status).out, HasSubstr("Searching on 1 thread"));
  EXPECT_EQ(worker.Stop(), 0);
}

// No container engine is needed for this much: the programs must accept every flag in those files.
TEST_F(Deploy, ContainerFilesUseRealFlags) {
  int commands = 0;
  for (const auto& [file, start] :
       {std::pair("Dockerfile", "\nCMD ["), std::pair("compose.yaml", "command: ["),
        std::pair("kubernetes.yaml", "args: [")}) {
    for (const std::string& list :
         Between(Must(ReadFile(SourcePath("deploy/cluster") / file, 1 << 20)), start, "]")) {
      std::vector<std::string> command =
          absl::StrSplit(list, absl::ByAnyChar(", \""), absl::SkipEmpty());
      const bool is_worker = command.at(0).starts_with("--");
      command.insert(command.begin(), is_worker ? "tscgrid-worker" : "tscgrid");
      // Each then gets past its command line, and stops before it starts anything.
      if (!is_worker) command.emplace_back("--lease=never");
      EXPECT_THAT(box.Run(command, {"TSCGRID_DB=none"}).err,
                  HasSubstr(is_worker ? "there is no join string" : "--lease: 'never'"))
          << list;
      ++commands;
    }
  }
  EXPECT_EQ(commands, 5);
}

TEST_F(Deploy, TheSlurmScriptKeepsItsIdentityWhenRequeued) {
  Process up = Host({.arguments = {"tscgrid", "up", "--threads", "0"}});
  const ProcessOptions job{
      .arguments = {"/bin/bash", SourcePath("deploy/cluster/worker.sbatch"),
                    box.Write("join", NewJoin()), "--on-battery"},
      .environment = {"SLURM_JOB_ID=7", "SLURM_CPUS_PER_TASK=2",
                      "TSCGRID_WORKER=" + ProgramPath("tscgrid-worker").string()}};
  for (const char* name : {"first", "second"}) {
    Process worker = box.Start(name, job);
    AwaitText(name + std::string(".err"), "as worker 1 with 2 threads");
    EXPECT_EQ(worker.Stop(), 0);
  }
}

}  // namespace
}  // namespace tscgrid
