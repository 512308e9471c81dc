#include "proto/connection.h"

#include <google/protobuf/stubs/logging.h>
#include <grpc/support/log.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/security/credentials.h>

#include <mutex>

#include "absl/strings/match.h"
#include "absl/synchronization/mutex.h"
#include "absl/time/clock.h"
#include "common/base/allowance.h"
#include "common/base/duration.h"
#include "common/base/log.h"
#include "common/base/status.h"
#include "proto/decoding.h"
#include "proto/limits.h"
#include "proto/proxy.h"
#include "proto/tls_certificates.h"
#include "proto/token_header.h"

namespace tscgrid {
namespace {

std::shared_ptr<grpc::ChannelCredentials> CredentialsFor(const Trust& trust) {
  if (trust.kind == Trust::Kind::kPlaintext) return grpc::InsecureChannelCredentials();
  grpc::SslCredentialsOptions options;
  // No roots at all would mean gRPC's own choice, so a failure leaves text that trusts nobody.
  options.pem_root_certs = RootTlsCertificates(trust).value_or("none");
  return grpc::SslCredentials(options);
}

void LogComplaint(const std::string& message) {
  static std::mutex mutex;
  static Allowance allowance;
  const std::lock_guard lock(mutex);
  if (allowance.Take(SteadyNow(), 3, absl::Minutes(1))) Warn({"library"}, message);
}

}  // namespace

const std::shared_ptr<grpc::Channel>& Route::channel() {
  if (channel_ != nullptr) return channel_;
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(kMaxMessageBytes);
  arguments.SetInt(GRPC_ARG_SERVICE_CONFIG_DISABLE_RESOLUTION, 1);
  // Otherwise it would share, with the channel that it replaces, the wait before the next attempt.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  // A message is inflated before its size is checked.
  arguments.SetInt(GRPC_COMPRESSION_CHANNEL_ENABLED_ALGORITHMS_BITSET, 1 << GRPC_COMPRESS_NONE);
  arguments.SetInt(GRPC_ARG_ENABLE_PER_MESSAGE_DECOMPRESSION, 0);
  if (!ProxyVariableFor(address())) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  if (const Trust& trust = join_.trust; trust.kind != Trust::Kind::kPlaintext) {
    arguments.SetSslTargetNameOverride(trust.kind == Trust::Kind::kPin ? kCoordinatorName
                                                                       : trust.name);
  }
  // The explicit scheme keeps a host named "unix" from choosing another kind of socket.
  return channel_ = grpc::CreateCustomChannel("dns:///" + address(), CredentialsFor(join_.trust),
                                              arguments);
}

void Route::Prepare(absl::Duration timeout, grpc::ClientContext& context) const {
  context.AddMetadata(kTokenHeader, kTokenPrefix + join_.token);
  context.set_deadline(absl::ToChronoTime(absl::Now() + timeout));
}

absl::StatusOr<std::string> Route::CallRaw(const std::string& method, const std::string& request,
                                           absl::Duration timeout, const std::stop_token& stop) {
  grpc::CompletionQueue queue;
  grpc::ClientContext context;
  Prepare(timeout, context);
  const std::stop_callback cancel(stop, [&] { context.TryCancel(); });
  const grpc::Slice bytes(request);
  const auto call = grpc::GenericStub(channel()).PrepareUnaryCall(
      &context, method, grpc::ByteBuffer(&bytes, 1), &queue);
  grpc::ByteBuffer answer;
  grpc::Status status;
  call->StartCall();
  call->Finish(&answer, &status, &status);
  void* tag = nullptr;
  bool ok = false;
  queue.Next(&tag, &ok);
  if (!status.ok()) return Explain(status);
  return BytesOf(answer);
}

std::string Route::DescribeWay() const {
  const std::optional<std::string> variable = ProxyVariableFor(address());
  return variable ? absl::StrCat(address(), " through the proxy in $", *variable) : address();
}

absl::Status Route::Explain(const grpc::Status& status) {
  const auto code = static_cast<absl::StatusCode>(status.error_code());
  const std::string& cause = status.error_message();
  if (join_.trust.kind == Trust::Kind::kSystem) {
    if (const absl::Status roots = RootTlsCertificates(join_.trust).status(); !roots.ok()) {
      channel_.reset();
      return absl::UnavailableError(roots.message());
    }
  }
  if (code == absl::StatusCode::kCancelled) return absl::UnavailableError("the call was cut off");
  const bool unanswered =
      code == absl::StatusCode::kUnavailable || code == absl::StatusCode::kDeadlineExceeded;
  // gRPC makes a code of its own from the status of a proxy or a web server.
  const bool is_http = absl::StrContains(cause, "http2 header with status");
  const bool is_refusal =
      code == absl::StatusCode::kUnauthenticated || code == absl::StatusCode::kUnimplemented;
  if (!unanswered && !is_http && !is_refusal) return {code, cause};
  const bool connected = channel()->GetState(false) == GRPC_CHANNEL_READY;
  const std::string tried = DescribeWay();
  // Between blocking calls gRPC makes progress only every few seconds, so the old channel would be
  // slow to reconnect.
  channel_.reset();
  current_ = (current_ + 1) % join_.addresses.size();
  if (is_http) {
    return {code, absl::StrCat("what answers at ", tried,
                               " is not a coordinator, and may be a proxy (", cause, ")")};
  }
  if (code == absl::StatusCode::kUnimplemented && cause.empty())
    return {code,
            absl::StrCat("what answers at ", tried, " lacks this call; it may need an upgrade")};
  if (is_refusal || connected) return {code, cause};
  if (absl::StrContains(cause, "andshake failed") || absl::StrContains(cause, "Peer name")) {
    return absl::UnavailableError(absl::StrCat(
        "what answers at ", tried, " is not the coordinator of this join string (", cause, ")"));
  }
  return absl::UnavailableError(
      absl::StrCat("cannot reach the coordinator at ", tried, "; is it running? (", cause, ")"));
}

grpc::Status ToGrpc(const absl::Status& status) {
  return {static_cast<grpc::StatusCode>(status.code()), Message(status)};
}

void SetUpGrpc(bool keep_logs) {
  // Debian's Abseil would note every pair of gRPC's locks in one graph, which grows with the
  // connections and has a lock of its own.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  if (!keep_logs) {
    gpr_set_log_function([](gpr_log_func_args*) {});
    google::protobuf::SetLogHandler(nullptr);
    return;
  }
  gpr_set_log_function([](gpr_log_func_args* entry) { LogComplaint(entry->message); });
  google::protobuf::SetLogHandler([](google::protobuf::LogLevel, const char*, int,
                                     const std::string& message) { LogComplaint(message); });
}

}  // namespace tscgrid
