// When the nets of a circuit under change settle, by the fitted delays or in levels of cells, with
// a guess at the checker that is not built yet.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "common/search/mapping/cell_mapper.h"

namespace tscgrid {

// What a time is in: picoseconds, or cells.
enum class Clock { kDelay, kDepth };
inline constexpr std::array kClocks = {Clock::kDelay, Clock::kDepth};

template <class T>
struct ByClock : std::array<T, 2> {
  T& operator[](Clock clock) { return this->data()[static_cast<int>(clock)]; }
  const T& operator[](Clock clock) const { return this->data()[static_cast<int>(clock)]; }
};

// What is on a net, apart from its wire.
struct PinLoad {
  float capacitance = 0;
  int fanout = 0;
};

// How an input comes, and what else it or an output drives.
struct PortConditions {
  PinLoad outside;
  ByClock<float> arrival{};
  float slew = 0;
  float resistance = 0;  // Its arrival is later by this for each femtofarad.
};

// The nets that a group checks. They are `equal` if it has just two, and those agree.
struct CheckedNets {
  std::vector<int> nets;
  bool equal = false;
};

class QuickTimer {
 public:
  // `mapper` outlives it. With `smooth`, of two arrivals that are near each other both count a
  // little, so that a search feels a path before it is the longest.
  QuickTimer(const CellMapper& mapper, bool smooth);

  // The circuit and the groups last until the next call. `ports` has the inputs and then the
  // outputs, or is empty.
  void Load(const MappedCircuit& circuit, std::span<const CheckedNets> groups,
            std::span<const PortConditions> ports);
  void Run(Clock clock);

  PinLoad LoadOf(int net) const { return loads_[net]; }
  // These are for a clock that has run.
  float TimeOf(Clock clock, int net) const { return times_[clock][net]; }
  float SlewOf(int net) const { return std::max(edges_[net].slews[0], edges_[net].slews[1]); }
  float RailTime(Clock clock) const;
  // By net, how much later it might be, given how much each output and the rails might.
  std::vector<float> Slacks(Clock clock, std::span<const float> outputs, float rails) const;

  // A typical gate's delay, or 1.
  float StepOf(Clock clock) const {
    return clock == Clock::kDelay ? mapper_.xor_delay() / static_cast<float>(mapper_.xor_levels())
                                  : 1;
  }

 private:
  // By pair of edges, as a reader needs them.
  struct Edges {
    EdgePairs arrivals{};
    EdgePairs slews{};
  };

  void RunDelays();
  void RunDepths();
  float GroupTime(Clock clock, const CheckedNets& group) const;

  const CellMapper& mapper_;
  const float xor_delay_;
  const float inverter_delay_;
  const float softness_;
  const MappedCircuit* circuit_ = nullptr;
  std::span<const CheckedNets> groups_;
  std::span<const PortConditions> ports_;
  std::vector<PinLoad> loads_;
  std::vector<Edges> edges_;
  ByClock<std::vector<float>> times_;
};

}  // namespace tscgrid
