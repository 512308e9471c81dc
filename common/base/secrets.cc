#include "common/base/secrets.h"

#include <openssl/sha.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "absl/strings/escaping.h"

namespace tscgrid {
namespace {

void FillSecurely(void* bytes, size_t count) {
  if (getentropy(bytes, count) == 0) return;
  std::perror("the system has no secure random numbers");
  std::abort();
}

}  // namespace

std::string NewSecret() {
  std::string bytes(24, '\0');
  FillSecurely(bytes.data(), bytes.size());
  return absl::BytesToHexString(bytes);
}

uint64_t NewIdentifier() {
  uint64_t value = 0;
  while (value == 0) FillSecurely(&value, sizeof(value));
  return value;
}

std::string Digest(const std::string& bytes) {
  std::string hash(SHA256_DIGEST_LENGTH, '\0');
  SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(),
         reinterpret_cast<unsigned char*>(hash.data()));
  return absl::BytesToHexString(hash);
}

}  // namespace tscgrid
