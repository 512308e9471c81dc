// What this machine has to offer this process.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

#include "absl/time/time.h"

namespace tscgrid {

inline constexpr int kMaxThreads = 1024;

std::string HostName();

// These two respect the process's control groups, of either version. `root` stands for "/".

// The processors that it may run on, or its quota of processor time, rounded up, if that is less.
int AvailableProcessors(const std::filesystem::path& root = "/");
// In bytes.
int64_t AvailableMemory(const std::filesystem::path& root = "/");

// Processor time used so far, by the calling thread and by the whole process.
absl::Duration ThreadTime();
absl::Duration ProcessTime();

// Lowers the calling thread's priority for good.
void YieldToOtherThreads();

// Lets the process open as many files and sockets as it is allowed to.
void RaiseFileLimit();

}  // namespace tscgrid
