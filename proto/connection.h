// How a client reaches the coordinator, and the limits that both ends agree on.
#pragma once

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>

#include <cstdint>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"

namespace tscgrid {

inline constexpr uint32_t kProtocolVersion = 1;
inline constexpr int kMaxMessageBytes = 64 << 20;
inline constexpr int kMaxLabelBytes = 200;  // Names of runs and workers, and labels of tokens.
inline constexpr int kMaxClaimsPerSync = 16;
inline constexpr const char* kTokenHeader = "authorization";
inline constexpr const char* kTokenPrefix = "Bearer ";

// tscgrid://TOKEN@HOST:PORT
struct JoinString {
  std::string token;
  std::string address;  // HOST:PORT, with an IPv6 address in brackets.

  // An error never repeats the text, which holds a secret.
  static absl::StatusOr<JoinString> Parse(const std::string& text);
  std::string ToString() const;
};

// Fails unless `text` is short and printable. `what` names it in the error.
absl::Status CheckLabel(const std::string& what, const std::string& text);

std::string HostAndPort(const std::string& host, int port);
bool IsLoopback(const std::string& address);

// Connects on first use. Open a new one after a failed call: between blocking calls gRPC makes
// progress only every few seconds, so the old one is slow to reconnect.
std::shared_ptr<grpc::Channel> OpenChannel(const JoinString& join);

// Gives one call its token and its deadline.
void PrepareCall(const JoinString& join, absl::Duration timeout, grpc::ClientContext& context);

absl::Status FromGrpc(const grpc::Status& status);
grpc::Status ToGrpc(const absl::Status& status);

}  // namespace tscgrid
