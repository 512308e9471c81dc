#pragma once

#include "common/base/mutex.h"
#include "db/store.h"

namespace tscgrid {

// The store, for writes that memory follows. The lock is held from such a write until GridState has
// it, so that both see one order, and across the dispatcher's tick, so that no run leaves memory
// meanwhile. It is taken before GridState's.
struct OrderedStore {
  Mutex mutex;
  db::Store* const store ABSL_PT_GUARDED_BY(mutex);
};

}  // namespace tscgrid
