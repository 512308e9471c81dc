#include "server/coordinator/listener.h"

#include <grpcpp/resource_quota.h>
#include <grpcpp/security/auth_metadata_processor.h>
#include <grpcpp/security/server_credentials.h>

#include "common/base/files.h"
#include "common/base/log.h"
#include "common/base/machine.h"
#include "common/base/status.h"
#include "proto/connection.h"
#include "proto/limits.h"

namespace tscgrid {
namespace {

// Turns a stranger away on the headers, before any message is read. The services check again.
class TokenInterceptor final : public grpc::AuthMetadataProcessor {
 public:
  explicit TokenInterceptor(const Backend& backend) : backend_(backend) {}

  bool IsBlocking() const override { return false; }

  grpc::Status Process(const InputMetadata& metadata, grpc::AuthContext* /*context*/,
                       OutputMetadata* /*consumed*/, OutputMetadata* /*response*/) override {
    const auto header = metadata.find(":path");
    const grpc::string_ref path = header == metadata.end() ? "" : header->second;
    if (path.starts_with("/grpc.health.v1.Health/")) return grpc::Status::OK;
    const char* const role = path.starts_with("/tscgrid.v1.Operator/") ? kOperator : kVolunteer;
    return ToGrpc(backend_.CheckCall(metadata, role).status());
  }

 private:
  const Backend& backend_;
};

void SetLimits(const Timing& timing, grpc::ServerBuilder& builder) {
  const auto milliseconds = [](absl::Duration time) {
    return static_cast<int>(absl::ToInt64Milliseconds(time));
  };
  // Otherwise a second coordinator would silently share the port.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.SetMaxReceiveMessageSize(kMaxMessageBytes);
  // A message is inflated before its size is checked.
  builder.AddChannelArgument(GRPC_ARG_ENABLE_PER_MESSAGE_DECOMPRESSION, 0);
  builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS, 4);
  builder.AddChannelArgument(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS, milliseconds(absl::Seconds(20)));
  builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_IDLE_MS,
                             milliseconds(absl::Minutes(2) + 2 * timing.interval));
  // This is what ends a call whose answer is never read.
  builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_AGE_MS, milliseconds(absl::Hours(1)));
  builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_AGE_GRACE_MS, milliseconds(absl::Minutes(15)));
  builder.SetResourceQuota(grpc::ResourceQuota().Resize(size_t{768} << 20).SetMaxThreads(64));
}

}  // namespace

absl::StatusOr<Listener> Listener::For(const ServerOptions& options) {
  if (options.listen.empty() || !IsHostAndPort(HostAndPort(options.listen, 1))) {
    return BadInput("--listen: '", options.listen,
                    "' is not a host name or an address; give the port with --port");
  }
  Listener listener(options);
  for (const std::string& address : listener.PublicAddresses(1)) {
    if (!IsHostAndPort(address)) return BadInput("--advertise takes HOST or HOST:PORT");
  }
  if (options.tls_certificate_file.empty()) return listener;
  ASSIGN_OR_RETURN(std::string chain, ReadFile(options.tls_certificate_file, 1 << 20));
  ASSIGN_OR_RETURN(std::string key, ReadFile(options.key_file, 1 << 20));
  ASSIGN_OR_RETURN(listener.identity_, At(options.tls_certificate_file,
                                          AdoptIdentity(std::move(key), std::move(chain),
                                                        HostOf(listener.PublicAddresses(1)[0]))));
  return listener;
}

absl::Status Listener::Configure(const Backend& backend, grpc::ServerBuilder& builder) {
  SetLimits(options_.timing, builder);
  if (options_.plaintext) {
    if (!IsLoopback(address())) Warn({"plaintext"}, "traffic on ", address(), " is not encrypted");
    builder.AddListeningPort("dns:///" + address(), grpc::InsecureServerCredentials(), &port_);
    return absl::OkStatus();
  }
  if (identity_.key.empty()) {
    ASSIGN_OR_RETURN(const std::string candidate, NewAuthorityKey());
    ASSIGN_OR_RETURN(const std::string authority, backend.store.AuthorityKey(candidate));
    ASSIGN_OR_RETURN(identity_, IssueIdentity(authority));
  }
  grpc::SslServerCredentialsOptions tls;
  tls.pem_key_cert_pairs.push_back({identity_.key, identity_.chain});
  const std::shared_ptr<grpc::ServerCredentials> credentials = grpc::SslServerCredentials(tls);
  credentials->SetAuthMetadataProcessor(std::make_shared<TokenInterceptor>(backend));
  builder.AddListeningPort("dns:///" + address(), credentials, &port_);
  return absl::OkStatus();
}

std::string Listener::address() const {
  return HostAndPort(options_.listen, port_ > 0 ? port_ : options_.port);
}

bool Listener::ListensEverywhere() const {
  return options_.listen == "0.0.0.0" || options_.listen == "::" || options_.listen == "[::]";
}

std::vector<std::string> Listener::PublicAddresses(int port) const {
  std::vector<std::string> addresses = options_.advertise;
  if (addresses.empty()) addresses = {ListensEverywhere() ? HostName() : options_.listen};
  for (std::string& address : addresses) {
    if (!address.empty() && !IsHostAndPort(address)) address = HostAndPort(address, port);
  }
  return addresses;
}

JoinString Listener::LocalJoin(const std::string& token) const {
  return {
      token, {ListensEverywhere() ? HostAndPort("127.0.0.1", port_) : address()}, identity_.trust};
}

JoinString Listener::PublicJoin(const std::string& token) const {
  return {token, PublicAddresses(port_), identity_.trust};
}

}  // namespace tscgrid
