#pragma once

#include <span>

namespace tscgrid {

struct Asset {
  const char* name;
  const char* text;
};

// The files of server/web/assets, built into the program.
std::span<const Asset> Assets();

}  // namespace tscgrid
