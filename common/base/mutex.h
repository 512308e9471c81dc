// std::mutex with Abseil's thread annotations, which the linter has clang check.
//
// absl::Mutex has them too, but cannot wait on a std::stop_token, and Debian's build of it is
// invisible to TSan. A MutexLock can be given to a std::condition_variable_any.
#pragma once

#include <mutex>

#include "absl/base/thread_annotations.h"

namespace tscgrid {

class ABSL_LOCKABLE Mutex {
 private:
  friend class MutexLock;
  std::mutex mutex_;
};

class ABSL_SCOPED_LOCKABLE MutexLock {
 public:
  explicit MutexLock(Mutex& mutex) ABSL_EXCLUSIVE_LOCK_FUNCTION(mutex) : lock_(mutex.mutex_) {}
  ~MutexLock() ABSL_UNLOCK_FUNCTION() = default;

  void lock() ABSL_EXCLUSIVE_LOCK_FUNCTION() { lock_.lock(); }
  void unlock() ABSL_UNLOCK_FUNCTION() { lock_.unlock(); }

 private:
  std::unique_lock<std::mutex> lock_;
};

}  // namespace tscgrid
