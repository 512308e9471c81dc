// The area of a network under change: that of its cover, and of the checker that it will need.
#pragma once

#include <optional>

#include "common/search/rewiring/limit_watch.h"
#include "common/search/rewiring/surcharges.h"
#include "common/search/rewiring/window.h"

namespace tscgrid {

class CellPricing {
 public:
  // Both outlive it. The window has cells, and the network has just been made of it. With
  // surcharges it is plain.
  CellPricing(const Network& network, const Window& window, std::optional<Surcharges> plain);
  CellPricing(const CellPricing&) = delete;
  CellPricing& operator=(const CellPricing&) = delete;

  TreeCover& cover() { return cover_; }
  // Null if there are no limits.
  LimitWatch* limits() { return limits_ ? &*limits_ : nullptr; }
  // An inverter may have many readers and be no gate of the network.
  bool shares_inverters() const { return shares_inverters_; }

  // In typical gates. It differs from the finished circuit's by a constant.
  double price() const;

  // Takes in a swept change of the network. While the price is a little over `most`, it tries the
  // other polarity of the roots that the change has made. Commit or Undo follows, before the
  // network's.
  void Follow(double most);
  void Commit();
  void Undo();

  // Between changes: the network, with the polarities and bindings of its cover.
  GroupedCircuit Export() const;

 private:
  void Copy(Slot slot, uint8_t ports);
  void FindPorts();

  const Network& network_;
  const CellMapper& mapper_;
  const bool is_plain_;
  const bool shares_inverters_;
  TreeCover cover_;
  std::vector<uint8_t> ports_;  // By slot, as TreeCover has them, while a change is taken in.
  std::optional<LimitWatch> limits_;
};

}  // namespace tscgrid
