#include "tests/benchmarks/workloads.h"

#include <array>
#include <functional>

#include "absl/strings/str_cat.h"
#include "common/search/problem/setup.h"

namespace tscgrid {
namespace {

Workload Make(const std::string& name, int inputs, int outputs,
              const std::function<Word(Word)>& function) {
  std::string table = absl::StrCat(".i ", inputs, "\n.o ", outputs, "\n");
  for (Word word = 0; word < Word{1} << inputs; ++word) {
    absl::StrAppend(&table, FormatWord(word, inputs), " ", FormatWord(function(word), outputs),
                    "\n");
  }
  const auto problem = ProblemFromText(table, {}).value();
  const auto island = problem->strategy().NewIsland(1);
  for (int64_t left = 300'000; left > 0;) left -= island->Advance(left);
  return {name, problem, WordSet(problem->behaviour(), ScrambledWords(problem->prover().applied())),
          problem->strategy().Decode(island->Best()).value()};
}

// Two opcode bits, then the operands with their bits interleaved.
Word Alu(Word word, int width) {
  Word a = 0;
  Word b = 0;
  for (int i = 0; i < width; ++i) {
    a |= (word >> (2 + 2 * i) & 1) << i;
    b |= (word >> (3 + 2 * i) & 1) << i;
  }
  return std::array{a + b, a - b, a & b, a ^ b}[word % 4];
}

}  // namespace

std::vector<Workload> MakeWorkloads() {
  constexpr std::array<Word, 16> kSegments = {0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07,
                                              0x7f, 0x6f, 0x77, 0x7c, 0x39, 0x5e, 0x79, 0x71};
  return {Make("hex display", 4, 7, [&](Word word) { return kSegments[word]; }),
          Make("square", 5, 10, [](Word word) { return word * word; }),
          Make("3x4 multiplier", 7, 7, [](Word word) { return word % 8 * (word / 8); }),
          Make("4-bit ALU", 10, 5, [](Word word) { return Alu(word, 4); }),
          Make("6-bit ALU", 14, 7, [](Word word) { return Alu(word, 6); })};
}

}  // namespace tscgrid
