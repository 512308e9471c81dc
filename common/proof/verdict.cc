#include "common/proof/verdict.h"

#include "absl/strings/str_cat.h"

namespace tscgrid {

std::vector<std::string> OpenQuestions::Describe(const Netlist& netlist) const {
  std::vector<std::string> questions;
  if (applied) questions.emplace_back("whether any input word is applied");
  for (const int j : outputs)
    questions.push_back(
        absl::StrCat("whether output '", netlist.NameOf(netlist.outputs[j]), "' is right"));
  if (false_alarm) questions.emplace_back("whether there is a false alarm");
  for (const Net gate : gates)
    questions.push_back(absl::StrCat("whether gate '", netlist.NameOf(gate), "' is fault-secure"));
  for (const Fault& fault : faults)
    questions.push_back("whether any word signals " + tscgrid::Describe(fault, netlist));
  return questions;
}

absl::Status Unsettled(const std::string& question) {
  return absl::ResourceExhaustedError("the solver could not settle " + question);
}

}  // namespace tscgrid
