#include "tests/support/certificates.h"

#include <sstream>

#include "check/certificate.h"
#include "common/formats/blif_writer.h"

namespace tscgrid {

std::string CheckCertificate(const std::string& specification, const std::string& result,
                             const std::string& certificate, const Rules& rules,
                             const std::string& export_folder, const std::string& library) {
  std::istringstream first(specification);
  std::istringstream second(result);
  std::istringstream third(certificate);
  try {
    check::Cells cells;
    check::ReadLiberty("library", library, cells);
    check::Text given("spec", first);
    check::Text made("result", second);
    check::Text proof("certificate", third);
    return check::ConfirmCertificate(
        given, made, proof, cells, {rules.care_words, rules.free_elsewhere, rules.accepts_untested},
        export_folder);
  } catch (const check::Rejection& rejection) {
    return rejection.what();
  }
}

bool Confirms(const Specification& specification, const Netlist& result,
              const std::string& certificate, const Rules& rules, const std::string& library) {
  return CheckCertificate(WriteBlif(specification), WriteBlif(result), certificate, rules, "",
                          library)
      .starts_with("TSC: ");
}

}  // namespace tscgrid
