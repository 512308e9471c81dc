#include "common/proof/clocked/subject.h"

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace tscgrid::clocked {

std::vector<Sum> Subject::PowerUpByName() const {
  absl::flat_hash_map<std::string, int> places;
  for (int bit = 0; bit < made.bits; ++bit) places[made.bit_names[bit]] = bit;
  std::vector<Sum> sources(wanted.bits);
  for (int bit = 0; bit < wanted.bits; ++bit) {
    if (const auto same = places.find(wanted.bit_names[bit]); same != places.end())
      sources[bit].terms = {same->second};
  }
  return sources;
}

std::string Subject::Heading(const std::vector<Sum>& power_up) const {
  std::string text = absl::StrCat("flip-flops ", absl::StrJoin(wanted.bit_names, " "),
                                  "\nflip-flops ", absl::StrJoin(made.bit_names, " "), "\n");
  for (const Sum& source : power_up) absl::StrAppend(&text, "power-up ", source.Text(), "\n");
  return text;
}

}  // namespace tscgrid::clocked
