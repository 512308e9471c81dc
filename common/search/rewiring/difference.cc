#include "common/search/rewiring/difference.h"

#include <algorithm>
#include <array>
#include <bit>
#include <bitset>
#include <iterator>
#include <map>
#include <set>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "common/base/disjoint_sets.h"
#include "common/base/random.h"

namespace tscgrid {
namespace {

// Of a signal's values, and linear in them: that of an XOR is the XOR of its inputs'.
using Fingerprint = std::array<uint64_t, 16>;

void AddTo(Fingerprint& sum, const Fingerprint& term, int turn = 0) {
  for (size_t k = 0; k < sum.size(); ++k) sum[k] ^= std::rotl(term[k], turn);
}

// What is known of each signal of one circuit.
struct Signals {
  Signals(const GroupedCircuit& circuit, const WordRows& words)
      : logic(circuit.logic),
        prints(logic.signal_count()),
        phases(logic.signal_count()),
        groups(logic.signal_count()),
        drives_output(logic.signal_count()) {
    std::vector<Literal> all;
    all.reserve(logic.signal_count());
    for (Signal s = 0; s < logic.signal_count(); ++s) all.emplace_back(s);
    const Rows values = ValuesOf(logic, words, all);
    int first_test = 0;
    while (first_test + 1 < 64 * words.chunks && !BitOf(words.tests[0], first_test)) ++first_test;
    for (Signal s = 0; s < logic.signal_count(); ++s) {
      phases[s] = BitOf(values[s], first_test);
      const uint64_t invert = Spread(phases[s]);
      // Words in order make regular rows, so each chunk is split by a random mask.
      Random masks(0);
      for (int i = 0; i < words.chunks; ++i) {
        const uint64_t bits = (values[s][i] ^ invert) & words.tests[0][i];
        const uint64_t mask = masks.Bits();
        prints[s][i % prints[s].size()] ^= bits & mask;
        prints[s][mask % prints[s].size()] ^= std::rotl(bits & ~mask, static_cast<int>(mask >> 58));
      }
    }
    for (size_t group = 0; group < circuit.groups.size(); ++group) {
      for (const Signal check : circuit.groups[group].checks) groups[check] |= uint64_t{1} << group;
    }
    for (const Literal output : logic.outputs) drives_output[output.signal()] = true;
    for (Signal s = logic.signal_count() - 1; s >= logic.first_gate(); --s) {
      if (drives_output[s])
        drives_output[logic.GateOf(s).a] = drives_output[logic.GateOf(s).b] = true;
    }
  }

  const Circuit& logic;
  std::vector<Fingerprint> prints;  // The same for a signal and its complement...
  std::vector<bool> phases;         // ...which differ in this.
  std::vector<uint64_t> groups;
  std::vector<bool> drives_output;
};

// A node of a piece is an own signal, a donor's signal that has no match, or an output.
class DifferenceFinder {
 public:
  DifferenceFinder(const GroupedCircuit& own, const GroupedCircuit& donor, const WordRows& words)
      : own_(own, words),
        donor_(donor, words),
        matches_(donor.logic.signal_count()),
        matched_(own.logic.signal_count(), kNone),
        pieces_(NodeOfOutput(std::ssize(own.logic.outputs))) {}

  Difference Find() {
    Match();
    JoinUnmatched();
    JoinCancelling();
    return {matches_, Patches()};
  }

 private:
  static constexpr Signal kNone = -1;
  static constexpr size_t kMostNeighbours = 6;

  int NodeOf(Signal donors) const {
    return matches_[donors] ? matches_[donors]->signal() : own_.logic.signal_count() + donors;
  }
  int NodeOfOutput(ptrdiff_t output) const {
    return own_.logic.signal_count() + donor_.logic.signal_count() + static_cast<int>(output);
  }

  // A twin is never matched with a gate that leads to an output.
  void Match() {
    for (Signal s = 0; s < own_.logic.first_free_gate(); ++s) {
      matches_[s] = Literal(s);
      matched_[s] = s;
    }
    absl::flat_hash_map<std::pair<Fingerprint, bool>, std::vector<Signal>> alike;
    for (Signal s = own_.logic.first_free_gate(); s < own_.logic.signal_count(); ++s)
      alike[{own_.prints[s], own_.drives_output[s]}].push_back(s);
    for (Signal s = donor_.logic.first_free_gate(); s < donor_.logic.signal_count(); ++s) {
      const auto found =
          alike.find(std::pair<Fingerprint, bool>(donor_.prints[s], donor_.drives_output[s]));
      if (found == alike.end() || found->second.empty()) continue;
      const auto best = std::ranges::max_element(found->second, {}, [&](Signal candidate) {
        const Gate& gate = own_.logic.GateOf(candidate);
        int likeness = own_.groups[candidate] == donor_.groups[s] ? 1 : 0;
        for (const Signal input : {donor_.logic.GateOf(s).a, donor_.logic.GateOf(s).b})
          likeness += NodeOf(input) == gate.a || NodeOf(input) == gate.b ? 2 : 0;
        return likeness;
      });
      matches_[s] = Literal(*best, own_.phases[*best] != donor_.phases[s]);
      matched_[*best] = s;
      found->second.erase(best);
    }
  }

  void JoinUnmatched() {
    const auto join = [&](int own_reader, Signal own, int donor_reader, Signal donors) {
      if (matched_[own] == kNone) pieces_.Join(own_reader, own);
      if (!matches_[donors]) pieces_.Join(donor_reader, NodeOf(donors));
    };
    for (Signal s = own_.logic.first_gate(); s < own_.logic.signal_count(); ++s) {
      for (const Signal input : {own_.logic.GateOf(s).a, own_.logic.GateOf(s).b})
        join(s, input, 0, kZero);
    }
    for (Signal s = donor_.logic.first_gate(); s < donor_.logic.signal_count(); ++s) {
      for (const Signal input : {donor_.logic.GateOf(s).a, donor_.logic.GateOf(s).b})
        join(0, kZero, NodeOf(s), input);
    }
    for (int j = 0; j < std::ssize(own_.logic.outputs); ++j)
      join(NodeOfOutput(j), own_.logic.outputs[j].signal(), NodeOfOutput(j),
           donor_.logic.outputs[j].signal());
  }

  // Each check that only one of the circuits has, with its node and whether it is the donor's.
  template <class Visit>
  void ForEachOddCheck(const Visit& visit) const {
    const auto each = [&](uint64_t groups, int node, bool is_donors, Signal signal) {
      for (; groups != 0; groups &= groups - 1)
        visit(node, is_donors, Patch::Check{std::countr_zero(groups), signal});
    };
    for (Signal s = 0; s < own_.logic.signal_count(); ++s)
      each(own_.groups[s] & ~(matched_[s] == kNone ? 0 : donor_.groups[matched_[s]]), s, false, s);
    for (Signal s = 0; s < donor_.logic.signal_count(); ++s)
      each(donor_.groups[s] & ~(matches_[s] ? own_.groups[NodeOf(s)] : 0), NodeOf(s), true, s);
  }

  // By Gaussian elimination: a piece goes with the earlier ones whose changes add up to its own.
  void JoinCancelling() {
    std::map<int, Fingerprint> changes;
    ForEachOddCheck([&](int node, bool is_donors, Patch::Check check) {
      AddTo(changes[pieces_.Find(node)], (is_donors ? donor_ : own_).prints[check.signal],
            check.group);
    });
    struct Row {
      Fingerprint sum;
      std::bitset<8 * sizeof(Fingerprint) + 1> terms;  // The rows whose pieces add up to it.
      int piece;
      size_t chunk = 0;  // That of its lowest bit, which no later row has.
    };
    std::vector<Row> rows;
    for (const auto& [piece, change] : changes) {
      Row row{change, {}, piece};
      for (const Row& earlier : rows) {
        const uint64_t bits = earlier.sum[earlier.chunk];
        if ((row.sum[earlier.chunk] & bits & -bits) == 0) continue;
        AddTo(row.sum, earlier.sum);
        row.terms ^= earlier.terms;
      }
      while (row.chunk < row.sum.size() && row.sum[row.chunk] == 0) ++row.chunk;
      if (row.chunk < row.sum.size()) {
        row.terms.set(rows.size());
        rows.push_back(row);
        continue;
      }
      for (size_t i = 0; i < rows.size(); ++i) {
        if (row.terms[i]) pieces_.Join(piece, rows[i].piece);
      }
    }
  }

  bool IsDefinedAlike(Signal donors) const {
    const Gate& gate = donor_.logic.GateOf(donors);
    if (!matches_[gate.a] || !matches_[gate.b]) return false;
    const Gate& own = own_.logic.GateOf(NodeOf(donors));
    return std::minmax({own.a, own.b}) == std::minmax({NodeOf(gate.a), NodeOf(gate.b)}) &&
           IsLinear(own.function) == IsLinear(gate.function);
  }

  std::vector<Patch> Patches() {
    std::map<int, Patch> patches;
    for (Signal s = donor_.logic.first_free_gate(); s < donor_.logic.signal_count(); ++s) {
      if (matches_[s] && !IsDefinedAlike(s)) patches[pieces_.Find(NodeOf(s))].gates.push_back(s);
    }
    for (int j = 0; j < std::ssize(own_.logic.outputs); ++j) {
      if (NodeOf(donor_.logic.outputs[j].signal()) != own_.logic.outputs[j].signal())
        patches[pieces_.Find(NodeOfOutput(j))].outputs.push_back(j);
    }
    ForEachOddCheck([&](int node, bool is_donors, Patch::Check check) {
      Patch& patch = patches[pieces_.Find(node)];
      (is_donors ? patch.donor_checks : patch.own_checks).push_back(check);
      if ((is_donors ? donor_ : own_).phases[check.signal])
        patch.flipped_parities ^= uint64_t{1} << check.group;
    });
    std::vector<Patch> result;
    std::map<int, int> indices;
    for (auto& [piece, patch] : patches) {
      indices[piece] = static_cast<int>(result.size());
      result.push_back(std::move(patch));
    }
    FindNeighbours(indices, result);
    return result;
  }

  // Patches are neighbours if they read or change the same signal, and few others do.
  void FindNeighbours(const std::map<int, int>& indices, std::vector<Patch>& patches) {
    std::map<int, std::set<int>> touching;
    const auto touch = [&](int node, int a, int b) {
      const auto found = indices.find(pieces_.Find(node));
      if (found == indices.end()) return;
      for (const int each : {node, a, b}) touching[each].insert(found->second);
    };
    for (Signal s = 0; s < own_.logic.signal_count(); ++s)
      s < own_.logic.first_gate() ? touch(s, s, s)
                                  : touch(s, own_.logic.GateOf(s).a, own_.logic.GateOf(s).b);
    for (Signal s = donor_.logic.first_gate(); s < donor_.logic.signal_count(); ++s)
      touch(NodeOf(s), NodeOf(donor_.logic.GateOf(s).a), NodeOf(donor_.logic.GateOf(s).b));
    for (const auto& [node, near] : touching) {
      if (near.size() > kMostNeighbours) continue;
      for (const int index : near)
        std::ranges::copy(near, std::back_inserter(patches[index].neighbours));
    }
  }

  const Signals own_;
  const Signals donor_;
  std::vector<std::optional<Literal>> matches_;  // By signal of the donor.
  std::vector<Signal> matched_;                  // The reverse, or kNone.
  DisjointSets pieces_;
};

}  // namespace

Difference FindDifference(const GroupedCircuit& own, const GroupedCircuit& donor,
                          const WordRows& words) {
  return DifferenceFinder(own, donor, words).Find();
}

}  // namespace tscgrid
