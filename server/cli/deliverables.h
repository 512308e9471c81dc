// The files that a proved circuit is written to, which `synth`, `verify` and the run commands
// share.
#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "common/proof/prover.h"

namespace tscgrid {

struct Deliverables {
  std::vector<std::string> netlists;  // Each one's extension picks its format.
  std::string tests;
  std::string testbench;
  std::string report;
  std::string certificate;
  std::string specification_blif;  // As flat BLIF, which is all that tscgrid-check reads.

  // With a library, Verilog has its constraints beside it, unless a file is named for them.
  Deliverables For(const Specification& specification) const;

  std::vector<std::string> Paths() const;

  // Says now whether all could be written, and keeps any from replacing one of `sources`.
  absl::Status Check(const std::vector<std::string>& sources) const;

  // Each file is replaced atomically. A failure of one does not keep the others from being written.
  absl::Status Write(const Prover& prover, const Netlist& netlist, const Verdict& verdict) const;

  // How to prove a netlist so that Write need not prove it again.
  ProofControl ControlFor(int threads) const {
    return {.threads = threads, .certify = !certificate.empty()};
  }

  // Just those that take no time to make.
  Deliverables Quick() const;
};

}  // namespace tscgrid
