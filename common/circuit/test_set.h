#pragma once

#include <vector>

#include "common/circuit/fault.h"

namespace tscgrid {

// A few applied words that between them make every fault raise the alarm.
struct TestSet {
  struct Entry {
    Fault fault;
    int word;  // The place of one that does so for this fault.
  };

  std::vector<InputWord> words;
  std::vector<Entry> faults;
};

}  // namespace tscgrid
