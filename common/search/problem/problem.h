#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "common/circuit/circuit.h"
#include "common/circuit/specification.h"
#include "common/cost/gate_count.h"
#include "common/proof/prover.h"
#include "common/search/blocks/preparation.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/island/strategy.h"
#include "common/search/options/settings.h"
#include "common/sim/word_set.h"

namespace tscgrid {

// A circuit that the prover has found TSC. Only Problem::Prove makes one.
struct Record {
  Genotype genotype;
  Netlist netlist;
  Verdict verdict;
  std::array<double, 4> fitness{};  // The paper's (f_f, f_ST, f_FS, f_p).
  Cost cost;
  Cost function_cost;  // Of the gates that the outputs need: a circuit without checking.

  Score score() const { return {cost, verdict.depth}; }
};

// A specification with its settings, made ready to search and to prove. Immutable.
class Problem {
 public:
  // Fails with kFailedPrecondition, naming the gate and the fault, if a locked netlist cannot be
  // made TSC. All sides of a grid must share one seed circuit, so all but the first pass in its
  // encoded_seed(), which is checked. The first may pass in any plain circuit, as from EncodePlain.
  static absl::StatusOr<std::shared_ptr<const Problem>> Create(
      Specification specification, const Settings& settings,
      const std::optional<std::string>& encoded_seed = std::nullopt);

  // The same, from the forms that the wire and the database hold.
  static absl::StatusOr<std::shared_ptr<const Problem>> FromText(
      const std::string& specification, const SettingValues& values,
      const std::optional<std::string>& encoded_seed = std::nullopt);

  const Specification& specification() const { return prover_.specification(); }
  const Behaviour& behaviour() const { return prover_.behaviour(); }
  const Prover& prover() const { return prover_; }
  const Settings& settings() const { return settings_; }
  const CostModel& cost_model() const { return *GateCountModel(); }
  const Circuit& seed() const { return seed_; }
  const std::string& encoded_seed() const { return encoded_seed_; }
  bool by_blocks() const { return !words_; }
  const Strategy& strategy() const { return *strategy_; }

  // Takes untrusted bytes, and fails unless they encode a TSC circuit of two-input gates: with
  // kResourceExhausted if the solver cannot tell. What is
  // proved is the BLIF text read back, so the proof covers the writer too.
  absl::StatusOr<Record> Prove(const Genotype& genotype, const std::stop_token& stop = {}) const;

  // The two halves of that, for a caller who wants the size before it pays for the proof.
  absl::StatusOr<Circuit> Decode(const Genotype& genotype) const;
  absl::StatusOr<Record> Prove(const Genotype& genotype, const Circuit& decoded,
                               const std::stop_token& stop) const;

  // The size of an untrusted EncodePlain circuit, if it computes the function. With a locked
  // netlist the answer is always the given size.
  absl::StatusOr<Cost> ProvePlain(const std::string& encoded) const;

  // Upper estimates in bytes: for a problem, before it is made, and for each of its islands.
  static int64_t MemoryFor(const Specification& specification);
  int64_t MemoryPerIsland() const;

 private:
  Problem(Specification specification, const Settings& settings);

  absl::StatusOr<Circuit> ChooseSeed(const std::optional<std::string>& encoded) const;
  absl::StatusOr<Circuit> LockedSeed() const;
  bool NeedsBlocks() const;
  absl::Status SetUpWholeSearch(bool seed_is_new);
  absl::Status SetUpBlocks(const PreparedSeed& prepared);
  absl::Status AdoptPrepared(const std::string& encoded);
  absl::StatusOr<Circuit> CheckedPlain(const std::string& encoded) const;

  Settings settings_;
  Prover prover_;
  std::optional<WordSet> words_;
  Circuit seed_;
  std::string encoded_seed_;
  std::unique_ptr<Strategy> strategy_;
};

}  // namespace tscgrid
