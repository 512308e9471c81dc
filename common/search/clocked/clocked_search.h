#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "common/search/clocked/clocked_design.h"
#include "common/search/island/strategy.h"

namespace tscgrid {

// Its genotypes are CodedGenotypes, which the design decodes. They are no Circuits, and so its own
// Encode and Decode fail.
absl::StatusOr<std::unique_ptr<Strategy>> NewClockedStrategy(
    const std::shared_ptr<const ClockedDesign>& design, const std::stop_token& stop);

}  // namespace tscgrid
