// Confirms claims about a formula, by the proof that comes next in the certificate.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "check/formula.h"
#include "check/text.h"

namespace tscgrid::check {

class Proofs {
 public:
  // Unless `folder` is empty, each step is also written there, as DIMACS and DRAT.
  Proofs(Text& certificate, std::string folder) : text_(certificate), folder_(std::move(folder)) {}

  bool IsNext() const { return text_.Starts("proof") || text_.Starts("algebra"); }

  // Returns only if every claim holds.
  void Confirm(const Formula& formula, std::vector<Claim> claims);

  int steps() const { return steps_; }

 private:
  // These extend `cone` to all that they use, and add to `drat` if steps are exported.
  void Enumerate(const Formula& formula, const std::vector<Claim>& claims,
                 const std::vector<int>& cone, std::string& drat);
  void FollowClauses(const Formula& formula, const std::vector<Claim>& claims,
                     std::vector<bool>& seen, std::vector<int>& cone, std::string& drat);
  void Export(const Formula& formula, const std::vector<Claim>& claims,
              const std::vector<int>& cone, const std::optional<std::string>& drat) const;

  Text& text_;
  const std::string folder_;
  int steps_ = 0;
};

}  // namespace tscgrid::check
