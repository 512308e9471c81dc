#pragma once

#include <stop_token>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "proto/connection.h"
#include "tscgrid/v1/grid.pb.h"

namespace tscgrid {

// A worker's line to its coordinator, whose answers it checks before it builds anything from them.
// For one thread.
class Link {
 public:
  explicit Link(JoinString join) : route_(std::move(join)) {}

  // Fails with kCancelled as soon as `stop` is requested.
  absl::Status Sync(const v1::SyncRequest& request, absl::Duration timeout,
                    const std::stop_token& stop, v1::SyncResponse& response);

  // Succeeds if a coordinator at any of the addresses takes the token. It enrols nobody.
  absl::Status TryToken();

  const std::string& address() const { return route_.address(); }
  std::string DescribeWay() const { return route_.DescribeWay(); }

 private:
  Route route_;
};

}  // namespace tscgrid
