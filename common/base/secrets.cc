#include "common/base/secrets.h"

#include <openssl/sha.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "absl/strings/escaping.h"
#include "absl/strings/match.h"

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

std::string WithoutSecrets(std::string text) {
  for (size_t at = text.find("://"); at != std::string::npos; at = text.find("://", at + 1)) {
    size_t start = at + 3;
    const size_t end = std::min(text.find_first_of("@ \n", start), text.size());
    if (!absl::EndsWith(absl::string_view(text).substr(0, at), "tscgrid")) {
      const size_t colon = text.find(':', start);
      if (end == text.size() || text[end] != '@' || colon > end) continue;
      start = colon + 1;
    }
    if (text.compare(start, end - start, "TOKEN") != 0) text.replace(start, end - start, "***");
  }
  const std::string key = "password=";
  for (size_t at = text.find(key); at != std::string::npos; at = text.find(key, at + 1)) {
    const size_t start = at + key.size();
    const size_t end =
        text[start] == '\'' ? text.find('\'', start + 1) : text.find_first_of("& \n", start);
    text.replace(start, std::min(end, text.size()) - start, "***");
  }
  return text;
}

}  // namespace tscgrid
