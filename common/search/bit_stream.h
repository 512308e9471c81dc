// Numbers of any width packed into bytes, lowest bit first.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>

namespace tscgrid {

class BitWriter {
 public:
  void Write(uint32_t value, int bits) {
    for (int i = 0; i < bits; ++i, ++size_) {
      if (size_ % 8 == 0) bytes_ += '\0';
      bytes_.back() = static_cast<char>(bytes_.back() | (value >> i & 1) << size_ % 8);
    }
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
    uint32_t value = 0;
    for (int i = 0; i < bits; ++i, ++position_) {
      if (position_ / 8 < bytes_.size())
        value |= (bytes_[position_ / 8] >> position_ % 8 & 1U) << i;
    }
    return value;
  }

  // Whether the reads so far ended in the last byte.
  bool AtEnd() const { return (position_ + 7) / 8 == bytes_.size(); }

 private:
  const std::string& bytes_;
  size_t position_ = 0;
};

}  // namespace tscgrid
