// Whole islands in a library's cells, against the same in gates.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "common/search/problem/problem.h"

namespace tscgrid {

struct NamedProblem {
  std::string name;
  std::shared_ptr<const Problem> problem;
};

// `loads` are in gates.
void RegisterCellBenchmarks(const std::vector<NamedProblem>& loads,
                            const std::shared_ptr<const Library>& library);

// `rate` gives the moves a second of a benchmark, or 0 if it did not run.
void PrintCellRates(const std::vector<NamedProblem>& loads,
                    const std::function<double(const std::string&)>& rate);

}  // namespace tscgrid
