#include "common/grid/spiral.h"

#include <algorithm>
#include <cmath>

namespace tscgrid {
namespace {

int FirstIndexOf(int ring) { return (2 * ring - 1) * (2 * ring - 1); }

}  // namespace

int RingOf(GridCell cell) { return std::max(std::abs(cell.x), std::abs(cell.y)); }

GridCell GridCellInRing(int ring, int place) {
  const int along = place % (2 * ring) + 1 - ring;
  switch (place / (2 * ring)) {
    case 0:
      return {ring, along};
    case 1:
      return {-along, ring};
    case 2:
      return {-ring, -along};
    default:
      return {along, -ring};
  }
}

GridCell GridCellAt(int index) {
  if (index == 0) return {};
  const int ring = (static_cast<int>(std::sqrt(index)) + 1) / 2;
  return GridCellInRing(ring, index - FirstIndexOf(ring));
}

int IndexOf(GridCell cell) {
  const int ring = RingOf(cell);
  if (ring == 0) return 0;
  const auto on_side = [&](int side, int along) {
    return FirstIndexOf(ring) + 2 * ring * side + along + ring - 1;
  };
  if (cell.y == -ring && cell.x > -ring) return on_side(3, cell.x);
  if (cell.x == ring) return on_side(0, cell.y);
  if (cell.y == ring) return on_side(1, -cell.x);
  return on_side(2, -cell.y);
}

double Distance(GridCell a, GridCell b) { return std::hypot(a.x - b.x, a.y - b.y); }

}  // namespace tscgrid
