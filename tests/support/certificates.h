// tscgrid-check, within the test's own process.
#pragma once

#include <string>

#include "common/circuit/specification.h"

namespace tscgrid {

// "TSC: " and what was confirmed, or else why it was not.
std::string CheckCertificate(const std::string& specification, const std::string& result,
                             const std::string& certificate, const Rules& rules = {},
                             const std::string& export_folder = "",
                             const std::string& library = "");

bool Confirms(const Specification& specification, const Netlist& result,
              const std::string& certificate, const Rules& rules = {},
              const std::string& library = "");

}  // namespace tscgrid
