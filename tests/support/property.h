// Property tests on RapidCheck, which is kept behind this header because it is slow to compile.
#pragma once

#include <functional>
#include <string>

namespace tscgrid {

// Runs `property` on `cases` inputs from a fixed seed, and shrinks the first one that fails.
void ForAll(int cases, const std::function<void()>& property);

// For use inside a property.
int Draw(int least, int most);
void Require(bool holds, const std::string& what);

}  // namespace tscgrid
