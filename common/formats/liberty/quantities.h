// The numbers and tables of one `library` group, in the units of circuit/library.h.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "common/circuit/library.h"
#include "common/formats/liberty/syntax.h"

namespace tscgrid::liberty {

class Quantities {
 public:
  // Both outlive the result.
  static absl::StatusOr<Quantities> Of(const std::string& source, const Group& library);

  const std::string& source() const { return source_; }
  // In the file's units.
  double picoseconds() const { return picoseconds_; }
  double femtofarads() const { return femtofarads_; }
  const ByEdge<Thresholds>& thresholds() const { return thresholds_; }

  // All that an attribute lists, in one string or several. They are finite, and at least one.
  absl::StatusOr<std::vector<double>> Numbers(const Attribute& attribute) const;
  // It is not negative.
  absl::StatusOr<double> Number(const Group& group, absl::string_view name, double absent) const;
  // Nothing if it depends on more than the input's slew and the output's load. In a constraint's,
  // the clock's slew stands for the load.
  absl::StatusOr<std::optional<DelayTable>> Table(const Group& table) const;
  // The default one, which may be none.
  absl::StatusOr<WireLoad> DefaultWireLoad() const;

 private:
  Quantities(const std::string& source, const Group& library)
      : source_(source), library_(library) {}

  absl::StatusOr<double> Unit(absl::string_view name, absl::string_view base, double absent) const;
  absl::Status ReadThresholds();

  const std::string& source_;
  const Group& library_;
  std::map<absl::string_view, const Group*> templates_;
  double picoseconds_ = 0;
  double femtofarads_ = 0;
  double kilohms_ = 0;
  ByEdge<Thresholds> thresholds_;
};

}  // namespace tscgrid::liberty
