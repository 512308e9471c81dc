#include "common/formats/truth_reader.h"

#include <algorithm>
#include <bit>
#include <string>
#include <vector>

#include "absl/strings/str_join.h"
#include "common/circuit/limits.h"
#include "common/formats/value_table.h"

namespace tscgrid {

absl::StatusOr<Specification> ReadTruth(Lines& lines) {
  constexpr int kMostInputs = 20;
  std::vector<std::string> outputs;
  while (lines.Next()) {
    const std::string& bits = outputs.emplace_back(absl::StrJoin(lines.fields(), ""));
    if (const size_t bad = bits.find_first_not_of("01-"); bad != std::string::npos)
      return lines.Error("a value must be 0, 1 or -, not ", Quoted(bits.substr(bad, 1)));
    if (bits.size() < 2 || !std::has_single_bit(bits.size()))
      return lines.Error("a line needs a value for each input word, and ", bits.size(),
                         " is no power of two");
    if (bits.size() != outputs[0].size())
      return lines.Error("this line has ", bits.size(), " values, and the first has ",
                         outputs[0].size());
    if (bits.size() > size_t{1} << kMostInputs || outputs.size() > kMaxOutputs) {
      return lines.Error("the table is over the limit of ", kMostInputs, " inputs, or of ",
                         kMaxOutputs, " outputs");
    }
  }
  if (outputs.empty()) return lines.Error("the file is empty");
  const size_t words = outputs[0].size();
  const int inputs = std::countr_zero(words);
  ValueTable table(lines.source(), Unlisted::kByFormat);
  for (Word word = 0; word < words; ++word) {
    ValueTable::Row row{1, FormatWord(word, inputs)};
    for (const std::string& bits : outputs) row.marks += bits[words - 1 - word];
    if (row.marks.find_first_not_of('0') != std::string::npos)
      RETURN_IF_ERROR(table.AddRow(std::move(row)));
  }
  return std::move(table).Build({inputs}, {static_cast<int>(outputs.size())});
}

}  // namespace tscgrid
