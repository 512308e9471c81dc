// What a sampled island keeps between passes, and shares with other islands. For each scheme that
// is the cheapest plan, the best line, and a newcomer: a line on a better plan, which needs more
// passes before it can compete. Whatever comes in is recombined with what is there.
#pragma once

#include <array>
#include <optional>

#include "common/search/sampled/line_judge.h"

namespace tscgrid {

class LinePool {
 public:
  // All outlive it.
  LinePool(const SampledSetup& setup, WordStore& words, LineJudge& judge, Random& random);

  const std::optional<Plan>& ProvedPlanOf(Scheme scheme);
  const Line& LineOf(Scheme scheme) const { return Of(scheme).line; }
  const Line& NewcomerOf(Scheme scheme) const { return Of(scheme).newcomer; }
  const Line* BestLine() const;

  // Takes a plan that the island has shaped, if it costs at most `slack` times the last. Gives the
  // cheapest then.
  Plan AdmitPlan(Scheme scheme, Plan plan, double slack);
  void AdmitNewcomer(Line line);
  void RetireNewcomer(Scheme scheme) { Of(scheme).newcomer = {}; }
  // A line together with its scheme's, which stays as it is.
  Line Recombined(Line line);
  void Admit(Line line);
  // After a failed proof: goes back to the scheme's last proved line. Other islands may still hold
  // the flaw, so for a while their lines give only patches.
  void Distrust(Scheme scheme);

  // It seems right, and is not proved.
  void Immigrate(LineMigrant migrant);
  // Something that has changed. Each change is told only a few times.
  std::optional<LineMigrant> News();

 private:
  enum Topic { kLine, kNewcomer, kPlan, kTopics };

  struct Members {
    std::optional<Plan> plan;
    std::optional<Plan> foreign_plan;  // A cheaper one, which is proved only when it is wanted.
    Line newcomer;
    Line line;
    Line last_proved;
    std::array<int, kTopics> untold{};
    int failures = 0;
    int wary_passes = 0;
  };

  Members& Of(Scheme scheme) { return members_[static_cast<size_t>(scheme)]; }
  const Members& Of(Scheme scheme) const { return members_[static_cast<size_t>(scheme)]; }

  std::optional<GroupedCircuit> Patched(const GroupedCircuit& base, const GroupedCircuit& donor,
                                        std::optional<Surcharges> plain);
  bool Patch(Scheme scheme, Plan& base, const Plan& donor);
  bool Patch(Line& base, const Line& donor);
  void ImmigratePlan(Scheme scheme, Plan plan);
  void ImmigrateLine(Line line);

  const SampledSetup& setup_;
  const Rules& rules_;
  WordStore& words_;
  LineJudge& judge_;
  Random& random_;
  std::array<Members, kSchemes> members_;
};

}  // namespace tscgrid
