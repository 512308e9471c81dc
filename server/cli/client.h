#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "proto/connection.h"
#include "server/cli/commands.h"
#include "tscgrid/v1/operator.grpc.pb.h"

namespace tscgrid {

// An operator's connection to the coordinator. For one thread.
class Client {
 public:
  using Stub = v1::Operator::Stub;
  template <class Request, class Response>
  using Method = grpc::Status (Stub::*)(grpc::ClientContext*, const Request&, Response*);

  // By --join, or else by the state folder. Nothing is sent yet.
  static absl::StatusOr<Client> Find(const Arguments& arguments);

  template <class Request, class Response>
  absl::StatusOr<Response> Call(Method<Request, Response> method,
                                const Request& request = {}) const {
    grpc::ClientContext context;
    PrepareCall(join_, absl::Minutes(2), context);
    Response response;
    const grpc::Status status = (Stub(channel_).*method)(&context, request, &response);
    if (!status.ok()) return Fail(status);
    return response;
  }

 private:
  explicit Client(JoinString join);
  // Explains the failure, and replaces the channel.
  absl::Status Fail(const grpc::Status& status) const;

  JoinString join_;
  mutable std::shared_ptr<grpc::Channel> channel_;
};

}  // namespace tscgrid
