// tscgrid-check, on each of its files.
#include <stdexcept>

#include "common/formats/blif_writer.h"
#include "common/formats/circuit_files.h"
#include "common/proof/ports.h"
#include "common/search/problem/warm_start.h"
#include "tests/fuzz/targets.h"
#include "tests/support/certificates.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/libraries.h"
#include "tests/support/netlists.h"

namespace tscgrid {

std::vector<FuzzTarget> CertificateTargets() {
  const Specification adder = Parse(WideAdder(2));
  const Netlist both = DuplicateUnderTree(adder.function);
  const auto certify = [&](int most_enumerated) {
    return Must(Prover(adder, {}, {.most_enumerated = most_enumerated})
                    .Prove(both, {.certify = true}))
        .certificate;
  };
  const std::vector<std::string> certificates = {certify(0), certify(16)};
  const std::string given = WriteBlif(adder);
  const std::string made = WriteBlif(both);

  // Twins that a fuzzer's certificate must not get through: one is wrong, and one is insecure.
  Netlist wrong = both;
  wrong.nodes[0].cover.value = !wrong.nodes[0].cover.value;
  Netlist insecure = both;
  const Net copy = insecure.Add({"shown", {both.outputs[0]}, {{"0"}}});
  insecure.outputs[0] = insecure.Add({"unchecked", {copy}, {{"0"}}});
  const std::vector<std::string> flawed = {WriteBlif(wrong), WriteBlif(insecure)};

  const auto accepts = [](const std::string& specification, const std::string& result,
                          const std::string& certificate) {
    return CheckCertificate(specification, result, certificate).starts_with("TSC: ");
  };
  // Where tscgrid can read the files too, it must agree with an acceptance.
  const auto accepts_truly = [=](const std::string& specification, const std::string& result) {
    if (!accepts(specification, result, certificates[1])) return false;
    const auto wanted = ParseSpecification("f.blif", specification);
    const auto found = ParseSpecification("f.blif", result);
    if (wanted.ok() && found.ok() &&
        !Must(Prover(*wanted, {}).Prove(Must(AlignPorts(*wanted, found->function, {})))).tsc()) {
      throw std::logic_error("a circuit that is not TSC was confirmed");
    }
    return true;
  };
  const std::string liberty = SmallLiberty({"inv", "nand2", "aoi21", "dff"});
  const Specification in_cells = ParseInCells(WideAdder(1), LibraryOf(liberty));
  const Netlist mapped = Must(StartFrom(in_cells, {}, std::nullopt)).record.value().netlist;
  const std::string mapped_certificate =
      Must(Prover(in_cells, {}).Prove(mapped, {.certify = true})).certificate;
  const auto accepts_library = [=](const std::string& input) {
    return Confirms(in_cells, mapped, mapped_certificate, {}, input);
  };
  return {{"certified-library", {liberty}, accepts_library},
          {"certificate", certificates,
           [=](const std::string& input) {
             for (const std::string& result : flawed) {
               if (accepts(given, result, input))
                 throw std::logic_error("a flawed circuit was confirmed");
             }
             return accepts(given, made, input);
           }},
          {"certified-spec",
           {given},
           [=](const std::string& input) { return accepts_truly(input, made); }},
          {"certified-result", {made}, [=](const std::string& input) {
             return accepts_truly(given, input);
           }}};
}

}  // namespace tscgrid
