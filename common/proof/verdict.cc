#include "common/proof/verdict.h"

#include "absl/strings/str_cat.h"

namespace tscgrid {

std::vector<std::string> OpenQuestions::Describe(const Netlist& netlist) const {
  std::vector<std::string> questions = others;
  if (next_state) questions.emplace_back("whether the flip-flops take their right values");
  if (tests) questions.emplace_back("whether every fault has a test");
  if (applied) questions.emplace_back("whether any input word is applied");
  for (const int j : outputs)
    questions.push_back(
        absl::StrCat("whether output '", netlist.NameOf(netlist.outputs[j]), "' is right"));
  if (false_alarm) questions.emplace_back("whether there is a false alarm");
  for (const Net gate : gates)
    questions.push_back(absl::StrCat("whether gate '", netlist.NameOf(gate), "' is fault-secure"));
  for (const Fault& fault : faults)
    questions.push_back(absl::StrCat("whether any ", netlist.is_clocked() ? "sequence" : "word",
                                     " signals ", tscgrid::Describe(fault, netlist)));
  return questions;
}

std::vector<Fault> Verdict::FaultsWithoutTests() const {
  std::vector<Fault> faults = untested;
  faults.insert(faults.end(), unknown.faults.begin(), unknown.faults.end());
  return faults;
}

std::vector<std::string> Verdict::DescribeUntested(const Netlist& netlist) const {
  std::vector<std::string> lines;
  for (const Fault& fault : FaultsWithoutTests()) lines.push_back(Describe(fault, netlist));
  return lines;
}

absl::Status Unsettled(const std::string& question) {
  return absl::ResourceExhaustedError("the solver could not settle " + question);
}

}  // namespace tscgrid
