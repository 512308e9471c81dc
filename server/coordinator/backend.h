#pragma once

#include <functional>
#include <string>

#include "absl/strings/strip.h"
#include "common/base/status.h"
#include "db/store.h"
#include "proto/join_string.h"
#include "proto/token_header.h"
#include "server/coordinator/access.h"
#include "server/coordinator/coordinator.h"
#include "server/coordinator/metrics.h"

namespace tscgrid {

// What the services and the web pages work with. All of it outlives them.
struct Backend {
  db::Store& store;
  AccessList& access;
  Coordinator& coordinator;
  Metrics& metrics;
  // Fails unless this coordinator is sure to be the only one acting. See Timing::leader_lease.
  std::function<absl::Status()> check_leadership;
  // Also fails while the database takes no writes.
  std::function<absl::Status()> check_health;
  // The join string for a token, as other machines should use it.
  std::function<JoinString(const std::string& token)> public_join;

  // Leadership comes first: without it the list of tokens may be out of date.
  template <class Metadata>
  absl::StatusOr<Caller> CheckCall(const Metadata& metadata, const std::string& role) const {
    RETURN_IF_ERROR(check_leadership());
    const auto header = metadata.find(kTokenHeader);
    if (header == metadata.end()) return absl::UnauthenticatedError("the call has no token");
    const absl::string_view value(header->second.data(), header->second.size());
    return access.Check(std::string(absl::StripPrefix(value, kTokenPrefix)), role);
  }
};

}  // namespace tscgrid
