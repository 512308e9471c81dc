// How a client reaches the coordinator.
#pragma once

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>

#include <memory>
#include <stop_token>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "proto/join_string.h"

namespace tscgrid {

// A client's way to whichever of a join string's addresses answers. For one thread.
class Route {
 public:
  explicit Route(JoinString join) : join_(std::move(join)) {}

  // Connects on first use.
  const std::shared_ptr<grpc::Channel>& channel();
  const std::string& address() const { return join_.addresses[current_]; }
  // The address, and the proxy if there is one.
  std::string DescribeWay() const;
  size_t address_count() const { return join_.addresses.size(); }

  // Gives one call its token and its deadline.
  void Prepare(absl::Duration timeout, grpc::ClientContext& context) const;

  // Calls a method, such as "/tscgrid.v1.Grid/Sync", with bytes, and gives the bytes of its answer
  // for the caller to check. Errors are as from Explain. It ends as soon as `stop` is requested.
  absl::StatusOr<std::string> CallRaw(const std::string& method, const std::string& request,
                                      absl::Duration timeout, const std::stop_token& stop = {});

  // Call it after each failed call. If no coordinator answered, the error says so in plain words.
  // Then, and if it did not know the token or the call, the next goes to the next address on a new
  // channel.
  absl::Status Explain(const grpc::Status& status);

 private:
  JoinString join_;
  size_t current_ = 0;
  std::shared_ptr<grpc::Channel> channel_;
};

grpc::Status ToGrpc(const absl::Status& status);

// Call it before any other use of gRPC. Its complaints and those of Protocol Buffers go to the log,
// a few a minute since strangers can cause them, or without `keep_logs` nowhere.
void SetUpGrpc(bool keep_logs);

}  // namespace tscgrid
