#include "common/base/gzip.h"

#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <memory>

#include "absl/strings/match.h"
#include "common/base/status.h"

namespace tscgrid {

bool IsGzip(absl::string_view bytes) { return absl::StartsWith(bytes, "\x1f\x8b"); }

absl::StatusOr<std::string> Gunzip(absl::string_view bytes, size_t max_bytes) {
  constexpr int kGzipWindowBits = 16 + MAX_WBITS;
  z_stream stream{};
  if (bytes.size() > UINT32_MAX || inflateInit2(&stream, kGzipWindowBits) != Z_OK)
    return BadInput("the gzip data is too large to unpack");
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = bytes.size();
  std::string text;
  std::array<char, 1 << 16> buffer;
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream.avail_out = buffer.size();
    const int result = inflate(&stream, Z_NO_FLUSH);
    if (result != Z_OK && result != Z_STREAM_END)
      return BadInput("the gzip data is damaged or cut short");
    text.append(buffer.data(), buffer.size() - stream.avail_out);
    if (text.size() > max_bytes)
      return BadInput("unpacked, it is over the limit of ", max_bytes >> 20, " MiB");
    if (result != Z_STREAM_END) continue;
    if (!IsGzip(bytes.substr(bytes.size() - stream.avail_in))) return text;
    inflateReset(&stream);
  }
}

}  // namespace tscgrid
