#include "common/formats/verilog_names.h"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <optional>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"

namespace tscgrid {
namespace {

// Of IEEE 1800-2017, and a few that Icarus Verilog adds.
constexpr const char* kReservedWords =
    " accept_on alias always always_comb always_ff always_latch and assert assign assume automatic"
    " before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell "
    "chandle"
    " checker class clocking cmos config const constraint context continue cover covergroup"
    " coverpoint cross deassign default defparam design disable dist do edge else end endcase"
    " endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface"
    " endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable"
    " endtask enum event eventually expect export extends extern final first_match for force"
    " foreach forever fork forkjoin function generate genvar global highz0 highz1 if iff ifnone"
    " ignore_bins illegal_bins implements implies import incdir include initial inout input inside"
    " instance int integer interconnect interface intersect join join_any join_none large let"
    " liblist library local localparam logic longint macromodule matches medium modport module"
    " nand negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output"
    " package packed parameter pmos posedge primitive priority program property protected pull0"
    " pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase"
    " randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos"
    " rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared"
    " sequence shortint shortreal showcancelled signed small soft solve specify specparam static"
    " string strong strong0 strong1 struct super supply0 supply1 sync_accept_on sync_reject_on"
    " table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0"
    " tri1 triand trior trireg type typedef union unique unique0 unsigned until until_with untyped"
    " use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while wildcard wire"
    " with within wone wor wreal xnor xor ";

// Preprocessors act on a backtick, a quote and the start of a comment even inside an escaped name.
std::string ToSafeAscii(const std::string& name) {
  std::string safe;
  for (const unsigned char c : name) {
    const bool opens_comment = (c == '/' || c == '*') && absl::EndsWith(safe, "/");
    safe += absl::ascii_isgraph(c) && c != '`' && c != '"' && !opens_comment
                ? std::string(1, static_cast<char>(c))
                : absl::StrFormat("_%02x", c);
  }
  return safe;
}

std::optional<std::pair<std::string, int>> AsBusBit(const std::string& name) {
  const size_t open = name.rfind('[');
  int index = 0;
  if (open == std::string::npos || open == 0 ||
      !absl::SimpleAtoi(name.substr(open + 1, name.size() - open - 2), &index) ||
      name.substr(open) != absl::StrCat("[", index, "]")) {
    return std::nullopt;
  }
  return std::pair(name.substr(0, open), index);
}

}  // namespace

std::string Spelt(const std::string& name) {
  return IsPlainIdentifier(name) && !absl::StrContains(kReservedWords, " " + name + " ")
             ? name
             : "\\" + name + " ";
}

bool IsPlainIdentifier(const std::string& name) {
  return !name.empty() && !absl::ascii_isdigit(name[0]) &&
         absl::c_all_of(name, [](char c) { return absl::ascii_isalnum(c) || c == '_'; });
}

VerilogNames::VerilogNames(const Netlist& netlist, const ModuleInterface& interface)
    : stem_(ToSafeAscii(netlist.name)),
      module_(Spelt(stem_)),
      needs_wire_(netlist.net_count()),
      instances_(netlist.net_count()) {
  const std::vector<std::string> outputs = netlist.OutputNames();
  const std::vector inputs(netlist.inputs.begin(), netlist.inputs.begin() + netlist.port_count());
  for (const std::string& name : inputs) port_names_.Take(name);
  for (const std::string& name : outputs) port_names_.Take(name);
  nets_.resize(netlist.port_count());
  outputs_.resize(netlist.output_count());
  AddDeclaredPorts(netlist, interface);
  for (const auto& [name, value, width] : interface.parameters)
    parameters_.push_back({Spelt(pool_.Fresh(ToSafeAscii(name))), value, width});
  AddPorts(true, inputs, interface.ascending_buses, nets_);
  AddPorts(false, outputs, interface.ascending_buses, outputs_);
  nets_.resize(netlist.net_count());
  for (int j = 0; j < netlist.output_count(); ++j) {
    if (nets_[netlist.outputs[j]].empty()) nets_[netlist.outputs[j]] = outputs_[j];
  }
  AddStates(netlist);
  // Tools list cells by name, so equal widths keep the gates in order.
  const int digits = static_cast<int>(absl::StrCat(netlist.nodes.size()).size());
  for (Net net = netlist.input_count(); net < netlist.net_count(); ++net) {
    needs_wire_[net] = nets_[net].empty();
    if (needs_wire_[net]) nets_[net] = Spelt(pool_.Fresh(ToSafeAscii(netlist.NameOf(net))));
  }
  for (Net net = netlist.input_count(); net < netlist.net_count(); ++net) {
    instances_[net] = pool_.Fresh(absl::StrFormat("u%0*d", digits, net - netlist.input_count()));
  }
}

// A register whose bits are all there stays a bus, and its flip-flops are named as synthesis does.
void VerilogNames::AddStates(const Netlist& netlist) {
  std::map<std::string, std::map<int, Net>> buses;
  for (Net net = netlist.port_count(); net < netlist.input_count(); ++net) {
    const auto bit = AsBusBit(netlist.NameOf(net));
    if (bit && nets_[net].empty()) buses[ToSafeAscii(bit->first)][bit->second] = net;
  }
  for (const auto& [stem, bits] : buses) {
    const int low = bits.begin()->first, high = bits.rbegin()->first;
    if (int64_t{high} - low + 1 != std::ssize(bits) || !pool_.Take(stem)) continue;
    state_wires_.push_back(absl::StrCat("[", high, ":", low, "] ", Spelt(stem)));
    for (const auto& [index, net] : bits) {
      nets_[net] = absl::StrCat(Spelt(stem), "[", index, "]");
      pool_.Take(absl::StrCat(stem, "[", index, "]"));
    }
  }
  for (Net net = netlist.port_count(); net < netlist.input_count(); ++net) {
    const std::string name = ToSafeAscii(netlist.NameOf(net));
    if (nets_[net].empty()) state_wires_.push_back(nets_[net] = Spelt(pool_.Fresh(name)));
    const auto bit = AsBusBit(name);
    instances_[net] =
        Spelt(pool_.Fresh(bit ? absl::StrCat(bit->first, "_reg_", bit->second) : name + "_reg"));
  }
}

std::string VerilogNames::ModuleFor(const std::string& suffix) const {
  return Spelt(stem_ + suffix);
}

// A netlist that was made elsewhere may lack some of them.
void VerilogNames::AddDeclaredPorts(const Netlist& netlist, const ModuleInterface& interface) {
  if (interface.ports.empty()) return;
  std::map<std::string, int> input_places;
  std::map<std::string, int> output_places;
  for (int i = 0; i < netlist.port_count(); ++i) input_places[netlist.inputs[i]] = i;
  for (int j = 0; j < netlist.output_count(); ++j)
    output_places[netlist.NameOf(netlist.outputs[j])] = j;
  for (const ModuleInterface::Port& declared : interface.ports) {
    const bool is_output = declared.direction == "output";
    const std::map<std::string, int>& places = is_output ? output_places : input_places;
    std::vector<std::string>& spelt = is_output ? outputs_ : nets_;
    const std::string own = ToSafeAscii(declared.name);
    ModulePort port{declared.direction, Spelt(own), declared.is_signed ? "signed " : ""};
    const auto [left, right] = declared.range.value_or(std::pair(0, 0));
    if (declared.range) absl::StrAppend(&port.type, "[", left, ":", right, "] ");
    std::vector<std::string> indexes;
    for (int k = 0; k <= std::abs(left - right); ++k) {
      indexes.push_back(declared.range ? absl::StrCat("[", left < right ? left + k : left - k, "]")
                                       : "");
      const auto place =
          places.find(declared.name + (left == 0 && right == 0 ? "" : indexes.back()));
      if (place == places.end() || !spelt[place->second].empty()) break;
      port.bits.push_back(place->second);
    }
    const bool is_unused =
        port.bits.empty() && declared.direction == "inout" && !port_names_.Has(declared.name);
    if ((port.bits.size() < indexes.size() && !is_unused) ||
        (own != declared.name && port_names_.Has(own)) || !pool_.Take(own))
      continue;
    for (size_t k = 0; k < port.bits.size(); ++k) {
      spelt[port.bits[k]] = port.name + indexes[k];
      pool_.Take(declared.name + indexes[k]);
    }
    ports_.push_back(std::move(port));
  }
}

void VerilogNames::AddPorts(bool is_input, const std::vector<std::string>& names,
                            const std::vector<std::string>& ascending,
                            std::vector<std::string>& spelt) {
  std::map<std::string, std::map<int, int>> buses;  // By name and index, the place.
  for (size_t i = 0; i < names.size(); ++i) {
    if (const auto bit = AsBusBit(names[i]); bit && spelt[i].empty())
      buses[bit->first][bit->second] = static_cast<int>(i);
  }
  const auto claim = [&](const std::string& name) {
    std::string own = ToSafeAscii(name);
    while ((own != name && port_names_.Has(own)) || !pool_.Take(own))
      own += is_input ? "_in" : "_out";
    return own;
  };
  const std::string direction = is_input ? "input" : "output";
  for (size_t i = 0; i < names.size(); ++i) {
    if (!spelt[i].empty()) continue;
    const auto bit = AsBusBit(names[i]);
    const std::map<int, int>& bits = buses[bit ? bit->first : ""];
    if (!bit || port_names_.Has(bit->first) || pool_.Has(ToSafeAscii(bit->first)) ||
        int64_t{bits.rbegin()->first} - bits.begin()->first + 1 !=
            static_cast<int64_t>(bits.size())) {
      spelt[i] = Spelt(claim(names[i]));
      ports_.push_back({direction, spelt[i], "", {static_cast<int>(i)}});
      continue;
    }
    ModulePort& port = ports_.emplace_back(ModulePort{direction, Spelt(claim(bit->first))});
    std::pair ends(bits.begin()->first, bits.rbegin()->first);
    for (const auto& [index, place] : bits) {
      spelt[place] = absl::StrCat(port.name, "[", index, "]");
      pool_.Take(absl::StrCat(bit->first, "[", index, "]"));
      port.bits.push_back(place);
    }
    if (!absl::c_linear_search(ascending, bit->first)) {
      std::swap(ends.first, ends.second);
      absl::c_reverse(port.bits);
    }
    port.type = absl::StrCat("[", ends.first, ":", ends.second, "] ");
  }
}

}  // namespace tscgrid
