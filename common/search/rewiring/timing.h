#pragma once

#include <array>
#include <span>

#include "common/base/random.h"
#include "common/search/rewiring/network.h"
#include "common/search/rewiring/window.h"

namespace tscgrid {

// The depth of the rails, from the sum of 2^level over the checks of each group. Two trees of XORs
// of depth d have room for a sum of 2 * 2^d. A cell takes two levels, so among groups 2^(d/2) adds
// up.
double RailLevel(std::span<const double> weights, bool whole_levels);

// By slot, the most gates on a path to it.
using SlotLevels = std::array<int16_t, kMaxSlots>;
void FindLevels(const Network& network, const WindowTiming& timing, SlotLevels& levels);

// 0 if a sorted network keeps its timing, with the shallowest checker that could join its checks.
// Otherwise it grows with each level too many and each gate on a path that is too long, so that a
// search can feel its way down.
double ExcessDepth(const Network& network, const WindowTiming& timing);

// Begins a change that takes the latest signal round the last few gates of a long path, as a carry
// is looked ahead: whatever the path does to x is A XOR (B AND x), and A and B come from its side
// inputs. Says whether it found such a path.
bool ShortenPath(Network& network, std::span<const int16_t> levels, Slot top, Random& random);

}  // namespace tscgrid
