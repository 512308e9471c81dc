#include "server/coordinator/grid_service.h"

#include <mutex>

#include "common/base/status.h"
#include "proto/connection.h"
#include "proto/decoding.h"

namespace tscgrid {

struct GridService::Call {
  grpc::ServerContext context;
  grpc::ByteBuffer request;
  grpc::ServerAsyncResponseWriter<grpc::ByteBuffer> writer{&context};
  // The call changes threads inside gRPC, where no checker of races can see. So a thread holds this
  // from when it gets the call until gRPC has taken it back.
  std::mutex in_hand;
  bool answered = false;
  int64_t answer_bytes = 0;
};

void GridService::Register(grpc::ServerBuilder& builder) {
  builder.RegisterService(&service_);
  queue_ = builder.AddCompletionQueue();
}

void GridService::Start() {
  constexpr int kThreads = 2;
  constexpr int kCallsExpected = 64;
  for (int i = 0; i < kCallsExpected; ++i) Expect();
  for (int i = 0; i < kThreads; ++i) threads_.emplace_back(&GridService::Serve, this);
}

void GridService::Stop() {
  std::unique_lock lock(closing_);
  closed_ = true;
  queue_->Shutdown();
  lock.unlock();
  threads_.clear();
  Serve();
}

// The queue owns a call from here until it comes out for the last time.
void GridService::Expect() {
  Call* const call = new Call;
  const std::lock_guard in_hand(call->in_hand);
  service_.RequestSync(&call->context, &call->request, &call->writer, queue_.get(), queue_.get(),
                       call);
}

void GridService::Serve() {
  void* tag = nullptr;
  for (bool ok = false; queue_->Next(&tag, &ok);) {
    std::unique_ptr<Call> call(static_cast<Call*>(tag));
    const std::shared_lock lock(closing_);
    const std::lock_guard in_hand(call->in_hand);
    if (call->answered) unread_bytes_ -= call->answer_bytes;
    if (!ok || call->answered || closed_) continue;
    Expect();
    const absl::Time start = SteadyNow();
    grpc::ByteBuffer answer;
    const absl::Status status = Answer(*call, answer);
    backend_.metrics.CountSync(status, SteadyNow() - start);
    call->answer_bytes = status.ok() ? static_cast<int64_t>(answer.Length()) : 0;
    unread_bytes_ += call->answer_bytes;
    call->answered = true;
    Call* const sent = call.release();
    sent->writer.Finish(answer, ToGrpc(status), sent);
  }
}

absl::Status GridService::Answer(const Call& call, grpc::ByteBuffer& answer) const {
  ASSIGN_OR_RETURN(const Caller caller,
                   backend_.CheckCall(call.context.client_metadata(), kVolunteer));
  v1::SyncRequest request;
  RETURN_IF_ERROR(DecodeSyncRequest(BytesOf(call.request), request));
  v1::SyncResponse response;
  RETURN_IF_ERROR(backend_.coordinator.syncs().Sync(caller, request, response));
  const size_t size = response.ByteSizeLong();
  backend_.coordinator.syncs().CountAnswer(caller.token, size);
  // An answer stays in memory for as long as its worker does not read it.
  if (unread_bytes_ > (256 << 20) && size > (64 << 10))
    return absl::UnavailableError("the coordinator has too much left to send");
  grpc_slice room = grpc_slice_malloc(size);
  response.SerializeWithCachedSizesToArray(GRPC_SLICE_START_PTR(room));
  const grpc::Slice bytes(room, grpc::Slice::STEAL_REF);
  answer = grpc::ByteBuffer(&bytes, 1);
  return absl::OkStatus();
}

}  // namespace tscgrid
