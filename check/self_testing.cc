#include "check/self_testing.h"

#include <utility>

namespace tscgrid::check {
namespace {

struct Test {
  int gate;
  int pin;  // -1 for its output.
  bool stuck_at;
  int word;
};

// On no words at all, anything would be TSC.
std::vector<std::string> TakeAppliedWords(const Circuits& circuits, Text& text) {
  std::vector<bool> seen(circuits.formula.last() + 1);
  std::vector<int> cone;
  circuits.formula.Collect(circuits.applied, seen, cone);
  std::vector<uint64_t> values(seen.size());
  std::vector<std::string> words;
  do {
    const std::vector<std::string> line = text.Take("word");
    const std::string& word = words.emplace_back(line.empty() ? "" : line[0]);
    text.Require(line.size() <= 1 && std::cmp_equal(word.size(), circuits.inputs) &&
                     word.find_first_not_of("01") == std::string::npos,
                 "a word has a 0 or a 1 for each input");
    for (int i = 0; i < circuits.inputs; ++i) values[circuits.nets[i].value] = word[i] - '0';
    circuits.formula.Simulate(cone, values);
    text.Require((ValueOf(circuits.applied, values) & 1) != 0, "this word is not applied");
  } while (text.Starts("word"));
  return words;
}

// Up to 64 tests, each in a bit of its own.
void Simulate(const Circuits& circuits, const std::vector<std::string>& words,
              const std::vector<Test>& tests) {
  std::vector<uint64_t> values(circuits.size());
  for (size_t bit = 0; bit < tests.size(); ++bit) {
    for (int i = 0; i < circuits.inputs; ++i)
      values[i] |= uint64_t{words[tests[bit].word][i] == '1'} << bit;
  }
  std::vector<uint64_t> pins;
  for (int net = circuits.inputs; net < circuits.size(); ++net) {
    const auto stick = [&](int pin, uint64_t value) {
      for (size_t bit = 0; net >= tests[0].gate && net <= tests.back().gate && bit < tests.size();
           ++bit) {
        if (tests[bit].gate == net && tests[bit].pin == pin)
          value = (value & ~(uint64_t{1} << bit)) | uint64_t{tests[bit].stuck_at} << bit;
      }
      return value;
    };
    pins.clear();
    for (const int pin : circuits.nets[net].pins)
      pins.push_back(stick(static_cast<int>(pins.size()), values[pin]));
    values[net] = stick(-1, circuits.nets[net].table.Evaluate(pins));
  }
  for (size_t bit = 0; bit < tests.size(); ++bit) {
    if (((values[circuits.rails[0]] ^ values[circuits.rails[1]]) >> bit & 1) == 0) continue;
    throw Rejection("a fault of gate '" + circuits.nets[tests[bit].gate].name +
                    "' raises no alarm on its test word " + words[tests[bit].word]);
  }
}

}  // namespace

int ConfirmSelfTesting(const Circuits& circuits, Text& certificate) {
  const std::vector<std::string> words = TakeAppliedWords(circuits, certificate);
  int faults = 0;
  std::vector<Test> tests;
  for (int gate = 0; gate < circuits.size(); ++gate) {
    const Net& net = circuits.nets[gate];
    if (!net.is_gate) continue;
    // Stuck at 0 and at 1: the output, and then each pin.
    const std::vector<std::string> line = certificate.Take("tests");
    if (line.size() != 2 * net.pins.size() + 3 || line[0] != net.name)
      certificate.Fail("expected a test for each fault of gate '" + net.name + "'");
    for (int k = 0; k + 1 < static_cast<int>(line.size()); ++k, ++faults) {
      const int word = certificate.Number(line[k + 1], 0, static_cast<int>(words.size()) - 1);
      tests.push_back({gate, k / 2 - 1, k % 2 == 1, word});
      if (tests.size() == 64) Simulate(circuits, words, std::exchange(tests, {}));
    }
  }
  if (!tests.empty()) Simulate(circuits, words, tests);
  return faults;
}

}  // namespace tscgrid::check
