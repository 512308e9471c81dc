// How the flip-flops of a result hold the state of its specification.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "common/search/island/strategy.h"

namespace tscgrid {

// The XOR of all the flip-flops is constant in every valid state.
struct StateCode {
  // A bit is dropped, or kept as one of those whose XOR is constant already. With any higher part
  // it is in the XOR that check bit `part - kFirstCheckBit` holds.
  static constexpr int kDropped = 0;
  static constexpr int kSelfChecked = 1;
  static constexpr int kFirstCheckBit = 2;
  static constexpr int kMostCheckBits = 250;
  static constexpr int kMostCodeBits = 12;

  bool is_recoded() const { return !codes.empty(); }
  bool operator==(const StateCode&) const = default;

  // For each flip-flop of the specification, or if it is recoded, for each bit of the codes.
  std::vector<int> parts;
  // For each state of its StateTable. The first is 0.
  std::vector<Word> codes;
  Word initial_code = 0;
};

// A code, and a genotype of the logic for it. docs/protocol.md gives the format.
struct CodedGenotype {
  Genotype Encode() const;
  // Takes untrusted bytes, and looks no further than the code's own form.
  static absl::StatusOr<CodedGenotype> Decode(const Genotype& genotype);

  StateCode code;
  Genotype logic;
};

}  // namespace tscgrid
