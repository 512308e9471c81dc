// The square spiral that numbers the cells: 0 is (0, 0), 1 is (1, 0), 2 is (1, 1), and so on
// anticlockwise.
#pragma once

namespace tscgrid {

struct GridCell {
  int x = 0;
  int y = 0;

  bool operator==(const GridCell&) const = default;
};

GridCell GridCellAt(int index);
int IndexOf(GridCell cell);

// Ring r holds the 8r cells that are r steps from the centre, diagonal steps included.
int RingOf(GridCell cell);

// Cell `place` of the 8r in a ring r > 0, in spiral order.
GridCell GridCellInRing(int ring, int place);

// In a straight line.
double Distance(GridCell a, GridCell b);

}  // namespace tscgrid
