#include "common/search/rewiring/recombination.h"

#include <algorithm>
#include <bit>
#include <set>
#include <utility>

#include "common/search/options/tuning.h"
#include "common/search/rewiring/cell_pricing.h"
#include "common/search/rewiring/confirmation.h"
#include "common/search/rewiring/difference.h"
#include "common/search/rewiring/timing.h"

namespace tscgrid {
namespace {

constexpr double kLeastGain = 1e-3;

// Whether a sorted change keeps the behaviour, and leaves no gate near it weak. The cheap tests
// come first.
class Judges {
 public:
  Judges(const Network& network, const Window& window, const RowKernels& kernels, Random& random)
      : sample_(network, window, SomeWords(window.words, network.inputs(), 2), kernels),
        confirmation_(network, window, kernels, random),
        on_sample_(network, sample_, kernels, WeakGates::Goal::kSecurity),
        on_pool_(
            network, confirmation_.pool(), kernels,
            window.scarce_tests ? WeakGates::Goal::kSelfChecking : WeakGates::Goal::kSecurity) {}

  bool Accept(bool checked) {
    sample_.Update();
    if (sample_.FindViolation() ||
        (checked && !(on_sample_.JudgeNearby(0) && on_sample_.JudgeUpstream(0))))
      return false;
    const Miter::Result result = confirmation_.Check(tuning::kPatchConflicts);
    return (result == Miter::Result::kHolds || result == Miter::Result::kHoldsLocally) &&
           (!checked || on_pool_.JudgeNearby(0));
  }

  void Commit() {
    on_sample_.Commit();
    on_pool_.Commit();
    sample_.Commit();
    confirmation_.Commit();
  }

  // After the network's.
  void Undo() {
    on_sample_.Undo();
    on_pool_.Undo();
    sample_.Undo();
    confirmation_.Undo();
  }

 private:
  Signatures sample_;
  Confirmation confirmation_;
  WeakGates on_sample_;
  WeakGates on_pool_;
};

class Recombination {
 public:
  // A compact circuit's signals are its network's slots.
  Recombination(const Window& window, const GroupedCircuit& donor, std::optional<Surcharges> plain,
                Random& random)
      : window_(window),
        donor_(donor.logic),
        plain_(plain ? std::optional(plain->For(window.cells)) : std::nullopt),
        random_(random),
        network_(window.circuit, 0),
        difference_(FindDifference(window.circuit, donor, window.words)),
        taken_(difference_.patches.size()) {
    if (window.cells != nullptr) cells_.emplace(network_, window, plain_);
  }

  std::optional<GroupedCircuit> Run() {
    std::vector<int> gains;
    for (int index = 0; index < std::ssize(difference_.patches); ++index) {
      if (BeginGain({index})) gains.push_back(index);
      Undo();
    }
    if (gains.empty()) return std::nullopt;
    judges_.emplace(network_, window_, RowKernelsOf(DefaultVectorTarget()), random_);
    std::set<std::vector<int>> tried;
    for (const int index : gains) {
      std::vector<int> patches = {index};
      while (!taken_[index] && tried.insert(patches).second && !Take(patches) &&
             AddNeighbours(patches)) {
      }
    }
    if (std::ranges::count(taken_, true) == 0) return std::nullopt;
    return Compact(cells_ ? cells_->Export() : network_.Export());
  }

 private:
  bool AddNeighbours(std::vector<int>& patches) const {
    const size_t before = patches.size();
    for (size_t i = 0; i < before; ++i) {
      for (const int other : difference_.patches[patches[i]].neighbours) {
        if (!taken_[other] && std::ranges::count(patches, other) == 0) patches.push_back(other);
      }
    }
    std::ranges::sort(patches);
    return patches.size() > before;
  }

  bool Take(const std::vector<int>& patches) {
    const double excess_depth = ExcessDepth();
    if (!BeginGain(patches) || ExcessDepth() > excess_depth || !judges_->Accept(!plain_)) {
      Undo();
      judges_->Undo();
      return false;
    }
    judges_->Commit();
    if (cells_) cells_->Commit();
    network_.Commit();
    fetched_.clear();
    for (std::optional<Literal>& match : difference_.matches) {
      if (match && !network_[match->signal()].live) match.reset();
    }
    for (const int index : patches) taken_[index] = true;
    return true;
  }

  double Price() const { return cells_ ? cells_->price() : network_.size(); }

  double ExcessDepth() {
    if (cells_ && cells_->limits() != nullptr) return cells_->limits()->Excess();
    return window_.timing ? tscgrid::ExcessDepth(network_, *window_.timing) : 0;
  }

  // The literal for a signal of the donor, with what gates that takes. Nothing if there is no room.
  std::optional<Literal> Fetch(Literal donors) {
    std::optional<Literal>& match = difference_.matches[donors.signal()];
    if (!match) {
      const Gate& gate = donor_.GateOf(donors.signal());
      const std::optional<Literal> a = Fetch(Literal(gate.a));
      const std::optional<Literal> b = a ? Fetch(Literal(gate.b)) : std::nullopt;
      if (!a || !b || !network_.has_room()) return std::nullopt;
      match = network_.Add(gate.function, *a, *b);
      fetched_.push_back(donors.signal());
    }
    return *match ^ donors.inverted();
  }

  bool Begin(const Patch& patch) {
    for (const Signal signal : patch.gates) {
      const Gate& gate = donor_.GateOf(signal);
      const std::optional<Literal> own = difference_.matches[signal];
      if (!own) continue;
      const std::optional<Literal> a = Fetch(Literal(gate.a));
      const std::optional<Literal> b = Fetch(Literal(gate.b));
      if (!a || !b || FoldGate(Gate::Of(gate.function, *a, *b))) return false;
      network_.Redefine(own->signal(), own->inverted() ? Complement(gate.function) : gate.function,
                        *a, *b);
    }
    for (const int output : patch.outputs) {
      const std::optional<Literal> driver = Fetch(donor_.outputs[output]);
      if (!driver) return false;
      network_.Redirect(output, *driver);
    }
    for (const auto [group, signal] : patch.own_checks) {
      if ((network_[signal].groups >> group & 1) == 0) return false;
      network_.Toggle(group, Literal(signal));
    }
    for (const auto [group, signal] : patch.donor_checks) {
      const std::optional<Literal> check = Fetch(Literal(signal));
      if (!check) return false;
      network_.Toggle(group, *check);
    }
    for (uint64_t rest = patch.flipped_parities; rest != 0; rest &= rest - 1)
      network_.Toggle(std::countr_zero(rest), ~Literal(kZero));
    return true;
  }

  // Begins the change, and says whether it leaves a cheaper circuit with no loop. That is sorted.
  bool BeginGain(const std::vector<int>& patches) {
    const double before = Price();
    for (const int index : patches) {
      if (!Begin(difference_.patches[index])) return false;
    }
    network_.Sweep();
    const double most = before - kLeastGain - (plain_ ? plain_->AddedTo(network_) : 0);
    if (!cells_ && Price() > most) return false;
    network_.Sort();
    if (!HasNoLoop()) return false;
    if (cells_) cells_->Follow(most);
    return Price() <= most;
  }

  bool HasNoLoop() const {
    return std::ranges::all_of(network_.order(), [&](Slot gate) {
      const auto is_earlier = [&](Slot input) {
        return !network_.IsGate(input) || network_.PositionOf(input) < network_.PositionOf(gate);
      };
      return is_earlier(network_[gate].a) && is_earlier(network_[gate].b);
    });
  }

  void Undo() {
    if (cells_) cells_->Undo();
    network_.Undo();
    for (const Signal signal : std::exchange(fetched_, {})) difference_.matches[signal].reset();
  }

  const Window& window_;
  const Circuit& donor_;
  const std::optional<Surcharges> plain_;
  Random& random_;
  Network network_;
  std::optional<CellPricing> cells_;
  Difference difference_;
  std::vector<bool> taken_;       // By patch.
  std::optional<Judges> judges_;  // Most donors have nothing to give, and so need none.
  std::vector<Signal> fetched_;   // The donor's signals that the change under way has added.
};

}  // namespace

std::optional<GroupedCircuit> Recombine(const Window& window, const GroupedCircuit& donor,
                                        std::optional<Surcharges> plain, Random& random) {
  if (std::max(window.circuit.groups.size(), donor.groups.size()) > kMaxWindowGroups)
    return std::nullopt;
  return Recombination(window, donor, plain, random).Run();
}

}  // namespace tscgrid
