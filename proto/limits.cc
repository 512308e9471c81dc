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

absl::Status CheckSpecificationSize(const std::string& what, const std::string& blif,
                                    const std::string& library) {
  const size_t bytes = blif.size() + library.size();
  if (bytes <= kMaxSpecificationBytes) return absl::OkStatus();
  return BadInput(what, " takes ", bytes, " bytes as BLIF",
                  library.empty() ? "" : " with its cells", ", which is over a grid's limit of ",
                  kMaxSpecificationBytes);
}

}  // namespace tscgrid
