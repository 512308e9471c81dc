// For tests that drive a hardware engineer's tools from a shell.
#pragma once

#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/grid.h"

namespace tscgrid {

class Flow : public testing::Test, protected ProcessGrid {
 protected:
  // In the sandbox, with our programs on the PATH.
  Sandbox::Outcome Shell(const std::string& script) {
    return box.Run({"/bin/bash", "-euo", "pipefail", "-c", "cd \"$0\"; PATH=$1:$PATH\n" + script,
                    box.Path(""), ProgramPath("")});
  }

  std::string Do(const std::string& script) {
    const auto outcome = Shell(script);
    if (outcome.code != 0) throw std::runtime_error(script + "\n" + outcome.out + outcome.err);
    return outcome.out;
  }

  Json Synth(const std::string& arguments) {
    return Json::parse(
        Do("tscgrid synth --json --threads 1 --seed 1 --evaluations 300000 " + arguments));
  }

  Json Verify(const std::string& arguments) {
    return Json::parse(Shell("tscgrid verify --json " + arguments).out);
  }

  void SetUp() override {
    std::filesystem::create_directory_symlink(SourcePath("examples"), box.Path("examples"));
  }
};

}  // namespace tscgrid
