#pragma once

#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/match.h"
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

  // By --join, --join-file, --dir, TSCGRID_JOIN or the default folder.
  // Nothing is sent yet.
  static absl::StatusOr<Client> Find(const Arguments& arguments);

  template <class Request, class Response>
  absl::StatusOr<Response> Call(Method<Request, Response> method,
                                const Request& request = {}) const {
    absl::Status failure;
    for (size_t tried = 0; tried < route_.address_count(); ++tried) {
      grpc::ClientContext context;
      route_.Prepare(absl::Minutes(5), context);
      Response response;
      const grpc::Status status = (Stub(route_.channel()).*method)(&context, request, &response);
      if (status.ok()) return response;
      failure = route_.Explain(status);
      // A call that got through may have taken effect, so it is not sent elsewhere.
      if (!absl::StrContains(status.error_message(), "failed to connect") &&
          !absl::StrContains(status.error_message(), "DNS resolution failed")) {
        break;
      }
    }
    return failure;
  }

 private:
  explicit Client(JoinString join) : route_(std::move(join)) {}

  mutable Route route_;
};

}  // namespace tscgrid
