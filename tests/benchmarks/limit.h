#pragma once

#include <cstdint>
#include <string>

namespace tscgrid {

// The hardware's limit: gates of one vector instruction each, with two loads and a store in the
// first-level cache, and nothing to decode or decide. Returns the gates times the words done.
using BareGateLoop = int64_t (*)();

// By the name of a vector target.
BareGateLoop BareGateLoopFor(const std::string& target);

}  // namespace tscgrid
