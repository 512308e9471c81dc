#include "worker/link.h"

#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/impl/codegen/proto_utils.h>

#include "proto/decoding.h"

namespace tscgrid {

absl::Status Link::Sync(const v1::SyncRequest& request, absl::Duration timeout,
                        const std::stop_token& stop, v1::SyncResponse& response) {
  grpc::CompletionQueue queue;
  grpc::ClientContext context;
  route_.Prepare(timeout, context);
  const std::stop_callback cancel(stop, [&] { context.TryCancel(); });
  const std::string method = "/tscgrid.v1.Grid/Sync";
  grpc::TemplatedGenericStub<v1::SyncRequest, grpc::ByteBuffer> stub(route_.channel());
  const auto call = stub.PrepareUnaryCall(&context, method, request, &queue);
  grpc::ByteBuffer answer;
  grpc::Status status;
  call->StartCall();
  call->Finish(&answer, &status, &status);
  void* tag = nullptr;
  bool ok = false;
  queue.Next(&tag, &ok);
  return status.ok() ? DecodeSyncResponse(BytesOf(answer), request, response)
                     : route_.Explain(status);
}

}  // namespace tscgrid
