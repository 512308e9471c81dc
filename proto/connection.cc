#include "proto/connection.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "absl/time/clock.h"
#include "common/base/status.h"
#include "common/base/text.h"

namespace tscgrid {
namespace {

constexpr absl::string_view kScheme = "tscgrid://";

bool IsMadeOf(absl::string_view text, absl::string_view punctuation) {
  return !text.empty() && std::all_of(text.begin(), text.end(), [&](char c) {
    return absl::ascii_isalnum(c) || absl::StrContains(punctuation, c);
  });
}

bool IsHost(absl::string_view host) {
  const bool bracketed = absl::ConsumePrefix(&host, "[") && absl::ConsumeSuffix(&host, "]");
  return IsMadeOf(host, bracketed ? ":." : ".-_");
}

}  // namespace

absl::StatusOr<JoinString> JoinString::Parse(const std::string& text) {
  const auto malformed = [](const char* cause) {
    return BadInput("the join string ", cause, "; it looks like ", kScheme, "TOKEN@HOST:PORT");
  };
  absl::string_view rest = absl::StripAsciiWhitespace(text);
  if (!absl::ConsumePrefix(&rest, kScheme)) return malformed("has the wrong start");
  const size_t at = rest.find('@');
  if (at == absl::string_view::npos || !IsMadeOf(rest.substr(0, at), ""))
    return malformed("has no token");
  const absl::string_view address = rest.substr(at + 1);
  const size_t colon = address.rfind(':');
  int port = 0;
  if (colon == absl::string_view::npos || !absl::SimpleAtoi(address.substr(colon + 1), &port) ||
      port < 1 || port > 65535) {
    return malformed("has no valid port");
  }
  if (!IsHost(address.substr(0, colon))) return malformed("has no valid host");
  return JoinString{std::string(rest.substr(0, at)),
                    absl::StrCat(address.substr(0, colon), ":", port)};
}

std::string JoinString::ToString() const { return absl::StrCat(kScheme, token, "@", address); }

absl::Status CheckLabel(const std::string& what, const std::string& text) {
  if (text.size() > kMaxLabelBytes)
    return BadInput(what, " is over the limit of ", kMaxLabelBytes, " bytes");
  if (!IsPrintable(text)) return BadInput(what, " '", Printable(text), "' is not printable UTF-8");
  return absl::OkStatus();
}

std::string HostAndPort(const std::string& host, int port) {
  const bool bare_ipv6 = absl::StrContains(host, ':') && host.front() != '[';
  return absl::StrCat(bare_ipv6 ? "[" + host + "]" : host, ":", port);
}

bool IsLoopback(const std::string& address) {
  const std::string host = address.substr(0, address.rfind(':'));
  return host == "localhost" || host == "[::1]" ||
         (absl::StartsWith(host, "127.") &&
          host.find_first_not_of("0123456789.") == std::string::npos);
}

std::shared_ptr<grpc::Channel> OpenChannel(const JoinString& join) {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(kMaxMessageBytes);
  arguments.SetInt(GRPC_ARG_SERVICE_CONFIG_DISABLE_RESOLUTION, 1);
  // Otherwise it would share, with the channel that it replaces, the wait before the next attempt.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  if (IsLoopback(join.address)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  // The explicit scheme keeps a host named "unix" from choosing another kind of socket.
  return grpc::CreateCustomChannel("dns:///" + join.address, grpc::InsecureChannelCredentials(),
                                   arguments);
}

void PrepareCall(const JoinString& join, absl::Duration timeout, grpc::ClientContext& context) {
  context.AddMetadata(kTokenHeader, kTokenPrefix + join.token);
  context.set_deadline(absl::ToChronoTime(absl::Now() + timeout));
}

absl::Status FromGrpc(const grpc::Status& status) {
  return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
}

grpc::Status ToGrpc(const absl::Status& status) {
  return {static_cast<grpc::StatusCode>(status.code()), Message(status)};
}

}  // namespace tscgrid
