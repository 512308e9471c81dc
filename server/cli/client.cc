#include "server/cli/client.h"

#include <utility>

#include "common/base/status.h"
#include "server/cli/state_folder.h"
#include "server/coordinator/access.h"

namespace tscgrid {

Client::Client(JoinString join) : join_(std::move(join)), channel_(OpenChannel(join_)) {}

absl::StatusOr<Client> Client::Find(const Arguments& arguments) {
  ASSIGN_OR_RETURN(JoinString join, arguments.join.empty()
                                        ? StateFolder(arguments.folder).ReadJoin(kOperator)
                                        : JoinString::Parse(arguments.join));
  return Client(std::move(join));
}

absl::Status Client::Fail(const grpc::Status& status) const {
  const bool connected =
      std::exchange(channel_, OpenChannel(join_))->GetState(false) == GRPC_CHANNEL_READY;
  if (status.error_code() != grpc::UNAVAILABLE || connected) {
    return FromGrpc(status);
  }
  return absl::UnavailableError(absl::StrCat("cannot reach the coordinator at ", join_.address,
                                             "; is `tscgrid up` or `tscgrid serve` running? (",
                                             status.error_message(), ")"));
}

}  // namespace tscgrid
