#pragma once

#include <string>

namespace tscgrid {

// The states of a run, as the database and the wire spell them.
inline constexpr const char* kRunning = "running";
inline constexpr const char* kPaused = "paused";
inline constexpr const char* kFinished = "finished";
inline constexpr const char* kStopped = "stopped";

inline bool HasEnded(const std::string& state) { return state == kFinished || state == kStopped; }

}  // namespace tscgrid
