// Every fault raises the alarm on its sequence, by simulation from the initial values. With a
// reset, the first cycle must hold that, and has no fault yet.
#include <algorithm>
#include <set>

#include "check/clocked.h"

namespace tscgrid::check {
namespace {

constexpr int kMostCycles = 10'000'000;

struct Sequence {
  std::vector<std::pair<std::string, int>> steps;  // A word, and the cycle that comes after it.

  int cycles() const { return steps.back().second; }
};

struct SequenceTest {
  const std::string* name;
  Machine::Fault fault;
  const Sequence* sequence;
};

// WORD[*CYCLES]...
Sequence TakeSequence(const Machines& machines, Text& text) {
  Sequence sequence;
  for (const std::string& step : text.Take("sequence")) {
    const size_t star = step.find('*');
    const std::string word =
        step.starts_with('-') ? step.substr(1, star - 1) : step.substr(0, star);
    text.Require(std::ssize(word) == machines.made.inputs &&
                     word.find_first_not_of("01") == std::string::npos,
                 "a word has a 0 or a 1 for each input but the clock");
    const int before = sequence.steps.empty() ? 0 : sequence.cycles();
    sequence.steps.emplace_back(
        word, before + text.Number(star == std::string::npos ? "1" : step.substr(star + 1), 1,
                                   kMostCycles - before));
  }
  text.Require(!sequence.steps.empty(), "a sequence has some word");
  for (const auto& [input, level] : machines.resets)
    text.Require(sequence.steps[0].first[input] == (level ? '1' : '0'),
                 "a sequence must begin with the reset");
  return sequence;
}

// Up to 64 tests, each in a lane of its own.
void Simulate(const Machines& machines, const std::vector<SequenceTest>& tests) {
  const Machine& made = machines.made;
  std::vector<Machine::Fault> faults;
  for (const SequenceTest& test : tests)
    faults.emplace_back(test.fault).lanes = uint64_t{1} << (&test - tests.data());
  std::ranges::sort(faults, {}, &Machine::Fault::net);
  std::vector<size_t> steps(tests.size());
  Lanes words(made.inputs), state = made.initial;
  uint64_t open = kAll >> (64 - tests.size());
  for (int cycle = 0; open != 0; ++cycle) {
    for (size_t lane = 0; lane < tests.size(); ++lane) {
      const auto& all = tests[lane].sequence->steps;
      if ((open >> lane & 1) == 0 || (cycle > 0 && cycle < all[steps[lane] - 1].second)) continue;
      if (steps[lane] == all.size())
        throw Rejection("a fault of '" + *tests[lane].name + "' raises no alarm on its sequence");
      const std::string& word = all[steps[lane]++].first;
      for (int i = 0; i < made.inputs; ++i)
        words[i] = (words[i] & ~(uint64_t{1} << lane)) | uint64_t{word[i] == '1'} << lane;
    }
    const bool resets = cycle == 0 && !machines.resets.empty();
    const Lanes response = resets ? made.Run(words, state) : made.Run(words, state, faults);
    if (!resets) open &= ~made.Alarm(response);
    state.assign(response.begin() + made.outputs, response.end());
  }
}

}  // namespace

std::pair<int, int> ConfirmSequences(const Machines& machines, Text& certificate) {
  std::vector<Sequence> sequences;
  while (certificate.Starts("sequence")) sequences.push_back(TakeSequence(machines, certificate));
  std::vector<SequenceTest> tests;
  std::set<std::string> listed;
  int untested = 0;
  while (!certificate.AtEnd()) {
    const std::vector<std::string> line = certificate.Take("tests");
    const auto own = line.empty() ? machines.made.faults.end() : machines.made.faults.find(line[0]);
    certificate.Require(own != machines.made.faults.end() &&
                            line.size() == own->second.size() + 1 && listed.insert(line[0]).second,
                        "expected a gate or a flip-flop, and a test for each of its faults");
    for (size_t k = 1; k < line.size(); ++k) {
      untested += line[k] == "-" ? 1 : 0;
      if (line[k] != "-")
        tests.push_back(
            {&own->first, own->second[k - 1],
             &sequences[certificate.Number(line[k], 0, static_cast<int>(sequences.size()) - 1)]});
    }
  }
  certificate.Require(listed.size() == machines.made.faults.size(),
                      "some gate or flip-flop has no tests");
  std::ranges::stable_sort(tests, {},
                           [](const SequenceTest& test) { return test.sequence->cycles(); });
  for (auto first = tests.begin(); first != tests.end();) {
    const auto last = first + std::min<ptrdiff_t>(tests.end() - first, 64);
    Simulate(machines, {std::exchange(first, last), last});
  }
  return {std::ssize(tests) + untested, untested};
}

}  // namespace tscgrid::check
