// Turns untrusted bytes into messages that are within the limits.
#pragma once

#include <grpcpp/support/byte_buffer.h>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "tscgrid/v1/grid.pb.h"

namespace tscgrid {

std::string BytesOf(const grpc::ByteBuffer& buffer);

// kUnimplemented for an unsupported protocol version, and otherwise kInvalidArgument.
absl::Status DecodeSyncRequest(absl::string_view bytes, v1::SyncRequest& request);

// Also checks that it answers `request`. Errors are kDataLoss.
absl::Status DecodeSyncResponse(absl::string_view bytes, const v1::SyncRequest& request,
                                v1::SyncResponse& response);

}  // namespace tscgrid
