#include "common/search/mapping/tree_cover.h"

#include <algorithm>
#include <bit>

namespace tscgrid {
namespace {

// A larger tree is cut, which bounds its price and the depth of recursion.
constexpr int kMostTreeGates = 1000;

constexpr std::array<uint64_t, kMostPatternPins> kPinTables = {
    0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0,
    0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000};

// A gate as an AND or an XOR, with inversions around it.
struct GateForm {
  bool is_xor = false;
  bool a = false;
  bool b = false;
  bool output = false;
};

GateForm FormOf(Function f) {
  if (IsLinear(f)) return {true, false, false, ValueAt(f, 0)};
  const bool output = !std::has_single_bit(f);
  const int word = std::countr_zero(output ? Complement(f) : f);
  return {false, word % 2 == 0, word / 2 == 0, output};
}

int SideOf(bool inverted) { return inverted ? 1 : 0; }

}  // namespace

TreeCover::TreeCover(const PatternTable& patterns, const GroupedCircuit& circuit, int room)
    : patterns_(patterns),
      inputs_(circuit.logic.inputs),
      first_free_gate_(circuit.logic.first_free_gate()),
      states_(std::max(room, circuit.logic.signal_count())),
      readers_(states_.size()),
      marks_(states_.size(), kSaved),
      matches_(2 * states_.size()) {
  const Circuit& logic = circuit.logic;
  std::vector<Vertex> vertices(logic.signal_count(), {.live = true});
  for (const Literal output : logic.outputs)
    vertices[output.signal()].ports |= output.inverted() ? 2 : 1;
  for (size_t group = 0; group < circuit.groups.size(); ++group) {
    for (const Signal check : circuit.groups[group].checks)
      vertices[check].groups |= uint64_t{1} << group % 64;
  }
  for (Signal s = 0; s < logic.signal_count(); ++s) {
    if (s >= logic.first_gate()) vertices[s].gate = logic.GateOf(s);
    states_[s].is_root = true;
    Set(s, vertices[s]);
  }
  std::vector<int> tree_gates(logic.signal_count());
  for (Signal s = first_free_gate_; s < logic.signal_count(); ++s) {
    Gate& gate = states_[s].vertex.gate;
    if (readers_[s].size() == 1) tree_gates[s] = 1 + tree_gates[gate.a] + tree_gates[gate.b];
    if (tree_gates[s] <= kMostTreeGates) continue;
    gate.binding.size = std::max<uint8_t>(gate.binding.size, 1);
    tree_gates[s] = 0;
  }
  Update();
  std::ranges::fill(marks_, 0);
  Commit();
}

TreeCover::State& TreeCover::Edit(Signal signal) {
  if ((marks_[signal] & kSaved) == 0) saved_.emplace_back(signal, states_[signal]);
  marks_[signal] |= kSaved;
  return states_[signal];
}

void TreeCover::Enqueue(Signal signal) {
  if ((marks_[signal] & kQueued) == 0) queue_.push_back(signal);
  marks_[signal] |= kQueued;
}

void TreeCover::Link(Signal signal, const Vertex& from, const Vertex& to) {
  if (signal <= inputs_ ||
      (from.live == to.live && from.gate.a == to.gate.a && from.gate.b == to.gate.b))
    return;
  for (const Signal input : {from.gate.a, from.gate.b}) {
    if (!from.live) break;
    auto& readers = readers_[input];
    *std::ranges::find(readers, signal) = readers.back();
    readers.pop_back();
  }
  for (const Signal input : {to.gate.a, to.gate.b}) {
    if (to.live) readers_[input].push_back(signal);
  }
}

void TreeCover::Set(Signal signal, const Vertex& vertex) {
  const Vertex& old = states_[signal].vertex;
  const bool is_rewired = old.live != vertex.live || old.gate != vertex.gate;
  if (!is_rewired && old.ports == vertex.ports && old.groups == vertex.groups) return;
  State& state = Edit(signal);
  if (is_rewired) {
    Link(signal, old, vertex);
    for (const Signal input : {old.gate.a, old.gate.b, vertex.gate.a, vertex.gate.b})
      Enqueue(input);
  }
  if (!old.live && signal >= end_) end_ = signal + 1;
  state.vertex = vertex;
  Enqueue(signal);
  if ((marks_[signal] & kStale) == 0) stale_.push_back(signal);
  marks_[signal] |= kStale;
}

void TreeCover::SetPolarity(Signal root, Polarity polarity) {
  Edit(root).polarity = polarity;
  MarkStale(root);
  MarkReadersStale(root);
}

void TreeCover::MarkStale(Signal signal) {
  if ((marks_[signal] & kStale) != 0) return;
  marks_[signal] |= kStale;
  stale_.push_back(signal);
}

void TreeCover::MarkReadersStale(Signal signal) {
  for (const Signal reader : readers_[signal]) MarkStale(reader);
}

void TreeCover::Update() {
  for (const Signal signal : queue_) {
    marks_[signal] &= ~kQueued;
    const Vertex& vertex = states_[signal].vertex;
    const bool is_root =
        vertex.live &&
        (!IsFree(signal) || readers_[signal].size() != 1 || vertex.ports != 0 ||
         vertex.groups != 0 || vertex.gate.binding.size > 0 || !vertex.gate.has_two_inputs());
    const Polarity old = states_[signal].polarity;
    // An output leaves its driver no choice.
    if (IsFree(signal) && vertex.ports == (old.inverted ? 1 : 2) && !old.has_inverter)
      SetPolarity(signal, {!old.inverted});
    if (is_root == states_[signal].is_root) continue;
    Edit(signal).is_root = is_root;
    SetPolarity(signal, {is_root && vertex.ports == 2});
    if (is_root && vertex.ports == 0) marks_[signal] |= kNewRoot;
  }
  queue_.clear();
  for (size_t i = 0; i < stale_.size(); ++i) {
    if (!states_[stale_[i]].is_root) MarkReadersStale(stale_[i]);
  }
  if (stale_.size() > kMostTreeGates) std::ranges::sort(stale_);
  for (const Signal signal : stale_) Refresh(signal);
  stale_.clear();
}

void TreeCover::Refresh(Signal signal) {
  if ((marks_[signal] & kStale) == 0) return;
  State& state = Edit(signal);
  const Vertex& vertex = state.vertex;
  Totals share;
  if (vertex.live && IsFree(signal)) {
    Refresh(vertex.gate.a);
    Refresh(vertex.gate.b);
    LabelGate(vertex.gate, state.label);
    state.version = ++versions_;
    const std::array<int, 2>& prices = state.label.prices;
    if ((marks_[signal] & kNewRoot) != 0) state.polarity.inverted = prices[1] < prices[0];
    if (state.is_root) share.price = prices[SideOf(state.polarity.inverted)];
  }
  if (state.is_root && signal != kZero) {
    const auto [inverted, has_inverter] = state.polarity;
    share.inverted_ports = !has_inverter && (vertex.ports & (inverted ? 1 : 2)) != 0 ? 1 : 0;
    if (has_inverter || share.inverted_ports > 0) share.price += patterns_.inverter().price;
    share.inverted_groups = inverted ? vertex.groups : 0;
  }
  totals_.price += share.price - state.share.price;
  totals_.inverted_ports += share.inverted_ports - state.share.inverted_ports;
  totals_.inverted_groups ^= share.inverted_groups ^ state.share.inverted_groups;
  state.share = share;
  marks_[signal] &= ~(kStale | kNewRoot);
}

int TreeCover::PriceOfNet(Signal signal, bool inverted) const {
  const State& state = states_[signal];
  if (!state.is_root) return state.label.prices[SideOf(inverted)];
  return inverted == state.polarity.inverted || state.polarity.has_inverter
             ? 0
             : patterns_.inverter().price;
}

void TreeCover::ListOptions(Signal input, bool inverted, Options& options) const {
  const int flip = SideOf(inverted);
  for (const int net : {0, 1}) {
    options.patterns[net] = static_cast<Pattern>(net ^ flip);
    options.prices[net] = PriceOfNet(input, net == 1);
  }
  const Label& label = states_[input].label;
  options.count = static_cast<uint8_t>(kFirstPartial + (states_[input].is_root ? 0 : label.count));
  for (int i = kFirstPartial; i < options.count; ++i) {
    options.patterns[i] = static_cast<Pattern>(label.partials[i - kFirstPartial].pattern ^ flip);
    options.prices[i] = label.partials[i - kFirstPartial].price;
  }
}

// As a whole cell, in each polarity that the library has.
inline void TreeCover::Offer(const Partial& partial, int rank, bool is_multiplexer,
                             Label& label) const {
  for (const int side : {0, 1}) {
    const auto pattern = static_cast<Pattern>(partial.pattern ^ side);
    const int price = partial.price + patterns_.PriceOf(pattern, rank);
    if (price >= label.cells[side].price) continue;
    label.cells[side] = {price, pattern, partial.a, partial.b};
    label.is_multiplexer[side] = is_multiplexer;
  }
}

std::optional<TreeCover::Multiplexer> TreeCover::MultiplexerAt(const Gate& gate) const {
  if (states_[gate.a].is_root || states_[gate.b].is_root) return std::nullopt;
  const Gate& first = states_[gate.a].vertex.gate;
  const Gate& second = states_[gate.b].vertex.gate;
  if (first.a != second.a && first.a != second.b && first.b != second.a && first.b != second.b)
    return std::nullopt;
  const GateForm own = FormOf(gate.function), x = FormOf(first.function),
                 y = FormOf(second.function);
  if (own.is_xor || x.is_xor || y.is_xor || own.a == x.output || own.b == y.output)
    return std::nullopt;
  const std::array<Literal, 2> one = {Literal(first.a, x.a), Literal(first.b, x.b)};
  const std::array<Literal, 2> other = {Literal(second.a, y.a), Literal(second.b, y.b)};
  for (int pins = 0; pins < 4; ++pins) {
    const int i = pins % 2, j = pins / 2;
    if (one[i] == ~other[j] && one[1 - i].signal() != other[1 - j].signal())
      return Multiplexer{one[i].signal(), {one[1 - i], other[1 - j]}};
  }
  return std::nullopt;
}

void TreeCover::LabelGate(const Gate& gate, Label& label) const {
  const GateForm form = FormOf(gate.function);
  const int rank = std::max(gate.binding.size - 1, 0);
  label.cells = {};
  label.count = 0;
  Options a, b;
  ListOptions(gate.a, gate.has_two_inputs() ? form.a : form.output, a);
  ListOptions(gate.b, form.b, b);
  for (uint8_t i = 0; i < a.count; ++i) {
    if (!gate.has_two_inputs()) {
      Offer({a.prices[i], a.patterns[i], i, i}, rank, false, label);
      continue;
    }
    const Pattern* const row = patterns_.RowOf(form.is_xor, a.patterns[i]);
    for (uint8_t j = 0; j < b.count; ++j) {
      if (row[b.patterns[j]] == kNoPattern) continue;
      const Partial partial{a.prices[i] + b.prices[j],
                            static_cast<Pattern>(row[b.patterns[j]] ^ SideOf(form.output)), i, j};
      Offer(partial, rank, false, label);
      if (!patterns_.Extends(partial.pattern)) continue;
      int k = 0;
      while (k < label.count && label.partials[k].pattern != partial.pattern) ++k;
      if (k < label.count ? partial.price >= label.partials[k].price : k == kMostPartials) continue;
      label.partials[k] = partial;
      label.count = std::max(label.count, k + 1);
    }
  }
  if (const std::optional<Multiplexer> found = MultiplexerAt(gate)) {
    for (const bool inverted : {false, true}) {
      const Literal first = found->data[0] ^ inverted, second = found->data[1] ^ inverted;
      Offer({PriceOfNet(first.signal(), first.inverted()) +
                 PriceOfNet(second.signal(), second.inverted()),
             static_cast<Pattern>(patterns_.multiplexer() ^ SideOf(inverted == form.output)),
             static_cast<uint8_t>(first.inverted()), static_cast<uint8_t>(second.inverted())},
            rank, true, label);
    }
  }
  for (const int side : {0, 1})
    label.prices[side] =
        std::min(label.cells[side].price,
                 label.cells[1 - side].price + patterns_.PriceOf(kNotNetPattern, rank));
  // One that is dearer than a whole cell here would seldom be worth a wider cell above.
  const auto is_dear = [&](const Partial& partial) {
    return partial.price >= std::max(label.prices[0], label.prices[1]);
  };
  label.count = static_cast<int>(
      std::remove_if(label.partials.begin(), label.partials.begin() + label.count, is_dear) -
      label.partials.begin());
}

// Adds the nets of one option of an input to the match, and gives the input as a function of them.
uint64_t TreeCover::Gather(Signal reader, Signal input, int option, Match& match) const {
  if (option < kFirstPartial) {
    match.readers[match.count] = reader;
    match.pins[match.count] = Literal(input, option == 1);
    return kPinTables[match.count++] ^ Spread(option == 1);
  }
  const Gate& gate = states_[input].vertex.gate;
  const Partial& partial = states_[input].label.partials[option - kFirstPartial];
  const uint64_t a = Gather(input, gate.a, partial.a, match);
  return Apply(gate.function, a, Gather(input, gate.b, partial.b, match));
}

const TreeCover::Match& TreeCover::MatchOf(Signal signal, bool inverted) const {
  const State& state = states_[signal];
  auto& [version, match] = matches_[2 * signal + SideOf(inverted)];
  if (std::exchange(version, state.version) == state.version) return match;
  const Gate& gate = state.vertex.gate;
  const bool needs_inverter =
      state.label.cells[SideOf(inverted)].price > state.label.prices[SideOf(inverted)];
  const int side = SideOf(inverted != needs_inverter);
  const Partial& cell = state.label.cells[side];
  Match found{patterns_.SizeOf(cell.pattern, std::max(gate.binding.size - 1, 0)), needs_inverter};
  std::array<uint64_t, 2> inputs{};
  if (state.label.is_multiplexer[side]) {
    const auto [select, data] = MultiplexerAt(gate).value();
    const uint64_t chooser =
        Gather(gate.a, select, SideOf(states_[select].polarity.inverted), found);
    for (const int i : {0, 1}) {
      const Signal reader = i == 0 ? gate.a : gate.b;
      const Gate& product = states_[reader].vertex.gate;
      const uint64_t value = Gather(reader, data[i].signal(), i == 0 ? cell.a : cell.b, found);
      inputs[i] = product.a == select ? Apply(product.function, chooser, value)
                                      : Apply(product.function, value, chooser);
    }
  } else {
    inputs[0] = Gather(signal, gate.a, cell.a, found);
    if (gate.has_two_inputs()) inputs[1] = Gather(signal, gate.b, cell.b, found);
  }
  match = found;
  if (found.size.levels > 1) return match;
  const auto orders = patterns_.PinOrdersFor(
      found.size.cell, Apply(gate.function, inputs[0], inputs[1]) ^ Spread(side == 1));
  const PatternTable::PinOrder& order = orders[gate.binding.pin_order % orders.size()];
  for (int pin = 0; pin < found.count; ++pin) {
    match.pins[pin] = found.pins[order[pin]];
    match.readers[pin] = found.readers[order[pin]];
  }
  return match;
}

bool TreeCover::HasSize(Signal gate, int size) const {
  return std::ranges::any_of(states_[gate].label.cells, [&](const Partial& cell) {
    return std::ssize(patterns_.SizesOf(cell.pattern == kNoPattern ? kNotNetPattern
                                                                   : cell.pattern)) >= size;
  });
}

void TreeCover::ForEachLeaf(Signal root, absl::FunctionRef<void(Signal, Literal)> visit) const {
  absl::InlinedVector<Literal, 16> nets = {Literal(root, states_[root].polarity.inverted)};
  while (!nets.empty()) {
    const Match& match = MatchOf(nets.back().signal(), nets.back().inverted());
    nets.pop_back();
    for (int pin = 0; pin < match.count; ++pin)
      IsRoot(match.pins[pin].signal()) ? visit(match.readers[pin], match.pins[pin])
                                       : nets.push_back(match.pins[pin]);
  }
}

void TreeCover::Commit() {
  for (const auto& [signal, old] : saved_) marks_[signal] = 0;
  saved_.clear();
  committed_ = totals_;
}

void TreeCover::Undo() {
  for (const auto& [signal, old] : saved_) {
    Link(signal, states_[signal].vertex, old.vertex);
    states_[signal] = old;
  }
  totals_ = committed_;
  Commit();
}

}  // namespace tscgrid
