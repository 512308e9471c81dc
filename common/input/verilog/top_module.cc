#include "common/input/verilog/top_module.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "common/formats/interface_pragmas.h"

namespace tscgrid::verilog {
namespace {

bool HasAny(TokenSpan tokens, std::initializer_list<absl::string_view> texts) {
  return std::ranges::any_of(tokens, [&](const Token& token) { return token.IsAny(texts); });
}

bool IsExpression(TokenSpan tokens) {
  int depth = 0;
  for (const Token& token : tokens) {
    depth += token.Opens() ? 1 : token.Closes() ? -1 : 0;
    const bool is_open_string = token.text[0] == '"' && !token.IsString();
    if (depth < 0 || (depth == 0 && token == ",") || token == ";" || token.text[0] == '`' ||
        is_open_string)
      return false;
  }
  return depth == 0 && !tokens.empty();
}

// A choice is signed only if both of its sides are.
std::string SignProbe(const std::string& label, const Token& name) {
  return absl::StrCat(" wire ", kProbePrefix, label, " = (1'b1 ? 1'sb1 : ", name.text, " ) < 0;");
}

std::string NumberOf(const std::string& bits, bool is_signed, bool is_typed) {
  constexpr size_t kMostDecimalBits = 31;
  const std::string size = absl::StrCat(bits.size(), is_signed ? "'s" : "'");
  if (bits.find_first_not_of("01") != std::string::npos) return size + "b" + bits;
  const size_t first = std::min(bits.find('1'), bits.size() - 1);
  if (bits.size() - first <= kMostDecimalBits && (!is_signed || bits[0] == '0')) {
    const bool is_integer = is_signed && bits.size() == 32 && !is_typed;
    return absl::StrCat(is_integer ? "" : size + "d", std::stoul(bits.substr(first), nullptr, 2));
  }
  const std::string padded = std::string(3 - (bits.size() + 3) % 4, '0') + bits;
  std::string number = size + "h";
  for (size_t i = 0; i < padded.size(); i += 4)
    absl::StrAppend(&number, absl::Hex(std::stoul(padded.substr(i, 4), nullptr, 2)));
  return number;
}

}  // namespace

absl::StatusOr<TopModule> TopModule::Make(SourceFiles& sources, const Unit& unit,
                                          const std::vector<std::string>& settings) {
  TopModule top;
  top.tokens_ = unit.tokens;
  top.ports_ = PortsOf(unit.tokens);
  top.FindParameters();
  for (const std::string& setting : settings) {
    RETURN_IF_ERROR(top.Set(sources, setting));
    top.FindParameters();
  }
  return top;
}

// Where the header has a list, those of the body are local.
void TopModule::FindParameters() {
  parameters_.clear();
  const Header header = HeaderOf(tokens_);
  if (header.parameters > 0) return ReadParameters(header.parameters + 1);
  int depth = 0;
  for (size_t i = header.end; i < tokens_.size(); ++i) {
    if (tokens_[i].IsAny({"begin", "function", "task"})) ++depth;
    if (tokens_[i].IsAny({"end", "endfunction", "endtask"})) --depth;
    if (depth == 0 && tokens_[i] == "parameter") ReadParameters(i);
  }
}

// An entry with neither a keyword nor a type is declared as the one before it is.
void TopModule::ReadParameters(size_t i) {
  bool is_local = false;
  Tokens type;
  for (bool more = true; more; ++i) {
    const size_t value = Find(tokens_, i, {"=", ",", ";"});
    const bool has_keyword = TokenAt(tokens_, i).IsAny({"parameter", "localparam"});
    if (has_keyword) is_local = tokens_[i++] == "localparam";
    size_t name = 0;
    for (size_t k = i; k < value; k = After(tokens_, k)) name = tokens_[k].IsWord() ? k : name;
    if (name == 0) return;
    if (has_keyword || name > i) type.assign(&tokens_[i], &tokens_[name]);
    i = Find(tokens_, value, {",", ";"});
    if (!is_local) {
      Parameter parameter{tokens_[name], type, name + 1 < value, value, i};
      FindLiteral(parameter);
      parameters_.push_back(std::move(parameter));
    }
    more = TokenAt(tokens_, i) == ",";
  }
}

void TopModule::FindLiteral(Parameter& parameter) const {
  const size_t start = std::min(parameter.value + 1, parameter.end);
  const TokenSpan value = TokenSpan(tokens_).subspan(start, parameter.end - start);
  std::string text;
  bool is_real = false;
  for (const Token& token : value) {
    const auto is_real_one = [&](const Parameter& other) {
      return other.name.text == token.text && other.literal && !other.literal->starts_with('"');
    };
    is_real = is_real || token == "." ||
              (absl::ascii_isdigit(token.text[0]) &&
               token.text.find_first_of("eE") != absl::string_view::npos) ||
              std::ranges::any_of(parameters_, is_real_one);
    absl::StrAppend(&text, token.text);
  }
  const bool is_string = value.size() == 1 && value[0].IsString();
  if (parameter.is_array || HasAny(parameter.type, {"type"})) {
    parameter.literal = "";
  } else if (parameter.type.empty()
                 ? is_real || is_string
                 : HasAny(parameter.type, {"real", "realtime", "shortreal", "string"})) {
    parameter.literal = IsParameterValue(text) ? text : "";
  }
}

absl::Status TopModule::Set(SourceFiles& sources, const std::string& setting) {
  const size_t equals = setting.find('=');
  if (equals == std::string::npos) return BadInput("-P takes NAME=VALUE, not ", Quoted(setting));
  const std::string name = setting.substr(0, equals);
  const auto parameter =
      std::ranges::find(parameters_, name, [](const Parameter& one) { return one.name.Name(); });
  if (parameter == parameters_.end()) {
    const auto quote = [](std::string* text, const Parameter& one) {
      *text += Quoted(one.name.Name());
    };
    return sources.Error(
        tokens_[0], "-P names ", Quoted(name), ", which the top module does not take; ",
        parameters_.empty() ? "it has no parameters"
                            : "it takes " + absl::StrJoin(parameters_, ", ", quote));
  }
  // A shell takes the quotes off a string.
  std::string text = setting.substr(equals + 1);
  const bool takes_string =
      HasAny(parameter->type, {"string"}) ||
      (parameter->end == parameter->value + 2 && tokens_[parameter->value + 1].IsString());
  if (takes_string && !text.starts_with('"')) text = "\"" + text + "\"";
  Tokens value = sources.Make(parameter->name, "= " + text);
  if (!IsExpression(TokenSpan(value).subspan(1)))
    return sources.Error(parameter->name, "-P gives ", Quoted(name), " the value ", Quoted(text),
                         ", which is not one Verilog expression");
  const auto at = [&](size_t index) { return tokens_.begin() + static_cast<ptrdiff_t>(index); };
  tokens_.insert(tokens_.erase(at(parameter->value), at(parameter->end)), value.begin(),
                 value.end());
  return absl::OkStatus();
}

Tokens TopModule::WithProbes(SourceFiles& sources, const std::string& name,
                             bool probe_ports) const {
  Tokens tokens = tokens_;
  tokens[tokens[1].IsAny({"automatic", "static"}) ? 2 : 1].text = sources.Keep(name + " ");
  const auto add = [&](const Token& place, std::string text) {
    const Tokens probe = sources.Make(place, std::move(text));
    tokens.insert(tokens.end() - 1, probe.begin(), probe.end());
  };
  for (size_t k = 0; k < parameters_.size(); ++k) {
    const Token& own = parameters_[k].name;
    if (parameters_[k].literal) continue;
    add(own, absl::StrCat("wire [$bits(", own.text, " )-1:0] ", kProbePrefix, "value", k, " = ",
                          own.text, " ;", SignProbe(absl::StrCat("sign", k), own)));
  }
  for (size_t k = 0; probe_ports && k < ports_.size(); ++k) {
    if (!ports_[k].is_array)
      add(ports_[k].name, SignProbe(absl::StrCat("port", k), ports_[k].name));
  }
  tokens.back().spaced = true;
  return tokens;
}

void TopModule::Complete(const SourceFiles& sources, const ProbeValues& probes,
                         ModuleInterface& interface, std::vector<std::string>& warnings) const {
  const auto probe = [&](const char* label, size_t k) {
    const auto found = probes.find(absl::StrCat(kProbePrefix, label, k));
    return found == probes.end() ? "" : found->second;
  };
  for (size_t k = 0; k < parameters_.size(); ++k) {
    const Parameter& parameter = parameters_[k];
    const std::string bits = probe("value", k);
    const bool is_typed = !parameter.type.empty() && parameter.type.back() != "signed";
    const std::string value = bits.empty() ? parameter.literal.value_or("")
                                           : NumberOf(bits, probe("sign", k) == "1", is_typed);
    const absl::StatusOr<std::string> name = ToName(parameter.name.Name());
    if (value.empty() || !name.ok()) {
      warnings.push_back(sources.At(parameter.name, "parameter ", Quoted(parameter.name.Name()),
                                    " is no plain number or string, so the result does not take "
                                    "it; leave it out where you instantiate the result"));
      continue;
    }
    interface.parameters.push_back(
        {*name, value, is_typed && !bits.empty() ? std::optional<int>(bits.size()) : std::nullopt});
  }
  for (size_t k = 0; k < ports_.size(); ++k) {
    const auto port =
        std::ranges::find(interface.ports, ports_[k].name.Name(), &ModuleInterface::Port::name);
    if (port == interface.ports.end()) continue;
    port->is_signed = port->is_signed || probe("port", k) == "1";
    if (ports_[k].is_array) {
      warnings.push_back(sources.At(
          ports_[k].name, "port ", Quoted(port->name),
          " is an unpacked array, which the result has as one vector; connect it as {>>{",
          port->name, "}}"));
    }
  }
}

}  // namespace tscgrid::verilog
