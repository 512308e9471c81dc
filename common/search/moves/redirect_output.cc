// An output is freer than the gate that drives it: it has its own don't-cares, and may be computed
// from that gate's fan-out.
#include "common/search/moves/moves.h"

namespace tscgrid {

bool RedirectOutput(Workbench& bench, int output) {
  Finder& finder = bench.finder();
  const WordSet& words = bench.words();
  for (int i = 0; i < words.chunks(); ++i) {
    finder.on()[i] = words.ones(output)[i];
    finder.off()[i] = words.care(output)[i] & ~words.ones(output)[i];
  }
  const Signal driver = bench.circuit().outputs[output].signal();
  bench.editor().Begin(bench.circuit());
  bench.OfferDivisors({&driver, 1});
  bench.OfferCheckPairs();
  finder.Avoid(driver, driver);
  for (int new_gates = 0; new_gates <= 1; ++new_gates) {
    if (const auto found = finder.Find(new_gates, bench.editor())) {
      bench.editor().Redirect(output, *found);
      return true;
    }
  }
  return false;
}

}  // namespace tscgrid
