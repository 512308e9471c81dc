// The operator's calls. Each call checks its token, and converts to and from the wire.
#pragma once

#include <functional>

#include "server/coordinator/backend.h"
#include "tscgrid/v1/operator.grpc.pb.h"

namespace tscgrid {

class OperatorService final : public v1::Operator::Service {
 public:
  explicit OperatorService(const Backend& backend) : backend_(backend) {}

  using Context = grpc::ServerContext;
  grpc::Status StartRun(Context* context, const v1::StartRunRequest* request,
                        v1::Run* run) override;
  grpc::Status ListRuns(Context* context, const v1::ListRunsRequest* request,
                        v1::ListRunsResponse* response) override;
  grpc::Status GetRun(Context* context, const v1::RunRequest* request, v1::Run* run) override;
  grpc::Status PauseRun(Context* context, const v1::RunRequest* request, v1::Run* run) override;
  grpc::Status ResumeRun(Context* context, const v1::RunRequest* request, v1::Run* run) override;
  grpc::Status StopRun(Context* context, const v1::RunRequest* request, v1::Run* run) override;
  grpc::Status ExtendRun(Context* context, const v1::ExtendRunRequest* request,
                         v1::Run* run) override;
  grpc::Status SetRunWeight(Context* context, const v1::SetRunWeightRequest* request,
                            v1::Run* run) override;
  grpc::Status RenameRun(Context* context, const v1::RenameRunRequest* request,
                         v1::Run* run) override;
  grpc::Status HideRun(Context* context, const v1::RunRequest* request, v1::Run* run) override;
  grpc::Status UnhideRun(Context* context, const v1::RunRequest* request, v1::Run* run) override;
  grpc::Status DeleteRun(Context* context, const v1::RunRequest* request, v1::Run* run) override;
  grpc::Status ExportRun(Context* context, const v1::RunRequest* request,
                         v1::ExportRunResponse* response) override;
  grpc::Status ListWorkers(Context* context, const v1::ListWorkersRequest* request,
                           v1::ListWorkersResponse* response) override;
  grpc::Status PruneWorkers(Context* context, const v1::PruneWorkersRequest* request,
                            v1::PruneWorkersResponse* response) override;
  grpc::Status CreateToken(Context* context, const v1::CreateTokenRequest* request,
                           v1::CreateTokenResponse* response) override;
  grpc::Status AdoptToken(Context* context, const v1::AdoptTokenRequest* request,
                          v1::Token* token) override;
  grpc::Status ListTokens(Context* context, const v1::ListTokensRequest* request,
                          v1::ListTokensResponse* response) override;
  grpc::Status RevokeToken(Context* context, const v1::RevokeTokenRequest* request,
                           v1::Token* token) override;
  grpc::Status PardonToken(Context* context, const v1::PardonTokenRequest* request,
                           v1::Token* token) override;

 private:
  grpc::Status AsOperator(const Context& context, const std::function<absl::Status()>& work) const;
  // Makes the change, and describes the run as it then is.
  grpc::Status ChangeRun(const Context& context, db::RunId id, v1::Run& run,
                         const std::function<absl::Status(RunControl&)>& change) const;
  absl::Status DescribeRun(db::RunId id, v1::Run& run) const;

  const Backend& backend_;
};

}  // namespace tscgrid
