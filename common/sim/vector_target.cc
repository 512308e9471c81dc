#include "common/sim/vector_target.h"

#include <cstdlib>

#include "common/base/status.h"
#include "common/base/text.h"

namespace tscgrid {
namespace {

absl::StatusOr<const VectorTarget*> TargetFromEnvironment() {
  const char* wanted = std::getenv("TSCGRID_VECTOR");
  std::string names;
  for (const VectorTarget& target : VectorTargets()) {
    if (wanted == nullptr || *wanted == '\0' || target.name == wanted) return &target;
    absl::StrAppend(&names, names.empty() ? "" : ", ", target.name);
  }
  return BadInput("TSCGRID_VECTOR is '", Printable(wanted), "', but this processor runs: ", names);
}

}  // namespace

const VectorTarget& DefaultVectorTarget() {
  static const VectorTarget* const target = TargetFromEnvironment().value_or(&VectorTargets()[0]);
  return *target;
}

absl::Status CheckVectorEnvironment() { return TargetFromEnvironment().status(); }

}  // namespace tscgrid
