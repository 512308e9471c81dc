#include "common/search/blocks/renovation.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"

namespace tscgrid {

Renovation::Renovation(const Terrain& terrain, Mosaic& mosaic, Signal gate, bool recut,
                       int64_t effort, Random& random)
    : terrain_(terrain),
      mosaic_(mosaic),
      effort_(effort),
      random_(random),
      old_{mosaic.OwnerOf(gate)} {
  regions_ = {old_[0]->region};
  new_ = old_;
  if (recut) Recut();
  StartWalk();
}

// Of a few cuts, the one with the fewest signals between its regions is taken.
void Renovation::Recut() {
  const Fabric& fabric = terrain_.fabric();
  const size_t wanted = 1 + random_.Weighted({20, 50, 25, 5});
  for (int attempt = 0; attempt < 20 && old_.size() < wanted; ++attempt) {
    const Region& region = random_.Pick(old_)->region;
    Signal near = random_.Pick(random_.Chance(0.6) ? region.inputs : region.outputs);
    const std::vector<Signal>& readers = fabric.ReadersOf(near);
    if (!readers.empty() && (random_.Chance(0.3) || mosaic_.OwnerOf(near) == nullptr ||
                             absl::c_linear_search(old_, mosaic_.OwnerOf(near)))) {
      near = random_.Pick(readers);
    }
    if (mosaic_.OwnerOf(near) != nullptr && !absl::c_linear_search(old_, mosaic_.OwnerOf(near)))
      old_.push_back(mosaic_.OwnerOf(near));
  }
  std::vector<Signal> gates;
  for (const auto& block : old_)
    gates.insert(gates.end(), block->region.gates.begin(), block->region.gates.end());
  const int most_inputs = Region::kMostInputs - random_.Weighted({25, 15, 45, 10, 5});
  std::vector<std::pair<double, std::vector<Region>>> cuts;
  for (int attempt = 0; attempt < 6; ++attempt) {
    auto& [weight, regions] =
        cuts.emplace_back(2 * random_.Unit(), fabric.Cut(gates, most_inputs, random_));
    for (const Region& region : regions)
      weight += 1 + static_cast<double>(region.outputs.size()) +
                0.3 * static_cast<double>(region.inputs.size());
  }
  absl::c_sort(cuts, [](const auto& a, const auto& b) { return a.first < b.first; });
  for (auto& [weight, regions] : cuts) {
    Blocks outlines;
    for (const Region& region : regions) outlines.push_back(std::make_shared<Block>(Block{region}));
    if (!mosaic_.Replace(outlines)) continue;
    mosaic_.Replace(old_);
    regions_ = std::move(regions);
    new_.assign(regions_.size(), nullptr);
    // A region that comes out the same need not start again, unless it is the only one.
    for (size_t i = 0; regions_.size() > 1 && i < regions_.size(); ++i) {
      const auto& same = mosaic_.OwnerOf(regions_[i].gates[0]);
      if (same->region.gates == regions_[i].gates && random_.Chance(0.7)) new_[i] = same;
    }
    rounds_left_ = 2;
    return;
  }
  old_.resize(1);
}

void Renovation::StartWalk() {
  const Region& region = regions_[current_];
  const auto checked_elsewhere = [&](Signal edge) {
    bool checked = mosaic_.IsChecked(edge);
    for (const auto& block : old_) checked ^= absl::c_linear_search(block->edge_checks, edge);
    for (size_t i = 0; i < new_.size(); ++i) {
      checked ^=
          i != current_ && new_[i] != nullptr && absl::c_linear_search(new_[i]->edge_checks, edge);
    }
    return checked;
  };
  SharedChecks shared;
  for (size_t i = 0; i < region.inputs.size(); ++i)
    shared.inputs |= uint64_t{checked_elsewhere(region.inputs[i])} << i;
  for (size_t j = 0; j < region.outputs.size(); ++j)
    shared.outputs |= uint64_t{checked_elsewhere(region.outputs[j])} << j;
  // A small region is soon exhausted.
  const auto gates = static_cast<int64_t>(region.gates.size());
  walk_.emplace(terrain_, region, new_[current_], shared,
                gates * std::min(effort_, 40 * gates * gates), random_);
}

bool Renovation::Step() {
  if (walk_->Step()) return true;
  if (walk_->result() != nullptr) new_[current_] = walk_->result();
  if (new_[current_] == nullptr || (++current_ == regions_.size() && Conclude())) return false;
  StartWalk();
  return true;
}

// A new cut that comes close is given more time, since what it has to beat has had much more.
bool Renovation::Conclude() {
  const std::optional<int> price = mosaic_.Price(new_);
  if (price && *price <= 0) mosaic_.Replace(new_);
  current_ = 0;
  return !price || *price <= 0 || *price > 2 * rounds_left_--;
}

}  // namespace tscgrid
