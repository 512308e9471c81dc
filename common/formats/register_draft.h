#pragma once

#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "common/formats/netlist_draft.h"

namespace tscgrid {

// The registers of a design that is being flattened. They are either cut into ports, or become the
// flip-flops of its netlist.
class RegisterDraft {
 public:
  // All three outlive it.
  RegisterDraft(const Places& source, const ReadOptions& options, NetlistDraft& draft)
      : source_(source), options_(options), draft_(draft) {}

  absl::Status Add(Part state);
  // For an output of an instance, and the net that it drives.
  void NoteOuterName(const std::string& inner, const std::string& outer) { outer_[inner] = outer; }

  // One of these two comes before the draft is linked.
  absl::StatusOr<std::vector<Register>> Cut(const Model& top);
  absl::Status AddStates(const Model& top);

  // After AddStates and the link. It refuses several clocks, and clocks or resets that come from
  // logic.
  absl::Status Connect(Netlist& netlist);

 private:
  struct Entry {
    Part part;
    std::string state;  // The draft's input.
    std::string data;
  };

  absl::Status AddInside(const Part& owner, const std::string& output,
                         std::vector<std::string> inputs, Cover cover);
  absl::Status AddState(Entry& entry, NamePool& names);
  absl::StatusOr<FlipFlop> FlipFlopOf(const Entry& entry, const Netlist& netlist) const;
  absl::Status MarkClockTree(Netlist& netlist) const;

  template <class... Parts>
  absl::Status Refuse(const Part& state, const Parts&... cause) const {
    const std::string name = draft_.UserNameOf(state.output);
    return ErrorIn(source_, state.line, name.empty() ? "this register" : Quoted(name), " ",
                   cause...);
  }

  const Places& source_;
  const ReadOptions& options_;
  NetlistDraft& draft_;
  std::vector<Entry> entries_;
  absl::flat_hash_map<std::string, std::string> outer_;
  std::string implicit_clock_;
};

}  // namespace tscgrid
