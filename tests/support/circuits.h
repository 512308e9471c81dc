// Circuits for tests: from text, from files and at random.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/circuit/circuit.h"
#include "common/circuit/specification.h"
#include "common/cost/gate_count.h"
#include "common/search/problem/record.h"
#include "common/search/problem/setup.h"

namespace tscgrid {

std::filesystem::path SourcePath(const std::string& name);

Specification Parse(const std::string& text);
// Each output on words 0, 1, 2 and so on, as 0, 1 or -.
std::string TableOf(const Specification& specification);
std::string Example(const std::string& name);
std::shared_ptr<const Problem> MakeProblem(const std::string& text,
                                           const SettingValues& values = {});

// A PLA of 8 inputs with no structure, on which a search keeps finding records for a long time.
std::string HardTable();

// A ripple-carry adder of two numbers and a carry, as .bench.
std::string WideAdder(int bits);

struct FoundRecord {
  int gates;
  Genotype genotype;
};

// The first `count` records of one seeded island.
std::vector<FoundRecord> FirstRecords(const Problem& problem, int count);

// Does exactly that many evaluations.
void Search(Island& island, int64_t evaluations);

// These draw from a property's inputs.

// Any gates at all, dangling and degenerate ones too, and outputs in true polarity.
Circuit DrawCircuit(int inputs, int most_gates);
// What the circuit computes, with a random share of don't-cares. Word 0 is always specified.
Specification DrawSpecificationOf(const Circuit& circuit);

// Input words that occur, or none, and any of the rules but --locked.
Rules DrawRules(Specification& specification);
// The best circuit of a short search, if it finds one.
std::optional<Netlist> DrawTscCircuit(const Specification& specification, const Rules& rules);
// Changes one node's function, or one of its pins.
void Damage(Netlist& netlist);

// A specification with nothing but port names, for ToNetlist.
Specification PortsOf(const Circuit& circuit);

}  // namespace tscgrid
