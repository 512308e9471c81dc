#include "common/search/clocked/state_code.h"

#include <utility>

#include "common/base/status.h"
#include "common/search/encoding/bit_stream.h"
#include "common/search/encoding/encodings.h"

namespace tscgrid {

Genotype CodedGenotype::Encode() const {
  BitWriter writer;
  writer.Write(kStateEncoding, 8);
  writer.Write(code.parts.size(), 16);
  writer.Write(code.codes.size(), 16);
  writer.Write(code.initial_code, 16);
  for (const int part : code.parts) writer.Write(part, 8);
  for (const Word each : code.codes) writer.Write(each, 16);
  return std::move(writer).Finish() + logic;
}

absl::StatusOr<CodedGenotype> CodedGenotype::Decode(const Genotype& genotype) {
  BitReader reader(genotype);
  if (reader.Read(8) != kStateEncoding)
    return BadInput("this is not the genotype of a clocked circuit");
  CodedGenotype decoded;
  StateCode& code = decoded.code;
  code.parts.resize(reader.Read(16));
  code.codes.resize(reader.Read(16));
  code.initial_code = reader.Read(16);
  const size_t bytes = 7 + code.parts.size() + 2 * code.codes.size();
  if (bytes >= genotype.size()) return BadInput("the genotype has the wrong length");
  for (int& part : code.parts) part = static_cast<int>(reader.Read(8));
  Word all = code.initial_code;
  for (Word& each : code.codes) all |= each = reader.Read(16);
  if (code.is_recoded() &&
      (code.parts.size() > StateCode::kMostCodeBits || all >> code.parts.size() != 0))
    return BadInput("the genotype's codes are too wide");
  decoded.logic = genotype.substr(bytes);
  return decoded;
}

}  // namespace tscgrid
