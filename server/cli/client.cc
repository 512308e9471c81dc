#include "server/cli/client.h"

#include <cstdlib>
#include <utility>

#include "common/base/status.h"
#include "server/cli/state_folder.h"
#include "server/coordinator/access.h"

namespace tscgrid {
namespace {

absl::StatusOr<JoinString> OperatorJoin(const Arguments& arguments) {
  if (!arguments.join.empty()) return JoinString::Parse(arguments.join);
  if (!arguments.join_file.empty()) return JoinString::Read(arguments.join_file);
  const char* const inherited = std::getenv("TSCGRID_JOIN");
  if (arguments.folder.empty() && inherited != nullptr && *inherited != '\0') {
    return At("TSCGRID_JOIN", JoinString::Parse(inherited));
  }
  return StateFolder::OfExisting(arguments.folder).ReadJoin(kOperator);
}

}  // namespace

absl::StatusOr<Client> Client::Find(const Arguments& arguments) {
  ASSIGN_OR_RETURN(JoinString join, OperatorJoin(arguments));
  SetUpGrpc(false);
  return Client(std::move(join));
}

}  // namespace tscgrid
