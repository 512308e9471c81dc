// The moves of the memetic search. Each keeps the outputs right on every specified word, keeps the
// XOR of the checks constant, and leaves locked gates alone; none promises to keep a circuit TSC.
// A move that returns true has described its change in the context's editor.
#pragma once

#include "common/search/moves/move_context.h"

namespace tscgrid {

// Replaces an unlocked gate by something that agrees with it on its care set. It tries `least` new
// gates first, and then more, up to `most`.
bool Resubstitute(MoveContext& context, Signal gate, int least, int most);

// Drives one output of an unlocked circuit by something else. The old gate keeps its other readers.
bool RedirectOutput(MoveContext& context, int output);

// Replaces a few checks by another way to compute their XOR.
bool RestateChecks(MoveContext& context);

// Inverts the gate's alarm mask, and changes no other gate's.
bool ToggleTwin(MoveContext& context, Signal gate);

// Gives one of the uses of a gate a copy of its own.
bool SplitFanout(MoveContext& context, Signal gate);

// Changes a gate in a way that only the checker notices, and mends the checker.
bool ShiftPrediction(MoveContext& context, Signal gate);

// One of the above, at random. Without `checking`, only those that need no checker.
bool ProposeMove(MoveContext& context, bool checking, std::span<const Weakness> weaknesses);

}  // namespace tscgrid
