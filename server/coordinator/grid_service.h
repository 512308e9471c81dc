#pragma once

#include <grpcpp/server_builder.h>

#include <atomic>
#include <memory>
#include <shared_mutex>
#include <thread>
#include <vector>

#include "server/coordinator/backend.h"
#include "tscgrid/v1/grid.grpc.pb.h"

namespace tscgrid {

// Answers workers. It takes their requests as bytes, so that the token and the limits are checked
// before anything is built from them. No answer waits for anything, so a few threads are enough.
class GridService {
 public:
  explicit GridService(const Backend& backend) : backend_(backend) {}

  void Register(grpc::ServerBuilder& builder);
  // After the server has started.
  void Start();
  // After the server has shut down, or has failed to start.
  void Stop();

 private:
  struct Call;

  void Expect();
  void Serve();
  absl::Status Answer(const Call& call, grpc::ByteBuffer& answer) const;

  const Backend& backend_;
  v1::Grid::WithRawMethod_Sync<v1::Grid::Service> service_;
  std::unique_ptr<grpc::ServerCompletionQueue> queue_;
  std::shared_mutex closing_;  // Keeps work from being put on a queue that is shut.
  std::atomic<int64_t> unread_bytes_ = 0;
  bool closed_ = false;
  std::vector<std::jthread> threads_;
};

}  // namespace tscgrid
