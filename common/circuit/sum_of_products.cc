#include "common/circuit/sum_of_products.h"

#include <algorithm>

// Minato and Morreale's recursion. The cubes that need the last input come first, and then those
// that cover the rest of both halves.

namespace tscgrid {
namespace {

TruthTable JoinHalves(const TruthTable& low, const TruthTable& high) {
  TruthTable whole(low.inputs() + 1);
  if (low.inputs() < 6) {
    whole.chunks()[0] = low.chunks()[0] | high.chunks()[0] << low.words();
  } else {
    std::ranges::copy(high.chunks(), std::ranges::copy(low.chunks(), whole.chunks().begin()).out);
  }
  return whole;
}

// Adds cubes that cover `ones` and stay within `allowed`, and returns their sum. `cube` has the
// literals of the later inputs.
TruthTable AddCubes(const TruthTable& ones, const TruthTable& allowed, std::string& cube,
                    std::vector<std::string>& cubes) {
  if (!ones.Any()) return ones;
  if (!(~allowed).Any()) {
    cubes.push_back(cube);
    return allowed;
  }
  const std::array wanted = {ones.Half(false), ones.Half(true)};
  const std::array within = {allowed.Half(false), allowed.Half(true)};
  char& literal = cube[ones.inputs() - 1];
  literal = '0';
  const TruthTable low = AddCubes(wanted[0] & ~within[1], within[0], cube, cubes);
  literal = '1';
  const TruthTable high = AddCubes(wanted[1] & ~within[0], within[1], cube, cubes);
  literal = '-';
  const TruthTable both =
      AddCubes((wanted[0] & ~low) | (wanted[1] & ~high), within[0] & within[1], cube, cubes);
  return JoinHalves(low | both, high | both);
}

std::pair<int64_t, size_t> LiteralsAndCubes(const Cover& cover) {
  int64_t literals = 0;
  for (const std::string& cube : cover.cubes)
    literals += std::ssize(cube) - std::ranges::count(cube, '-');
  return {literals, cover.cubes.size()};
}

}  // namespace

Cover ShortCover(const TruthTable& function) {
  std::string cube(function.inputs(), '-');
  Cover ones;
  AddCubes(function, function, cube, ones.cubes);
  Cover zeros{.value = false};
  AddCubes(~function, ~function, cube, zeros.cubes);
  return zeros.cubes.empty() || LiteralsAndCubes(ones) <= LiteralsAndCubes(zeros) ? ones : zeros;
}

}  // namespace tscgrid
