#include "common/formats/liberty/expression.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "common/base/status.h"
#include "common/circuit/limits.h"
#include "common/formats/source.h"

namespace tscgrid::liberty {
namespace {

// A name that starts with a digit is written \"1A\".
constexpr absl::string_view kExpressionSpace = " \t\n\\\"";
constexpr absl::string_view kOperators = "!'^*&+|()";

class ExpressionParser {
 public:
  ExpressionParser(absl::string_view text, const std::vector<std::string>& variables)
      : text_(text), rest_(text), variables_(variables) {}

  absl::StatusOr<TruthTable> Parse() {
    ASSIGN_OR_RETURN(TruthTable value, Sum(0));
    if (Next() != '\0') return Malformed();
    return value;
  }

 private:
  absl::Status Malformed() const { return BadInput(Quoted(text_), " is not a Boolean expression"); }

  char Next() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(kExpressionSpace), rest_.size()));
    return rest_.empty() ? '\0' : rest_[0];
  }

  bool TakeAny(absl::string_view operators) {
    if (!absl::StrContains(operators, Next())) return false;
    rest_.remove_prefix(1);
    return true;
  }

  absl::StatusOr<TruthTable> Sum(int depth) {
    ASSIGN_OR_RETURN(TruthTable value, Product(depth));
    while (TakeAny("+|")) {
      ASSIGN_OR_RETURN(const TruthTable term, Product(depth));
      value |= term;
    }
    return value;
  }

  absl::StatusOr<TruthTable> Product(int depth) {
    ASSIGN_OR_RETURN(TruthTable value, Parity(depth));
    while (TakeAny("*&") || (Next() != '\0' && !absl::StrContains("+|)", Next()))) {
      ASSIGN_OR_RETURN(const TruthTable factor, Parity(depth));
      value &= factor;
    }
    return value;
  }

  absl::StatusOr<TruthTable> Parity(int depth) {
    ASSIGN_OR_RETURN(TruthTable value, Factor(depth));
    while (TakeAny("^")) {
      ASSIGN_OR_RETURN(const TruthTable factor, Factor(depth));
      value ^= factor;
    }
    return value;
  }

  absl::StatusOr<TruthTable> Factor(int depth) {
    if (depth > kMaxNesting)
      return BadInput("the expression is over the limit of ", kMaxNesting, " levels");
    bool inverted = false;
    while (TakeAny("!")) inverted = !inverted;
    const bool is_group = TakeAny("(");
    ASSIGN_OR_RETURN(const TruthTable value, is_group ? Sum(depth + 1) : Name());
    if (is_group && !TakeAny(")")) return Malformed();
    while (TakeAny("'")) inverted = !inverted;
    return inverted ? ~value : value;
  }

  absl::StatusOr<TruthTable> Name() {
    const absl::string_view name = rest_.substr(
        0, std::min(rest_.find_first_of(kExpressionSpace), rest_.find_first_of(kOperators)));
    rest_.remove_prefix(name.size());
    const auto inputs = static_cast<int>(variables_.size());
    if (const auto found = std::ranges::find(variables_, name); found != variables_.end())
      return TruthTable::Input(inputs, static_cast<int>(found - variables_.begin()));
    if (name == "0" || name == "1") return TruthTable(inputs, name == "1");
    return name.empty() ? Malformed() : absl::NotFoundError(Quoted(name));
  }

  const absl::string_view text_;
  absl::string_view rest_;
  const std::vector<std::string>& variables_;
};

}  // namespace

absl::StatusOr<TruthTable> Evaluate(absl::string_view expression,
                                    const std::vector<std::string>& variables) {
  if (expression.size() > kMaxExpressionBytes)
    return BadInput("the expression is over the limit of ", kMaxExpressionBytes, " bytes");
  return ExpressionParser(expression, variables).Parse();
}

}  // namespace tscgrid::liberty
