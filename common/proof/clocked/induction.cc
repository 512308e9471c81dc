#include "common/proof/clocked/induction.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/proof/clocked/obligations.h"
#include "common/proof/clocked/test_sequences.h"
#include "common/proof/sat/proof.h"

namespace tscgrid::clocked {
namespace {

// For each bit of the specification, the result's of its name, or else one that equals it.
std::vector<Sum> SourcesOf(const Subject& subject, const Relation& relation) {
  const int own_bits = subject.wanted.bits;
  std::map<std::vector<int>, int> by_terms;
  for (int bit = 0; bit < subject.made.bits; ++bit)
    by_terms.emplace(relation[own_bits + bit].terms, bit);
  std::vector<Sum> sources = subject.PowerUpByName();
  for (int bit = 0; bit < own_bits; ++bit) {
    if (!sources[bit].terms.empty()) continue;
    sources[bit].constant = relation[bit].constant;
    const auto equal = by_terms.find(relation[bit].terms);
    if (equal != by_terms.end() && !equal->first.empty())
      sources[bit] = {{equal->second},
                      relation[bit].constant != relation[own_bits + equal->second].constant};
  }
  return sources;
}

State ResultAtPowerUp(const Subject& subject, const std::vector<Sum>& sources, const State& given) {
  State state(subject.made.bits, '0');
  for (const bool by_name : {false, true}) {
    for (size_t bit = 0; bit < sources.size(); ++bit) {
      for (const int own : sources[bit].terms) {
        if ((subject.made.bit_names[own] == subject.wanted.bit_names[bit]) == by_name)
          state[own] = (given[bit] == '1') != sources[bit].constant ? '1' : '0';
      }
    }
  }
  return state;
}

struct Correspondence {
  Relation relation;
  std::vector<Sum> sources;
};

// The cycles that span the specification's states are run on the result too. So no solver and no
// name is needed to find what each flip-flop holds.
std::optional<Correspondence> Correspond(const Subject& subject, const StateSpace& space) {
  const int own_bits = subject.wanted.bits;
  Machine machine(subject.made);
  AffineSpace hull(space.tree[0].state + machine.FirstState(subject.startup));
  if (subject.startup.from_initial_values) hull.Add(subject.wanted.initial + subject.made.initial);
  Correspondence found;
  for (const StateSpace::Step& step : space.derivation) {
    if (step.is_power_up && found.sources.empty())
      found.sources = SourcesOf(subject, hull.Equations());
    const State from = step.is_power_up
                           ? ResultAtPowerUp(subject, found.sources, step.from)
                           : hull.Completed(step.from + subject.made.initial).substr(own_bits);
    hull.Add(step.to + machine.Step(step.word, from));
  }
  found.relation = hull.Equations();
  if (found.sources.empty()) found.sources = SourcesOf(subject, found.relation);
  for (int bit = 0; bit < std::ssize(found.relation); ++bit) {
    if (bit < own_bits ? found.relation[bit] != space.relation[bit] : IsFree(found.relation, bit))
      return std::nullopt;
  }
  return found;
}

// From a word of the step's inputs and free bits.
InputWord PortsAndState(const Subject& subject, const Relation& relation, const InputWord& word) {
  const Lanes values = LanesOf(word);
  Lanes bits(relation.size());
  for (int bit = 0, next = subject.made.inputs; bit < std::ssize(relation); ++bit)
    bits[bit] = IsFree(relation, bit) ? values[next++] : relation[bit].Of(bits);
  return subject.WithClock(word.substr(0, subject.made.inputs)) +
         WordIn(std::span(bits).last(subject.made.bits), 0);
}

void NoteOpenQuestions(const Verdict& step, const Subject& subject, const std::vector<Net>& origins,
                       OpenQuestions& open) {
  for (const int j : step.unknown.outputs)
    j < subject.wanted.outputs ? open.outputs.push_back(j) : void(open.next_state = true);
  for (const Net gate : step.unknown.gates) open.gates.push_back(origins[gate]);
  open.false_alarm = step.false_alarm || step.unknown.false_alarm;
  if (!step.wrong_outputs.empty())
    open.others.emplace_back("whether it reaches a state in which it goes wrong");
  if (!step.silent_error) return;
  open.others.push_back(absl::StrCat("whether a flip of '",
                                     subject.result.NameOf(origins[step.silent_error->fault.gate]),
                                     "' that is not caught in its own cycle is caught in time"));
}

}  // namespace

void Induct(const Subject& subject, const StateSpace& space, const sat::Effort& effort,
            const ProofControl& control, Verdict& verdict) {
  std::vector<std::string>& open = verdict.unknown.others;
  verdict.by_solver = true;
  if (!space.closure_proof ||
      (subject.startup.from_initial_values && !space.invariant.Holds(subject.wanted.initial)))
    return void(open.emplace_back("which states the specification can reach"));
  const std::optional<Correspondence> found = Correspond(subject, space);
  if (!found)
    return void(open.emplace_back("how the state of the result follows from the specification's"));
  const Relation& relation = found->relation;

  Verdict power_up;
  if (subject.startup.has_reset()) {
    const Obligation obligation =
        PowerUpObligation(subject, relation, space.invariant, found->sources);
    sat::CheckFunction(obligation.wanted, {}, obligation.found, effort, power_up);
    if (!power_up.tsc())
      return void(open.emplace_back("whether one cycle of reset is enough after any power-up"));
  }

  std::vector<Net> origins;
  const Obligation obligation = StepObligation(subject, relation, space.invariant, origins);
  Verdict step;
  ProofProgress unwatched;
  ProofProgress& progress = control.progress != nullptr ? *control.progress : unwatched;
  const auto find_tests = [&](const sat::Topology& topology,
                              const sat::Decomposition& decomposition,
                              const sat::Encoding& encoding) {
    verdict.unknown.tests = control.is_provisional && subject.rules.accepts_untested;
    if (!verdict.unknown.tests)
      FindSequences(subject, space, {relation, origins, topology, decomposition, encoding}, effort,
                    control, progress, verdict);
  };
  sat::CheckSelfChecking(obligation.wanted, {.care_words = true}, obligation.found, effort,
                         control.threads, progress, step, find_tests);
  if (const std::optional<SilentError>& error = step.silent_error)
    verdict.suspect = {{origins[error->fault.gate]}, PortsAndState(subject, relation, error->word)};
  NoteOpenQuestions(step, subject, origins, verdict.unknown);
  if (!step.tsc() && verdict.fault_secure()) open.emplace_back("whether one cycle is fault-secure");
  if (!step.tsc() || !effort.logs_proof) return;
  std::string& text = verdict.certificate = subject.Heading(found->sources) + "induction\n";
  for (const Sum& sum : relation) absl::StrAppend(&text, "bit ", sum.Text(), "\n");
  absl::StrAppend(&text, space.invariant.Text(), *space.closure_proof, power_up.certificate,
                  step.certificate);
}

}  // namespace tscgrid::clocked
