#include "check/clocked.h"

#include <algorithm>

namespace tscgrid::check {
namespace {

std::vector<std::string> Matched(const std::vector<std::string>& wanted,
                                 const std::vector<std::string>& found, size_t extra) {
  if (found.size() != wanted.size() + extra)
    throw Rejection("the result does not have the specification's ports and two rails");
  std::vector<std::string> names;
  for (const int place : MatchPorts(wanted, found)) names.push_back(found[place]);
  return names;
}

}  // namespace

Sum Sum::Take(Text& text, const std::string& keyword, int bits) {
  const std::vector<std::string> words = text.Take(keyword);
  text.Require(!words.empty(), "expected a constant, and then bits");
  Sum sum{{}, text.Number(words[0], 0, 1) == 1};
  for (size_t i = 1; i < words.size(); ++i) sum.terms.push_back(text.Number(words[i], 0, bits - 1));
  return sum;
}

uint64_t Sum::Of(const Lanes& bits) const {
  uint64_t value = constant ? kAll : 0;
  for (const int term : terms) value ^= bits[term];
  return value;
}

std::string ConfirmClocked(const Blif& specification, Network result, const Rules& rules,
                           Text& certificate, Proofs& proofs) {
  const Network& given = specification.main;
  const auto [clock, level] = ClockOf(given);
  const auto [own_clock, own_level] = result.flip_flops.empty() ? ClockOf(given) : ClockOf(result);
  std::vector<std::string> inputs = given.inputs, own_inputs = result.inputs;
  std::erase(inputs, clock);
  std::erase(own_inputs, own_clock);
  if (level != own_level || std::ranges::count(own_inputs, clock) > 0 ||
      std::ranges::count(inputs, own_clock) > 0)
    throw Rejection("the result does not take the specification's clock edge");
  result.outputs = Matched(given.outputs, result.outputs, 2);

  Machines machines{
      Machine(given, inputs, certificate.Take("flip-flops")),
      Machine(result, Matched(inputs, own_inputs, 0), certificate.Take("flip-flops"))};
  for (size_t i = 0; i < specification.resets.size(); i += 2) {
    const auto port = std::ranges::find(inputs, specification.resets[i]);
    if (port == inputs.end())
      throw Rejection("the reset '" + specification.resets[i] + "' is no input");
    machines.resets.emplace(port - inputs.begin(), specification.resets[i + 1] == "1");
  }
  machines.resets.insert(machines.wanted.resets.begin(), machines.wanted.resets.end());
  machines.from_initial_values = machines.resets.empty() || machines.wanted.has_initial_values;
  while (std::ssize(machines.power_up) < machines.wanted.bits)
    machines.power_up.push_back(Sum::Take(certificate, "power-up", machines.made.bits));

  const bool explores = certificate.Starts("exploration");
  certificate.Take(explores ? "exploration" : "induction");
  explores ? ConfirmByExploration(machines) : ConfirmByInduction(machines, certificate, proofs);
  const auto [faults, untested] = ConfirmSequences(machines, certificate);
  certificate.Require(untested == 0 || rules.accepts_untested,
                      "some faults have no test; to accept that, say --accept fault-secure");

  std::string start = machines.from_initial_values ? "its initial values" : "";
  for (const auto& [input, held] : machines.resets)
    start += (start.empty()                             ? "'"
              : input == machines.resets.begin()->first ? " or '"
                                                        : " and '") +
             inputs[input] + (held ? "' at 1" : "' at 0");
  return (untested == 0 ? "TSC: "
                        : "FAULT-SECURE, NOT TSC: " + std::to_string(untested) + " untested, ") +
         std::to_string(machines.made.faults.size() - machines.made.bits) + " gates, " +
         std::to_string(machines.made.bits) + " flip-flops, " + std::to_string(faults) +
         " faults, confirmed " + (explores ? "in every state" : "by induction") + " from " + start +
         ", with the rails '" + result.outputs.end()[-2] + "' and '" + result.outputs.back() + "'";
}

}  // namespace tscgrid::check
