#include "proto/limits.h"

#include "common/base/status.h"
#include "common/base/text.h"

namespace tscgrid {

absl::Status CheckLabel(const std::string& what, const std::string& text) {
  if (text.size() > kMaxLabelBytes)
    return BadInput(what, " is over the limit of ", kMaxLabelBytes, " bytes");
  if (!IsPrintable(text)) return BadInput(what, " '", Printable(text), "' is not printable UTF-8");
  return absl::OkStatus();
}

absl::Status CheckSpecificationSize(const std::string& what, const std::string& blif) {
  if (blif.size() <= kMaxSpecificationBytes) return absl::OkStatus();
  return BadInput(what, " takes ", blif.size(), " bytes as BLIF, which is over a grid's limit of ",
                  kMaxSpecificationBytes);
}

}  // namespace tscgrid
