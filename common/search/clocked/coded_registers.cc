#include "common/search/clocked/coded_registers.h"

#include <algorithm>
#include <array>
#include <utility>

#include "common/base/status.h"
#include "common/search/options/tuning.h"

namespace tscgrid {
namespace {

std::vector<Net> GatesOf(const Netlist& netlist) {
  const std::vector<bool> is_gate = GateNets(netlist);
  std::vector<Net> gates;
  for (Net net = 0; net < netlist.net_count(); ++net) {
    if (is_gate[net]) gates.push_back(net);
  }
  return gates;
}

class CodedRegisters final : public Registers {
 public:
  CodedRegisters(StateLayout layout, const Prover& prover)
      : layout_(std::move(layout)), prover_(prover) {}

  Netlist Attach(Netlist logic) const override { return layout_.Attach(std::move(logic)); }

  absl::StatusOr<Verdict> Prove(const Netlist& logic, const ProofControl& control) const override {
    const Netlist netlist = Attach(logic);
    ProofControl provisional = control;
    provisional.is_provisional = true;
    ASSIGN_OR_RETURN(const Verdict found, prover_.Prove(netlist, provisional));
    Verdict verdict;
    if (found.Satisfies(prover_.rules())) return verdict;
    // A flip-flop goes by the first input, which is no gate either.
    std::vector<Net> places(netlist.net_count());
    const std::vector<Net> gates = GatesOf(netlist), own_gates = GatesOf(logic);
    for (size_t k = 0; k < gates.size(); ++k) places[gates[k]] = own_gates[k];
    if (const std::optional<SilentError>& suspect = found.suspect) {
      InputWord word;
      for (const Net port : layout_.ports()) word += suspect->word[port];
      verdict.silent_errors = 1;
      verdict.silent_error = {{places[suspect->fault.gate]},
                              word + suspect->word.substr(netlist.port_count())};
    } else if (found.fault_secure() || found.refuted()) {
      for (const Fault& fault : found.untested) {
        if (!netlist.IsState(fault.gate))
          verdict.untested.push_back({places[fault.gate], fault.pin, fault.stuck_at});
      }
      // There is nothing that a search could mend.
      if (verdict.untested.empty() || found.IsUnsafe()) verdict.false_alarms = 1;
    } else {
      verdict.unknown = found.unknown;
      if (found.unknown.next_state) verdict.unknown.outputs = {0};
      for (Net& gate : verdict.unknown.gates) gate = places[gate];
    }
    return verdict;
  }

 private:
  const StateLayout layout_;
  const Prover& prover_;
};

void TimeFlipFlop(const Cell& cell, const CellMapper& cells, Registers& registers) {
  const double pin = cells.delays().typical_capacitance();
  PortConditions& launch = registers.launch;
  for (const TimingArc& arc : cell.arcs) {
    const auto resistance = static_cast<float>(
        (arc.delay.At(0, 6 * pin) - arc.delay.At(0, 2 * pin)) / std::max(4 * pin, 1e-6));
    launch.resistance = std::max(launch.resistance, resistance);
    launch.arrival[Clock::kDelay] =
        std::max(launch.arrival[Clock::kDelay], static_cast<float>(arc.delay.At(0, 0)));
    launch.slew = std::max(launch.slew, static_cast<float>(arc.slew.At(0, 4 * pin)));
  }
  const Cell::Storage& storage = cell.storage.value();
  registers.data_capacitance =
      static_cast<float>(cell.inputs[storage.data.value()].capacitance[kRise]);
  for (const std::optional<DelayTable>& table : storage.setup)
    registers.setup_time =
        std::max(registers.setup_time, table ? static_cast<float>(table->At(launch.slew, 0)) : 0);
}

}  // namespace

std::vector<InputWord> SampleWords(const StateLayout& layout, const StateMeaning& meaning,
                                   const clocked::ClockedProver& prover) {
  const clocked::StateSpace& space = prover.state_space();
  const Specification& specification = layout.specification();
  Random random(0);
  std::vector<InputWord> words;
  while (words.size() < tuning::kStateSamples) {
    clocked::State state = space.tree[random.Below(space.tree.size())].state;
    if (words.size() % 2 == 1 && !layout.code().is_recoded()) {
      const clocked::State drawn = space.invariant.Draw(prover.logic().bits, random);
      const clocked::Lanes free = clocked::LanesOf(drawn);
      clocked::State related = drawn;
      for (size_t bit = 0; meaning.space != nullptr && bit < drawn.size(); ++bit)
        related[bit] = space.relation[bit].Of(free) != 0 ? '1' : '0';
      if (space.invariant.Holds(related)) state = related;
    }
    const double ones = std::array{0.5, 0.5, 0.5, 0.5, 0.2, 0.8, 0.05, 0.95}[random.Below(8)];
    InputWord& word = words.emplace_back();
    for (const Net port : layout.ports()) {
      const auto reset =
          std::ranges::find(specification.synchronous_resets, port, &InputLevel::input);
      word += random.Chance(reset == specification.synchronous_resets.end() ? ones
                            : reset->level                                  ? 0.1
                                                                            : 0.9)
                  ? '1'
                  : '0';
    }
    word += Encoded(layout, meaning, state);
  }
  return words;
}

std::shared_ptr<const Registers> NewRegisters(StateLayout layout, const Prover& prover,
                                              const std::vector<InputWord>& words,
                                              const CellMapper* cells) {
  const std::vector<StateLayout::Bit> bits = layout.bits();
  const int inputs = layout.logic_inputs(), first = inputs - static_cast<int>(bits.size());
  const auto registers = std::make_shared<CodedRegisters>(std::move(layout), prover);
  for (int k = 0; k < std::ssize(bits); ++k) {
    registers->check.checks.push_back(kFirstInput + first + k);
    registers->check.parity ^= words[0][first + k] == '1';
    if (bits[k].source >= 0) continue;
    ParityGroup& own =
        registers->check_bits.emplace_back(ParityGroup{.parity = bits[k].is_inverted});
    for (const int member : bits[k].members) own.checks.push_back(kFirstInput + first + member);
    own.checks.push_back(kFirstInput + first + k);
  }
  registers->keeps_check_apart = bits.size() > tuning::kMostWatchedFlipFlops;
  registers->tolerates_untested =
      prover.rules().accepts_untested && !prover.clocked()->state_space().is_exact;
  WordRows& rows = registers->applied_words = WordRows(inputs, static_cast<int>(words.size() / 64));
  for (int word = 0; word < 64 * rows.chunks; ++word) {
    for (int i = 0; i < inputs; ++i) SetBit(rows.values[i], word, words[word][i] == '1');
  }
  if (cells != nullptr && !bits.empty()) TimeFlipFlop(*bits[0].cell, *cells, *registers);
  return registers;
}

}  // namespace tscgrid
