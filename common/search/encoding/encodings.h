// The first byte of a genotype. Databases and workers hold these, so a letter is never reused.
#pragma once

#include <cstdint>

namespace tscgrid {

inline constexpr uint32_t kMemeticEncoding = 'M';
inline constexpr uint32_t kPaperEncoding = 'P';
inline constexpr uint32_t kBlocksEncoding = 'B';
// A circuit that a search by blocks was started from, which is a record but has no blocks.
inline constexpr uint32_t kWholeEncoding = 'W';

}  // namespace tscgrid
