#include "check/certificate.h"

#include <algorithm>

#include "check/clocked.h"
#include "check/proofs.h"
#include "check/security.h"
#include "check/self_testing.h"

namespace tscgrid::check {
namespace {

// CELL VALUE CUBE... Formulas are built from this form of its function, once it is seen to be that.
void TakeCover(Text& certificate, const Cells& library, std::initializer_list<Network*> networks) {
  const std::vector<std::string> line = certificate.Take("cell");
  const auto found = line.size() < 2 ? library.end() : library.find(line[0]);
  certificate.Require(found != library.end() && found->second.is_logic &&
                          found->second.state.empty() && found->second.functions.size() == 1,
                      "expected a gate of the --library, and its cover");
  const Cell& cell = found->second;
  const Table cover{{line.begin() + 2, line.end()}, certificate.Number(line[1], 0, 1) == 1};
  for (const std::string& cube : cover.cubes)
    certificate.Require(
        cube.size() == cell.inputs.size() && cube.find_first_not_of("01-") == std::string::npos,
        "a cube must have a 0, 1 or - for each pin");
  const Table function = cell.TableOf(cell.functions.begin()->first);
  std::vector<uint64_t> pins(cell.inputs.size());
  for (unsigned word = 0; word < 1U << pins.size(); ++word) {
    for (size_t pin = 0; pin < pins.size(); ++pin) pins[pin] = word >> pin & 1;
    certificate.Require(((cover.Evaluate(pins) ^ function.Evaluate(pins)) & 1) == 0,
                        "that is not the function which the --library gives the cell");
  }
  for (Network* const network : networks) {
    for (auto& [name, node] : network->nodes) {
      if (node.cell == line[0]) node.table = cover;
    }
  }
}

}  // namespace

std::string ConfirmCertificate(Text& specification, Text& result, Text& certificate,
                               const Cells& library, const Rules& rules,
                               const std::string& folder) {
  Blif given = ReadFlatBlif(specification, library);
  Blif made = ReadFlatBlif(result, library);
  result.Require(!made.dont_care, "a netlist of gates cannot have an .exdc section");

  certificate.Require(certificate.Take() == std::vector<std::string>{"tscgrid", "certificate", "1"},
                      "this is not a tscgrid certificate of version 1");
  std::vector<std::string> needed = certificate.Take("rules");
  if (std::erase(needed, "fault-secure") > 0 && !rules.accepts_untested)
    certificate.Fail("it proves only fault security; to accept that, say --accept fault-secure");
  std::string flags;
  for (const std::string& rule : needed) flags += " --" + rule;
  if (flags != std::string(rules.care_words ? " --care-words" : "") +
                   (rules.free_elsewhere ? " --free-elsewhere" : "")) {
    certificate.Fail(flags.empty() ? "it was made with no rule flags, so give none"
                                   : "it holds only under" + flags + "; to accept that, say so");
  }

  while (certificate.Starts("cell")) TakeCover(certificate, library, {&given.main, &made.main});

  Proofs proofs(certificate, folder);
  if (!given.main.flip_flops.empty())
    return ConfirmClocked(given, made.main, rules, certificate, proofs);
  result.Require(made.main.flip_flops.empty(), "it has flip-flops, and the specification has none");
  const Circuits circuits = ConfirmFunction(given, made.main, rules, certificate, proofs);
  const Alarm alarm = ConfirmNoFalseAlarm(circuits, certificate, proofs);
  ConfirmFaultSecurity(circuits, alarm, certificate, proofs);
  const int faults = ConfirmSelfTesting(circuits, certificate);
  certificate.Require(certificate.AtEnd(), "the certificate goes on after its last test");

  return "TSC: " + std::to_string(std::ranges::count(circuits.nets, true, &Net::is_gate)) +
         " gates, " + std::to_string(faults) + " faults, confirmed in " +
         std::to_string(proofs.steps()) + (proofs.steps() == 1 ? " step" : " steps") +
         ", with the rails '" + circuits.nets[circuits.rails[0]].name + "' and '" +
         circuits.nets[circuits.rails[1]].name + "'" +
         (given.occurring ? ", on the specification's input words alone" : "") +
         (flags.empty() ? "" : ", under" + flags);
}

}  // namespace tscgrid::check
