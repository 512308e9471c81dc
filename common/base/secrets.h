#pragma once

#include <cstdint>
#include <string>

namespace tscgrid {

// 192 bits from the system's secure generator, in hexadecimal.
std::string NewSecret();

// 64 bits from the same source, never 0.
uint64_t NewIdentifier();

// SHA-256, in hexadecimal.
std::string Digest(const std::string& bytes);

// `text` with "***" for the token of each join string and the password of each URL in it.
std::string WithoutSecrets(std::string text);

}  // namespace tscgrid
