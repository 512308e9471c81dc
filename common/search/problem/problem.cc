#include "common/search/problem/problem.h"

#include <utility>
#include <vector>

#include "common/base/program.h"
#include "common/base/status.h"
#include "common/circuit/conversion.h"
#include "common/circuit/limits.h"
#include "common/formats/blif_writer.h"
#include "common/formats/circuit_files.h"
#include "common/proof/lock.h"
#include "common/search/blocks/blocks.h"
#include "common/search/checker/rails.h"
#include "common/search/memetic/memetic.h"
#include "common/search/moves/editor.h"
#include "common/search/options/tuning.h"
#include "common/search/paper/layout.h"
#include "common/search/paper/paper.h"
#include "common/search/seed/factoring.h"
#include "common/search/seed/seed.h"
#include "common/search/walk/shrinker.h"

namespace tscgrid {

Problem::Problem(Specification specification, const Settings& settings)
    : settings_(settings), prover_(std::move(specification), settings.rules) {}

absl::StatusOr<std::shared_ptr<const Problem>> Problem::Create(
    Specification specification, const Settings& settings,
    const std::optional<std::string>& encoded_seed) {
  if (specification.function.output_count() > kMaxOutputs) {
    return BadInput("the circuit is over the limit of ", kMaxOutputs, " outputs");
  }
  RETURN_IF_ERROR(CheckRules(specification, settings.rules));
  const std::shared_ptr<Problem> problem(new Problem(std::move(specification), settings));
  RETURN_IF_ERROR(problem->prover_.CheckSomeWordIsApplied());
  if (settings.strategy == StrategyKind::kPaper && !problem->prover_.enumerates()) {
    return BadInput("--strategy paper tries every word, and so takes at most ",
                    kMaxEnumeratedInputs, " inputs");
  }
  if (encoded_seed && PreparedSeed::IsEncodedIn(*encoded_seed)) {
    RETURN_IF_ERROR(At("the seed", problem->AdoptPrepared(*encoded_seed)));
    return problem;
  }
  ASSIGN_OR_RETURN(problem->seed_, problem->ChooseSeed(encoded_seed));
  if (problem->NeedsBlocks()) {
    ASSIGN_OR_RETURN(const PreparedSeed prepared, PrepareSeed(problem->seed_, problem->prover_));
    RETURN_IF_ERROR(problem->SetUpBlocks(prepared));
  } else {
    RETURN_IF_ERROR(problem->SetUpWholeSearch(!encoded_seed && !settings.rules.locked));
  }
  return problem;
}

absl::StatusOr<Circuit> Problem::ChooseSeed(const std::optional<std::string>& encoded) const {
  if (settings_.rules.locked) return LockedSeed();
  if (encoded) return At("the starting circuit", CheckedPlain(*encoded));
  if (prover_.enumerates()) {
    if (absl::StatusOr<Circuit> seed = MakeSeed(specification(), behaviour(), cost_model());
        seed.ok())
      return seed;
  }
  const std::optional<Circuit> factored =
      FactorNetlist(specification().function, kMaxGates - kMaxOutputs);
  if (factored) return Tidy(*factored);
  return BadInput("the function is far over the limit of ", kMaxPlainGates, " two-input gates");
}

bool Problem::NeedsBlocks() const {
  if (settings_.strategy == StrategyKind::kPaper) return false;
  if (!prover_.enumerates() || seed_.total_gates() > kMaxSeedGates) return true;
  // Only the whole search can use don't-cares and steer by depth.
  if (specification().dont_care || specification().occurring || settings_.rules.max_depth)
    return false;
  return seed_.total_gates() > tuning::kAlwaysWholeGates &&
         int64_t{seed_.total_gates()} * prover_.applied().words() > tuning::kMostWholeGateWords;
}

absl::Status Problem::SetUpWholeSearch(bool seed_is_new) {
  if (seed_.total_gates() > kMaxSeedGates)
    return BadInput("this strategy's limit is ", kMaxSeedGates, " gates");
  // A word that does not occur may still bind the outputs. The search then keeps it secure too.
  const TruthTable& applied = prover_.applied();
  std::vector<Word> order = ScrambledWords(applied);
  for (const Word word : ScrambledWords(behaviour().CareWords() & ~applied)) order.push_back(word);
  const WordSet& words = words_.emplace(behaviour(), order, applied.Count());
  if (settings_.strategy == StrategyKind::kPaper) {
    // The paper starts from an optimised circuit. Memetic islands each optimise their own.
    if (seed_is_new) seed_ = ShrinkBriefly(seed_, words, cost_model());
    ASSIGN_OR_RETURN(strategy_, NewPaperStrategy(seed_, words, cost_model(), settings_));
  } else {
    strategy_ = NewMemeticStrategy(seed_, words, cost_model(), settings_.rules);
  }
  encoded_seed_ = EncodePlain(seed_);
  return absl::OkStatus();
}

absl::Status Problem::SetUpBlocks(const PreparedSeed& prepared) {
  seed_ = prepared.circuit;
  encoded_seed_ = prepared.Encode();
  ASSIGN_OR_RETURN(strategy_,
                   NewBlockStrategy(seed_, prepared.Sample(specification(), settings_.rules),
                                    cost_model(), settings_.rules));
  return absl::OkStatus();
}

// A wrong seed needs no proof here: it could only lead to records that fail theirs.
absl::Status Problem::AdoptPrepared(const std::string& encoded) {
  std::optional<Circuit> locked;
  if (settings_.rules.locked) {
    ASSIGN_OR_RETURN(locked, ToLockedCircuit(specification().function));
  }
  ASSIGN_OR_RETURN(const PreparedSeed prepared,
                   PreparedSeed::Decode(specification(), locked ? locked->locked : 0, encoded));
  if (locked && prepared.circuit != *locked) return BadInput("it is not the locked netlist");
  return SetUpBlocks(prepared);
}

absl::StatusOr<std::shared_ptr<const Problem>> Problem::FromText(
    const std::string& specification, const SettingValues& values,
    const std::optional<std::string>& encoded_seed) {
  ASSIGN_OR_RETURN(const Settings settings, ParseSettings(values));
  ASSIGN_OR_RETURN(Specification parsed, ParseSpecification("specification", specification));
  return Create(std::move(parsed), settings, encoded_seed);
}

absl::StatusOr<Circuit> Problem::LockedSeed() const {
  const Netlist& given = specification().function;
  const auto impossible = [&](const Fault& fault, const char* why) {
    return NoCircuit(absl::StrCat("the locked netlist cannot be made TSC: ", Describe(fault, given),
                                  why, "; simplify the netlist or drop --locked"));
  };
  if (Depth(given) > settings_.rules.max_depth.value_or(INT32_MAX)) {
    return NoCircuit(absl::StrCat("the locked netlist already has a depth of ", Depth(given)));
  }
  ASSIGN_OR_RETURN(Circuit circuit, ToLockedCircuit(given));
  if (!prover_.enumerates()) return circuit;
  if (const std::optional<Fault> fault = FindUntestableFault(given, prover_.applied())) {
    return impossible(*fault, " never changes that gate's output, so no checker can signal it");
  }
  if (const std::optional<Fault> fault = FindFaultBeyondTheRails(given, prover_.applied())) {
    return impossible(
        *fault,
        " cannot be signalled along with the rest, because two input words are too few to test a "
        "two-input gate in a checker");
  }
  return circuit;
}

absl::StatusOr<Circuit> Problem::CheckedPlain(const std::string& encoded) const {
  const Netlist& given = specification().function;
  ASSIGN_OR_RETURN(Circuit circuit,
                   DecodePlain({given.input_count(), given.output_count()}, encoded));
  if (circuit.total_gates() > kMaxPlainGates)
    return BadInput("it is over the limit of ", kMaxPlainGates, " gates");
  circuit = Tidy(circuit);
  if (!prover_.ComputesFunction(ToNetlist(TruePolarity(circuit), specification()))) {
    return BadInput("it does not compute the specified function");
  }
  return circuit;
}

absl::StatusOr<Cost> Problem::ProvePlain(const std::string& encoded) const {
  if (settings_.rules.locked) return cost_model().Of(seed_);
  if (encoded == EncodePlain(seed_)) return cost_model().Of(seed_);
  ASSIGN_OR_RETURN(const Circuit circuit, CheckedPlain(encoded));
  return cost_model().Of(circuit);
}

// A truth table for each net of the specification and of the largest seed, and a few per output.
int64_t Problem::MemoryFor(const Specification& specification) {
  const Netlist& function = specification.function;
  const int64_t nets = function.net_count() + kMaxSeedGates + 8 * function.output_count() +
                       (specification.dont_care ? specification.dont_care->net_count() : 0);
  const int inputs = function.input_count();
  return nets * (inputs <= kMaxEnumeratedInputs ? (int64_t{1} << inputs) / 8 + 200 : 5000);
}

// Three simulators, each with three rows for a signal.
int64_t Problem::MemoryPerIsland() const {
  return int64_t{strategy_->most_gates()} * ((words_ ? 9 * 8 * words_->chunks() : 3000) + 2000);
}

absl::StatusOr<Circuit> Problem::Decode(const Genotype& genotype) const {
  ASSIGN_OR_RETURN(Circuit circuit, strategy_->Decode(genotype));
  if (circuit.total_gates() <= strategy_->most_gates()) return circuit;
  return BadInput("the circuit is over the limit of ", strategy_->most_gates(),
                  " gates for this search");
}

absl::StatusOr<Record> Problem::Prove(const Genotype& genotype, const std::stop_token& stop) const {
  ASSIGN_OR_RETURN(const Circuit circuit, Decode(genotype));
  return Prove(genotype, circuit, stop);
}

absl::StatusOr<Record> Problem::Prove(const Genotype& genotype, const Circuit& decoded,
                                      const std::stop_token& stop) const {
  ASSIGN_OR_RETURN(Specification written,
                   ParseSpecification("result", WriteBlif(ToNetlist(decoded, specification()))));
  Record record{.genotype = genotype, .netlist = std::move(written.function)};
  ASSIGN_OR_RETURN(record.verdict, prover_.Prove(record.netlist, stop));
  if (record.verdict.too_deep) return BadInput("the circuit is too deep");
  if (record.verdict.refuted()) return BadInput("the prover finds that the circuit is not TSC");
  if (!record.verdict.tsc())
    return absl::ResourceExhaustedError("the solver could not settle " + record.verdict.unknown[0]);

  const int outputs = specification().function.output_count();
  const double room = Layout::RoomFor(seed_, settings_.address_bits);
  record.fitness = {1, 1, 1, (room - record.verdict.gates) / room};
  record.cost = cost_model().Of(record.netlist);
  record.function_cost =
      settings_.rules.locked
          ? cost_model().Of(seed_)
          : cost_model().Of(record.netlist, NetsDriving(record.netlist, outputs));
  return record;
}

}  // namespace tscgrid
