// Where a call carries its token, and how the coordinator says that it is revoked.
#pragma once

namespace tscgrid {

inline constexpr const char* kTokenHeader = "authorization";
inline constexpr const char* kTokenPrefix = "Bearer ";

// The whole message of that UNAUTHENTICATED. The code alone could as well be a proxy's, and gRPC
// lets nothing else through from the check of a call's headers.
inline constexpr const char* kTokenRevoked = "the operator has revoked this token";

}  // namespace tscgrid
