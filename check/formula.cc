#include "check/formula.h"

#include <algorithm>
#include <bit>

namespace tscgrid::check {

Literal Formula::Variable() {
  vertices_.emplace_back();
  return last();
}

Literal Formula::Share(Literal a, Literal b, bool is_xor) {
  if (last() > 1 << 26) throw Rejection("a formula is over the limit of 2^26 vertices");
  const auto code = [](Literal literal) {
    return static_cast<uint64_t>(int64_t{literal} + (1 << 30));
  };
  const uint64_t key = code(std::min(a, b)) << 32 | code(std::max(a, b)) << 1 | (is_xor ? 1 : 0);
  const auto [entry, is_new] = known_.try_emplace(key, last() + 1);
  if (is_new) vertices_.push_back({a, b, is_xor});
  return entry->second;
}

Literal Formula::And(Literal a, Literal b) {
  if (a == kFalse || b == kFalse || a == -b) return kFalse;
  if (a == kTrue || a == b) return b;
  return b == kTrue ? a : Share(a, b, false);
}

Literal Formula::Xor(Literal a, Literal b) {
  const int sign = (a < 0) == (b < 0) ? 1 : -1;
  const Literal low = std::min(std::abs(a), std::abs(b));
  const Literal high = std::max(std::abs(a), std::abs(b));
  return sign * (low == high ? kFalse : low == kFalse ? high : Share(low, high, true));
}

Literal Formula::Apply(const Table& table, const std::vector<Literal>& pins) {
  // However it is written, a gate that reads two pins is one vertex.
  if (pins.size() == 2) {
    const uint64_t ones = table.Evaluate({0b1010, 0b1100}) & 15;
    if (ones == 0b0110 || ones == 0b1001) return Xor(pins[0], ones == 0b0110 ? pins[1] : -pins[1]);
    if (const int count = std::popcount(ones); count % 2 == 1) {
      const int odd = std::countr_zero(count == 1 ? ones : ~ones);
      const Literal is_odd = And(odd % 2 == 1 ? pins[0] : -pins[0], odd >= 2 ? pins[1] : -pins[1]);
      return count == 1 ? is_odd : -is_odd;
    }
  }
  Literal sum = kFalse;
  for (const std::string& cube : table.cubes) {
    Literal product = kTrue;
    for (size_t pin = 0; pin < cube.size(); ++pin) {
      if (cube[pin] != '-') product = And(product, cube[pin] == '1' ? pins[pin] : -pins[pin]);
    }
    sum = Or(sum, product);
  }
  return table.value ? sum : -sum;
}

void Formula::Collect(Literal root, std::vector<bool>& seen, std::vector<int>& cone) const {
  if (seen[std::abs(root)]) return;
  for (std::vector<int> path = {std::abs(root)}; !path.empty();) {
    const int a = std::abs(vertices_[path.back()].a);
    const int b = std::abs(vertices_[path.back()].b);
    if (a != 0 && !(seen[a] && seen[b])) {
      path.push_back(seen[a] ? b : a);
    } else {
      seen[cone.emplace_back(path.back())] = true;
      path.pop_back();
    }
  }
}

std::vector<std::vector<Literal>> Formula::ClausesOf(int vertex) const {
  const auto [a, b, is_xor] = vertices_[vertex];
  if (vertex == kFalse) return {{kTrue}};
  if (a == 0) return {};
  if (is_xor) return {{-vertex, a, b}, {-vertex, -a, -b}, {vertex, -a, b}, {vertex, a, -b}};
  return {{-vertex, a}, {-vertex, b}, {vertex, -a, -b}};
}

void Formula::Simulate(const std::vector<int>& cone, std::vector<uint64_t>& values) const {
  values[kFalse] = 0;
  for (const int vertex : cone) {
    const auto [a, b, is_xor] = vertices_[vertex];
    if (a == 0) continue;
    values[vertex] =
        is_xor ? ValueOf(a, values) ^ ValueOf(b, values) : ValueOf(a, values) & ValueOf(b, values);
  }
}

}  // namespace tscgrid::check
