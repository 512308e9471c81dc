// Confirms from a certificate that a result is totally self-checking. docs/certificates.md has the
// format. The certificate is not trusted: it says which formulas to build, never what is in them.
#pragma once

#include <string>

#include "check/circuits.h"

namespace tscgrid::check {

// Says what was confirmed, or throws a Rejection. With a `folder`, it exports each step there.
std::string ConfirmCertificate(Text& specification, Text& result, Text& certificate,
                               const Cells& library, const Rules& rules,
                               const std::string& folder = "");

}  // namespace tscgrid::check
