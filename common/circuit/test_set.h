#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "common/circuit/fault.h"

namespace tscgrid {

// The inputs of a clocked circuit, but for its clock, in each cycle from power-up. If it has a
// reset, the first cycle holds that.
struct Sequence {
  struct Step {
    InputWord word;
    int cycles = 1;

    auto operator<=>(const Step&) const = default;
  };

  void Append(const InputWord& word) {
    steps.empty() || steps.back().word != word ? steps.push_back({word})
                                               : void(++steps.back().cycles);
  }
  int64_t cycles() const {
    int64_t sum = 0;
    for (const Step& step : steps) sum += step.cycles;
    return sum;
  }
  // Such as "10 00*3 01". A word of no inputs is "-".
  std::string Text() const {
    std::string text;
    for (const auto& [word, count] : steps) {
      absl::StrAppend(&text, text.empty() ? "" : " ", word.empty() ? "-" : word);
      if (count > 1) absl::StrAppend(&text, "*", count);
    }
    return text;
  }

  auto operator<=>(const Sequence&) const = default;

  std::vector<Step> steps;
};

// A few applied words that between them make every fault raise the alarm. A clocked circuit has
// sequences instead.
struct TestSet {
  struct Entry {
    Fault fault;
    int word;  // The place of one that does so for this fault.
  };

  std::vector<InputWord> words;
  std::vector<Entry> faults;
  std::vector<Sequence> sequences;
};

}  // namespace tscgrid
