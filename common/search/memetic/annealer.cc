#include "common/search/memetic/annealer.h"

#include "common/search/rails.h"

namespace tscgrid {

void Annealer::Start(const Individual& start, const Schedule& course, int64_t moves) {
  walk_.Start(start.circuit, true);
  result_.individual.schedule = start.schedule;
  result_.individual.line = start.line;
  result_.gates.reset();
  course_ = course;
  moves_ = moves;
  done_ = 0;
  NoteCircuit();
}

bool Annealer::Step() {
  constexpr int kMovesPerClimate = 64;
  if (done_ >= (result_.gates ? moves_ : moves_ + moves_ / 2)) return false;
  if (done_ % kMovesPerClimate == 0) {
    climate_ = course_.At(static_cast<double>(done_) / static_cast<double>(moves_));
  }
  const bool moved = walk_.Step(climate_);
  if (++done_ == moves_ || moved) NoteCircuit();
  return true;
}

void Annealer::NoteCircuit() {
  if (!walk_.sound()) return;
  const bool late = 3 * done_ >= moves_;
  const auto wanted = [&](int gates) {
    return Beats(gates, best_.gates) || (late && !Beats(result_.gates, gates));
  };
  if (!wanted(walk_.circuit().Size())) return;
  const std::optional<int> gates = SizeWithRails(walk_.circuit(), walk_.simulator());
  if (!gates || !wanted(*gates)) return;
  result_.individual.circuit = walk_.circuit();
  result_.gates = gates;
  if (Beats(gates, best_.gates)) best_ = result_;
}

}  // namespace tscgrid
