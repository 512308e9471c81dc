#include "proto/system_authorities.h"

#include <cstdlib>
#include <filesystem>

#include "absl/strings/str_split.h"
#include "common/base/files.h"
#include "common/base/status.h"

namespace tscgrid {
namespace {

constexpr size_t kMostBundleBytes = 16 << 20;

std::string Variable(const char* name) {
  const char* const value = std::getenv(name);
  return value != nullptr ? value : "";
}

// Those of Debian and Arch, Fedora, openSUSE, and Alpine.
std::string DistributionBundle() {
  for (const char* path : {"/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt",
                           "/etc/ssl/ca-bundle.pem", "/etc/ssl/cert.pem"}) {
    if (const auto bundle = ReadFile(path, kMostBundleBytes); bundle.ok()) return *bundle;
  }
  return "";
}

}  // namespace

absl::StatusOr<std::string> SystemAuthorities() {
  constexpr const char* kInPlaceOfBundle = "GRPC_DEFAULT_SSL_ROOTS_FILE_PATH";
  std::string all = Variable(kInPlaceOfBundle).empty() ? DistributionBundle() : "";
  for (const char* name : {kInPlaceOfBundle, "SSL_CERT_FILE"}) {
    if (Variable(name).empty()) continue;
    ASSIGN_OR_RETURN(const std::string named, At(name, ReadFile(Variable(name), kMostBundleBytes)));
    absl::StrAppend(&all, "\n", named);
  }
  const std::string folders = Variable("SSL_CERT_DIR");
  for (const absl::string_view folder : absl::StrSplit(folders, ':', absl::SkipEmpty())) {
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator(std::string(folder), ignored)) {
      // As for OpenSSL, only the files that `openssl rehash` has named count.
      const std::string ending = entry.path().extension();
      if (ending.size() > 1 && ending.find_first_not_of("0123456789", 1) == std::string::npos)
        absl::StrAppend(&all, "\n", ReadFile(entry.path(), kMostBundleBytes).value_or(""));
    }
  }
  if (all.empty())
    return absl::NotFoundError("this machine trusts no TLS authority; set SSL_CERT_FILE");
  return all;
}

}  // namespace tscgrid
