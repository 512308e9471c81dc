#include "common/circuit/netlist.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <utility>

namespace tscgrid {
namespace {

// ORs the cube into `sum`, kBlock chunks at a time. The last inputs are constant over a block, so
// starting with them lets a long cube leave most blocks after a literal or two.
template <size_t kBlock>
void AddCube(const std::string& cube, std::span<const TruthTable* const> operands,
             std::span<uint64_t> sum) {
  for (size_t start = 0; start < sum.size(); start += kBlock) {
    std::array<uint64_t, kBlock> product;
    product.fill(~uint64_t{0});
    uint64_t any = 1;
    for (size_t pin = cube.size(); any != 0 && pin-- > 0;) {
      if (cube[pin] == '-') continue;
      const uint64_t invert = cube[pin] == '0' ? ~uint64_t{0} : 0;
      const uint64_t* operand = &operands[pin]->chunks()[start];
      any = 0;
      for (size_t i = 0; i < kBlock; ++i) any |= product[i] &= operand[i] ^ invert;
    }
    for (size_t i = 0; i < kBlock; ++i) sum[start + i] |= product[i];
  }
}

TruthTable EvaluateOn(const Cover& cover, std::span<const Net> fanins,
                      const std::vector<TruthTable>& values, int inputs) {
  std::vector<const TruthTable*> operands;
  for (const Net fanin : fanins) operands.push_back(&values[fanin]);
  TruthTable result(inputs);
  EvaluateCover(cover, operands, result);
  return result;
}

// `values` has those of the inputs, as tables of `size` variables.
std::vector<TruthTable> EvaluateNodes(const Netlist& netlist, std::vector<TruthTable> values,
                                      int size) {
  values.reserve(netlist.net_count());
  for (const Node& node : netlist.nodes)
    values.push_back(EvaluateOn(node.cover, node.fanins, values, size));
  return values;
}

}  // namespace

std::vector<std::string> Netlist::OutputNames() const {
  std::vector<std::string> names;
  for (const Net net : outputs) names.push_back(NameOf(net));
  return names;
}

std::vector<bool> GateNets(const Netlist& netlist) {
  std::vector<bool> is_gate(netlist.net_count());
  for (Net net = netlist.input_count(); net < netlist.net_count(); ++net) {
    is_gate[net] = !netlist.NodeOf(net).fanins.empty() && !netlist.NodeOf(net).is_ideal;
  }
  for (const Net net : netlist.outputs) {
    if (is_gate[net] && netlist.NodeOf(net).cell == nullptr &&
        netlist.NodeOf(net).fanins.size() == 1 &&
        LocalFunction(netlist.NodeOf(net)) == TruthTable::Input(1, 0)) {
      is_gate[net] = false;
    }
  }
  return is_gate;
}

void RenumberNets(const std::vector<Net>& moved, Netlist& netlist) {
  const auto move = [&](Net& net) { net = net == kNoNet ? net : moved[net]; };
  for (Node& node : netlist.nodes) std::ranges::for_each(node.fanins, move);
  std::ranges::for_each(netlist.outputs, move);
  for (FlipFlop& flip_flop : netlist.flip_flops) {
    move(flip_flop.data);
    move(flip_flop.clock);
    if (flip_flop.reset) move(flip_flop.reset->net);
    std::ranges::for_each(flip_flop.pins, move);
  }
}

void KeepNodes(const std::vector<bool>& kept, Netlist& netlist) {
  std::vector<Net> moved(netlist.net_count(), kNoNet);
  std::iota(moved.begin(), moved.begin() + netlist.input_count(), 0);
  Net net = netlist.input_count();
  for (Node& node : std::exchange(netlist.nodes, {})) {
    if (kept[net]) moved[net] = netlist.Add(std::move(node));
    ++net;
  }
  RenumberNets(moved, netlist);
}

std::vector<bool> NetsDriving(const Netlist& netlist, int outputs) {
  return NetsFeeding(netlist, std::span(netlist.outputs).first(outputs));
}

std::vector<bool> NetsFeeding(const Netlist& netlist, std::span<const Net> ends) {
  std::vector<bool> drives(netlist.net_count());
  for (const Net end : ends) drives[end] = true;
  for (Net net = netlist.net_count() - 1; net >= netlist.input_count(); --net) {
    if (!drives[net]) continue;
    for (const Net fanin : netlist.NodeOf(net).fanins) drives[fanin] = true;
  }
  return drives;
}

std::vector<int> Levels(const Netlist& netlist) {
  const std::vector<bool> is_gate = GateNets(netlist);
  std::vector<int> level(netlist.net_count());
  for (Net net = netlist.input_count(); net < netlist.net_count(); ++net) {
    for (const Net fanin : netlist.NodeOf(net).fanins)
      level[net] = std::max(level[net], level[fanin]);
    if (is_gate[net]) ++level[net];
  }
  return level;
}

int Depth(const Netlist& netlist) {
  const std::vector<int> level = Levels(netlist);
  int depth = 0;
  for (const Net net : netlist.outputs) depth = std::max(depth, level[net]);
  for (const FlipFlop& flip_flop : netlist.flip_flops)
    depth = std::max(depth, level[flip_flop.data]);
  return depth;
}

void EvaluateCover(const Cover& cover, std::span<const TruthTable* const> operands,
                   TruthTable& result) {
  const std::span<uint64_t> sum = result.chunks();
  std::fill(sum.begin(), sum.end(), 0);
  for (const std::string& cube : cover.cubes) {
    if (sum.size() % 8 == 0) {
      AddCube<8>(cube, operands, sum);
    } else {
      AddCube<1>(cube, operands, sum);
    }
  }
  const uint64_t invert = cover.value ? 0 : ~uint64_t{0};
  const uint64_t mask = result.ChunkMask();
  for (uint64_t& chunk : sum) chunk = (chunk ^ invert) & mask;
}

TruthTable LocalFunction(const Node& node) {
  const int width = static_cast<int>(node.fanins.size());
  std::vector<TruthTable> values;
  std::vector<Net> pins;
  for (int pin = 0; pin < width; ++pin) {
    values.push_back(TruthTable::Input(width, pin));
    pins.push_back(pin);
  }
  return EvaluateOn(node.cover, pins, values, width);
}

std::vector<TruthTable> EvaluateNets(const Netlist& netlist) {
  const int inputs = netlist.input_count();
  std::vector<TruthTable> values;
  for (int i = 0; i < inputs; ++i) values.push_back(TruthTable::Input(inputs, i));
  return EvaluateNodes(netlist, std::move(values), inputs);
}

std::vector<TruthTable> EvaluateNets(const Netlist& netlist, const std::vector<InputWord>& words) {
  const int size = static_cast<int>(std::bit_width(words.size() - 1));
  std::vector<TruthTable> values(netlist.input_count(), TruthTable(size));
  for (Word k = 0; k < Word{1} << size; ++k) {
    const InputWord& word = words[k % words.size()];
    for (int i = 0; i < netlist.input_count(); ++i) {
      if (word[i] == '1') values[i].Set(k);
    }
  }
  return EvaluateNodes(netlist, std::move(values), size);
}

}  // namespace tscgrid
