#include "common/proof/sat/windows.h"

#include <algorithm>
#include <optional>

#include "absl/container/flat_hash_set.h"
#include "common/proof/sat/solver.h"

namespace tscgrid::sat {
namespace {

constexpr int kLongestWindow = 400;
constexpr int kWindowConflicts = 10'000;

struct Affine {
  bool constant = false;
  std::vector<Net> nets;
};

class Unraveller {
 public:
  Unraveller(const Netlist& netlist, const std::stop_token& stop)
      : netlist_(netlist),
        stop_(stop),
        in_sum_(netlist.net_count()),
        values_(netlist.net_count()),
        edges_(netlist.net_count()) {}

  Unravelling Run() {
    Unravelling result;
    for (const Net rail : std::span(netlist_.outputs).last(2)) in_sum_[rail].flip();
    Net end = netlist_.net_count();
    for (Net begin = end - 1; begin >= netlist_.input_count() && end - begin <= kLongestWindow;
         --begin) {
      Window window = WindowOf(begin, end);
      const std::optional<Affine> rest = SeemsAffine(window) ? ProveAffine(window) : std::nullopt;
      if (!rest) continue;
      result.parity ^= rest->constant;
      for (const Net net : rest->nets) in_sum_[net].flip();
      result.windows.push_back(std::move(window));
      end = begin;
    }
    result.windows.push_back(WindowOf(0, end));
    result.windows.back().begin = netlist_.input_count();
    return result;
  }

 private:
  Window WindowOf(Net begin, Net end) const {
    Window window{begin, end};
    for (Net net = begin; net < end; ++net) {
      if (in_sum_[net]) window.sum.push_back(net);
    }
    return window;
  }

  // An affine function sums to 0 over any four inputs that do. This tries 16 such sets, and only
  // spares ProveAffine some work.
  bool SeemsAffine(const Window& window) {
    const auto value = [&](Net net) {
      if (net >= window.begin) return values_[net];
      const uint64_t three = Random::Derive(window.begin, net) >> 16;
      return three | (three ^ three >> 16 ^ three >> 32) << 48;
    };
    for (Net net = window.begin; net < window.end; ++net) {
      const Node& node = netlist_.NodeOf(net);
      uint64_t sum = 0;
      for (const std::string& cube : node.cover.cubes) {
        uint64_t product = ~uint64_t{0};
        for (size_t pin = 0; pin < cube.size(); ++pin) {
          if (cube[pin] != '-')
            product &= cube[pin] == '1' ? value(node.fanins[pin]) : ~value(node.fanins[pin]);
        }
        sum |= product;
      }
      values_[net] = node.cover.value ? sum : ~sum;
    }
    uint64_t sum = 0;
    for (const Net net : window.sum) sum ^= values_[net];
    return static_cast<uint16_t>(sum ^ sum >> 16 ^ sum >> 32 ^ sum >> 48) == 0;
  }

  // The only candidate is read off at zero and at each single input.
  std::optional<Affine> ProveAffine(const Window& window) {
    Graph graph;
    const std::vector<Net> inputs = AddCutOff(netlist_, window.begin, window.end, graph, edges_);
    Edge difference = kNever;
    for (const Net net : window.sum) difference = graph.Xor(difference, edges_[net]);
    const Edge sum = difference;
    Affine affine;
    for (size_t first = 0; first == 0 || first < inputs.size(); first += 63) {
      const size_t count = std::min<size_t>(63, inputs.size() - first);
      std::vector<uint64_t> cases(inputs.size());
      for (size_t i = 0; i < count; ++i) cases[first + i] = uint64_t{2} << i;
      std::vector<uint64_t> values;
      graph.Simulate(cases, values);
      const uint64_t seen = ValueOf(sum, values);
      affine.constant = (seen & 1) != 0;
      for (size_t i = 0; i < count; ++i) {
        if (((seen >> (i + 1) ^ seen) & 1) != 0) affine.nets.push_back(inputs[first + i]);
      }
    }
    for (const Net net : affine.nets) difference = graph.Xor(difference, edges_[net]);
    if (affine.constant) difference = Not(difference);
    return Decide(graph, difference, kWindowConflicts, stop_) == Answer::kImpossible
               ? std::optional(affine)
               : std::nullopt;
  }

  const Netlist& netlist_;
  const std::stop_token& stop_;
  std::vector<bool> in_sum_;
  std::vector<uint64_t> values_;
  std::vector<Edge> edges_;
};

}  // namespace

std::vector<Net> AddCutOff(const Netlist& netlist, Net begin, Net end, Graph& graph,
                           std::vector<Edge>& nets) {
  std::vector<Net> inputs;
  absl::flat_hash_set<Net> seen;
  for (Net net = begin; net < end; ++net) {
    const Node& node = netlist.NodeOf(net);
    for (const Net fanin : node.fanins) {
      if (fanin < begin && seen.insert(fanin).second)
        nets[inputs.emplace_back(fanin)] = graph.NewVariable();
    }
    nets[net] = graph.OfNode(node, nets);
  }
  return inputs;
}

Unravelling Unravel(const Netlist& netlist, const std::stop_token& stop) {
  return Unraveller(netlist, stop).Run();
}

}  // namespace tscgrid::sat
