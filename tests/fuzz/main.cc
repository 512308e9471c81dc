// libFuzzer's entry. FUZZ_TARGET names the target, and its samples are written to FUZZ_CORPUS.
// Without FUZZ_TARGET, the program lists the targets.
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <iostream>

#include "proto/connection.h"
#include "tests/fuzz/targets.h"

namespace {

tscgrid::FuzzTarget chosen;

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  tscgrid::SetUpGrpc(false);
  const char* const name = std::getenv("FUZZ_TARGET");
  const char* const corpus = std::getenv("FUZZ_CORPUS");
  for (const tscgrid::FuzzTarget& target : tscgrid::FuzzTargets()) {
    if (name == nullptr) std::cout << target.name << "\n";
    if (name != nullptr && target.name == name) chosen = target;
  }
  if (!chosen.run) std::exit(name == nullptr ? 0 : 2);
  for (size_t i = 0; corpus != nullptr && i < chosen.samples.size(); ++i) {
    std::ofstream(corpus + ("/sample" + std::to_string(i))) << chosen.samples[i];
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  chosen.run({reinterpret_cast<const char*>(data), size});
  return 0;
}
