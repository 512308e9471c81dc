// Visits every pair of states that the two circuits can reach, and then under each fault and upset
// every pair that the result and its faulty copy can reach before an alarm.
#include <bit>
#include <set>

#include "check/clocked.h"

namespace tscgrid::check {
namespace {

constexpr int kMostInputs = 16;
constexpr int kMostPowerUpBits = 24;
constexpr size_t kMostPairs = 2'000'000;

// Two states, each the same in all its lanes.
using Pair = std::pair<Lanes, Lanes>;

// Between them they have every word. An input that nothing reads stays at 0.
std::vector<Lanes> AllWords(const Machines& machines) {
  std::set<int> read;
  for (const auto& [input, level] : machines.resets) read.insert(input);
  for (const Machine* const machine : {&machines.wanted, &machines.made}) {
    for (const Machine::Node& node : machine->nets) read.insert(node.pins.begin(), node.pins.end());
  }
  const std::vector inputs(read.begin(), read.lower_bound(machines.made.inputs));
  if (inputs.size() > kMostInputs) throw Rejection("there are too many inputs to explore");
  std::vector<Lanes> chunks(((1 << inputs.size()) + 63) / 64, Lanes(machines.made.inputs));
  for (uint64_t word = 0; word < 64 * chunks.size(); ++word) {
    for (size_t i = 0; i < inputs.size(); ++i)
      chunks[word / 64][inputs[i]] |= (word >> i & 1) << word % 64;
  }
  return chunks;
}

class Search {
 public:
  // All outlive it.
  Search(const Machine& reference, const Machine& subject, const std::vector<Lanes>& words)
      : reference_(reference), subject_(subject), words_(words) {}

  void Add(const Pair& pair) {
    if (seen_.insert(pair).second) pending_.push_back(pair);
    if (seen_.size() > kMostPairs) throw Rejection("there are too many states to explore");
  }

  // Those that the cases of `lanes` lead to.
  void AddNext(const Lanes& left, const Lanes& right, uint64_t lanes) {
    while (lanes != 0) {
      uint64_t alike = lanes;
      const auto next = [&, lane = std::countr_zero(lanes)](const Lanes& response, int bits) {
        Lanes state(response.end() - bits, response.end());
        for (uint64_t& bit : state) {
          const uint64_t all = (bit >> lane & 1) != 0 ? kAll : 0;
          alike &= ~(std::exchange(bit, all) ^ all);
        }
        return state;
      };
      Add({next(left, reference_.bits), next(right, subject_.bits)});
      lanes &= ~alike;
    }
  }

  // Fails if one of the first `outputs` goes wrong before an alarm. Says whether there can be one.
  bool Run(int outputs, const std::vector<Machine::Fault>& faults, const std::string& cause) {
    bool alarms = false;
    while (!pending_.empty()) {
      const Pair pair = std::move(pending_.back());
      pending_.pop_back();
      for (const Lanes& words : words_) {
        const Lanes left = reference_.Run(words, pair.first),
                    right = subject_.Run(words, pair.second, faults);
        const uint64_t quiet = ~subject_.Alarm(right);
        alarms = alarms || quiet != kAll;
        for (int j = 0; j < outputs; ++j) {
          if (((left[j] ^ right[j]) & quiet) != 0)
            throw Rejection(cause + " an output goes wrong with no alarm");
        }
        AddNext(left, right, quiet);
      }
    }
    return alarms;
  }

  const std::set<Pair>& seen() const { return seen_; }

 private:
  const Machine& reference_;
  const Machine& subject_;
  const std::vector<Lanes>& words_;
  std::set<Pair> seen_;
  std::vector<Pair> pending_;
};

void AddPowerUps(const Machines& machines, const std::vector<Lanes>& all_words, Search& search) {
  if (machines.made.bits > kMostPowerUpBits)
    throw Rejection("there are too many flip-flops to explore");
  for (int code = 0; code < 1 << machines.made.bits; ++code) {
    Lanes state, given;
    for (int bit = 0; bit < machines.made.bits; ++bit)
      state.push_back((code >> bit & 1) != 0 ? kAll : 0);
    for (const Sum& source : machines.power_up) given.push_back(source.Of(state));
    for (Lanes words : all_words) {
      for (const auto& [input, level] : machines.resets) words[input] = level ? kAll : 0;
      search.AddNext(machines.wanted.Run(words, given), machines.made.Run(words, state), kAll);
    }
  }
}

}  // namespace

void ConfirmByExploration(const Machines& machines) {
  const Machine& made = machines.made;
  const int outputs = machines.wanted.outputs;
  const std::vector<Lanes> words = AllWords(machines);
  Search healthy(machines.wanted, made, words);
  if (machines.from_initial_values) healthy.Add({machines.wanted.initial, made.initial});
  if (!machines.resets.empty()) AddPowerUps(machines, words, healthy);
  if (healthy.Run(outputs, {}, "with no fault")) throw Rejection("there is a false alarm");

  for (const auto& [name, faults] : made.faults) {
    for (const Machine::Fault& fault : faults) {
      Search faulty(made, made, words);
      for (const auto& [given, state] : healthy.seen()) faulty.Add({state, state});
      faulty.Run(outputs, {fault}, "under a fault of '" + name + "'");
    }
  }
  for (int bit = 0; bit < made.bits; ++bit) {
    Search upset(made, made, words);
    for (const auto& [given, state] : healthy.seen()) {
      Lanes flipped = state;
      flipped[bit] ^= kAll;
      upset.Add({state, flipped});
    }
    upset.Run(outputs, {}, "after an upset of '" + made.nets[made.inputs + bit].name + "'");
  }
}

}  // namespace tscgrid::check
