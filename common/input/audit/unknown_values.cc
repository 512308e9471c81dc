#include "common/input/audit/unknown_values.h"

#include <algorithm>
#include <numeric>

#include "common/base/random.h"

namespace tscgrid {
namespace {

constexpr int kTernaryConflicts = 100'000;

bool IsUndefined(const FlatSignal& signal) {
  return signal.declared->kind == RtlSignal::Kind::kUndefined ||
         signal.declared->kind == RtlSignal::Kind::kGuarded;
}

bool IsRefused(const FlatSignal& signal) {
  const RtlSignal::Kind kind = signal.declared->kind;
  return kind == RtlSignal::Kind::kFloating || kind == RtlSignal::Kind::kUndriven ||
         kind == RtlSignal::Kind::kUnconnected || kind == RtlSignal::Kind::kCompared;
}

std::string Describe(const Netlist& netlist, const FlatSignal& source,
                     const TernaryLogic::Exposure& exposure) {
  constexpr size_t kWidestShown = 32;
  const std::string output = "output " + Quoted(netlist.NameOf(exposure.output));
  const std::string when =
      exposure.word && !exposure.word->empty() && exposure.word->size() <= kWidestShown
          ? ", as on input word " + *exposure.word
          : "";
  switch (source.declared->kind) {
    case RtlSignal::Kind::kFloating:
      return absl::StrCat(output, " can float, or depend on the z here", when,
                          "; logic gates always drive, so protect a module that has the value and "
                          "its enable as outputs");
    case RtlSignal::Kind::kUndriven:
      if (exposure.source == exposure.output) return output + " has no driver";
      return absl::StrCat(source.declared->name.empty() ? "a net" : "net " + Quoted(source.name),
                          " has no driver, and ", output, " depends on it");
    case RtlSignal::Kind::kUnconnected:
      return absl::StrCat("pin ", Quoted(source.name), " is not connected, and ", output,
                          " depends on it");
    case RtlSignal::Kind::kCompared:
      return absl::StrCat(output,
                          " depends on a comparison with an x, a z or a ? here, which a simulator "
                          "and synthesis take differently; "
                          "for bits that do not matter use casez");
    default:
      return absl::StrCat(
          output, " can be x because of this line", when,
          "; the result gives it some fixed value there, so give it one yourself if that matters");
  }
}

}  // namespace

TernaryLogic::TernaryLogic(const Netlist& netlist, std::span<const FlatSignal> signals)
    : netlist_(netlist),
      solver_(graph_, {.conflicts = kTernaryConflicts}, false),
      is_guard_(netlist.net_count()) {
  std::vector<bool> is_source(netlist.net_count());
  for (const FlatSignal& signal : signals) {
    if (IsUndefined(signal) || IsRefused(signal))
      (signal.declared->kind == RtlSignal::Kind::kGuarded ? is_guard_ : is_source)[signal.nets[0]] =
          true;
  }
  for (int i = 0; i < netlist.input_count(); ++i) may_.push_back(graph_.NewVariable());
  must_ = may_;
  for (Net net = netlist.input_count(); net < netlist.net_count(); ++net) {
    const Node& node = netlist.NodeOf(net);
    sat::Edge may_match = sat::kNever;
    sat::Edge must_match = sat::kNever;
    for (const std::string& cube : node.cover.cubes) {
      may_match = graph_.Or(may_match, Matches(node, cube, false));
      must_match = graph_.Or(must_match, Matches(node, cube, true));
    }
    const sat::Edge unknown = is_source[net]   ? sat::kAlways
                              : is_guard_[net] ? may_[node.fanins[1]]
                                               : sat::kNever;
    may_.push_back(graph_.Or(node.cover.value ? may_match : sat::Not(must_match), unknown));
    must_.push_back(
        graph_.And(node.cover.value ? must_match : sat::Not(may_match), sat::Not(unknown)));
  }
}

sat::Edge TernaryLogic::Matches(const Node& node, const std::string& cube, bool surely) {
  sat::Edge all = sat::kAlways;
  for (size_t pin = 0; pin < cube.size(); ++pin) {
    if (cube[pin] == '1') all = graph_.And(all, (surely ? must_ : may_)[node.fanins[pin]]);
    if (cube[pin] == '0')
      all = graph_.And(all, sat::Not((surely ? may_ : must_)[node.fanins[pin]]));
  }
  return all;
}

bool TernaryLogic::IsAlways(Net net, bool value) {
  return solver_.Solve({value ? sat::Not(must_[net]) : may_[net]}, kTernaryConflicts) ==
         sat::Answer::kUnsatisfiable;
}

std::optional<TernaryLogic::Exposure> TernaryLogic::FindExposure() {
  for (const Net output : netlist_.outputs) {
    const sat::Edge unknown = IsUnknown(output);
    if (unknown == sat::kNever) continue;
    const sat::Answer answer = solver_.Solve({unknown}, kTernaryConflicts);
    if (answer == sat::Answer::kUnsatisfiable) continue;
    Random random(0);
    const std::optional<InputWord> word =
        answer == sat::Answer::kSatisfiable ? std::optional(solver_.Example(random)) : std::nullopt;
    return Exposure{output, SourceOf(output, word), word};
  }
  return std::nullopt;
}

// Back through cubes that may match. With no word, any path of unknowns will do.
Net TernaryLogic::SourceOf(Net net, const std::optional<InputWord>& word) {
  std::vector<sat::Bits> values(graph_.size());
  for (size_t i = 0; word && i < word->size(); ++i)
    values[graph_.variables()[i] / 2] = sat::Bits::All((*word)[i] == '1');
  std::vector<int> vertices(graph_.size() - 1);
  std::iota(vertices.begin(), vertices.end(), 1);
  graph_.Simulate(vertices, values);
  const auto holds = [&](sat::Edge edge) { return sat::ValueOf(edge, values).Any(); };
  const auto is_unknown = [&](Net one) {
    return word ? holds(may_[one]) && !holds(must_[one]) : may_[one] != must_[one];
  };
  while (true) {
    const Node& node = netlist_.NodeOf(net);
    if (is_guard_[net] && holds(may_[node.fanins[1]]) && !is_unknown(node.fanins[1])) return net;
    std::optional<Net> next;
    if (is_guard_[net] && is_unknown(node.fanins[1])) next = node.fanins[1];
    for (const std::string& cube : node.cover.cubes) {
      if (word && !holds(Matches(node, cube, false))) continue;
      for (size_t pin = 0; pin < cube.size(); ++pin) {
        if (cube[pin] != '-' && is_unknown(node.fanins[pin])) next = node.fanins[pin];
      }
    }
    if (!next) return net;
    net = *next;
  }
}

absl::StatusOr<std::vector<std::string>> AuditUnknownValues(const Netlist& netlist,
                                                            std::span<const FlatSignal> signals,
                                                            const Places& places) {
  constexpr size_t kMostWarnings = 5;
  std::vector<std::string> warnings;
  for (const auto is_wanted : {IsRefused, IsUndefined}) {
    std::vector<FlatSignal> sources;
    std::ranges::copy_if(signals, std::back_inserter(sources), is_wanted);
    while (!sources.empty() && warnings.size() < kMostWarnings) {
      const std::optional<TernaryLogic::Exposure> exposure =
          TernaryLogic(netlist, sources).FindExposure();
      if (!exposure) break;
      const FlatSignal& source = *std::ranges::find(
          sources, exposure->source, [](const FlatSignal& one) { return one.nets[0]; });
      const int line = source.declared->line;
      warnings.push_back(Placed(places, line, Describe(netlist, source, *exposure)));
      if (IsRefused(source)) return BadInput(warnings.back());
      std::erase_if(sources, [&](const FlatSignal& one) { return one.declared->line == line; });
    }
  }
  if (warnings.size() == kMostWarnings) warnings.back() += "; further lines like it are not listed";
  return warnings;
}

}  // namespace tscgrid
