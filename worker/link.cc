#include "worker/link.h"

#include "common/base/status.h"
#include "proto/decoding.h"
#include "proto/limits.h"

namespace tscgrid {
namespace {

constexpr const char* kSyncMethod = "/tscgrid.v1.Grid/Sync";

}  // namespace

absl::Status Link::TryToken() {
  v1::SyncRequest request;
  request.set_protocol_version(kProtocolVersion);
  absl::Status status;
  for (size_t tried = 0; tried < route_.address_count(); ++tried) {
    status = route_.CallRaw(kSyncMethod, request.SerializeAsString(), absl::Seconds(15)).status();
    if (absl::IsInvalidArgument(status)) return absl::OkStatus();
    if (absl::IsUnauthenticated(status)) break;
  }
  return status;
}

absl::Status Link::Sync(const v1::SyncRequest& request, absl::Duration timeout,
                        const std::stop_token& stop, v1::SyncResponse& response) {
  ASSIGN_OR_RETURN(const std::string answer,
                   route_.CallRaw(kSyncMethod, request.SerializeAsString(), timeout, stop));
  return DecodeSyncResponse(answer, request, response);
}

}  // namespace tscgrid
