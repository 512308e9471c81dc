// Cell libraries for tests.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "common/circuit/specification.h"
#include "common/search/problem/setup.h"

namespace tscgrid {

// From qflow-tech-osu018, which Debian 12 has and Debian 13 has not.
inline constexpr const char* kOsuLibertyPath = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib";

// A made-up library with resistive wires. Gates have the inputs A, B and so on, the output Y, and
// the supplies VDD and VSS. It has only the cells that `only` names, unless that is empty.
std::string SmallLiberty(const std::vector<std::string>& only = {});

// That, and the OSU library where it is installed.
std::vector<std::string> TestLiberties();

std::shared_ptr<const Library> LibraryOf(const std::string& liberty);

Specification ParseInCells(const std::string& text, const std::shared_ptr<const Library>& library);

std::shared_ptr<const Problem> MakeProblemInCells(const std::string& text,
                                                  const SettingValues& values = {},
                                                  const std::string& liberty = SmallLiberty());

// Any gates of the library on any nets, with each net that nothing reads as an output. It draws
// from a property's inputs.
Netlist DrawMappedNetlist(const Library& library, int inputs, int most_gates);

}  // namespace tscgrid
