#include "worker/link.h"

#include "common/base/status.h"
#include "proto/decoding.h"

namespace tscgrid {

absl::Status Link::Sync(const v1::SyncRequest& request, absl::Duration timeout,
                        const std::stop_token& stop, v1::SyncResponse& response) {
  ASSIGN_OR_RETURN(
      const std::string answer,
      route_.CallRaw("/tscgrid.v1.Grid/Sync", request.SerializeAsString(), timeout, stop));
  return DecodeSyncResponse(answer, request, response);
}

}  // namespace tscgrid
