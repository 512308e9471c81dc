#include "check/certificate.h"

#include <algorithm>

#include "check/proofs.h"
#include "check/security.h"
#include "check/self_testing.h"

namespace tscgrid::check {

std::string ConfirmCertificate(Text& specification, Text& result, Text& certificate,
                               const Rules& rules, const std::string& folder) {
  const Blif given = ReadFlatBlif(specification);
  const Blif made = ReadFlatBlif(result);
  result.Require(!made.dont_care, "a netlist of gates cannot have an .exdc section");

  certificate.Require(certificate.Take() == std::vector<std::string>{"tscgrid", "certificate", "1"},
                      "this is not a tscgrid certificate of version 1");
  std::string flags;
  for (const std::string& rule : certificate.Take("rules")) flags += " --" + rule;
  if (flags != std::string(rules.care_words ? " --care-words" : "") +
                   (rules.free_elsewhere ? " --free-elsewhere" : "")) {
    certificate.Fail(flags.empty() ? "it was made with no rule flags, so give none"
                                   : "it holds only under" + flags + "; to accept that, say so");
  }

  Proofs proofs(certificate, folder);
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
