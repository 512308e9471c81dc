// An output is freer than the gate that drives it: it has its own don't-cares, and may be computed
// from that gate's fan-out.
#include "common/search/moves/moves.h"

namespace tscgrid {

bool RedirectOutput(MoveContext& context, int output) {
  DivisorSearch& search = context.divisor_search();
  const WordSet& words = context.words();
  for (int i = 0; i < words.chunks(); ++i) {
    search.on()[i] = words.ones(output)[i];
    search.off()[i] = words.care(output)[i] & ~words.ones(output)[i];
  }
  const Signal driver = context.circuit().outputs[output].signal();
  context.editor().Begin(context.circuit());
  context.OfferDivisors({&driver, 1});
  context.OfferCheckPairs();
  search.Avoid(driver, driver);
  for (int new_gates = 0; new_gates <= 1; ++new_gates) {
    if (const auto found = search.Find(new_gates, context.editor())) {
      context.editor().Redirect(output, *found);
      return true;
    }
  }
  return false;
}

}  // namespace tscgrid
