// The readers of files.
#include <stdexcept>

#include "absl/strings/match.h"
#include "common/formats/blif_writer.h"
#include "common/formats/circuit_files.h"
#include "common/formats/liberty/liberty_reader.h"
#include "common/formats/verilog_writer.h"
#include "common/formats/word_list.h"
#include "common/input/verilog/function.h"
#include "common/input/verilog/yosys_json.h"
#include "common/search/problem/library_digest.h"
#include "tests/fuzz/targets.h"
#include "tests/support/circuits.h"
#include "tests/support/expect.h"
#include "tests/support/libraries.h"
#include "tests/support/machines.h"

namespace tscgrid {
namespace {

// A refusal has a place. What is accepted can be written, and reads back as the same function.
bool Judge(const std::string& source, const absl::StatusOr<Specification>& read) {
  if (!read.ok()) {
    if (!absl::StartsWith(read.status().message(), source + ":")) Must(read.status());
    return false;
  }
  const Specification again = Parse(WriteBlif(*read));
  if (again.function.inputs != read->function.inputs ||
      (again.function.input_count() <= 10 && TableOf(again) != TableOf(*read))) {
    throw std::logic_error("it reads back as another function");
  }
  return !WriteVerilog(read->function, VerilogNames(read->function, read->interface)).empty();
}

FuzzTarget ReaderTarget(const std::string& extension, std::vector<std::string> samples) {
  return {extension, std::move(samples), [source = "f." + extension](const std::string& input) {
            return Judge(source, ParseSpecification(source, input, {.cut_registers = true}));
          }};
}

// What is accepted can be written, and reads back as the same machine.
FuzzTarget ClockedTarget(const std::string& extension, std::vector<std::string> samples) {
  return {
      extension, std::move(samples), [source = "f." + extension](const std::string& input) {
        const auto read = ParseSpecification(source, input);
        if (!read.ok() || !read->function.is_clocked()) return Judge(source, read);
        const int bits = read->function.port_count() - 1;
        const InputWord high(bits, '1'), low(bits, '0');
        const std::vector<InputWord> words = {high, high, low, high, low, low};
        if (Simulate(Parse(WriteBlif(*read)).function, words) != Simulate(read->function, words))
          throw std::logic_error("it reads back as another machine");
        return true;
      }};
}

// What is accepted can be sent to a grid, and searched in.
bool JudgeLiberty(const std::string& input) {
  const auto library = ParseLiberty({{"f.lib", input}});
  if (!library.ok()) return Judge("f.lib", library.status());
  const auto digest = DigestOf(*library, {});
  if (!digest.ok()) return false;
  const auto problem = ProblemFromText(Example("full_adder.blif"), {}, std::nullopt, *digest);
  if (!problem.ok()) return false;
  const auto island = (*problem)->strategy().NewIsland(1);
  Search(*island, 20);
  if (island->best_score()) Must(ProveRecord(**problem, island->Best()));
  return true;
}

constexpr const char* kYosysSample = R"({
  "modules": {
    "m": {
      "attributes": {"src": "a.v:1.1-2.2"},
      "ports": {
        "a": {
          "direction": "input", "upto": 1, "bits": [2, 3]},
        "y": {
          "direction": "output", "bits": [5, "1"]}},
      "cells": {
        "c": {"type": "$_AND_", "parameters": {}, "connections": {"A": [2], "B": [3], "Y": [4]}},
        "d": {"type": "$_NOT_", "parameters": {}, "connections": {"A": [4], "Y": [5]}}},
      "netnames": {"a": {"bits": [2, 3]}, "y": {"bits": [5, "1"]}}}}}
)";

}  // namespace

std::vector<FuzzTarget> ReaderTargets() {
  return {
      ReaderTarget(
          "blif",
          {Example("compare3.blif"),
           ".model t\n.inputs a[1] a[0]\n.outputs y\n#.tscgrid_port a input signed 0 1\n"
           "#.tscgrid_parameter W 4 4'sd3\n.names a[0] y\n0 1\n",
           ".model t\n.inputs a b\n.outputs y z\n.subckt m p=a q=w\n.latch w r re b 0\n"
           ".gate SB_LUT4 I0=$false I1=r I2=a I3=b O=y\n.param LUT_INIT 0110\n.conn w z\n"
           ".exdc\n.names a y\n1 1\n.end\n.model m\n.inputs p\n.outputs q\n.names p q\n0 1\n"}),
      ReaderTarget("pla",
                   {Example("dice.pla"), "t\n.i 2\n.o 2\n.type fdr\n.ob p\nq\n12|1~\n00\n0-\n"}),
      ReaderTarget("bench", {Example("two_rail.bench"),
                             "INPUT(a)\nOUTPUT(y)\nq = DFF(y)\nz = vdd\ny = LUT 0x96 (a, q, z)\n"}),
      ReaderTarget("aig", {"aag 3 1 1 1 1\n2\n4 6\n5\n6 2 5\ni0 a\nl0 q\no0 y\nc\n",
                           "aig 4 2 0 2 2\n8\n7\n\x01\x03\x01\x03i0 a\n"}),
      ReaderTarget("csv", {Example("vote.csv"), "sep=;\n\"a;\nb\";;y\nx;;TRUE\n",
                           "n[1..0],,|,y\n0,1,|,1\n"}),
      ReaderTarget("txt", {"# t\np n[4..0] | y[1..0]\n~~~~\n0 1F | 2\n1 0-001 | x1\n",
                           "| a | b || y |\n|---|---||---|\n| 0 | 0b1x || 1 |\n"}),
      ClockedTarget("kiss2", {Example("turnstile.kiss2")}),
      ClockedTarget("clocked.blif",
                    {".inputs c r a\n.outputs q\n.latch a p re c 1\n.tscgrid_reset a 1\n"
                     ".subckt $_DFFE_PN0P_ C=c R=r E=a D=p Q=q\n"}),
      ReaderTarget("truth", {"0110\n1-00\n"}),
      {"yosys",
       {kYosysSample},
       [](const std::string& input) {
         auto mapped = verilog::ReadYosysJson(input, {Places("f.v"), "m", {"a", "y"}});
         if (!mapped.ok()) return Judge("f.v", mapped.status());
         return Judge("f.v", verilog::FunctionOf(std::move(mapped->design), {.cut_registers = true},
                                                 [](const std::string&) { return 1; }));
       }},
      {"liberty",
       {SmallLiberty({"inv", "nand2", "xor2", "tie0", "dff", "tristate"})},
       JudgeLiberty},
      {"mapped",
       {".inputs a b\n.outputs y z\n.gate aoi21 A=a B=b C=t Y=y VDD=p\n.gate tie1 Y=t\n.gate fill "
        "VSS=g\n.subckt dff D=y CK=a Q=z\n"},
       [library = LibraryOf(SmallLiberty())](const std::string& input) {
         const auto read =
             ParseSpecification("f.blif", input, {.cut_registers = true, .library = library});
         if (!read.ok()) return Judge("f.blif", read.status());
         return ParseInCells(WriteBlif(*read), library).function.inputs == read->function.inputs;
       }},
      {"words", {Example("two_rail.words")}, [](const std::string& input) {
         return ParseWordList("w", input, {"a", "b", "c", "d"}).ok();
       }}};
}

}  // namespace tscgrid
