#include "proto/join_string.h"

#include <unistd.h>

#include <algorithm>
#include <iostream>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "common/base/files.h"
#include "common/base/status.h"
#include "proto/tls_certificates.h"

namespace tscgrid {
namespace {

constexpr absl::string_view kScheme = "tscgrid://";

bool IsMadeOf(absl::string_view text, absl::string_view punctuation) {
  return !text.empty() && std::all_of(text.begin(), text.end(), [&](char c) {
    return absl::ascii_isalnum(c) || absl::StrContains(punctuation, c);
  });
}

std::optional<Trust> ParseTrust(absl::string_view text) {
  const std::vector<std::string> parts = absl::StrSplit(text, '/');
  Trust trust;
  if (text == "plaintext") return trust;
  if (parts.size() == 2 && parts[0] == "pin") {
    trust.kind = Trust::Kind::kPin;
  } else if (parts.size() == 3 && parts[0] == "ca") {
    trust.kind = Trust::Kind::kAuthority;
  } else if (parts.size() == 2 && parts[0] == "system") {
    trust.kind = Trust::Kind::kSystem;
  } else {
    return std::nullopt;
  }
  if (trust.kind != Trust::Kind::kPin) {
    trust.name = parts.back();
    if (!IsMadeOf(trust.name, ".-_:")) return std::nullopt;
  }
  if (trust.kind != Trust::Kind::kSystem &&
      !(absl::WebSafeBase64Unescape(parts[1], &trust.anchor) && RootTlsCertificates(trust).ok())) {
    return std::nullopt;
  }
  return trust;
}

std::string TrustToString(const Trust& trust) {
  switch (trust.kind) {
    case Trust::Kind::kPin:
      return "pin/" + absl::WebSafeBase64Escape(trust.anchor);
    case Trust::Kind::kAuthority:
      return absl::StrCat("ca/", absl::WebSafeBase64Escape(trust.anchor), "/", trust.name);
    case Trust::Kind::kSystem:
      return "system/" + trust.name;
    default:
      return "plaintext";
  }
}

}  // namespace

absl::StatusOr<JoinString> JoinString::Parse(const std::string& text) {
  const auto malformed = [](const char* cause) {
    return BadInput("the join string ", cause, "; it looks like ", kScheme,
                    "TOKEN@HOST:PORT/pin/KEY");
  };
  absl::string_view rest = absl::StripAsciiWhitespace(absl::StripPrefix(text, "\xef\xbb\xbf"));
  if (!absl::ConsumePrefix(&rest, kScheme)) return malformed("has the wrong start");
  const size_t at = rest.find('@');
  if (at == absl::string_view::npos || !IsMadeOf(rest.substr(0, at), ""))
    return malformed("has no token");
  const std::pair<absl::string_view, absl::string_view> halves =
      absl::StrSplit(rest.substr(at + 1), absl::MaxSplits('/', 1));
  JoinString join{std::string(rest.substr(0, at)), absl::StrSplit(halves.first, ',')};
  if (!std::all_of(join.addresses.begin(), join.addresses.end(), IsHostAndPort)) {
    return malformed("has no valid host and port");
  }
  if (halves.second.empty() &&
      std::all_of(join.addresses.begin(), join.addresses.end(), IsLoopback)) {
    return join;
  }
  const std::optional<Trust> trust = ParseTrust(halves.second);
  if (!trust) return malformed("is cut short or damaged after the port");
  join.trust = *trust;
  return join;
}

absl::StatusOr<JoinString> JoinString::Read(const std::string& path) {
  ASSIGN_OR_RETURN(const std::string text, ReadFile(path, 10'000));
  return At(path, Parse(text));
}

absl::StatusOr<JoinString> JoinString::Ask() {
  if (isatty(STDIN_FILENO) != 0) std::cerr << "Paste the join string: ";
  std::string text;
  std::getline(std::cin, text);
  return Parse(text);
}

std::string JoinString::ToString() const {
  return absl::StrCat(kScheme, token, "@", absl::StrJoin(addresses, ","), "/",
                      TrustToString(trust));
}

bool IsHost(absl::string_view host) {
  if (!absl::ConsumePrefix(&host, "[")) return IsMadeOf(host, ".-_");
  return absl::ConsumeSuffix(&host, "]") && std::count(host.begin(), host.end(), ':') >= 2 &&
         IsMadeOf(host, ":.");
}

bool IsHostAndPort(absl::string_view address) {
  const size_t colon = address.rfind(':');
  int port = 0;
  return colon != absl::string_view::npos && IsMadeOf(address.substr(colon + 1), "") &&
         absl::SimpleAtoi(address.substr(colon + 1), &port) && port >= 1 && port <= 65535 &&
         IsHost(address.substr(0, colon));
}

std::string HostAndPort(const std::string& host, int port) {
  const bool bare_ipv6 = absl::StrContains(host, ':') && host.front() != '[';
  return absl::StrCat(bare_ipv6 ? "[" + host + "]" : host, ":", port);
}

std::string HostOf(const std::string& address) {
  const absl::string_view host = absl::string_view(address).substr(0, address.rfind(':'));
  return std::string(absl::StripSuffix(absl::StripPrefix(host, "["), "]"));
}

bool IsLoopback(const std::string& address) {
  const std::string host = HostOf(address);
  return host == "localhost" || host == "::1" ||
         (absl::StartsWith(host, "127.") &&
          host.find_first_not_of("0123456789.") == std::string::npos);
}

}  // namespace tscgrid
