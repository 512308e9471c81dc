#include "common/search/sampled/walk_limits.h"

#include <algorithm>

#include "common/cells/static_timing.h"
#include "common/search/checker/two_rail_checker.h"
#include "common/search/mapping/timed_cover.h"
#include "common/search/options/tuning.h"

namespace tscgrid {
namespace {

CellLimits LimitsOf(const Rules& rules, size_t outputs) {
  CellLimits limits{.max_fanout = rules.max_fanout};
  if (const std::optional<double> alarm = rules.AlarmLimit()) {
    std::vector<Deadline>& own = limits.deadlines[Clock::kDelay];
    own.assign(outputs,
               {static_cast<float>(tuning::kDelayTarget * rules.max_delay.value_or(HUGE_VAL))});
    own.push_back({static_cast<float>(tuning::kDelayTarget * *alarm)});
  }
  if (rules.max_depth)
    limits.deadlines[Clock::kDepth].assign(outputs + 1, {static_cast<float>(*rules.max_depth)});
  return limits;
}

void AddFlipFlops(const Registers& registers, const Circuit& logic, CellLimits& limits) {
  limits.ports.resize(logic.inputs + logic.outputs.size());
  for (int k = 1; k <= registers.count(); ++k) {
    PortConditions& state = limits.ports[logic.inputs - k];
    state = {state.outside, registers.launch.arrival, registers.launch.slew,
             registers.launch.resistance};
    limits.ports.end()[-k].outside.capacitance += registers.data_capacitance;
  }
  limits.flip_flop_delay = registers.launch.arrival[Clock::kDelay] + registers.setup_time;
}

}  // namespace

CellLimits PlanLimits(const Circuit& plain, const Specification& specification, const Rules& rules,
                      const CellMapper& mapper, double margin, const Registers* registers) {
  CellLimits limits = LimitsOf(rules, plain.outputs.size());
  const TwoRailForm& cell = mapper.two_rail();
  const auto stages =
      static_cast<float>(std::log2(std::max(specification.function.output_count(), 1)));
  for (const Clock clock : kClocks) {
    std::vector<Deadline>& deadlines = limits.deadlines[clock];
    if (deadlines.empty()) continue;
    // Few outputs come last, so the checker adds less than its whole depth.
    const float stage = clock == Clock::kDelay ? cell.delay : static_cast<float>(cell.levels);
    const float limit = std::min(
        deadlines[0].limit, deadlines.back().limit - tuning::kLateStagesShare * stages * stage);
    const double tighter = clock == Clock::kDelay
                               ? limit * std::pow(1 - tuning::kDelayPerMargin, margin)
                               : limit - tuning::kLevelsPerMargin * margin;
    std::ranges::fill(deadlines, Deadline{static_cast<float>(std::max(tighter, 1.0))});
  }
  // The other copy reads the inputs as well, and a two-rail cell reads an output twice.
  limits.ports.assign(plain.inputs, {.outside = {0, (rules.max_fanout.value_or(0) + 1) / 2}});
  limits.ports.resize(
      plain.inputs + plain.outputs.size(),
      {.outside = {2 * cell.capacitance, std::min(2, rules.max_fanout.value_or(3) - 1)}});
  if (registers == nullptr) return limits;
  AddFlipFlops(*registers, plain, limits);
  for (size_t j = plain.outputs.size() - registers->count();
       j + 1 < limits.deadlines[Clock::kDelay].size(); ++j)
    limits.deadlines[Clock::kDelay][j].limit -= registers->setup_time;
  return limits;
}

CellLimits CheckedLimits(const GroupedCircuit& circuit, const Specification& specification,
                         const Rules& rules, const CellMapper& mapper, const WordRows& words,
                         const Registers* registers) {
  const size_t outputs = circuit.logic.outputs.size();
  CellLimits limits = LimitsOf(rules, outputs);
  const std::optional<Circuit> finished =
      BuildChecker(circuit, words, &mapper, CheckerClock(rules));
  if (registers != nullptr) AddFlipFlops(*registers, circuit.logic, limits);
  if (!finished) return limits;
  const Netlist netlist = ToNetlist(mapper.Map(*finished), specification, rules.locked);
  ByClock<std::vector<double>> times;
  if (rules.AlarmLimit()) {
    std::vector<double>& own = times[Clock::kDelay] =
        ArrivalTimes(registers != nullptr ? registers->Attach(netlist) : netlist,
                     mapper.library().wire_load())
            .value();
    // The rails come last.
    const auto data = own.end() - (registers != nullptr ? registers->count() : 0);
    std::rotate(data - 2, data, own.end());
  }
  if (rules.max_depth) {
    const std::vector<int> levels = Levels(netlist);
    for (const Net output : netlist.outputs) times[Clock::kDepth].push_back(levels[output]);
  }
  for (const Clock clock : kClocks) {
    for (size_t j = 0; j < times[clock].size(); ++j) {
      std::optional<float>& measured = limits.deadlines[clock][std::min(j, outputs)].measured;
      measured = std::max(measured.value_or(0), static_cast<float>(times[clock][j]));
    }
  }
  return limits;
}

// The window's borders become nets, whatever cells lay across them.
CellLimits WindowLimits(GroupedCircuit whole, const CellLimits& limits, const CellMapper& mapper,
                        std::span<const Signal> inputs, std::span<const Signal> outputs) {
  for (const std::span<const Signal> border : {inputs, outputs}) {
    for (const Signal s : border) {
      if (s < whole.logic.first_free_gate()) continue;
      uint8_t& size = whole.logic.gates[s - whole.logic.first_gate()].binding.size;
      size = std::max<uint8_t>(size, 1);
    }
  }
  const TimedCover timed(whole, mapper);
  const QuickTimer& timer = timed.timer();
  const MappedCircuit& mapped = timed.circuit();
  CellLimits own{.max_fanout = limits.max_fanout, .ports_are_measured = true};
  for (const std::span<const Signal> border : {inputs, outputs}) {
    for (const Signal s : border) {
      const int net = std::max(timed.NetOf(s), 0);
      const int instance = net - mapped.first_instance();
      own.ports.push_back(
          {timer.LoadOf(net),
           {{timer.TimeOf(Clock::kDelay, net), timer.TimeOf(Clock::kDepth, net)}},
           timer.SlewOf(net),
           instance < 0 ? 0 : mapper.delays().ResistanceOf(mapped.cells[instance])});
    }
  }
  for (const Clock clock : kClocks) {
    std::vector<Deadline> deadlines = limits.deadlines[clock];
    if (deadlines.empty()) continue;
    for (Deadline& deadline : deadlines)
      deadline.limit -= clock == Clock::kDelay ? limits.flip_flop_delay : 0;
    std::vector<float> spare;
    for (size_t j = 0; j < mapped.outputs.size(); ++j)
      spare.push_back(deadlines[j].limit - timer.TimeOf(clock, mapped.outputs[j]));
    const float rails = timer.RailTime(clock);
    const std::vector<float> slacks = timer.Slacks(clock, spare, deadlines.back().limit - rails);
    for (const Signal s : outputs) {
      const int net = std::max(timed.NetOf(s), 0);
      own.deadlines[clock].push_back(
          {std::max(timer.TimeOf(clock, net) + slacks[net], 0.0F), timer.TimeOf(clock, net)});
    }
    own.deadlines[clock].push_back({deadlines.back().limit, rails});
  }
  return own;
}

}  // namespace tscgrid
