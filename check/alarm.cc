#include "check/alarm.h"

#include <utility>

#include "check/proofs.h"
#include "check/region.h"

namespace tscgrid::check {
namespace {

Equation TakeEquation(const Circuits& circuits, Text& text) {
  const std::vector<std::string> line = text.Take("sum");
  text.Require(!line.empty(), "a sum starts with its parity");
  return {NetsNamed({line.begin() + 1, line.end()}, circuits, text),
          text.Number(line[0], 0, 1) == 1};
}

int TakeCheck(const std::string& keyword, const Alarm& alarm, Text& text) {
  const std::vector<std::string> line = text.Take(keyword);
  text.Require(line.size() == 1, "expected the number of a check");
  return text.Number(line[0], 0, static_cast<int>(alarm.remainders.size()) - 1);
}

// A check gives way to several, such that it fails exactly when one of them does. The nodes between
// lead to no output, so no fault that matters to fault security is among them.
void Split(const Circuits& circuits, Text& text, Proofs& proofs, Alarm& alarm) {
  const int check = TakeCheck("split", alarm, text);
  const std::set<int> nodes = NetsNamed(text.Take("nodes"), circuits, text);
  for (const int node : nodes)
    text.Require(!circuits.nets[node].drives_output, "a node of a split leads to an output");
  Region region(circuits, nodes, text);
  const Literal before =
      region.Violation(alarm.remainders[check].nets, alarm.remainders[check].parity);
  alarm.remainders[check] = TakeEquation(circuits, text);
  Literal after = region.Violation(alarm.remainders[check].nets, alarm.remainders[check].parity);
  while (text.Starts("sum")) {
    const Equation& part = alarm.remainders.emplace_back(TakeEquation(circuits, text));
    after = region.formula.Or(after, region.Violation(part.nets, part.parity));
  }
  const Literal differ = region.formula.Xor(before, after);
  proofs.Confirm(region.formula, {{differ}});
}

void TakeOutWindow(const Circuits& circuits, Text& text, Proofs& proofs, Alarm& alarm) {
  const int check = TakeCheck("window", alarm, text);
  const std::set<int> nodes = NetsNamed(text.Take("nodes"), circuits, text);
  const Equation equation = TakeEquation(circuits, text);
  Region region(circuits, nodes, text);
  const Literal violation = region.Violation(equation.nets, equation.parity);
  proofs.Confirm(region.formula, {{violation}});
  for (const int node : nodes)
    alarm.windows_of[node].push_back(static_cast<int>(alarm.windows.size()));
  alarm.windows.push_back({check, equation});
  alarm.remainders[check].Add(equation);
}

}  // namespace

void Equation::Add(const Equation& other) {
  parity ^= other.parity;
  for (const int net : other.nets) {
    if (!nets.insert(net).second) nets.erase(net);
  }
}

Alarm ConfirmNoFalseAlarm(const Circuits& circuits, Text& certificate, Proofs& proofs) {
  Alarm alarm{.remainders = {{{circuits.rails[0], circuits.rails[1]}, true}}};
  alarm.windows_of.resize(circuits.size());
  while (certificate.Starts("split")) Split(circuits, certificate, proofs, alarm);
  while (certificate.Starts("window")) TakeOutWindow(circuits, certificate, proofs, alarm);
  Region whole(circuits);
  std::vector<Claim> claims;
  for (const Equation& remainder : alarm.remainders) {
    certificate.Take("remainder");
    claims.push_back({whole.Violation(remainder.nets, remainder.parity), circuits.applied});
    if (proofs.IsNext()) proofs.Confirm(whole.formula, std::exchange(claims, {}));
  }
  certificate.Require(claims.empty(), "the remainders lack a proof");
  return alarm;
}

}  // namespace tscgrid::check
