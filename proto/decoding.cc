#include "proto/decoding.h"

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/wire_format_lite.h>

#include <vector>

#include "common/base/machine.h"
#include "common/base/status.h"
#include "proto/limits.h"

namespace tscgrid {
namespace {

using google::protobuf::internal::WireFormatLite;
using google::protobuf::io::CodedInputStream;

// Walks the message without building it. Our types do not nest in themselves, so nor does this.
bool CountFields(CodedInputStream& input, const google::protobuf::Descriptor& type, int& left) {
  while (const uint32_t tag = input.ReadTag()) {
    const auto* const field = type.FindFieldByNumber(WireFormatLite::GetTagFieldNumber(tag));
    const WireFormatLite::WireType kind = WireFormatLite::GetTagWireType(tag);
    if (--left < 0 || kind == WireFormatLite::WIRETYPE_START_GROUP) return false;
    if (field == nullptr || kind != WireFormatLite::WIRETYPE_LENGTH_DELIMITED) {
      if (!WireFormatLite::SkipField(&input, tag)) return false;
      continue;
    }
    int length = 0;
    if (!input.ReadVarintSizeAsInt(&length)) return false;
    if (field->message_type() == nullptr) {
      if ((field->is_packable() && (left -= length) < 0) || !input.Skip(length)) return false;
      continue;
    }
    const CodedInputStream::Limit outer = input.PushLimit(length);
    if (!CountFields(input, *field->message_type(), left)) return false;
    input.PopLimit(outer);
  }
  return input.ConsumedEntireMessage();
}

absl::Status ParseWithinLimits(absl::string_view bytes, size_t most_bytes,
                               google::protobuf::Message& message) {
  if (bytes.size() > most_bytes) {
    return BadInput("the message is over the limit of ", most_bytes, " bytes");
  }
  const int size = static_cast<int>(bytes.size());
  CodedInputStream input(reinterpret_cast<const uint8_t*>(bytes.data()), size);
  int left = kMaxFields;
  if (CountFields(input, *message.GetDescriptor(), left) &&
      message.ParseFromArray(bytes.data(), size)) {
    return absl::OkStatus();
  }
  return left < 0 ? BadInput("the message is over the limit of ", kMaxFields, " fields")
                  : BadInput("the message is malformed");
}

}  // namespace

std::string BytesOf(const grpc::ByteBuffer& buffer) {
  std::vector<grpc::Slice> slices;
  std::string bytes;
  if (!buffer.Dump(&slices).ok()) return bytes;
  bytes.reserve(buffer.Length());
  for (const grpc::Slice& slice : slices) {
    bytes.append(reinterpret_cast<const char*>(slice.begin()), slice.size());
  }
  return bytes;
}

absl::Status DecodeSyncRequest(absl::string_view bytes, v1::SyncRequest& request) {
  RETURN_IF_ERROR(ParseWithinLimits(bytes, kMaxSyncBytes, request));
  if (request.protocol_version() != kProtocolVersion) {
    return absl::UnimplementedError(
        absl::StrCat("the worker speaks protocol ", request.protocol_version(),
                     " and the coordinator speaks ", kProtocolVersion, "; upgrade the ",
                     request.protocol_version() < kProtocolVersion ? "worker" : "coordinator"));
  }
  if (request.worker_key().empty() || request.session() == 0) {
    return BadInput("the request has no worker key or no session");
  }
  if (request.islands_size() > kMaxThreads) {
    return BadInput("the worker is over the limit of ", kMaxThreads, " islands");
  }
  if (request.known_runs_size() > kMaxThreads || request.declined_runs_size() > kMaxThreads) {
    return BadInput("the request is over the limit of ", kMaxThreads, " known or declined runs");
  }
  if (request.claims_size() > kMaxClaimsPerSync) {
    return BadInput("the request is over the limit of ", kMaxClaimsPerSync, " claims");
  }
  if (request.volunteer_key().size() > kMaxLabelBytes)
    return BadInput("the volunteer's key is over the limit of ", kMaxLabelBytes, " bytes");
  RETURN_IF_ERROR(CheckLabel("the worker's name", request.name()));
  RETURN_IF_ERROR(CheckLabel("the worker's version", request.version()));
  return CheckLabel("the worker's vector target", request.vector_target());
}

absl::Status DecodeSyncResponse(absl::string_view bytes, const v1::SyncRequest& request,
                                v1::SyncResponse& response) {
  if (const absl::Status parsed = ParseWithinLimits(bytes, kMaxMessageBytes, response);
      !parsed.ok()) {
    return absl::DataLossError(parsed.message());
  }
  if (response.assignments_size() != request.islands_size() ||
      response.outcomes_size() != request.claims_size()) {
    return absl::DataLossError("the answer does not match the request");
  }
  return absl::OkStatus();
}

}  // namespace tscgrid
