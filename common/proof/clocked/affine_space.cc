#include "common/proof/clocked/affine_space.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "absl/strings/str_cat.h"

namespace tscgrid::clocked {
namespace {

bool Has(const std::vector<uint64_t>& bits, size_t bit) {
  return (bits[bit / 64] >> bit % 64 & 1) != 0;
}

void Toggle(const std::vector<uint64_t>& by, std::vector<uint64_t>& bits) {
  for (size_t i = 0; i < bits.size(); ++i) bits[i] ^= by[i];
}

}  // namespace

uint64_t Sum::Of(std::span<const uint64_t> lanes) const {
  uint64_t value = constant ? ~uint64_t{0} : 0;
  for (const int term : terms) value ^= lanes[term];
  return value;
}

std::string Sum::Text() const {
  std::string text = constant ? "1" : "0";
  for (const int term : terms) absl::StrAppend(&text, " ", term);
  return text;
}

AffineSpace::AffineSpace(const InputWord& first) : size_(first.size()), origin_(Packed(first)) {}

AffineSpace::Vector AffineSpace::Packed(const InputWord& point) const {
  Vector bits(size_ / 64 + 1);
  for (size_t bit = 0; bit < point.size(); ++bit)
    bits[bit / 64] |= uint64_t{point[bit] == '1'} << bit % 64;
  return bits;
}

bool AffineSpace::Add(const InputWord& point) {
  if (rows_.size() == size_) return false;
  Vector rest = Packed(point);
  Toggle(origin_, rest);
  for (const Row& row : rows_) {
    if (Has(rest, row.pivot)) Toggle(row.bits, rest);
  }
  const auto chunk = std::ranges::find_if(rest, [](uint64_t bits) { return bits != 0; });
  if (chunk == rest.end()) return false;
  const int pivot = 64 * static_cast<int>(chunk - rest.begin()) + std::countr_zero(*chunk);
  for (Row& row : rows_) {
    if (Has(row.bits, pivot)) Toggle(rest, row.bits);
  }
  rows_.insert(std::ranges::upper_bound(rows_, pivot, {}, &Row::pivot), {pivot, std::move(rest)});
  return true;
}

Relation AffineSpace::Equations() const {
  Relation relation(size_);
  for (size_t bit = 0; bit < size_; ++bit) relation[bit].constant = Has(origin_, bit);
  for (const Row& row : rows_) {
    for (size_t chunk = 0; chunk < row.bits.size(); ++chunk) {
      for (uint64_t rest = row.bits[chunk]; rest != 0; rest &= rest - 1) {
        Sum& sum = relation[64 * chunk + std::countr_zero(rest)];
        sum.terms.push_back(row.pivot);
        sum.constant ^= Has(origin_, row.pivot);
      }
    }
  }
  return relation;
}

InputWord AffineSpace::Completed(const InputWord& start) const {
  Vector bits = origin_;
  for (const Row& row : rows_) {
    if (Has(bits, row.pivot) != (start[row.pivot] == '1')) Toggle(row.bits, bits);
  }
  InputWord point(size_, '0');
  for (size_t bit = 0; bit < size_; ++bit) point[bit] = Has(bits, bit) ? '1' : '0';
  return point;
}

}  // namespace tscgrid::clocked
