#include "common/formats/circuit_files.h"
#include "common/formats/design.h"

#include <filesystem>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "common/formats/aiger_reader.h"
#include "common/formats/bench_reader.h"
#include "common/formats/blif_reader.h"
#include "common/formats/csv_reader.h"
#include "common/formats/kiss_reader.h"
#include "common/formats/lines.h"
#include "common/formats/pla_reader.h"
#include "common/formats/text_table_reader.h"
#include "common/formats/truth_reader.h"

namespace tscgrid {
namespace {

enum class InputFormat { kBlif, kPla, kBench, kAiger, kVerilog, kCsv, kTextTable, kTruth, kKiss };

// A PLA and a state machine start alike.
bool HasStateCount(Lines& lines) {
  while (lines.Next() && !lines.Keyword().empty()) {
    if (lines.Keyword() == ".s" || lines.Keyword() == ".r") return true;
  }
  return false;
}

absl::StatusOr<InputFormat> FormatOf(const std::string& source, absl::string_view text) {
  const std::string extension =
      absl::AsciiStrToLower(std::filesystem::path(source).extension().string());
  Lines lines(source, text);
  if (!lines.Next()) return lines.Error("the file is empty");
  if (extension == ".csv" || extension == ".tsv") return InputFormat::kCsv;
  if (extension == ".kiss" || extension == ".kiss2") return InputFormat::kKiss;
  if (extension == ".truth") return InputFormat::kTruth;
  if (absl::StrContains(text, "<truthTable>"))
    return lines.Error("this is Digital's own file of a table; export it from there as CSV");
  if (extension == ".v" || extension == ".sv") return InputFormat::kVerilog;
  if (absl::EqualsIgnoreCase(lines.fields()[0], "aag")) return InputFormat::kAiger;
  const int first_line = lines.number();
  const bool has_modules = absl::StrContains(text, "endmodule");
  bool has_fields = false;
  bool has_rows = false;
  do {
    const std::string word = absl::AsciiStrToLower(lines.fields()[0]);
    if (word == ".model" || word == ".inputs" || word == ".outputs" || word == ".names")
      return InputFormat::kBlif;
    if (word == ".start_kiss") return InputFormat::kKiss;
    if (word == ".i" || word == ".o" || word == ".mv")
      return HasStateCount(lines) ? InputFormat::kKiss : InputFormat::kPla;
    if (has_modules && word == "module") return InputFormat::kVerilog;
    const std::string start =
        word + std::string(lines.fields().size() > 1 ? lines.fields()[1] : "");
    if (absl::StartsWith(start, "input(") || absl::StartsWith(start, "output("))
      return InputFormat::kBench;
    has_fields = has_fields || absl::StartsWith(word, "0,") || absl::StartsWith(word, "0;") ||
                 absl::StartsWith(word, "1,") || absl::StartsWith(word, "1;");
    has_rows = has_rows || (!has_fields && IsTextTableRow(lines));
  } while (lines.Next());
  if (has_modules) return InputFormat::kVerilog;
  if (has_fields || (absl::StrContains(text, "\n0\t") && !absl::StrContains(text, "\n~")))
    return InputFormat::kCsv;
  if (has_rows) return InputFormat::kTextTable;
  return lines.ErrorAt(
      first_line, "this is none of BLIF, PLA, .bench, AIGER, KISS2, Verilog and a truth table");
}

absl::StatusOr<Specification> ReadByFormat(
    const std::string& source, std::string bytes, const ReadOptions& options,
    absl::FunctionRef<absl::StatusOr<Specification>(std::string text)> read_verilog) {
  if (absl::StartsWith(bytes, "aig ") && bytes.size() > 4 && absl::ascii_isdigit(bytes[4])) {
    return ReadAiger(source, bytes, options);
  }
  if (absl::StartsWith(bytes, "PK\x03\x04") || absl::StartsWith(bytes, "\x1f\x8b")) {
    return ErrorIn(source, 1,
                   "this is an archive or a workbook; unpack it, or save the sheet as CSV");
  }
  ASSIGN_OR_RETURN(const std::string text, DecodeText(source, std::move(bytes)));
  ASSIGN_OR_RETURN(const InputFormat format, FormatOf(source, text));
  Lines lines(source, text);
  switch (format) {
    case InputFormat::kBlif:
      return ReadBlif(lines, options);
    case InputFormat::kPla:
      return ReadPla(lines, options);
    case InputFormat::kBench:
      return ReadBench(lines, options);
    case InputFormat::kAiger:
      return ReadAiger(source, text, options);
    case InputFormat::kCsv:
      return ReadCsv(source, text, options);
    case InputFormat::kTextTable:
      return ReadTextTable(lines, options);
    case InputFormat::kKiss:
      return ReadKiss(lines, options);
    case InputFormat::kTruth:
      return ReadTruth(lines);
    default:
      return read_verilog(text);
  }
}

}  // namespace

absl::StatusOr<Specification> ReadAnyFormat(
    const std::string& source, std::string bytes, const ReadOptions& options,
    absl::FunctionRef<absl::StatusOr<Specification>(std::string text)> read_verilog) {
  ASSIGN_OR_RETURN(Specification specification,
                   ReadByFormat(source, std::move(bytes), options, read_verilog));
  const Netlist& function = specification.function;
  for (const Net net : function.outputs) {
    const std::string& name = function.NameOf(net);
    if (IsConstantName(name) && net >= function.input_count() &&
        !function.NodeOf(net).fanins.empty())
      return ErrorIn(source, 1, "output '", name,
                     "' has the name of a constant in BLIF; rename it");
  }
  specification.library = options.library;
  return specification;
}

absl::StatusOr<Specification> ParseSpecification(const std::string& source, std::string bytes,
                                                 const ReadOptions& options) {
  return ReadAnyFormat(source, std::move(bytes), options, [&](const std::string& /*text*/) {
    return ErrorIn(source, 1, "Verilog can only be read from a file");
  });
}

}  // namespace tscgrid
