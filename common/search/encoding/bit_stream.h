// Numbers of any width packed into bytes, lowest bit first.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>

namespace tscgrid {

class BitWriter {
 public:
  void Write(uint32_t value, int bits) {
    uint64_t rest = (value & ((uint64_t{1} << bits) - 1)) << size_ % 8;
    if (size_ % 8 != 0) {
      bytes_.back() = static_cast<char>(bytes_.back() | rest);
      rest >>= 8;
    }
    for (size_ += bits; 8 * bytes_.size() < size_; rest >>= 8) bytes_ += static_cast<char>(rest);
  }
  std::string Finish() && { return std::move(bytes_); }

 private:
  std::string bytes_;
  size_t size_ = 0;
};

class BitReader {
 public:
  // `bytes` outlives the reader.
  explicit BitReader(const std::string& bytes) : bytes_(bytes) {}

  // Gives zeros past the end.
  uint32_t Read(int bits) {
    uint64_t window = 0;
    for (size_t i = std::min((position_ + bits + 7) / 8, bytes_.size()); i > position_ / 8; --i) {
      window = window << 8 | static_cast<unsigned char>(bytes_[i - 1]);
    }
    window >>= position_ % 8;
    position_ += bits;
    return static_cast<uint32_t>(window & ((uint64_t{1} << bits) - 1));
  }

  // Whether the reads so far ended in the last byte.
  bool AtEnd() const { return (position_ + 7) / 8 == bytes_.size(); }

 private:
  const std::string& bytes_;
  size_t position_ = 0;
};

}  // namespace tscgrid
