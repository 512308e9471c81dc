// Everything that reads untrusted bytes, in the form that a fuzzer wants.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace tscgrid {

struct FuzzTarget {
  std::string name;
  std::vector<std::string> samples;  // Good input, to mutate.
  // Says whether the input was accepted. Throws or crashes if it finds a bug.
  std::function<bool(const std::string& input)> run;
};

std::vector<FuzzTarget> WireTargets();
std::vector<FuzzTarget> ReaderTargets();
std::vector<FuzzTarget> CertificateTargets();

inline std::vector<FuzzTarget> FuzzTargets() {
  std::vector<FuzzTarget> targets = WireTargets();
  for (const FuzzTarget& target : ReaderTargets()) targets.push_back(target);
  for (const FuzzTarget& target : CertificateTargets()) targets.push_back(target);
  return targets;
}

}  // namespace tscgrid
