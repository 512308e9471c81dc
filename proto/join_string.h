#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace tscgrid {

// How a client knows that it has reached the right coordinator.
struct Trust {
  enum class Kind {
    kPlaintext,  // It does not.
    kPin,        // `anchor` is the public key of the coordinator's own authority.
    kAuthority,  // `anchor` is an authority's certificate, which vouches for `name`.
    kSystem,     // An authority that the client's system trusts vouches for `name`.
  };

  Kind kind = Kind::kPlaintext;
  std::string anchor;
  std::string name;
};

// tscgrid://TOKEN@HOST:PORT[,HOST:PORT...]/TRUST, where TRUST is pin/KEY, ca/CERTIFICATE/NAME,
// system/NAME or plaintext. Only for loopback may it be left out, meaning plaintext, so that a
// string that was cut short never sends its token in the clear. Nothing in it needs quoting in a
// shell, but for the brackets of an IPv6 address.
struct JoinString {
  std::string token;
  std::vector<std::string> addresses;  // HOST:PORT, of a coordinator and its standbys.
  Trust trust;

  // An error never repeats the text, which holds a secret.
  static absl::StatusOr<JoinString> Parse(const std::string& text);
  static absl::StatusOr<JoinString> Read(const std::string& path);
  // From standard input, with a prompt if that is a terminal.
  static absl::StatusOr<JoinString> Ask();
  std::string ToString() const;
};

// A name or an address, with an IPv6 address in brackets.
bool IsHost(absl::string_view host);
bool IsHostAndPort(absl::string_view address);
std::string HostAndPort(const std::string& host, int port);
// Without brackets.
std::string HostOf(const std::string& address);
bool IsLoopback(const std::string& address);

}  // namespace tscgrid
