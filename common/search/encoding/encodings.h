// The first byte of a genotype. Databases and workers hold these, so a letter is never reused.
#pragma once

#include <cstdint>

namespace tscgrid {

inline constexpr uint32_t kMemeticEncoding = 'M';
inline constexpr uint32_t kPaperEncoding = 'P';
inline constexpr uint32_t kBlocksEncoding = 'B';
inline constexpr uint32_t kWholeEncoding = 'W';
inline constexpr uint32_t kCellsEncoding = 'C';
inline constexpr uint32_t kStateEncoding = 'S';  // It holds one of the others.
// These two are migrants, and never records.
inline constexpr uint32_t kLineEncoding = 'L';
inline constexpr uint32_t kPartsEncoding = 'J';

}  // namespace tscgrid
