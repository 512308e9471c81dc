// The certificate gives a set of pairs of states. Each bit of both circuits is a sum of the
// specification's free bits, and the specification's bits keep an invariant. This confirms that:
//
// 1. every start is in the set;
// 2. a cycle with no fault stays in it, with the right outputs and no alarm;
// 3. there, the flip of a gate or of a flip-flop's output is an alarm, or changes neither an output
//    nor the next state.
//
// So until an alarm, the result is in the set. A gate that leads only to one flip-flop is left out
// of 3: at worst it flips that one, which is a flip of its output in the next cycle, and so is an
// upset.
#include <algorithm>
#include <numeric>

#include "check/clocked.h"
#include "check/security.h"

namespace tscgrid::check {
namespace {

using Names = std::vector<std::string>;

std::string Numbered(const std::string& stem, size_t number) {
  return stem + std::to_string(number);
}

// Nodes 0 and 1 are the constants, and the choices follow them. All the roots must be 1.
struct Invariant {
  struct Choice {
    int bit, low, high;
  };
  std::vector<Choice> choices;
  std::vector<int> roots;
};

// A network under construction. Its prefixes keep the names apart.
struct Frame {
  Frame(int input_count, const std::vector<Sum>& sums, const std::vector<bool>& is_variable) {
    Names variables;
    for (int i = 0; i < input_count; ++i)
      inputs.push_back(network.inputs.emplace_back(Numbered("i:", i)));
    for (const bool is_used : is_variable) {
      variables.push_back(Numbered("v:", variables.size()));
      if (is_used) network.inputs.push_back(variables.back());
    }
    for (const Sum& sum : sums) bits.push_back(AddSum(Numbered("a:", bits.size()), sum, variables));
  }

  std::string Add(const std::string& name, Names pins, Table table, bool is_gate = false) {
    network.nodes[name] = {std::move(pins), std::move(table), "", !is_gate};
    return name;
  }

  std::string AddSum(const std::string& name, const Sum& sum, const Names& nets) {
    if (sum.terms.empty()) return Add(name, {}, sum.constant ? Table{{""}} : Table());
    const std::string stem = name + ":";
    std::string value = nets[sum.terms[0]];
    for (size_t k = 1; k < sum.terms.size(); ++k)
      value = Add(Numbered(stem, k), {value, nets[sum.terms[k]]}, {{"01", "10"}});
    return Add(name, {value}, {{sum.constant ? "0" : "1"}});
  }

  std::string AddInvariant(const std::string& prefix, const Invariant& invariant,
                           const Names& state) {
    size_t count = 0;
    const auto add = [&](Names pins, Table table) {
      return Add(Numbered(prefix, count++), std::move(pins), std::move(table));
    };
    add({}, {});
    std::string all = add({}, {{""}});
    for (const auto& [bit, low, high] : invariant.choices)
      add({state[bit], Numbered(prefix, low), Numbered(prefix, high)}, {{"01-", "1-1"}});
    for (const int root : invariant.roots) all = add({all, Numbered(prefix, root)}, {{"11"}});
    return all;
  }

  // Its state starts at bit `first`. Those that `has_faults` marks are gates.
  void AddMachine(const Machine& machine, const std::string& prefix, int first,
                  const std::vector<bool>& has_faults = {}) {
    Names nets = inputs;
    nets.insert(nets.end(), bits.begin() + first, bits.begin() + first + machine.bits);
    while (nets.size() < machine.nets.size()) {
      const Machine::Node& node = machine.nets[nets.size()];
      Names pins;
      for (const int pin : node.pins) pins.push_back(nets[pin]);
      nets.push_back(Add(prefix + node.name, pins, node.table,
                         !has_faults.empty() && has_faults[nets.size()]));
    }
    for (int j = 0; j < std::ssize(machine.ends); ++j)
      (j < machine.outputs ? outputs : next).push_back(nets[machine.ends[j]]);
  }

  void AddOutput(const std::string& name, const std::string& net) {
    network.outputs.push_back(Add(name, {net}, {{"1"}}));
  }

  Network network;
  Names inputs, bits, outputs, next;
};

class Induction {
 public:
  Induction(const Machines& machines, Text& text, Proofs& proofs)
      : machines_(machines), own_bits_(machines.wanted.bits), text_(text), proofs_(proofs) {}

  void Run() {
    Read();
    if (machines_.from_initial_values) ConfirmInitialValues();
    const std::vector own(sums_.begin(), sums_.begin() + own_bits_);
    Frame closure(machines_.made.inputs, own, is_free_);
    const Frame start = closure;
    closure.AddMachine(machines_.wanted, "s", 0);
    ConfirmNextIsWithin(closure, &start);
    if (!machines_.resets.empty()) ConfirmPowerUp();
    ConfirmStep();
  }

 private:
  void Read() {
    for (int bit = 0; bit < own_bits_ + machines_.made.bits; ++bit) {
      const Sum& sum = sums_.emplace_back(Sum::Take(text_, "bit", own_bits_));
      if (bit < own_bits_) is_free_.push_back(sum.terms == std::vector{bit} && !sum.constant);
      text_.Require(
          std::ranges::all_of(sum.terms, [&](int term) { return term <= bit && is_free_[term]; }),
          "a sum must be of free bits");
    }
    const auto node = [&](const std::string& word) {
      return text_.Number(word, 0, static_cast<int>(invariant_.choices.size()) + 1);
    };
    while (text_.Starts("choice")) {
      const Names words = text_.Take("choice");
      text_.Require(words.size() == 3, "expected a bit and two nodes");
      invariant_.choices.push_back(
          {text_.Number(words[0], 0, own_bits_ - 1), node(words[1]), node(words[2])});
    }
    for (const std::string& word : text_.Take("invariant")) invariant_.roots.push_back(node(word));
  }

  void ConfirmInitialValues() const {
    Lanes state = machines_.wanted.initial, nodes = {0, kAll};
    state.insert(state.end(), machines_.made.initial.begin(), machines_.made.initial.end());
    for (const auto& [bit, low, high] : invariant_.choices)
      nodes.push_back(nodes[state[bit] != 0 ? high : low]);
    bool holds = std::ranges::all_of(invariant_.roots, [&](int root) { return nodes[root] != 0; });
    for (size_t bit = 0; bit < state.size(); ++bit)
      holds = holds && sums_[bit].Of(state) == state[bit];
    text_.Require(holds, "the initial values are not among these states");
  }

  bool IsFree(size_t bit) const { return bit < is_free_.size() && is_free_[bit]; }

  // What the sums ask of the next bits. A longer sum of the result is of its own bits, where it has
  // ones that are a single free bit: those are held to the specification's at the same time.
  void AddExpected(size_t first, Frame& frame) const {
    std::vector<int> copy_of(own_bits_);
    std::iota(copy_of.begin(), copy_of.end(), 0);
    for (int bit = static_cast<int>(frame.next.size()) - 1; bit >= own_bits_; --bit) {
      if (sums_[bit].terms.size() == 1) copy_of[sums_[bit].terms[0]] = bit;
    }
    for (size_t bit = first; bit < frame.next.size(); ++bit) {
      Sum sum = sums_[bit];
      for (int& term : sum.terms) {
        if (bit < is_free_.size() || sum.terms.size() == 1) break;
        term = copy_of[term];
        sum.constant ^= sums_[term].constant;
      }
      if (!IsFree(bit))
        frame.network.outputs.push_back(frame.AddSum(Numbered("e:", bit), sum, frame.next));
    }
  }

  // With `start`, all outputs are free where its bits break the invariant.
  Blif Within(const Frame& wanted, const Frame* start) const {
    if (start == nullptr) return {wanted.network};
    Frame free = *start;
    const std::string holds = free.AddInvariant("j:", invariant_, free.bits);
    for (const std::string& output : wanted.network.outputs) free.Add(output, {holds}, {{"0"}});
    return {wanted.network, free.network};
  }

  void ConfirmNextIsWithin(Frame found, const Frame* start) {
    Frame wanted = found;
    AddExpected(0, wanted);
    wanted.network.outputs.push_back(wanted.Add("e:j", {}, {{""}}));
    for (size_t bit = 0; bit < found.next.size(); ++bit) {
      if (!IsFree(bit)) found.AddOutput(Numbered("e:", bit), found.next[bit]);
    }
    found.AddOutput("e:j", found.AddInvariant("k:", invariant_, found.next));
    ConfirmFunction(Within(wanted, start), found.network, {}, text_, proofs_, 0);
  }

  void ConfirmPowerUp() {
    std::vector<Sum> sums = machines_.power_up;
    for (int bit = 0; bit < machines_.made.bits; ++bit) sums.push_back({{bit}});
    Frame frame(machines_.made.inputs, sums, std::vector(machines_.made.bits, true));
    for (const auto& [input, level] : machines_.resets)
      frame.inputs[input] = frame.AddSum(Numbered("c:", input), {{}, level}, {});
    frame.AddMachine(machines_.wanted, "s", 0);
    frame.AddMachine(machines_.made, "r", own_bits_);
    ConfirmNextIsWithin(frame, nullptr);
  }

  // The gates, less those that lead to one flip-flop and to nothing else.
  std::vector<bool> FlippedNets() const {
    constexpr int kNowhere = -1, kShared = -2;
    const Machine& made = machines_.made;
    std::vector<int> leads_to(made.nets.size(), kNowhere);
    for (int j = 0; j < std::ssize(made.ends); ++j)
      leads_to[made.ends[j]] = j < made.outputs ? kShared : j;
    std::vector<bool> flipped(made.nets.size());
    for (size_t net = made.nets.size(); net-- > 0;) {
      flipped[net] = made.nets[net].is_gate && leads_to[net] < 0;
      for (const int pin : made.nets[net].pins) {
        if (leads_to[net] != kNowhere)
          leads_to[pin] =
              leads_to[pin] == kNowhere || leads_to[pin] == leads_to[net] ? leads_to[net] : kShared;
      }
    }
    for (const int buffer : made.state_buffers) flipped[buffer] = true;
    return flipped;
  }

  void ConfirmStep() {
    const int outputs = machines_.wanted.outputs;
    const Frame start(machines_.made.inputs, sums_, is_free_);
    Frame wanted = start, found = start;
    wanted.AddMachine(machines_.wanted, "s", 0);
    wanted.AddMachine(machines_.made, "r", own_bits_);
    found.AddMachine(machines_.made, "r", own_bits_, FlippedNets());
    for (int j = 0; j < outputs; ++j) {
      for (Frame* const frame : {&wanted, &found})
        frame->AddOutput(Numbered("y:", j), frame->outputs[j]);
    }
    AddExpected(own_bits_, wanted);
    for (size_t bit = 0; bit < found.next.size(); ++bit)
      found.AddOutput(Numbered("e:", own_bits_ + bit), found.next[bit]);
    for (const int rail : {0, 1})
      found.AddOutput(Numbered("z:", rail), found.outputs[outputs + rail]);
    const Circuits circuits = ConfirmFunction(Within(wanted, &start), found.network,
                                              {.care_words = true}, text_, proofs_);
    ConfirmFaultSecurity(circuits, ConfirmNoFalseAlarm(circuits, text_, proofs_), text_, proofs_);
  }

  const Machines& machines_;
  const int own_bits_;  // The specification's, which come first.
  Text& text_;
  Proofs& proofs_;
  std::vector<Sum> sums_;
  std::vector<bool> is_free_;
  Invariant invariant_;
};

}  // namespace

void ConfirmByInduction(const Machines& machines, Text& certificate, Proofs& proofs) {
  Induction(machines, certificate, proofs).Run();
}

}  // namespace tscgrid::check
