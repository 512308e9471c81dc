// Where a call carries its token.
#pragma once

namespace tscgrid {

inline constexpr const char* kTokenHeader = "authorization";
inline constexpr const char* kTokenPrefix = "Bearer ";

}  // namespace tscgrid
