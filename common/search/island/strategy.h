// The one interface through which `synth`, workers and the coordinator use a search strategy.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "common/cells/figures.h"
#include "common/circuit/circuit.h"
#include "common/cost/cost.h"
#include "common/cost/front.h"

namespace tscgrid {

// Bytes that only their strategy can read. The first byte names the encoding.
using Genotype = std::string;

// What an island may plan its work by.
struct Outlook {
  int islands = 1;                          // That share the search by migration, with this one.
  std::optional<int64_t> evaluations_left;  // For this one. More may follow all the same.
};

// One evolving population, for one thread. What it does depends only on its seed, its outlook
// and its immigrants, not on how its evaluations are divided among calls to Advance.
class Island {
 public:
  virtual ~Island() = default;

  // Does up to `evaluations` of them and returns the number. It returns early, after at least one,
  // when best_score() improves.
  virtual int64_t Advance(int64_t evaluations) = 0;

  // It may change at any time.
  virtual void Expect(const Outlook& /*outlook*/) {}

  // Chosen as a parent is. Nothing if there is no population yet.
  virtual std::optional<Genotype> Emigrant() = 0;

  // Takes untrusted bytes, and evaluates them afresh. An error leaves the island unchanged.
  virtual absl::Status Immigrate(const Genotype& genotype) = 0;

  // Of the best circuit that the simulator has found TSC. That is not yet a proof.
  virtual std::optional<Score> best_score() const = 0;
  std::optional<Cost> best_cost() const { return CostOf(best_score()); }
  // That circuit. Call it only if there is one.
  virtual Genotype Best() = 0;

  // The cheapest circuit without checking that the island knows.
  virtual const Circuit& plain() const = 0;

  // Of the circuit that has come nearest to the limits on delay and fan-out. It is not proved.
  virtual std::optional<CellFigures> nearest() const { return std::nullopt; }

  // With --front. These too have only been found TSC by the simulator.
  virtual std::span<const Front<Genotype>::Point> trade_offs() const { return {}; }
};

// Thread-safe. It outlives its islands.
class Strategy {
 public:
  virtual ~Strategy() = default;

  // An island may spend seconds on one evaluation. After `stop` it cuts that short, and is of no
  // more use but for its best.
  std::unique_ptr<Island> NewIsland(uint64_t seed, std::stop_token stop = {}) const {
    return MakeIsland(seed, std::move(stop));
  }

  // No circuit that is worth an island's or the prover's time has more gates than this.
  virtual int most_gates() const = 0;

  // Says, at little cost, whether untrusted bytes are well formed and leave locked gates alone.
  virtual absl::Status CheckForm(const Genotype& genotype) const = 0;

  // For a circuit whose two checks are its rails, and whose outputs have true polarity.
  virtual absl::StatusOr<Genotype> Encode(const Circuit& circuit) const = 0;

  // Takes untrusted bytes. The result is ready for ToNetlist, but may compute anything.
  virtual absl::StatusOr<Circuit> Decode(const Genotype& genotype) const = 0;

 private:
  virtual std::unique_ptr<Island> MakeIsland(uint64_t seed, std::stop_token stop) const = 0;
};

}  // namespace tscgrid
