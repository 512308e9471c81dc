#include "common/proof/clocked/exploration.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "common/proof/clocked/machine.h"
#include "common/proof/sat/words.h"

namespace tscgrid::clocked {
namespace {

// tscgrid-check has the same limits.
constexpr int kMostExploredInputs = 16;
constexpr int kMostExploredBits = 64;
constexpr int kMostPowerUpBits = 24;
constexpr size_t kMostPairs = 2'000'000;

// A state, with bit k for flip-flop k.
using Code = uint64_t;

Code CodeIn(std::span<const uint64_t> lanes, int lane) {
  Code code = 0;
  for (size_t bit = 0; bit < lanes.size(); ++bit) code |= (lanes[bit] >> lane & 1) << bit;
  return code;
}

Code CodeOf(const State& state) { return CodeIn(LanesOf(state), 0); }

Lanes LanesOfCode(Code code, int bits) {
  Lanes lanes(bits);
  for (int bit = 0; bit < bits; ++bit) lanes[bit] = uint64_t{0} - (code >> bit & 1);
  return lanes;
}

uint64_t LanesWith(Code code, std::span<const uint64_t> lanes) {
  uint64_t equal = kAllLanes;
  for (size_t bit = 0; bit < lanes.size(); ++bit) equal &= lanes[bit] ^ ((code >> bit & 1) - 1);
  return equal;
}

// A reference's state, and that of the circuit which is held to it.
struct Visit {
  Code left = 0;
  Code right = 0;
  int parent = -1;  // These two say how it was first reached.
  int word = 0;
};

struct Frontier {
  void Add(const Visit& visit) {
    if (seen.emplace(visit.left, visit.right).second) visits.push_back(visit);
  }

  std::vector<Visit> visits;
  absl::flat_hash_set<std::pair<Code, Code>> seen;
};

struct Event {
  int visit;
  int word;
  int output = 0;
};

class Exploration {
 public:
  Exploration(const Subject& subject, double most_work, const ProofControl& control,
              Verdict verdict)
      : subject_(subject),
        control_(control),
        work_left_(most_work),
        wanted_(subject.wanted),
        healthy_(subject.made),
        faulty_(subject.made),
        faults_(AllFaults(subject.result)),
        verdict_(std::move(verdict)) {}

  std::optional<Verdict> Run() && {
    if (!ListWords() || !Start()) return std::nullopt;
    const auto [alarm, wrong] = Search(&wanted_, std::nullopt, reached_, true);
    if (wrong) verdict_.wrong_outputs.push_back({wrong->output, Story(*wrong)});
    if (alarm) {
      verdict_.false_alarms = 1;
      verdict_.false_alarm = Story(*alarm);
    }
    if (alarm || wrong) return std::move(verdict_);
    responses_.clear();
    for (int visit = 0; visit < std::ssize(reached_.visits); ++visit) {
      if (origins_.emplace(reached_.visits[visit].right, visit).second)
        states_.push_back(reached_.visits[visit].right);
    }
    for (size_t i = 0; i < faults_.size() && HasWorkLeft(); ++i) JudgeSecurity(faults_[i], false);
    for (int bit = 0; bit < subject_.made.bits && HasWorkLeft(); ++bit)
      JudgeSecurity({subject_.result.StateOf(bit)}, true);
    verdict_.unknown.tests = control_.is_provisional && subject_.rules.accepts_untested;
    for (size_t i = 0; i < faults_.size() && HasWorkLeft() && !verdict_.unknown.tests; ++i)
      FindTest(faults_[i]);
    if (!HasWorkLeft()) return std::nullopt;
    verdict_.certificate = subject_.Heading(subject_.PowerUpByName()) + "exploration\n";
    return std::move(verdict_);
  }

 private:
  bool HasWorkLeft() const { return work_left_ > 0 && !control_.stop.stop_requested(); }
  double WorkPerState() const {
    return static_cast<double>(chunks_.size()) * subject_.made.netlist.net_count();
  }

  // Inputs that neither reads stay at 0.
  bool ListWords() {
    std::vector<bool> is_read(subject_.made.inputs);
    for (const TransitionLogic* const logic : {&subject_.wanted, &subject_.made}) {
      if (logic->bits > kMostExploredBits) return false;
      for (const Node& node : logic->netlist.nodes) {
        for (const Net fanin : node.fanins) {
          if (fanin < logic->inputs) is_read[fanin] = true;
        }
      }
    }
    for (const InputLevel reset : subject_.startup.resets) is_read[reset.input] = true;
    const auto count = static_cast<int>(std::ranges::count(is_read, true));
    if (count > kMostExploredInputs) return false;
    chunks_.assign(std::max((1 << count) / kLanes, 1), Lanes(is_read.size()));
    for (size_t chunk = 0; chunk < chunks_.size(); ++chunk) {
      const sat::Batch batch = sat::EnumeratedBatch(count, chunk / sat::Bits::kChunks);
      for (size_t input = 0, next = 0; input < is_read.size(); ++input)
        chunks_[chunk][input] =
            is_read[input] ? batch[next++].chunks[chunk % sat::Bits::kChunks] : 0;
    }
    return true;
  }

  // In a start that has a power-up state, the parent is -2 less that.
  bool Start() {
    const Startup& startup = subject_.startup;
    if (startup.from_initial_values)
      reached_.Add({CodeOf(subject_.wanted.initial), CodeOf(subject_.made.initial)});
    if (!startup.has_reset()) return true;
    const int bits = subject_.made.bits;
    if (bits > kMostPowerUpBits || (work_left_ -= 2 * WorkPerState() * (1 << bits)) < 0)
      return false;
    const std::vector<Sum> sources = subject_.PowerUpByName();
    for (int power_up = 0; power_up < 1 << bits; ++power_up) {
      if (!HasWorkLeft() || reached_.visits.size() > kMostPairs) return false;
      const Lanes state = LanesOfCode(power_up, bits);
      Lanes given;
      for (const Sum& source : sources) given.push_back(source.Of(state));
      for (int chunk = 0; chunk < std::ssize(chunks_); ++chunk) {
        uint64_t held = kAllLanes;
        for (const auto& [input, level] : startup.resets)
          held &= level ? chunks_[chunk][input] : ~chunks_[chunk][input];
        if (held == 0) continue;
        wanted_.Run(chunks_[chunk], given);
        healthy_.Run(chunks_[chunk], state);
        AddSuccessors(wanted_.next(), healthy_.next(), held, -2 - power_up, chunk, reached_);
      }
    }
    return true;
  }

  static void AddSuccessors(std::span<const uint64_t> left, std::span<const uint64_t> right,
                            uint64_t lanes, int parent, int chunk, Frontier& frontier) {
    while (lanes != 0) {
      const int lane = std::countr_zero(lanes);
      const Visit visit{CodeIn(left, lane), CodeIn(right, lane), parent, kLanes * chunk + lane};
      frontier.Add(visit);
      lanes &= ~(LanesWith(visit.left, left) & LanesWith(visit.right, right));
    }
  }

  // For each chunk of words, the outputs and then the next state.
  const Lanes& ResponseOf(Machine& reference, Code state) {
    Lanes& response = responses_[state];
    for (size_t chunk = 0, count = response.empty() ? chunks_.size() : 0; chunk < count; ++chunk) {
      reference.Run(chunks_[chunk], LanesOfCode(state, reference.logic().bits));
      response.insert(response.end(), reference.outputs().begin(), reference.outputs().end());
      response.insert(response.end(), reference.next().begin(), reference.next().end());
    }
    return response;
  }

  // Follows every word until it raises the alarm. Returns the first alarm, and the first wrong
  // output with none. With no reference, or if `is_fault_free`, it ends at an alarm.
  std::pair<std::optional<Event>, std::optional<Event>> Search(Machine* reference,
                                                               const std::optional<Fault>& site,
                                                               Frontier& frontier,
                                                               bool is_fault_free = false) {
    std::optional<Event> alarm;
    for (int index = 0; index < std::ssize(frontier.visits) && HasWorkLeft(); ++index) {
      const Visit visit = frontier.visits[index];
      work_left_ -= WorkPerState();
      // Each fault will cost as much again.
      const double to_come =
          is_fault_free ? WorkPerState() * index * static_cast<double>(faults_.size()) : 0;
      if (to_come > work_left_ || frontier.visits.size() > kMostPairs) work_left_ = 0;
      const Lanes state = LanesOfCode(visit.right, subject_.made.bits);
      std::span<const uint64_t> rest;
      if (reference != nullptr) rest = ResponseOf(*reference, visit.left);
      const size_t width = rest.size() / chunks_.size();
      for (int chunk = 0; chunk < std::ssize(chunks_); ++chunk) {
        faulty_.Run(chunks_[chunk], state, site);
        const uint64_t quiet = ~faulty_.Alarm();
        if (!alarm && quiet != kAllLanes) alarm = {index, kLanes * chunk + std::countr_one(quiet)};
        const std::span response = rest.subspan(chunk * width, width);
        for (int j = 0; reference != nullptr && j < subject_.wanted.outputs; ++j) {
          if (const uint64_t wrong = (response[j] ^ faulty_.outputs()[j]) & quiet; wrong != 0)
            return {alarm, Event{index, kLanes * chunk + std::countr_zero(wrong), j}};
        }
        if (alarm && (reference == nullptr || is_fault_free)) return {alarm, std::nullopt};
        const std::span next = response.last(reference != nullptr ? reference->logic().bits : 0);
        // Where a faulty circuit has its right state, it is in one that the search began with.
        uint64_t differs = reference == &healthy_ ? 0 : kAllLanes;
        for (size_t bit = 0; reference == &healthy_ && bit < next.size(); ++bit)
          differs |= next[bit] ^ faulty_.next()[bit];
        AddSuccessors(next, faulty_.next(), quiet & differs, index, chunk, frontier);
      }
    }
    return {alarm, std::nullopt};
  }

  InputWord WordAt(int word) const { return WordIn(chunks_[word / kLanes], word % kLanes); }

  // Adds the words that lead to the visit, and returns the one that they start from.
  int AppendPath(const Frontier& frontier, int visit, Sequence& sequence) const {
    std::vector<int> words;
    for (; frontier.visits[visit].parent >= 0; visit = frontier.visits[visit].parent)
      words.push_back(frontier.visits[visit].word);
    for (auto word = words.rbegin(); word != words.rend(); ++word) sequence.Append(WordAt(*word));
    return visit;
  }

  std::string StoryUpTo(int visit) const {
    Sequence path;
    const Visit& start = reached_.visits[AppendPath(reached_, visit, path)];
    if (start.parent == -1) return path.Text();
    const Lanes power_up = LanesOfCode(-2 - start.parent, subject_.made.bits);
    return absl::StrCat("(power-up in state ", WordIn(power_up, 0), ") ", WordAt(start.word),
                        path.steps.empty() ? "" : " ", path.Text());
  }

  std::string Story(const Event& event) const {
    return Joined(StoryUpTo(event.visit), Sequence{{{WordAt(event.word)}}}.Text());
  }

  void JudgeSecurity(const Fault& fault, bool is_upset) {
    const Code flip = is_upset ? Code{1} << (fault.gate - subject_.result.port_count()) : 0;
    Frontier frontier;
    for (const Code state : states_) frontier.Add({state, state ^ flip});
    const std::optional<Event> wrong =
        Search(&healthy_, is_upset ? std::nullopt : std::optional(subject_.made.Site(fault)),
               frontier)
            .second;
    if (!wrong) return;
    ++verdict_.silent_errors;
    std::optional<SilentError>& first = is_upset ? verdict_.silent_upset : verdict_.silent_error;
    if (first) return;
    Sequence after;
    const Code state = frontier.visits[AppendPath(frontier, wrong->visit, after)].left;
    after.Append(WordAt(wrong->word));
    first = {
        fault,
        Joined(StoryUpTo(origins_.at(state)), (is_upset ? "(upset) " : "(fault) ") + after.Text()),
        wrong->output};
    verdict_.suspect = {fault, subject_.WithClock(after.steps[0].word) +
                                   WordIn(LanesOfCode(state, subject_.made.bits), 0)};
  }

  void FindTest(const Fault& fault) {
    const Startup& startup = subject_.startup;
    const Fault site = subject_.made.Site(fault);
    std::vector<Sequence>& sequences = verdict_.tests.sequences;
    std::optional<int> place = faulty_.FindAlarm(startup, sequences, site);
    if (!place) {
      Frontier frontier;
      frontier.Add({0, CodeOf(healthy_.FirstState(startup))});
      const std::optional<Event> alarm = Search(nullptr, site, frontier).first;
      if (!alarm) return verdict_.untested.push_back(fault);
      place = sequences.size();
      Sequence& sequence = sequences.emplace_back();
      if (startup.has_reset()) sequence.Append(startup.reset_word);
      AppendPath(frontier, alarm->visit, sequence);
      sequence.Append(WordAt(alarm->word));
    }
    verdict_.tests.faults.push_back({fault, *place});
  }

  const Subject& subject_;
  const ProofControl& control_;
  double work_left_;
  Machine wanted_;
  Machine healthy_;
  Machine faulty_;
  const std::vector<Fault> faults_;
  Verdict verdict_;
  std::vector<Lanes> chunks_;                   // Between them, every word.
  absl::flat_hash_map<Code, Lanes> responses_;  // Of the reference.
  Frontier reached_;                            // Beside the specification, with no fault.
  std::vector<Code> states_;
  absl::flat_hash_map<Code, int> origins_;  // Of those, their visits.
};

}  // namespace

bool Explore(const Subject& subject, double most_work, const ProofControl& control,
             Verdict& verdict) {
  std::optional<Verdict> found = Exploration(subject, most_work, control, verdict).Run();
  if (!found) return false;
  verdict = *std::move(found);
  return true;
}

}  // namespace tscgrid::clocked
