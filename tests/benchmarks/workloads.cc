#include "tests/benchmarks/workloads.h"

#include <array>
#include <filesystem>
#include <functional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/base/status.h"
#include "common/circuit/conversion.h"
#include "common/circuit/limits.h"
#include "common/formats/circuit_files.h"
#include "common/input/files/design_files.h"
#include "common/search/checker/rails.h"
#include "common/search/checker/two_rail_checker.h"
#include "common/search/moves/editor.h"
#include "common/search/options/tuning.h"
#include "common/search/problem/setup.h"
#include "common/search/seed/gate_builder.h"
#include "common/sim/row_kernels.h"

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

// Sums of products that share their products, as a controller's are.
std::string RandomTable() {
  Random random(1);
  std::string table = ".i 14\n.o 14\n";
  for (int row = 0; row < 50; ++row) {
    for (int input = 0; input < 14; ++input) table += "01---"[random.Below(5)];
    table += ' ';
    for (int output = 0; output < 14; ++output)
      table += random.Chance(0.12) || output == row ? '1' : '0';
    table += '\n';
  }
  return table;
}

Circuit Multiplier(int width, int rows) {
  const std::vector<Literal> inputs = InputLiterals(width + rows);
  GateBuilder builder(width + rows, kMaxGates);
  std::vector<Literal> sum(width + rows, kFalse);
  for (int row = 0; row < rows; ++row) {
    Literal carry = kFalse;
    for (int i = 0; i < width; ++i) {
      const Literal term = builder.And(inputs[i], inputs[width + row]);
      const Literal half = builder.Xor(sum[row + i], term);
      const Literal next = builder.Or(builder.And(sum[row + i], term), builder.And(half, carry));
      sum[row + i] = builder.Xor(half, std::exchange(carry, next));
    }
    sum[row + width] = carry;
  }
  return std::move(builder).Finish(std::move(sum));
}

}  // namespace

std::vector<Workload> MakeWorkloads() {
  constexpr std::array<Word, 16> kSegments = {0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07,
                                              0x7f, 0x6f, 0x77, 0x7c, 0x39, 0x5e, 0x79, 0x71};
  return {Make("hex display", 4, 7, [&](Word word) { return kSegments[word]; }),
          Make("square", 5, 10, [](Word word) { return word * word; }),
          Make("3x4 multiplier", 7, 7, [](Word word) { return word % 8 * (word / 8); }),
          Make("4-bit ALU", 10, 5, [](Word word) { return Alu(word, 4); })};
}

absl::StatusOr<std::vector<SampledWorkload>> MakeSampledWorkloads(
    const std::vector<std::string>& files) {
  std::vector<std::pair<std::string, Specification>> specifications = {
      {"random table", ParseSpecification("table.pla", RandomTable(), {}).value()},
      {"8x8 multiplier", SpecificationOf(TruePolarity(Tidy(Multiplier(8, 8))))},
      {"32x3 multiplier", SpecificationOf(TruePolarity(Tidy(Multiplier(32, 3))))}};
  for (const std::string& file : files) {
    ASSIGN_OR_RETURN(Specification specification, ReadSpecification(file, {}));
    specifications.emplace_back(std::filesystem::path(file).stem(), std::move(specification));
  }
  std::vector<SampledWorkload> loads;
  for (auto& [name, specification] : specifications) {
    ASSIGN_OR_RETURN(const std::shared_ptr<const Problem> problem,
                     SetUpProblem(std::move(specification), {}));
    const auto island = problem->strategy().NewIsland(1);
    for (int64_t left = 1'000'000; left > 0; left -= island->Advance(left))
      island->Expect({.evaluations_left = left});
    if (!island->best_score()) return BadInput(name, ": no TSC circuit was found");
    ASSIGN_OR_RETURN(Circuit best, problem->strategy().Decode(island->Best()));
    if (best.signal_count() > tuning::kMostWalkSignals)
      return BadInput(name, ": it is too large for one walk");
    loads.push_back(
        {name, problem, Compact({island->plain()}).logic, RecoverGroups(std::move(best))});
    if (loads.back().checked.groups.size() >= kMaxWindowGroups)
      return BadInput(name, ": it has too many groups for one walk");
  }
  return loads;
}

}  // namespace tscgrid
