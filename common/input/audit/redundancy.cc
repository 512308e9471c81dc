#include "common/input/audit/redundancy.h"

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "common/formats/gate_kinds.h"
#include "common/proof/sat/solver.h"
#include "common/proof/sat/words.h"

namespace tscgrid {
namespace {

constexpr const char* kRedundancyAdvice =
    "; if that is a safety mechanism, the rails take over its job, so wire them to your alarm";

// By net, '0' or '1' where constants alone decide it, and otherwise '-'.
std::string TiedValues(const Netlist& netlist) {
  std::string values(netlist.input_count(), '-');
  for (const Node& node : netlist.nodes) {
    bool may = false;
    bool must = false;
    for (const std::string& cube : node.cover.cubes) {
      bool is_open = false;
      bool fails = false;
      for (size_t pin = 0; pin < cube.size() && !fails; ++pin) {
        const char value = values[node.fanins[pin]];
        is_open = is_open || (cube[pin] != '-' && value == '-');
        fails = cube[pin] != '-' && value != '-' && value != cube[pin];
      }
      may = may || !fails;
      must = must || (!fails && !is_open);
    }
    values += may != must ? '-' : must == node.cover.value ? '1' : '0';
  }
  return values;
}

class RedundancyFinder {
 public:
  explicit RedundancyFinder(const Netlist& netlist)
      : netlist_(netlist),
        is_live_(NetsDriving(netlist, netlist.output_count())),
        tied_(TiedValues(netlist)),
        solver_(graph_, {.conflicts = kConflicts}, false) {
    for (int i = 0; i < netlist.input_count(); ++i) edges_.push_back(graph_.NewVariable());
    for (const Node& node : netlist.nodes) edges_.push_back(graph_.OfNode(node, edges_));
    Random random(0);
    const sat::Batch batch = sat::RandomBatch(netlist.inputs.size(), true, random);
    values_.resize(graph_.size());
    for (size_t i = 0; i < batch.size(); ++i) values_[edges_[i] / 2] = batch[i];
    graph_.Simulate(graph_.ConeOf(edges_), values_);
  }

  std::vector<Redundancy> Run(std::span<const FlatSignal> signals) {
    constexpr size_t kMostWarnings = 3;
    std::vector<Redundancy> found;
    for (const RtlSignal::Kind kind :
         {RtlSignal::Kind::kPort, RtlSignal::Kind::kCheck, RtlSignal::Kind::kWire}) {
      for (const FlatSignal& signal : signals) {
        if (signal.declared->kind != kind || found.size() == kMostWarnings) continue;
        const Folding folding = FoldingOf(signal);
        if (folding == Folding::kNone) continue;
        const std::string what =
            kind == RtlSignal::Kind::kCheck
                ? "the check here, which leads to " + Quoted(OutputAfter(signal.nets[0])) + ","
            : kind == RtlSignal::Kind::kPort ? "output " + Quoted(signal.name)
                                             : Quoted(signal.name);
        found.push_back(
            {&signal,
             absl::StrCat(
                 what, folding == Folding::kProved ? " never changes" : " seems never to change",
                 " while there is no fault, so the result may have a constant in its place",
                 kRedundancyAdvice)});
      }
      if (!found.empty()) return found;
    }
    if (std::optional<Redundancy> copies = FindCopies(signals)) found.push_back(*std::move(copies));
    return found;
  }

 private:
  enum class Folding { kNone, kLikely, kProved };

  static constexpr int kConflicts = 2000;

  bool IsComputed(Net net) const {
    return net >= netlist_.input_count() && is_live_[net] && tied_[net] == '-';
  }

  Folding FoldingOf(const FlatSignal& signal) {
    constexpr int kMostQuestions = 2000;
    const auto is_difference = [&](Net net) {
      return IsComputed(net) &&
             (KindOf(netlist_.NodeOf(net)) == "xor" || KindOf(netlist_.NodeOf(net)) == "xnor");
    };
    if (signal.declared->kind == RtlSignal::Kind::kWire
            ? !std::ranges::all_of(signal.nets, is_difference)
            : std::ranges::none_of(signal.nets, [&](Net net) { return IsComputed(net); })) {
      return Folding::kNone;
    }
    std::vector<sat::Edge> changes;
    for (const Net net : signal.nets) {
      const sat::Bits bits = sat::ValueOf(edges_[net], values_);
      if (bits.Any() && (~bits).Any()) return Folding::kNone;
      changes.push_back(bits.Any() ? sat::Not(edges_[net]) : edges_[net]);
    }
    // Copies that differ in form may be beyond the solver, while a mere rare case seldom is.
    Folding folding = Folding::kProved;
    for (const sat::Edge change : changes) {
      if (change == sat::kNever) continue;
      if (++questions_ > kMostQuestions) return Folding::kNone;
      const sat::Answer answer = solver_.Solve({change}, kConflicts);
      if (answer == sat::Answer::kSatisfiable) return Folding::kNone;
      if (answer == sat::Answer::kUnknown) folding = Folding::kLikely;
    }
    return folding;
  }

  std::string OutputAfter(Net start) const {
    std::vector<bool> follows(netlist_.net_count());
    follows[start] = true;
    for (Net net = start + 1; net < netlist_.net_count(); ++net)
      follows[net] = std::ranges::any_of(netlist_.NodeOf(net).fanins,
                                         [&](Net fanin) { return follows[fanin]; });
    return netlist_.NameOf(
        *std::ranges::find_if(netlist_.outputs, [&](Net output) { return follows[output]; }));
  }

  // One signal in two instances, or any three, that have gates of their own and the same formula.
  std::optional<Redundancy> FindCopies(std::span<const FlatSignal> signals) const {
    const auto own_name = [](const FlatSignal& signal) {
      return signal.name.substr(signal.name.rfind('.') + 1);
    };
    std::map<std::vector<sat::Edge>, std::vector<const FlatSignal*>> equals;
    for (const FlatSignal& signal : signals) {
      const auto is_formula = [&](Net net) {
        return IsComputed(net) && !graph_[edges_[net] / 2].is_variable();
      };
      if (signal.declared->kind != RtlSignal::Kind::kWire ||
          std::ranges::none_of(signal.nets, is_formula))
        continue;
      std::vector<sat::Edge> formula;
      for (const Net net : signal.nets) formula.push_back(edges_[net]);
      std::vector<const FlatSignal*>& copies = equals[formula];
      const auto twin = std::ranges::find_if(copies, [&](const FlatSignal* other) {
        return other->nets != signal.nets && own_name(*other) == own_name(signal);
      });
      std::set<std::vector<Net>> distinct = {signal.nets};
      for (const FlatSignal* other : copies) distinct.insert(other->nets);
      if (twin == copies.end() && distinct.size() < 3) {
        copies.push_back(&signal);
        continue;
      }
      const FlatSignal* const other =
          twin != copies.end() ? *twin : *std::ranges::find_if(copies, [&](const FlatSignal* one) {
            return one->nets != signal.nets;
          });
      return Redundancy{
          &signal,
          absl::StrCat(Quoted(other->name), " and ", Quoted(signal.name),
                       " are copies, and the result does not keep them apart", kRedundancyAdvice)};
    }
    return std::nullopt;
  }

  const Netlist& netlist_;
  const std::vector<bool> is_live_;
  const std::string tied_;
  sat::Graph graph_;
  sat::Solver solver_;
  std::vector<sat::Edge> edges_;  // By net.
  std::vector<sat::Bits> values_;
  int questions_ = 0;
};

}  // namespace

std::vector<Redundancy> FindRedundancy(const Netlist& netlist,
                                       std::span<const FlatSignal> signals) {
  return RedundancyFinder(netlist).Run(signals);
}

std::vector<std::string> FindRedundantOutputs(const Netlist& netlist) {
  const RtlSignal port{RtlSignal::Kind::kPort};
  std::vector<FlatSignal> outputs;
  outputs.reserve(netlist.outputs.size());
  for (const Net output : netlist.outputs)
    outputs.push_back({&port, netlist.NameOf(output), {output}});
  std::vector<std::string> warnings;
  for (Redundancy& found : FindRedundancy(netlist, outputs))
    warnings.push_back(std::move(found.warning));
  return warnings;
}

}  // namespace tscgrid
