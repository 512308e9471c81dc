// Only the XOR of all checks matters, so any few of them can give way to whatever has the same XOR.
// An XOR at the top of the new form dissolves into the checks again.
#include <algorithm>
#include <array>

#include "common/search/moves/moves.h"
#include "common/search/options/tuning.h"

namespace tscgrid {

bool RestateChecks(MoveContext& context) {
  const std::vector<Signal>& checks = context.circuit().checks;
  if (checks.empty()) return false;
  Random& random = context.random();
  std::array<Signal, tuning::kRestateCheckWeights.size()> drawn{};
  const int draws = 1 + random.Weighted(tuning::kRestateCheckWeights);
  size_t count = 0;
  for (int i = 0; i < draws; ++i) {
    const Signal check = random.Pick(checks);
    if (std::find(drawn.begin(), drawn.end(), check) == drawn.end()) drawn[count++] = check;
  }
  const std::span<const Signal> taken(drawn.data(), count);

  DivisorSearch& search = context.divisor_search();
  Editor& editor = context.editor();
  editor.Begin(context.circuit());
  const int chunks = context.words().chunks();
  uint64_t* const on = search.on();
  uint64_t* const off = search.off();
  std::fill_n(on, chunks, 0);
  for (const Signal check : taken) {
    const uint64_t* const value = context.simulator().Values(check);
    for (int i = 0; i < chunks; ++i) on[i] ^= value[i];
  }
  const uint64_t* const applied = context.words().applied();
  for (int i = 0; i < chunks; ++i) {
    off[i] = applied[i] & ~on[i];
    on[i] &= applied[i];
  }

  context.OfferDivisors(taken);
  context.OfferCheckPairs(taken);
  for (const Signal check : taken) editor.Toggle(Literal(check));
  if (count <= 2) search.Avoid(taken.front(), taken.back());
  const int least = random.Weighted(tuning::kRestateLeastWeights);
  const int most = random.Chance(tuning::kRestateThreeChance) ? 3 : 2;
  for (int new_gates = least; new_gates <= most; ++new_gates) {
    if (const auto found = search.Find(new_gates, editor)) {
      editor.Toggle(*found);
      return true;
    }
  }
  return false;
}

}  // namespace tscgrid
