#include "tests/support/verilog.h"

#include <filesystem>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "tests/support/property.h"
#include "tests/support/sandbox.h"

namespace tscgrid {
namespace {

class ModuleDrawer {
 public:
  DrawnModule Run() && {
    risky_ = Draw(0, 2) == 0;
    std::string ports;
    for (const char* port : {"[2:0] a", "[2:1] b", "[0:1] c"})
      absl::StrAppend(&ports, "input ", Sign(), port, ", ");
    module_.text = "module m(" + ports + "output [23:0] y);\n";
    for (int k = 0; k < 4; ++k) {
      const std::string name = absl::StrCat("w", k);
      AddItem(name);
      absl::StrAppend(&module_.text, "assign y[", 6 * k, " +: 6] = ", name, ";\n");
      signals_.push_back(name);
    }
    module_.text += "endmodule\n" + definitions_;
    for (const char* test : {"===", "!==", "if (p[i])"})
      module_.tests_unknowns = module_.tests_unknowns || absl::StrContains(module_.text, test);
    return std::move(module_);
  }

 private:
  static std::string Pick(const std::vector<std::string>& choices) {
    return choices[Draw(0, static_cast<int>(choices.size()) - 1)];
  }
  static std::string Sign() { return Draw(0, 2) == 0 ? "signed " : ""; }

  bool Risks(int one_in) {
    const bool does = risky_ && Draw(1, one_in) == 1;
    module_.is_two_valued = module_.is_two_valued && !does;
    return does;
  }

  static std::string Digits(int width, const std::vector<std::string>& digits) {
    std::string text = absl::StrCat(width, "'b");
    for (int i = 0; i < width; ++i) text += Pick(digits);
    return text;
  }

  std::string Leaf() {
    if (Risks(12)) return Digits(Draw(1, 3), {"0", "1", "x", "z"});
    if (Risks(12)) return "a[c]";
    switch (Draw(0, 7)) {
      case 0:
        return absl::StrCat(Draw(0, 9));
      case 1:
        return Pick({"3'd5", "1'b1", "2'sb10", "4'sd3", "(-3)"});
      case 2:
        return Pick({"a[1]", "a[2:1]", "b[2]", "c[0]", "a[b[1]]", "a[c[1] +: 2]"});
      default:
        return Pick(signals_);
    }
  }

  std::string Expression(int depth) {
    if (depth == 0 || Draw(0, 5) == 0) return Leaf();
    const std::string p = Expression(depth - 1);
    const int kind = Draw(0, 9);
    if (kind == 0)
      return "(" + Pick({"~", "-", "!", "&", "|", "^", "~^", "$signed", "$unsigned"}) + "(" + p +
             "))";
    if (kind == 1) {
      const std::string divisor =
          Risks(2) ? Pick(signals_)
                   : Pick({"3", "4", "7", "(-3)", "2'd3", "1", "{1'b1, c}", "$signed({b, 1'b1})"});
      return "(" + p + Pick({" / ", " % "}) + divisor + ")";
    }
    if (kind == 2)
      return "(" + Pick(signals_) + " ** " + Pick({"2", "3", "0", "$unsigned(b)"}) + ")";
    if (kind == 3)
      return "(" + p + Pick({" << ", " >> ", " >>> ", " <<< "}) + Pick({"1", "b", "c"}) + ")";
    if (kind == 4) return "{" + Pick(signals_) + Pick({", a[0]}", ", {2{c}}}", ", 2'b01}"});
    const std::string q = Expression(depth - 1);
    if (kind == 5) return "(" + Expression(depth - 1) + " ? " + p + " : " + q + ")";
    return "(" + p +
           Pick({" + ", " - ", " * ", " & ", " | ", " ^ ", " == ", " != ", " < ", " >= ", " && ",
                 " || ", " === ", " !== "}) +
           q + ")";
  }

  std::string Case(const std::string& name) {
    const std::string keyword = Pick({"case", "case", "casez", "casex"});
    std::string text =
        Pick({"", "", "unique ", "priority ", "(* full_case, parallel_case *) "}) + keyword;
    const bool by_truth = keyword == "case" && Draw(0, 3) == 0;
    absl::StrAppend(&text, by_truth ? " (1'b1)" : " (a)",
                    Pick({"", " // synopsys full_case parallel_case"}), "\n");
    for (int count = Draw(1, 4); count > 0; --count) {
      std::vector<std::string> digits = {"0", "1", "0", "1"};
      if (keyword != "case" || Risks(8)) digits.emplace_back("?");
      if (keyword == "casex" || Risks(8)) digits.emplace_back("x");
      text += by_truth                               ? Pick({"a[0]", "b[1]", "c[1]", "a[2]"})
              : keyword == "case" && Draw(0, 1) == 0 ? absl::StrCat(Draw(0, 7))
                                                     : Digits(3, digits);
      absl::StrAppend(&text, ": ", name, " = ", Expression(1), ";\n");
    }
    if (Draw(0, 2) == 0) absl::StrAppend(&text, "default: ", name, " = ", Expression(1), ";\n");
    return text + "endcase\n";
  }

  void AddItem(const std::string& name) {
    const std::string type = absl::StrCat(Sign(), "[", Draw(1, 5), ":0] ", name, ";\n");
    std::string& text = module_.text;
    switch (Draw(0, 10)) {
      case 5: {
        const std::string argument = Pick(signals_);
        absl::StrAppend(&text, "wire ", type, name, "_m #(", Draw(1, 5), ") ", name, "_u (",
                        argument, ", ", name, ");\n");
        absl::StrAppend(&definitions_, "module ", name, "_m #(parameter N = 1) (input ", Sign(),
                        "[N:0] p, ");
        absl::StrAppend(&definitions_, "output ", Sign(),
                        "[N-1:0] q); assign q = p >>> 1; endmodule\n");
        return;
      }
      case 6:
        absl::StrAppend(&text, "wire ", type, "function ", Sign(), "[2:0] ", name, "_f(");
        absl::StrAppend(&text, "input ", Sign(), "[3:0] p); integer i; begin ", name,
                        "_f = 0; for (i = 0; i < 4; i = i + 1) if (p[i]) ", name, "_f = ", name,
                        "_f + (p >>> i); end endfunction\n");
        absl::StrAppend(&text, "assign ", name, " = ", name, "_f(", Expression(1), ");\n");
        return;
      case 7:
        absl::StrAppend(&text, "reg ", Pick({"[4:0] ", "[0:4] ", "[5:2] "}), name,
                        ";\nalways @* begin ", name, " = a; ");
        absl::StrAppend(&text, name, Pick({"[c]", "[a]", "[{a} +: 2]", "[{c} + 1 -: 2]"}),
                        " = b; end\n");
        return;
      case 0:
      case 1:
        absl::StrAppend(&text, "reg ", type, "always @* begin\n", name, " = ", Leaf(), " ^ c;\n");
        absl::StrAppend(&text, Case(name), "if (c == 1) $display(\"seen\");\nend\n");
        return;
      case 2:
        absl::StrAppend(&text, "reg ", type, "always @(a or b or c) if (b[1]) ", name,
                        " = a + c;\nelse case ({c}) 0, 3: ", name, " = b; 1: ", name,
                        " = 5; 2: ", name, " = ~a; endcase\n");
        return;
      case 3:
        absl::StrAppend(&text, "wire [2:0] ", name, ";\n", Pick({"nand", "xor", "or"}), " ", name,
                        "_g[1:0] (", name, "[1:0], b, a[2], c);\n", name, "_p #1 (", name,
                        "[2], a[0], b[2]);\n");
        absl::StrAppend(&definitions_, "primitive ", name,
                        "_p(o, p, q); output o; input p, q; table 0 ? : ", Draw(0, 1),
                        "; x 1 : 0; 1 0 : 1;", Risks(2) ? "" : " 1 1 : 0;",
                        " endtable endprimitive\n");
        return;
      case 4: {
        const int first = Risks(2) ? 1 : 0;
        absl::StrAppend(&text, "wire ", type, "reg [3:0] ", name, "_t [", first, ":", first + 3,
                        "];\ninteger ", name, "_i;\ninitial for (", name, "_i = 0; ", name,
                        "_i < 4; ", name, "_i = ", name, "_i + 1) ", name, "_t[", name, "_i + ",
                        first, "] = ", name, "_i * 5 + ", Draw(0, 7), ";\nassign ", name, " = ",
                        name, "_t[{", first == 1 ? "a" : "b", "}];\n");
        return;
      }
      default:
        absl::StrAppend(&text, "wire ", type, "assign ", name, " = ", Expression(3), ";\n");
    }
  }

  DrawnModule module_;
  bool risky_ = false;
  std::vector<std::string> signals_ = {"a", "b", "c"};
  std::string definitions_;
};

}  // namespace

std::string SlangYosys() {
  const std::filesystem::path path = ProgramPath("../yosys-slang/yosys");
  return std::filesystem::exists(path) ? path : "";
}

DrawnModule DrawModule() { return ModuleDrawer().Run(); }

}  // namespace tscgrid
